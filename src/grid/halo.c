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

void ekl_box_copy(const ekl_grid *grid, ekl_box box, ekl_reals to, ekl_reals from, int64_t shift) {
    copy_items(grid, box, to.values, from.values, shift, ekl_real_bytes(to));
}

static void cross_axis(const ekl_grid *grid, int axis, void *field, size_t size, bool folds) {
    ekl_crossing both[2];
    for (int side = 0; side < 2; side++) {
        const int64_t last = grid->size[axis] - 1, shift = folds ? 2 * side - 1 : 0;
        both[side] =
            (ekl_crossing){.field = field,
                           .item_size = size,
                           .face = 2 * axis + side,
                           .sent = ekl_grid_layer(grid, axis, (side ? last : 0) + shift),
                           .received = ekl_grid_layer(grid, axis, (side ? -1 : last + 1) + shift)};
    }
    ekl_crossings_start(grid, both, 2);
    (folds ? ekl_crossings_finish_adding : ekl_crossings_finish)(grid, both, 2);
}

static void cross(const ekl_grid *grid, void *field, size_t size, bool folds) {
    EKL_EACH_AXIS (axis)
        if (ekl_grid_is_split(grid, axis))
            cross_axis(grid, axis, field, size, folds);
}

/* Both ends at once, since one row's upper halo shares a cache line with the next row's lower one.
 */
static inline void wrap_row_ends(const ekl_grid *grid, int64_t x, char *field, int64_t size) {
    const int64_t length = grid->size[2] * size, pitch = grid->stride[1] * size;
    char *row = field + ekl_grid_index(grid, x, -1, 0) * size;
    for (int64_t left = grid->size[1] + 2; left > 0; left--, row += pitch) {
        memcpy(row - size, row + length - size, (size_t)size);
        memcpy(row + length, row, (size_t)size);
    }
}

/* The first and the last plane also go to the halo beyond the other end. */
static inline void wrap_plane(const ekl_grid *grid, int64_t x, char *field, int64_t size) {
    if (ekl_wraps_itself(grid, 2))
        wrap_row_ends(grid, x, field, size);
    for (int face = 2; face < 4 && ekl_wraps_itself(grid, 1); face++) {
        ekl_box row = ekl_halo_layer(grid, face);
        row.low[0] = x, row.high[0] = x + 1;
        copy_items(grid, row, field, field, grid->size[1] * ekl_inward(grid, face), size);
    }
    for (int face = 0; face < 2 && ekl_wraps_itself(grid, 0); face++)
        if (x == (face ? 0 : grid->size[0] - 1))
            copy_items(grid, ekl_halo_layer(grid, face), field, field,
                       grid->size[0] * ekl_inward(grid, face), size);
}

void ekl_halo_wrap_plane(const ekl_grid *grid, double *field, int64_t x) {
    wrap_plane(grid, x, (char *)field, sizeof *field);
}

/* Each thread wraps the planes that it has just swept. */
static void exchange(const ekl_grid *grid, void *field, size_t size) {
    const int64_t outer = !ekl_wraps_itself(grid, 0);
    EKL_OMP(parallel for schedule(static)
                num_threads(ekl_threads_for(grid, grid->size[0] * grid->size[1] * 4)))
    for (int64_t x = -outer; x < grid->size[0] + outer; x++)
        if (size == sizeof(double))
            ekl_halo_wrap_plane(grid, field, x);
        else
            wrap_plane(grid, x, field, sizeof(float));
    cross(grid, field, size, false);
}

void ekl_halo_exchange(const ekl_grid *grid, double *field) {
    exchange(grid, field, sizeof *field);
}

void ekl_halo_exchange_labels(const ekl_grid *grid, int32_t *labels) {
    exchange(grid, labels, sizeof *labels);
}

void ekl_halo_exchange_floats(const ekl_grid *grid, float *field) {
    exchange(grid, field, sizeof *field);
}

void ekl_halo_exchange_with_others(const ekl_grid *grid, double *field) {
    cross(grid, field, sizeof *field, false);
}

void ekl_halo_clear(const ekl_grid *grid, double *field) {
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (ekl_grid_is_split(grid, face / 2))
            EKL_EACH_INDEX (i, grid, ekl_halo_layer(grid, face))
                field[i] = 0;
}

void ekl_halo_fold(const ekl_grid *grid, double *field) {
    cross(grid, field, sizeof *field, true);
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
