/* A window is worked through in vectors along z, which may run into the padding of a row. */
#include "core/simd.h"
#include "particles/spreading_kernels.h"

#include <string.h>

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
                                  const ekl_vec3 *positions, double scale, size_t begin,
                                  size_t end) {
    const int64_t width = window->width;
    for (size_t i = begin; i < end; i++) {
        const ekl_stamp *stamp = &spreading->stamps[i];
        double *weights = spreading->weights + 3 * width * i;
        ekl_vec3 place;
        EKL_EACH_AXIS (axis) {
            /* Stored, so that it is rounded as it was for the stamp, and not fused. */
            const volatile double position = scale * positions[stamp->point].at[axis];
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

typedef struct {
    run along[3];
} brick;

/* Spreads `value` over a brick, or adds what it holds to `sums`, a vector for each component. */
EKL_INLINE void visit(const ekl_stamping *job, brick part, int components, bool is_spreading,
                      const double *value, ekl_simd *sums) {
    const run x = part.along[0], y = part.along[1], z = part.along[2];
    const int64_t plane = job->grid->stride[0], row = job->grid->stride[1];
    const int64_t corner = ekl_grid_index(job->grid, x.cell, y.cell, z.cell);
    /* Aligned vectors are faster, unless a single one would do. */
    const int64_t lead = z.count > EKL_LANES ? z.cell % EKL_LANES : 0;
    for (int64_t k = -lead; k < z.count; k += EKL_LANES) {
        const ekl_simd place = (ekl_simd){EKL_LANES_FROM(0)} + (double)k;
        const ekl_mask inside = (place >= 0) & (place < (double)z.count);
        const ekl_simd along_z = ekl_select(inside, ekl_load(z.weights + k), ekl_splat(0));
        for (int64_t i = 0; i < x.count; i++) {
            double *at[3];
            ekl_simd line[3], old[3];
            EACH_COMPONENT(c) {
                at[c] = job->fields[c] + corner + i * plane + k;
                line[c] = is_spreading ? along_z * (x.weights[i] * value[c]) : ekl_splat(0);
            }
            for (int64_t j = 0; j < y.count; j++) {
                const double weight = y.weights[j];
                EACH_COMPONENT(c) {
                    old[c] = ekl_load(at[c] + j * row);
                }
                EACH_COMPONENT(c) {
                    if (is_spreading)
                        ekl_store(at[c] + j * row, old[c] + weight * line[c]);
                    else
                        line[c] += weight * old[c];
                }
            }
            for (int c = 0; c < components && !is_spreading; c++) /* padding may hold NaN */
                sums[c] += ekl_select(inside, line[c], ekl_splat(0)) * (along_z * x.weights[i]);
        }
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

EKL_INLINE void visit_stamp(const ekl_stamping *job, size_t index, int components,
                            bool is_spreading, const double *value, ekl_simd *sums) {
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
            for (int k = 0; k < counts[2]; k++)
                visit(job, (brick){{runs[0][i], runs[1][j], runs[2][k]}}, components, is_spreading,
                      value, sums);
}

EKL_INLINE void spread(const ekl_stamping *job, int components, const double *values, size_t begin,
                       size_t end) {
    const ekl_stamp *stamps = job->spreading->stamps;
    for (size_t i = begin; i < end; i++) {
        if (i + AHEAD < end)
            __builtin_prefetch(values + (size_t)stamps[i + AHEAD].point * components);
        double value[3];
        memcpy(value, values + (size_t)stamps[i].point * components, components * sizeof *value);
        visit_stamp(job, i, components, true, value, NULL);
    }
}

void EKL_KERNEL(ekl_spread_stamps)(const ekl_stamping *job, const double *values, size_t begin,
                                   size_t end) {
    if (job->components == 3)
        spread(job, 3, values, begin, end);
    else
        spread(job, 1, values, begin, end);
}

EKL_INLINE void interpolate(const ekl_stamping *job, int components, double *values, size_t begin,
                            size_t end) {
    for (size_t i = begin; i < end; i++) {
        ekl_simd sums[3] = {0};
        visit_stamp(job, i, components, false, NULL, sums);
        for (int c = 0; c < components; c++)
            values[(size_t)job->spreading->stamps[i].point * components + c] =
                ekl_sum_lanes(sums[c]);
    }
}

void EKL_KERNEL(ekl_interpolate_stamps)(const ekl_stamping *job, double *values, size_t begin,
                                        size_t end) {
    if (job->components == 3)
        interpolate(job, 3, values, begin, end);
    else
        interpolate(job, 1, values, begin, end);
}
