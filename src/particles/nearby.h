/* A byte for each cell that says what its links may run into. Open fluid, where it is zero, takes
 * the short way through the kernels. */
#ifndef EKL_PARTICLES_NEARBY_H
#define EKL_PARTICLES_NEARBY_H

#include "particles/body.h"

enum { EKL_NEAR_WALL = 1 /* or a face that is not periodic */, EKL_NEAR_BODY = 2 };

/* Starts afresh. `occupant` is negative in walls, and has its halos. */
void ekl_mark_near_walls(const ekl_grid *grid, const int32_t *occupant, bool has_walls,
                         uint8_t *nearby);

/* Follows that, or a step of the bodies. */
void ekl_mark_near_bodies(const ekl_bodies *bodies, uint8_t *nearby);

/* Bit q is set if link q of the cell ends in a wall or beyond a face. */
uint32_t ekl_walled_links(const ekl_grid *grid, const int32_t *occupant, const uint8_t *nearby,
                          const ekl_near_cell *cell);

#endif
