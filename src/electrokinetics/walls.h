/* Advection past the convex edges of walls. No cell sends anything through a face with a wall
 * behind it, but a shifted cell can still overlap a wall diagonally. That share goes back. */
#ifndef EKL_ELECTROKINETICS_WALLS_H
#define EKL_ELECTROKINETICS_WALLS_H

#include "electrokinetics/solutes.h"

typedef struct {
    int32_t at[3];
    uint32_t blocked; /* a bit for each such diagonal */
} ekl_ledge;

static inline uint32_t ekl_ledge_bit(const int step[3]) {
    return 1U << (9 * (step[0] + 1) + 3 * (step[1] + 1) + step[2] + 1);
}

typedef struct {
    ekl_ledge *cells;
    size_t count;
} ekl_ledges;

/* `occupant` is negative in walls, and has its halos. The list has the cells of other blocks that
 * reach into this one too. */
ekl_status ekl_ledges_find(const ekl_grid *grid, const int32_t *occupant, ekl_ledges *ledges);

/* Follows the advection, while the amounts and velocities still have their halos. */
void ekl_ledges_take_back(const ekl_solutes *solutes, const ekl_ledges *ledges,
                          const int32_t *occupant);

#endif
