/* Momentum exchange between the fluid and the bodies. */
#ifndef EKL_PARTICLES_BOUNCE_H
#define EKL_PARTICLES_BOUNCE_H

#include "lb/fluid.h"
#include "particles/body.h"

/* Lists the links into each body, once the occupant field is up to date. */
ekl_status ekl_bodies_link(const ekl_fluid *fluid, const ekl_bodies *bodies);

/* Before the fluid's step: notes what its collision will overwrite. */
void ekl_bodies_remember(const ekl_fluid *fluid, const ekl_bodies *bodies);

/* Takes up what the fluid has streamed into the bodies, and works out the impulse that it would
 * give each of them at rest. */
void ekl_bodies_gather(const ekl_fluid *fluid, const ekl_bodies *bodies);

/* Sends it back, once the bodies have their new velocities (see motion.h), and sums their forces.
 */
void ekl_bodies_reflect(const ekl_fluid *fluid, const ekl_bodies *bodies);

#endif
