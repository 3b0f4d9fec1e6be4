/* A lattice Boltzmann fluid conserves the sum of (-1)^(t + x) u_x, and likewise along y and z.
 * Neither viscosity nor bounce-back damps that flicker, so a fluid never quite comes to rest, and
 * the solutes in a sphere's cut cells can make it grow. A sphere's surface therefore absorbs it. */
#ifndef EKL_PARTICLES_FLICKER_H
#define EKL_PARTICLES_FLICKER_H

#include "particles/body.h"

/* Bit a is set for a cell with an odd coordinate along axis a, counted on through periodic faces.
 */
static inline int ekl_odd_axes(const ekl_body *body, const ekl_near_cell *cell) {
    int odd = 0;
    EKL_EACH_AXIS (axis)
        odd |= (int)((int64_t)floor(body->sphere.centre.at[axis] + cell->offset.at[axis]) & 1)
               << axis;
    return odd;
}

/* Once a step. The first fills in the body's sum. From its total, the second changes what the links
 * return. In a steady flow it changes nothing. */
void ekl_listen_for_flicker(ekl_body *body);
void ekl_absorb_flicker(ekl_body *body);

#endif
