/* Other ways to share a box among the ranks than the grid's blocks, and the moves between them. */
#ifndef EKL_GRID_TILING_H
#define EKL_GRID_TILING_H

#include "grid/parcels.h"

/* The ranks stand in a lattice, as blocks do. Along an axis with fewer tiles than ranks, evenly
 * spaced ranks hold one each, and the others none. */
typedef struct {
    int ranks[3], count[3];
    int64_t *start[3]; /* the first cell of each tile, and then the side of the box */
} ekl_tiling;

/* A tiling starts zeroed, and is to be freed even after a failure. This leaves the starts zero. */
ekl_status ekl_tiling_init(ekl_tiling *tiling, const int ranks[3], const int count[3]);
ekl_status ekl_tiling_of_blocks(ekl_tiling *tiling, const ekl_grid *grid);
void ekl_tiling_free(ekl_tiling *tiling);

int ekl_tile_holder(const ekl_tiling *tiling, const int place[3]);

/* Returns whether the rank holds a tile. */
bool ekl_tile_place(const ekl_tiling *tiling, int rank, int place[3]);

/* The cells that a rank holds, which may be none. */
ekl_box ekl_tile_of(const ekl_tiling *tiling, int rank);

/* The parts of this rank's tile in each of two tilings, by who holds them in the other. */
typedef struct {
    ekl_parcels of_first, of_second;
} ekl_move;

/* It starts zeroed, and is to be freed even after a failure. */
ekl_status ekl_move_init(ekl_move *move, const ekl_tiling *first, const ekl_tiling *second,
                         int rank);
void ekl_move_free(ekl_move *move);

/* With the ranks that hold a tile in either. Each view starts at the corner of its tile. */
static inline void ekl_move_there(const ekl_grid *grid, const ekl_move *move, ekl_view first,
                                  ekl_view second) {
    ekl_deliver(grid, (ekl_delivery){move->of_first, move->of_second, first, second});
}

static inline void ekl_move_back(const ekl_grid *grid, const ekl_move *move, ekl_view first,
                                 ekl_view second) {
    ekl_deliver(grid, (ekl_delivery){move->of_second, move->of_first, second, first});
}

#endif
