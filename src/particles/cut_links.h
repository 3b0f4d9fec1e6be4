/* Where a sphere's surface cuts link q of a cell that lies at `offset` from its centre. */
#ifndef EKL_PARTICLES_CUT_LINKS_H
#define EKL_PARTICLES_CUT_LINKS_H

#include "grid/grid.h"
#include "grid/stencil.h"

/* As a fraction of the link, and never below 0.02: at zero, interpolated bounce-back has a mode
 * that nothing damps, and a held potential an infinite conductance. Only a mirror image beyond a
 * face can be in the way of a link that misses the sphere. */
static inline double ekl_cut_fraction(ekl_vec3 offset, int q, double radius) {
    const double shortest = 0.02;
    const ekl_vec3 c = ekl_link_vector(q);
    const double cc = ekl_dot(c, c), toward = -ekl_dot(offset, c);
    const double discriminant = toward * toward - cc * (ekl_dot(offset, offset) - radius * radius);
    const double fraction = (toward - sqrt(discriminant > 0 ? discriminant : 0)) / cc;
    return fraction < shortest ? shortest : fraction > 1 ? 1 : fraction;
}

/* In a small periodic box a cell can be near two images of one sphere. */
static inline bool ekl_leads_to_this_image(const ekl_grid *grid, ekl_vec3 offset, int q) {
    EKL_EACH_AXIS (axis)
        if (grid->periodic[axis] &&
            2 * fabs(offset.at[axis] + ekl_c[q][axis]) > (double)grid->shape[axis])
            return false;
    return true;
}

#endif
