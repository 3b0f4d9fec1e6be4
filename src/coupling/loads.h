/* The force and the charge on a face or a wall. The forces must be those of the present time.
 *
 * The fluid feels the solutes' friction and passes it on by its links. The rest of the electric and
 * osmotic force density goes to the nearest surface, unless a body has it. So the stress is in
 * effect taken midway between surfaces, where it is best resolved, and the forces balance exactly.
 */
#ifndef EKL_COUPLING_LOADS_H
#define EKL_COUPLING_LOADS_H

#include "coupling/simulation.h"

/* In lattice units, on a surface that the fluid cannot pass. */
ekl_status ekl_force_on_surface(const ekl_simulation *sim, int surface, ekl_vec3 *force);

/* In C, by Gauss's law. */
double ekl_charge_on_electrode(const ekl_simulation *sim, int surface);

#endif
