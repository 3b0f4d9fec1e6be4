#include "steady/anderson.h"

#include "core/linear.h"
#include "grid/comm.h"
#include "grid/sweep.h"

enum {
    SLOTS = EKL_ANDERSON_MOST_DEPTH + 1,
    CHUNKS = 32, /* a fixed number, so that sums do not depend on the threads */
    LIST_RUN = 256
};

/* Changes that differ by less than the root of this are not told apart. */
static const double RESOLUTION = 1e-11;

static int slots_of(const ekl_anderson *mixer) {
    return mixer->depth + 1;
}

/* The slot of the iteration `age` before the newest; -1 is the one to come. */
static int slot_at(const ekl_anderson *mixer, int age) {
    return (mixer->newest - age + slots_of(mixer)) % slots_of(mixer);
}

static ekl_status allocate(const ekl_anderson *mixer, size_t length, ekl_unknowns *unknowns) {
    const char *what = "the history of the steady solver";
    const size_t slots = (size_t)slots_of(mixer);
    EKL_ALLOCATE(unknowns->values, length, what);
    EKL_ALLOCATE(unknowns->history, 2 * slots * unknowns->count, what);
    EKL_ALLOCATE(unknowns->overlap, slots * slots, what);
    return EKL_OK;
}

ekl_status ekl_unknowns_of_field(const ekl_anderson *mixer, ekl_unknowns *unknowns) {
    const int64_t *size = mixer->grid->size;
    unknowns->is_field = true;
    unknowns->count = (size_t)(size[0] * size[1] * size[2]);
    return allocate(mixer, (size_t)mixer->grid->length, unknowns);
}

ekl_status ekl_unknowns_of_list(const ekl_anderson *mixer, size_t count, ekl_unknowns *unknowns) {
    unknowns->count = count;
    return allocate(mixer, count, unknowns);
}

void ekl_unknowns_free(ekl_unknowns *unknowns) {
    ekl_free(unknowns->values);
    ekl_free(unknowns->history);
    ekl_free(unknowns->overlap);
}

/* ---- Loops over one kind of unknowns ---- */

/* Values that lie side by side: a row of a field, or a piece of a list. */
typedef struct {
    double *values;
    float *history;
    size_t count, pitch;
} run;

static float *change_in(run each, int slot) {
    return each.history + 2 * (size_t)slot * each.pitch;
}

static float *correction_before(run each, int slot) {
    return change_in(each, slot) + each.pitch;
}

static run run_of(const ekl_grid *grid, const ekl_unknowns *kind, size_t number, size_t length) {
    const size_t start = number * length, left = kind->count - start;
    const int64_t row = (int64_t)number;
    const int64_t first = kind->is_field
                              ? ekl_grid_index(grid, row / grid->size[1], row % grid->size[1], 0)
                              : (int64_t)start;
    return (run){kind->values + first, kind->history + start, left < length ? left : length,
                 kind->count};
}

typedef void run_kernel(const ekl_anderson *mixer, const double *weights, run each, double *sums);

static void each_run(const ekl_anderson *mixer, const ekl_unknowns *kind, run_kernel *kernel,
                     const double *weights, double sums[SLOTS]) {
    const ekl_grid *grid = mixer->grid;
    const size_t length = kind->is_field ? (size_t)grid->size[2] : LIST_RUN;
    const size_t runs = (kind->count + length - 1) / length;
    double parts[CHUNKS][SLOTS] = {0};
    EKL_OMP(parallel for schedule(static) num_threads(ekl_threads_for(grid, (int64_t)kind->count)))
    for (size_t chunk = 0; chunk < CHUNKS; chunk++)
        for (size_t i = runs * chunk / CHUNKS; i < runs * (chunk + 1) / CHUNKS; i++)
            kernel(mixer, weights, run_of(grid, kind, i, length), parts[chunk]);
    for (int age = 0; age < SLOTS; age++) {
        sums[age] = 0;
        for (size_t chunk = 0; chunk < CHUNKS; chunk++)
            sums[age] += parts[chunk][age];
    }
    ekl_comm_reduce(grid->comm, sums, (size_t)mixer->filled, NULL, 0);
}

