/* A window is worked through in vectors along z, which may run into the padding of a row. */
#include "core/simd.h"
#include "particles/spreading_kernels.h"

enum { AHEAD = 8 }; /* stamps by which the points' own data are fetched early */

#define EACH_COMPONENT(c)                                                                          \
    EKL_UNROLL                                                                                     \
    for (int c = 0; (c) < components; (c)++)

/* `place` runs from 0, where the last weight is 1/4, to 1, where the first one is. */
static void weigh_peskin(double place, double *weights) {
    const double root = sqrt(1 + 4 * place * (1 - place));
    weights[0] = (1 + 2 * place - root) / 8;
    weights[1] = (1 + 2 * place + root) / 8;
    weights[2] = (3 - 2 * place + root) / 8;
    weights[3] = (3 - 2 * place - root) / 8;
}

static void weigh_polynomials(const ekl_window *window, ekl_vec3 place, double *weights) {
    double padded[3][EKL_WINDOW_MAX_WIDTH];
    for (int cell = 0; cell < window->width; cell += EKL_LANES) {
        ekl_simd sums[3] = {0};
        for (int term = 0; term < window->terms; term++)
            EKL_EACH_AXIS (axis)
                sums[axis] = sums[axis] * (2 * place.at[axis] - 1) +
                             ekl_load(window->polynomial[term] + cell);
        EKL_EACH_AXIS (axis)
            ekl_store(padded[axis] + cell, sums[axis]);
    }
    for (int cell = 0; cell < window->width; cell++)
        EKL_EACH_AXIS (axis)
            weights[axis * window->width + cell] = padded[axis][cell];
}

void EKL_KERNEL(ekl_weigh_stamps)(const ekl_spreading *spreading, const ekl_window *window,
                                  const ekl_vec3 *positions, size_t begin, size_t end) {
    const int64_t width = window->width;
    for (size_t i = begin; i < end; i++) {
        const ekl_stamp *stamp = &spreading->stamps[i];
        double *weights = spreading->weights + 3 * width * i;
        ekl_vec3 place;
        EKL_EACH_AXIS (axis) {
            const double position = positions[stamp->point].at[axis];
            place.at[axis] =
                ekl_first_cell(position, window->width) - (position - 0.5 * (window->width + 1));
        }
        if (window->kind == EKL_WINDOW_KAISER)
            weigh_polynomials(window, place, weights);
        else
            EKL_EACH_AXIS (axis)
                weigh_peskin(place.at[axis], weights + axis * width);
    }
}

/* Cells in a line that a window and the block have in common. */
typedef struct {
    int64_t cell; /* the first, in the block */
    const double *weights;
    int64_t count;
} run;

/* What is done with a stamp. The numbers are constants, for which the loops are unrolled. */
typedef struct {
    int components;
    int width; /* or 0 for any */
    bool is_spreading;
    double value[3];  /* that is spread */
    ekl_simd sums[3]; /* of what is interpolated */
} errand;

/* One vector of cells along z, in each of a brick's rows. */
typedef struct {
    double *corners[3];
    int64_t plane, row;
    run x, y;
    ekl_mask inside;
    ekl_simd along_z;
} slice;

EKL_INLINE void spread_slice(const slice *cut, const errand *task, const double *along_y) {
    const int components = task->components;
    for (int64_t i = 0; i < cut->x.count; i++) {
        const ekl_simd weights = cut->along_z * cut->x.weights[i];
        EACH_COMPONENT(c) {
            const ekl_simd line = weights * task->value[c];
            double *at = cut->corners[c] + i * cut->plane;
            for (int64_t j = 0; j < cut->y.count; j++)
                ekl_store(at + j * cut->row, ekl_load(at + j * cut->row) + along_y[j] * line);
        }
    }
}

EKL_INLINE void interpolate_slice(const slice *cut, errand *task, const double *along_y) {
    const int components = task->components;
    ekl_simd sums[3] = {0};
    for (int64_t i = 0; i < cut->x.count; i++)
        EACH_COMPONENT(c) {
            const double *at = cut->corners[c] + i * cut->plane;
            ekl_simd line = along_y[0] * ekl_load(at);
            for (int64_t j = 1; j < cut->y.count; j++)
                line += along_y[j] * ekl_load(at + j * cut->row);
            sums[c] += cut->x.weights[i] * line;
        }
    EACH_COMPONENT(c) { /* padding may hold NaN */
        task->sums[c] += ekl_select(cut->inside, sums[c], ekl_splat(0)) * cut->along_z;
    }
}

