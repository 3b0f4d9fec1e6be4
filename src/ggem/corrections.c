#include "ggem/corrections.h"

#include <string.h>

/* The correction falls as 3.75 (R / r)^4. These tolerances put the cutoff at 7.8 and 25 radii. */
static const double REFLECTION = 3.75, COARSEST = 1e-3, FINEST = 1e-5;

/* A table has the smaller sphere first. */
static ekl_pair_correction *table_for(const ekl_corrections *corrections, int own, int partner) {
    const int low = own < partner ? own : partner, high = own + partner - low;
    return &corrections->tables[high * corrections->count + low];
}

static int own_block(int own, int partner) {
    return own <= partner ? EKL_PAIR_FIRST : EKL_PAIR_SECOND;
}

static ekl_status tabulate(ekl_corrections *corrections, const double *radii, int count) {
    const size_t bytes = (size_t)count * sizeof *radii;
    if (count == corrections->count && memcmp(radii, corrections->radii, bytes) == 0)
        return EKL_OK;
    EKL_RESERVE(corrections->tables, count * count, "the pair corrections");
    corrections->count = 0;
    for (int high = 0; high < count; high++)
        for (int low = 0; low <= high; low++)
            EKL_TRY(ekl_pair_correction_make(radii[low], radii[high],
                                             &corrections->tables[high * count + low]));
    corrections->count = count;
    memcpy(corrections->radii, radii, bytes);
    return EKL_OK;
}

/* The partners' own forces act as r^-7, and beyond the cutoff change K by 0.001 at most. */
ekl_status ekl_corrections_prepare(ekl_corrections *corrections, const ekl_split_request *request) {
    const int count = request->radius_count;
    if (count > EKL_MOST_CORRECTED_RADII)
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "the beads have more than %d different radii, and pair_corrections take a "
                        "table for each pair of them; round the radii, or turn it off",
                        EKL_MOST_CORRECTED_RADII);
    EKL_TRY(tabulate(corrections, request->radii, count));
    const double tolerance = fmin(fmax(request->tolerance, FINEST), COARSEST);
    corrections->cutoff = request->radii[count - 1] * pow(REFLECTION / tolerance, 0.25);
    for (int own = 0; own < count; own++)
        for (int partner = 0; partner < count; partner++)
            corrections->beyond[own][partner] = ekl_pair_correction_beyond(
                table_for(corrections, own, partner), own_block(own, partner), corrections->cutoff);
    return EKL_OK;
}

static int size_of(const ekl_corrections *corrections, double radius) {
    int size = 0;
    while (size + 1 < corrections->count && corrections->radii[size] < radius)
        size++;
    return size;
}

/* At contact the correction cancels all motion along the line of centres. It fades faster than that
 * motion does as spheres overlap, or their repulsion would draw them together. */
static double fading(double a, double b, double distance) {
    const double inside = fabs(a - b), share = fmax(distance - inside, 0) / (a + b - inside);
    return share * share;
}

typedef struct {
    const ekl_corrections *corrections;
    const ekl_beads *beads;
    const ekl_vec3 *forces;
    size_t bead;
    int size;
    ekl_vec3 sum;
} row;

static inline void add_block(ekl_vec3 *sum, const ekl_pair_mobility *mobility, int block,
                             double weight, ekl_vec3 direction, ekl_vec3 force) {
    const double across = mobility->across[block], extra = mobility->along[block] - across;
    ekl_accumulate(sum, weight * across, force);
    ekl_accumulate(sum, weight * extra * ekl_dot(direction, force), direction);
}

static inline void add_pair(void *context, size_t partner, ekl_vec3 offset, double distance) {
    row *job = context;
    const double *radii = job->beads->radii;
    const int size = size_of(job->corrections, radii[partner]);
    const ekl_pair_correction *table = table_for(job->corrections, job->size, size);
    const ekl_pair_mobility found = ekl_pair_correction_at(table, distance);
    const double weight =
        distance < table->contact ? fading(radii[job->bead], radii[partner], distance) : 1;
    const ekl_vec3 direction = ekl_scale(distance > 0 ? 1 / distance : 0, offset);
    add_block(&job->sum, &found, own_block(job->size, size), weight, direction,
              job->forces[job->bead]);
    add_block(&job->sum, &found, EKL_PAIR_CROSS, weight, direction, job->forces[partner]);
}

static void find_tails(const ekl_corrections *corrections, const ekl_beads *beads, double *tails) {
    double counts[EKL_MOST_CORRECTED_RADII] = {0};
    for (size_t i = 0; i < beads->owned; i++)
        counts[size_of(corrections, beads->radii[i])]++;
    ekl_comm_reduce(beads->grid->comm, counts, EKL_MOST_CORRECTED_RADII, NULL, 0);
    for (int own = 0; own < corrections->count; own++)
        for (int partner = 0; partner < corrections->count; partner++)
            tails[own] += corrections->beyond[own][partner] * counts[partner] /
                          (double)ekl_grid_cells(beads->grid);
}

void ekl_corrections_add(const ekl_corrections *corrections, const ekl_beads *beads,
                         const ekl_vec3 *forces, double unit, ekl_vec3 *velocities) {
    double tails[EKL_MOST_CORRECTED_RADII] = {0};
    find_tails(corrections, beads, tails);
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(beads)))
    for (size_t i = 0; i < beads->owned; i++) {
        const int size = size_of(corrections, beads->radii[i]);
        row job = {corrections, beads, forces, i, size, ekl_scale(tails[size], forces[i])};
        ekl_visit_neighbours(beads, i, corrections->cutoff, add_pair, &job);
        ekl_accumulate(&velocities[i], unit / (6 * EKL_PI), job.sum);
    }
}
