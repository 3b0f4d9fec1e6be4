/* The fluid's velocity and momentum between two steps, in lattice units. The forces must be those
 * of the present time: half of them belongs to the velocity. */
#ifndef EKL_COUPLING_VELOCITY_H
#define EKL_COUPLING_VELOCITY_H

#include "coupling/simulation.h"

/* In a solid, the solid's own. */
ekl_vec3 ekl_velocity_in(const ekl_simulation *sim, int64_t cell);

/* Over the fluid, with the fringes of the bodies. */
ekl_vec3 ekl_mean_velocity(const ekl_simulation *sim);

/* Of fluid and bodies. The solutes' half forces are left out: they cancel those on the bodies. */
ekl_vec3 ekl_momentum(const ekl_simulation *sim);

/* After the populations were set: makes each fringe move with the fluid next to it. */
void ekl_fringes_follow_fluid(const ekl_simulation *sim);

#endif