/* Four sums side by side, so that none waits for another. */
static double dot(const float *a, const float *b, size_t count) {
    double sum[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t lane = 0; lane < 4; lane++)
            sum[lane] += (double)a[i + lane] * (double)b[i + lane];
    for (; i < count; i++)
        sum[0] += (double)a[i] * (double)b[i];
    return sum[0] + sum[1] + sum[2] + sum[3];
}

/* Sums the overlaps of the new change with all of them, by age. */
static void record_run(const ekl_anderson *mixer, const double *weights, run each, double *sums) {
    float *change = change_in(each, mixer->newest);
    (void)weights;
    for (size_t i = 0; i < each.count; i++)
        change[i] = (float)each.values[i];
    for (int age = 0; age < mixer->filled; age++)
        sums[age] += dot(change, change_in(each, slot_at(mixer, age)), each.count);
}

/* A change and the correction before it add up to the difference of two successive g. Sums the
 * square of the whole step from x. */
static void correct_run(const ekl_anderson *mixer, const double *weights, run each, double *sums) {
    for (size_t i = 0; i < each.count; i++)
        each.values[i] = 0;
    for (int age = 0; age + 1 < mixer->filled; age++) {
        const float *change = change_in(each, slot_at(mixer, age));
        const float *correction = correction_before(each, slot_at(mixer, age));
        const double weight = weights[age];
        for (size_t i = 0; i < each.count; i++)
            each.values[i] -= weight * ((double)change[i] + (double)correction[i]);
    }
    const float *change = change_in(each, mixer->newest);
    float *correction = correction_before(each, slot_at(mixer, -1));
    for (size_t i = 0; i < each.count; i++)
        correction[i] = (float)each.values[i];
    sums[0] += dot(change, change, each.count) + 2 * dot(change, correction, each.count) +
               dot(correction, correction, each.count);
}

/* ---- Least squares ---- */

static double weight_of(const ekl_unknowns *kind) {
    return kind->scale > 0 ? 1 / (kind->scale * kind->scale) : 0;
}

/* Adds this kind's overlaps to those of all, which go by age. */
static void record(const ekl_anderson *mixer, const ekl_unknowns *kind, double all[SLOTS][SLOTS]) {
    const int slots = slots_of(mixer);
    double sums[SLOTS];
    each_run(mixer, kind, record_run, NULL, sums);
    for (int age = 0; age < mixer->filled; age++)
        kind->overlap[mixer->newest * slots + slot_at(mixer, age)] =
            kind->overlap[slot_at(mixer, age) * slots + mixer->newest] = sums[age];
    for (int a = 0; a < mixer->filled; a++)
        for (int b = 0; b < mixer->filled; b++)
            all[a][b] +=
                weight_of(kind) * kind->overlap[slot_at(mixer, a) * slots + slot_at(mixer, b)];
}

/* Of the n differences between successive changes, the sum that comes nearest to the newest. */
static void find_weights(int n, double overlap[SLOTS][SLOTS], double *weights) {
    double matrix[SLOTS * SLOTS] = {0};
    for (int a = 0; a < n; a++) {
        for (int b = 0; b < n; b++)
            matrix[a * n + b] =
                overlap[a][b] - overlap[a + 1][b] - overlap[a][b + 1] + overlap[a + 1][b + 1];
        const double size = overlap[a][a] + overlap[a + 1][a + 1];
        matrix[a * n + a] += size > 0 ? RESOLUTION * size : 1;
        weights[a] = overlap[0][a] - overlap[0][a + 1];
    }
    ekl_solve_positive_definite(n, matrix, weights);
}

ekl_mixing ekl_anderson_mix(ekl_anderson *mixer, const ekl_unknowns *kinds, size_t kind_count) {
    mixer->newest = slot_at(mixer, -1);
    mixer->filled += mixer->filled < slots_of(mixer);
    double overlap[SLOTS][SLOTS] = {0}, weights[SLOTS] = {0}, step2 = 0;
    for (size_t i = 0; i < kind_count; i++)
        record(mixer, &kinds[i], overlap);
    find_weights(mixer->filled - 1, overlap, weights);
    for (size_t i = 0; i < kind_count; i++) {
        double sums[SLOTS];
        each_run(mixer, &kinds[i], correct_run, weights, sums);
        step2 += weight_of(&kinds[i]) * sums[0];
    }
    const double change = sqrt(overlap[0][0]), step = sqrt(fabs(step2));
    return (ekl_mixing){change, step, change > step ? change : step};
}
