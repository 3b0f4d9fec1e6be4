/* The threaded loop over a block's rows. */
#ifndef EKL_GRID_SWEEP_H
#define EKL_GRID_SWEEP_H

#include "grid/grid.h"

/* The cells (x, y, 0 .. count - 1) of the block. */
typedef struct {
    int64_t x, y, count;
    int64_t first; /* the index of the first in a field */
    int64_t flat;  /* in a packed array of the block */
    int64_t whole; /* and in one of the whole box */
} ekl_row;

static inline int64_t ekl_row_start(ekl_row row, ekl_extent extent) {
    return extent == EKL_WHOLE_BOX ? row.whole : row.flat;
}

/* What a sweep adds up, and the largest values it meets. All start at zero. */
typedef struct {
    double sum[4];
    double max[2];
} ekl_tally;

typedef void ekl_row_kernel(const void *context, ekl_row row, ekl_tally *tally);

/* Runs the kernel on every row, and returns the tally of the block. Its rounding does not depend on
 * the number of threads. */
ekl_tally ekl_sweep_block(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context);

/* The rows with x and y from `low` up to, but without, `high`. */
typedef struct {
    int64_t low[2], high[2];
} ekl_rows;

static inline ekl_rows ekl_all_rows(const ekl_grid *grid) {
    return (ekl_rows){.high = {grid->size[0], grid->size[1]}};
}

/* Sweeps only these, and adds to the tally. */
void ekl_sweep_rows(const ekl_grid *grid, ekl_rows rows, ekl_row_kernel *kernel,
                    const void *context, ekl_tally *tally);

/* With all ranks: sweeps the block, and returns the tally of the whole box. */
__attribute__((warn_unused_result)) ekl_tally
ekl_sweep(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context);

/* The same for a kernel that serves a tile of rows at once, and is given the first of them. The
 * block's edges cut the last tiles short. */
__attribute__((warn_unused_result)) ekl_tally ekl_sweep_tiles(const ekl_grid *grid, int side_x,
                                                              int side_y, ekl_row_kernel *kernel,
                                                              const void *context);

/* Sweeps the block with a kernel that serves a whole plane across x, and is given its first row. */
void ekl_sweep_planes(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context);

/* The threads worth waking for a loop over this many cells. */
int ekl_threads_for(const ekl_grid *grid, int64_t cells);

#endif
