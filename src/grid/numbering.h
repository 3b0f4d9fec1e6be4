/* Numbering things that lie in cells by their order in the whole box, however it is cut. */
#ifndef EKL_GRID_NUMBERING_H
#define EKL_GRID_NUMBERING_H

#include "grid/grid.h"

/* With all ranks. `rows` has the count in each row of the block, [x][y], and gets the number of the
 * row's first. */
ekl_status ekl_number_rows(const ekl_grid *grid, uint64_t *rows, uint64_t *total);

#endif
