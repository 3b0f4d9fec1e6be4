#include "grid/halo.h"

#include "grid/crossing.h"
#include "grid/sweep.h"

ekl_box ekl_grid_layer(const ekl_grid *grid, int axis, int64_t position) {
    ekl_box box = {{-1, -1, -1}, {grid->size[0] + 1, grid->size[1] + 1, grid->size[2] + 1}};
    box.low[axis] = position;
    box.high[axis] = position + 1;
    return box;
}

ekl_box ekl_inner_layer(const ekl_grid *grid, int axis, int64_t position) {
    ekl_box box = {{0, 0, 0}, {grid->size[0], grid->size[1], grid->size[2]}};
    box.low[axis] = position;
    box.high[axis] = position + 1;
    return box;
}

ekl_box ekl_halo_layer(const ekl_grid *grid, int face) {
    return ekl_grid_layer(grid, face / 2, face % 2 ? grid->size[face / 2] : -1);
}

static inline void copy_items(const ekl_grid *grid, ekl_box box, char *to, const char *from,
                              int64_t shift, int64_t size) {
    const int64_t count = box.high[2] - box.low[2];
    for (int64_t x = box.low[0]; x < box.high[0]; x++)
        for (int64_t y = box.low[1]; y < box.high[1]; y++) {
            const int64_t i = ekl_grid_index(grid, x, y, box.low[2]);
            ekl_copy_row(to + i * size, from + (i + shift) * size, (size_t)(count * size));
        }
}

void ekl_box_copy(const ekl_grid *grid, ekl_box box, double *to, const double *from,
                  int64_t shift) {
    copy_items(grid, box, (char *)to, (const char *)from, shift, sizeof(double));
}

static inline void wrap_axis(const ekl_grid *grid, int axis, ekl_box within, char *field,
                             int64_t size) {
    if (!grid->periodic[axis] || ekl_grid_is_split(grid, axis))
        return;
    for (int face = 2 * axis; face < 2 * axis + 2; face++) {
        within.low[axis] = face % 2 ? grid->size[axis] : -1;
        within.high[axis] = within.low[axis] + 1;
        copy_items(grid, within, field, field, grid->size[axis] * ekl_inward(grid, face), size);
    }
}

static void cross_axis(const ekl_grid *grid, int axis, char *field, size_t size) {
    ekl_crossing both[2];
    for (int side = 0; side < 2; side++)
        both[side] = (ekl_crossing){field, size, 2 * axis + side,
                                    ekl_grid_layer(grid, axis, side ? grid->size[axis] - 1 : 0),
                                    ekl_halo_layer(grid, 2 * axis + !side)};
    ekl_crossings_start(grid, both, 2);
    ekl_crossings_finish(grid, both, 2);
}

/* Each thread wraps the planes that it has just swept, which are still in its cache. */
static inline void exchange(const ekl_grid *grid, char *field, int64_t size) {
    EKL_OMP(parallel for schedule(static)
                num_threads(ekl_threads_for(grid, grid->size[0] * grid->size[1] * 4)))
    for (int64_t x = -1; x <= grid->size[0]; x++) {
        wrap_axis(grid, 2, ekl_grid_layer(grid, 0, x), field, size);
        wrap_axis(grid, 1, ekl_grid_layer(grid, 0, x), field, size);
    }
    wrap_axis(grid, 0, ekl_grid_layer(grid, 0, 0), field, size);
    EKL_EACH_AXIS (axis)
        if (ekl_grid_is_split(grid, axis))
            cross_axis(grid, axis, field, (size_t)size);
}

void ekl_halo_exchange(const ekl_grid *grid, double *field) {
    exchange(grid, (char *)field, sizeof *field);
}

void ekl_halo_exchange_labels(const ekl_grid *grid, int32_t *labels) {
    exchange(grid, (char *)labels, sizeof *labels);
}

void ekl_halo_exchange_floats(const ekl_grid *grid, float *field) {
    exchange(grid, (char *)field, sizeof *field);
}

void ekl_halo_reflect(const ekl_grid *grid, int face, double *field, double factor,
                      double constant) {
    if (!ekl_grid_ends_at(grid, face))
        return;
    const ekl_box box = ekl_halo_layer(grid, face);
    const int64_t inward = ekl_inward(grid, face);
    EKL_EACH_INDEX (i, grid, box)
        field[i] = factor * field[i + inward] + constant;
}
