/* The D3Q19 stencil: a cell itself, its 6 face neighbours and its 12 edge neighbours. */
#ifndef EKL_GRID_STENCIL_H
#define EKL_GRID_STENCIL_H

#include "core/vec3.h"

enum { EKL_Q = 19, EKL_FIRST_DIAGONAL = 7 };

/* Opposite links are neighbours in the list, and link 1 + f leaves through a cell's face f. */
static const int ekl_c[EKL_Q][3] = {{0, 0, 0},   {-1, 0, 0},  {1, 0, 0},   {0, -1, 0}, {0, 1, 0},
                                    {0, 0, -1},  {0, 0, 1},   {-1, -1, 0}, {1, 1, 0},  {-1, 1, 0},
                                    {1, -1, 0},  {-1, 0, -1}, {1, 0, 1},   {-1, 0, 1}, {1, 0, -1},
                                    {0, -1, -1}, {0, 1, 1},   {0, -1, 1},  {0, 1, -1}};

#define EKL_EACH_LINK(q) for (int q = 1; (q) < EKL_Q; (q)++)

static inline int ekl_opposite(int q) {
    return q == 0 ? 0 : q % 2 ? q + 1 : q - 1;
}

static inline ekl_vec3 ekl_link_vector(int q) {
    return ekl_vec(ekl_c[q][0], ekl_c[q][1], ekl_c[q][2]);
}

/* The two face links that add up to a diagonal one; `which` is 0 or 1. */
static inline int ekl_leg(int diagonal, int which) {
    const int axis = which == 0 ? (ekl_c[diagonal][0] ? 0 : 1) : (ekl_c[diagonal][2] ? 2 : 1);
    return 1 + 2 * axis + (ekl_c[diagonal][axis] > 0);
}

#endif
