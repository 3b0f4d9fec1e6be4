/* Momentum exchange between the fluid and the bodies. */
#ifndef EKL_PARTICLES_BOUNCE_H
#define EKL_PARTICLES_BOUNCE_H

#include "lb/fluid.h"
#include "particles/body.h"

/* Lists the links into each body, once the occupant field is up to date. */
ekl_status ekl_bodies_link(const ekl_fluid *fluid, const ekl_bodies *bodies);

/* Reflects what the fluid has streamed into the bodies, and gives the free ones their new
 * velocities. */
void ekl_bodies_bounce(const ekl_fluid *fluid, const ekl_bodies *bodies);

#endif
