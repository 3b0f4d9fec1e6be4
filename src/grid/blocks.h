/* How a box is cut into blocks, one for each rank. A block's place counts blocks along each axis.
 */
#ifndef EKL_GRID_BLOCKS_H
#define EKL_GRID_BLOCKS_H

#include "grid/grid.h"

/* This rank's block of a periodic box. `wanted` gives the number of blocks along each axis, or zero
 * where the choice is free; the blocks are then as near to cubes as they can be. */
ekl_status ekl_grid_split(const int64_t shape[3], ekl_comm *comm, const int wanted[3],
                          ekl_grid *grid);

/* A periodic box with this many more cells beyond both faces of each axis. They go to the blocks at
 * those faces, so each rank keeps the cells that it has. */
ekl_grid ekl_grid_padded(const ekl_grid *grid, const int64_t padding[3]);

/* Between fields of a grid and of that grid padded. The first clears the padding. */
void ekl_pad_field(const ekl_grid *grid, const double *field, const ekl_grid *padded, double *wide);
void ekl_trim_field(const ekl_grid *padded, const double *wide, const ekl_grid *grid,
                    double *field);

/* In cells from the corner of the whole box: the centre of a cell of this block. */
static inline ekl_vec3 ekl_cell_centre(const ekl_grid *grid, const int64_t at[3]) {
    ekl_vec3 centre;
    EKL_EACH_AXIS (axis)
        centre.at[axis] = (double)(grid->offset[axis] + at[axis]) + 0.5;
    return centre;
}

/* The same for the cell with this index in a field. */
static inline ekl_vec3 ekl_centre_at(const ekl_grid *grid, int64_t index) {
    int64_t at[3];
    ekl_grid_coordinates(grid, index, at);
    return ekl_cell_centre(grid, at);
}

/* The first cell of the blocks at a place; for one past the last place, the side of the box. */
int64_t ekl_block_start(const ekl_grid *grid, int axis, int place);

/* The place of the blocks that hold a cell of the box. */
int ekl_place_of_cell(const ekl_grid *grid, int axis, int64_t cell);

static inline int ekl_rank_at(const ekl_grid *grid, const int place[3]) {
    return (place[0] * grid->blocks[1] + place[1]) * grid->blocks[2] + place[2];
}

static inline int ekl_place_of_rank(const ekl_grid *grid, int axis, int rank) {
    for (int later = 2; later > axis; later--)
        rank /= grid->blocks[later];
    return rank % grid->blocks[axis];
}

/* The rank `shift` blocks away along an axis; -1 beyond a face that is not periodic. */
int ekl_rank_beside(const ekl_grid *grid, int axis, int shift);

/* The rank whose block holds a point, in cells, or its periodic image. Beyond any other face it is
 * the nearest. */
int ekl_owner_of(const ekl_grid *grid, ekl_vec3 point);

#endif
