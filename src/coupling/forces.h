/* The forces of solutes and field on the bodies.
 *
 * On a grid, the friction on the fluid and the stress on the bodies do not quite cancel: the
 * Scharfetter-Gummel flux has a remainder of second order in the spacing. In a periodic box it
 * would speed everything up. It arises in the double layers, so it goes back to the charged bodies,
 * by the size of their charges; if there are none, it is spread evenly over the fluid. */
#ifndef EKL_COUPLING_FORCES_H
#define EKL_COUPLING_FORCES_H

#include "coupling/simulation.h"

/* Follows ekl_ions_diffuse. */
void ekl_forces_on_bodies(ekl_simulation *sim);

/* With all ranks. `remainder` is the force on the fluid, and `force` the offset of that in a body.
 * Shares out their sum among the bodies by charge, or returns it if they have none. */
ekl_vec3 ekl_balance_by_charge(const ekl_simulation *sim, size_t force, ekl_vec3 remainder);

#endif
