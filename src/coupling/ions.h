/* The solutes of a simulation. They work on the model's concentration fields, in mol/m^3. */
#ifndef EKL_COUPLING_IONS_H
#define EKL_COUPLING_IONS_H

#include "coupling/simulation.h"

/* Follows a change of structure, and ekl_flow_build. */
ekl_status ekl_ions_build(ekl_simulation *sim);

/* Follows ekl_suspension_place. */
void ekl_ions_place(ekl_simulation *sim);

/* Finds the amounts after diffusion, migration and exchange with surfaces, and the force on the
 * fluid. It changes no concentration, so it may be repeated. */
void ekl_ions_diffuse(ekl_simulation *sim);

/* Refuses to go on if those amounts are negative. */
ekl_status ekl_ions_check(const ekl_simulation *sim);

/* These follow the fluid's step. The first, with all ranks, gives the most steps that the solutes'
 * can stand for with no cell running empty. The second makes it stand for `span` of them. */
double ekl_ions_longest_span(const ekl_simulation *sim);
void ekl_ions_stretch(ekl_simulation *sim, double span);

/* Carries the amounts with the flow, while the bodies are still where they were. */
void ekl_ions_advect(ekl_simulation *sim);

/* Ends the solutes' step, once the bodies have moved. */
void ekl_ions_displace(ekl_simulation *sim);

/* For ions in equilibrium: brings the fluid fraction alone up to date. The bodies must be within
 * half a cell of where they were at the last call. */
void ekl_ions_follow_bodies(const ekl_simulation *sim);

#endif
