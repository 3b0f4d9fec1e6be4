/* The threaded loop over a block's rows. */
#ifndef EKL_GRID_SWEEP_H
#define EKL_GRID_SWEEP_H

#include "grid/grid.h"

/* The cells (x, y, 0 .. count - 1) of the block. */
typedef struct {
    int64_t x, y, count;
    int64_t first; /* the index of the first in a field */
    int64_t flat;  /* and in a user's array */
} ekl_row;

/* What a sweep adds up, and the largest values it meets. All start at zero. */
typedef struct {
    double sum[4];
    double max[2];
} ekl_tally;

typedef void ekl_row_kernel(const void *context, ekl_row row, ekl_tally *tally);

/* Runs the kernel on every row, and returns the tally of the whole box. Its rounding does not
 * depend on the number of threads. */
ekl_tally ekl_sweep(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context);

/* The threads worth waking for a loop over this many cells. */
int ekl_threads_for(const ekl_grid *grid, int64_t cells);

#endif
