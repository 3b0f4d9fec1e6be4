/* The cells that moving bodies take from the fluid and give back (Aidun, Lu and Ding). */
#ifndef EKL_PARTICLES_OCCUPATION_H
#define EKL_PARTICLES_OCCUPATION_H

#include "lb/fluid.h"
#include "particles/body.h"

/* Makes the occupant field follow the footprints: body i is labelled i + 1. With `exchange`, the
 * fluid in a cell that is taken or left is booked to the body; without it, the bodies are simply
 * put there. */
ekl_status ekl_bodies_occupy(const ekl_fluid *fluid, ekl_bodies *bodies, int32_t *occupant,
                             bool exchange);

#endif
