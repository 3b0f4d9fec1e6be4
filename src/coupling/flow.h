/* The fluid of a simulation. */
#ifndef EKL_COUPLING_FLOW_H
#define EKL_COUPLING_FLOW_H

#include "coupling/simulation.h"

/* Follows a change of structure: allocates the fluid, and finds its faces and walls. */
ekl_status ekl_flow_build(ekl_simulation *sim);

/* Expresses the fluid, and what the bodies remember of it, in these units and the solvent's
 * present viscosity. */
void ekl_flow_set_units(ekl_simulation *sim, ekl_units units);

/* The solutes' force and the body force, as the fluid takes them. */
ekl_fluid_force ekl_flow_driving(const ekl_simulation *sim);

/* Collides and streams under the solutes' force and the body force, and reflects at walls. Leaves
 * the velocity in the solutes' flow fields. */
ekl_status ekl_flow_step(ekl_simulation *sim);

/* Cells that neither a wall nor a body holds. */
double ekl_fluid_cells(const ekl_simulation *sim);

#endif
