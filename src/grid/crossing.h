/* Boxes of cells that cross the faces of blocks, with one message for each face. */
#ifndef EKL_GRID_CROSSING_H
#define EKL_GRID_CROSSING_H

#include "grid/halo.h"

/* `sent` goes out through `face`. What the block on the other side sends through its own face of
 * that number comes into `received`, which has the same shape. */
typedef struct {
    void *field;
    size_t item_size;
    int face;
    ekl_box sent, received;
} ekl_crossing;

/* Takes the memory for crossings of up to `bytes` a cell through both faces of an axis. */
ekl_status ekl_crossings_reserve(const ekl_grid *grid, size_t bytes);

/* With all ranks, and for axes that are split. Nothing crosses a face of the box that is not
 * periodic. In between the two, a rank may work on any cells, but may not communicate. */
void ekl_crossings_start(const ekl_grid *grid, const ekl_crossing *crossings, size_t count);
void ekl_crossings_finish(const ekl_grid *grid, const ekl_crossing *crossings, size_t count);

/* In place of the second: the items are doubles, which add to those that are there. */
void ekl_crossings_finish_adding(const ekl_grid *grid, const ekl_crossing *crossings, size_t count);

#endif
