/* Filling halos. Going axis by axis, with the halos of the other axes, fills edges and corners. */
#ifndef EKL_GRID_HALO_H
#define EKL_GRID_HALO_H

#include "core/reals.h"
#include "grid/grid.h"

#include <string.h>

/* The cells from `low` up to, but without, `high`. */
typedef struct {
    int64_t low[3], high[3];
} ekl_box;

/* Runs the statement that follows with the index of every cell in a box. */
#define EKL_EACH_INDEX(i, grid, box)                                                               \
    for (ekl_box whole = (box), each = whole; each.low[0] < whole.high[0]; each.low[0]++)          \
        for (each.low[1] = whole.low[1]; each.low[1] < whole.high[1]; each.low[1]++)               \
            for (int64_t i = ekl_grid_index(grid, each.low[0], each.low[1], whole.low[2]),         \
                         each_end = (i) + whole.high[2] - whole.low[2];                            \
                 (i) < each_end; (i)++)

static inline ekl_box ekl_whole_block(const ekl_grid *grid) {
    return (ekl_box){.high = {grid->size[0], grid->size[1], grid->size[2]}};
}

/* The layer of the block at `position` along an axis, with the halos of the other two. */
ekl_box ekl_grid_layer(const ekl_grid *grid, int axis, int64_t position);

/* The same without them. */
ekl_box ekl_inner_layer(const ekl_grid *grid, int axis, int64_t position);

/* The halo layer beyond a face. */
ekl_box ekl_halo_layer(const ekl_grid *grid, int face);

/* Whether the block is its own neighbour along an axis. */
static inline bool ekl_wraps_itself(const ekl_grid *grid, int axis) {
    return grid->periodic[axis] && !ekl_grid_is_split(grid, axis);
}

/* The step in the index that leads from the halo beyond a face into the block. */
static inline int64_t ekl_inward(const ekl_grid *grid, int face) {
    return face % 2 ? -grid->stride[face / 2] : grid->stride[face / 2];
}

/* Across z a row is one item, and a size that the compiler knows needs no call. */
static inline void ekl_copy_row(void *to, const void *from, size_t bytes) {
    if (bytes == 8)
        memcpy(to, from, 8);
    else if (bytes == 4)
        memcpy(to, from, 4);
    else
        memcpy(to, from, bytes);
}

/* to[i] = from[i + shift] for the cells of the box. Both have one precision. */
void ekl_box_copy(const ekl_grid *grid, ekl_box box, ekl_reals to, ekl_reals from, int64_t shift);

/* With all ranks: fills the halos that lie in other blocks or periodic images. */
void ekl_halo_exchange(const ekl_grid *grid, double *field);
void ekl_halo_exchange_labels(const ekl_grid *grid, int32_t *labels);
void ekl_halo_exchange_floats(const ekl_grid *grid, float *field);

/* A single block that does this for each of its planes across x, in any order and any threads, has
 * filled its periodic halos, but for those beyond an end of x. A plane that has just been written
 * is still in the cache. */
void ekl_halo_wrap_plane(const ekl_grid *grid, double *field, int64_t x);

/* Only those that lie in other blocks, which is enough for the cells that ekl_cell_beside gives. */
void ekl_halo_exchange_with_others(const ekl_grid *grid, double *field);

/* For adding to the cells that ekl_cell_beside gives. The first zeroes the halos of the split axes,
 * and the second, with all ranks, adds them to the cells that they stand for. */
void ekl_halo_clear(const ekl_grid *grid, double *field);
void ekl_halo_fold(const ekl_grid *grid, double *field);

/* halo = factor * (the cell inside the face) + constant, beyond one face of the box that is not
 * periodic. It does nothing in a block that does not end there. */
void ekl_halo_reflect(const ekl_grid *grid, int face, double *field, double factor,
                      double constant);

#endif
