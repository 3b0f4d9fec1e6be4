/* The part of slabs.c that is FFTW-MPI's. It is only for a grid with a communicator. */
#ifndef EKL_GRID_SLABS_TRANSPOSE_H
#define EKL_GRID_SLABS_TRANSPOSE_H

#include "grid/slabs.h"

typedef struct ekl_transposition ekl_transposition;

/* With all ranks: allocates both layouts, and plans the way between them. */
ekl_status ekl_transposition_create(ekl_slabs *slabs, const ekl_grid *grid);
void ekl_transposition_destroy(ekl_transposition *transposition);
void ekl_transpose(const ekl_slabs *slabs, const ekl_grid *grid, bool to_lines);

#endif