EKL_INLINE void visit(const ekl_stamping *job, run x, run y, run z, errand *task) {
    const int components = task->components;
    const int64_t corner = ekl_grid_index(job->grid, x.cell, y.cell, z.cell);
    slice cut = {.plane = job->grid->stride[0], .row = job->grid->stride[1], .x = x, .y = y};
    double along_y[EKL_WINDOW_MAX_WIDTH]; /* a copy, which no store to a field can change */
    for (int64_t j = 0; j < y.count; j++)
        along_y[j] = y.weights[j];
    /* Aligned vectors are faster, unless a single one would do. */
    const int64_t lead = z.count > EKL_LANES ? z.cell & (EKL_LANES - 1) : 0;
    for (int64_t k = -lead; k < z.count; k += EKL_LANES) {
        const ekl_simd place = (ekl_simd){EKL_LANES_FROM(0)} + (double)k;
        cut.inside = (place >= 0) & (place < (double)z.count);
        cut.along_z = ekl_select(cut.inside, ekl_load(z.weights + k), ekl_splat(0));
        EACH_COMPONENT(c) {
            cut.corners[c] = job->fields[c] + corner + k;
        }
        if (task->is_spreading)
            spread_slice(&cut, task, along_y);
        else
            interpolate_slice(&cut, task, along_y);
    }
}

/* Cuts a window at the block's ends, once for each period that it reaches. */
EKL_INLINE int find_runs(const ekl_stamping *job, int axis, int64_t first, const double *weights,
                         run *runs) {
    const ekl_grid *grid = job->grid;
    const int64_t low = axis ? 0 : job->low, high = axis ? grid->size[axis] : job->high;
    const int64_t width = job->spreading->width;
    int count = 0;
    for (int64_t start = first - grid->offset[axis]; start + width > low;
         start -= grid->shape[axis]) {
        const int64_t from = start > low ? start : low;
        const int64_t to = start + width < high ? start + width : high;
        if (from < to)
            runs[count++] = (run){from, weights + (from - start), to - from};
        if (!grid->periodic[axis])
            break;
    }
    return count;
}

EKL_INLINE void visit_pieces(const ekl_stamping *job, size_t index, errand *task) {
    const ekl_spreading *spreading = job->spreading;
    run runs[3][EKL_WINDOW_MAX_WIDTH];
    int counts[3];
    EKL_UNROLL
    EKL_EACH_AXIS (axis)
        counts[axis] =
            find_runs(job, axis, spreading->stamps[index].first[axis],
                      spreading->weights + (3 * index + axis) * spreading->width, runs[axis]);
    for (int i = 0; i < counts[0]; i++)
        for (int j = 0; j < counts[1]; j++)
            for (int k = 0; k < counts[2]; k++) {
                const run x = runs[0][i], y = runs[1][j], z = runs[2][k];
                if (task->width && y.count == task->width)
                    visit(job, x, (run){y.cell, y.weights, task->width}, z, task);
                else
                    visit(job, x, y, z, task);
            }
}

/* Most windows lie in one piece. */
EKL_INLINE void visit_stamp(const ekl_stamping *job, size_t index, errand *task) {
    const ekl_grid *grid = job->grid;
    const int64_t width = task->width;
    run whole[3];
    bool is_whole = width > 0;
    EKL_UNROLL
    EKL_EACH_AXIS (axis) {
        const int64_t cell = job->spreading->stamps[index].first[axis] - grid->offset[axis];
        whole[axis] = (run){cell, job->spreading->weights + (3 * index + axis) * width, width};
        is_whole &= cell >= (axis ? 0 : job->low);
        is_whole &= cell + width <= (axis ? grid->size[axis] : job->high);
    }
    if (is_whole)
        visit(job, whole[0], whole[1], whole[2], task);
    else
        visit_pieces(job, index, task);
}

/* The values are read if `is_spreading`, and else written. */
EKL_INLINE void visit_stamps(const ekl_stamping *shared, errand kind, double *values, size_t begin,
                             size_t end) {
    const int components = kind.components;
    const ekl_stamp *stamps = shared->spreading->stamps;
    for (size_t i = begin; i < end; i++) {
        if (i + AHEAD < end)
            __builtin_prefetch(values + (size_t)stamps[i + AHEAD].point * components);
        double *own = values + (size_t)stamps[i].point * components;
        errand task = kind;
        for (int c = 0; c < components && kind.is_spreading; c++)
            task.value[c] = own[c];
        visit_stamp(shared, i, &task);
        for (int c = 0; c < components && !kind.is_spreading; c++)
            own[c] = ekl_sum_lanes(task.sums[c]);
    }
}

/* Vectors at loose tolerances are what has to be fastest. */
EKL_INLINE void specialise(const ekl_stamping *job, bool is_spreading, double *values, size_t begin,
                           size_t end) {
#define VISIT(c, w)                                                                                \
    visit_stamps(job, (errand){.components = (c), .width = (w), .is_spreading = is_spreading},     \
                 values, begin, end)
    const int width = job->spreading->width;
    if (job->components == 1)
        VISIT(1, 0);
    else if (width == 4)
        VISIT(3, 4);
    else if (width == 5)
        VISIT(3, 5);
    else if (width == 6)
        VISIT(3, 6);
    else if (width == 7)
        VISIT(3, 7);
    else
        VISIT(3, 0);
#undef VISIT
}

void EKL_KERNEL(ekl_spread_stamps)(const ekl_stamping *job, const double *values, size_t begin,
                                   size_t end) {
    specialise(job, true, (double *)values, begin, end);
}

void EKL_KERNEL(ekl_interpolate_stamps)(const ekl_stamping *job, double *values, size_t begin,
                                        size_t end) {
    specialise(job, false, values, begin, end);
}
