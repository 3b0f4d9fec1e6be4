/* What acts between particles, and between them and walls, at gaps too narrow for the grid. */
#ifndef EKL_COUPLING_NEAR_FIELD_H
#define EKL_COUPLING_NEAR_FIELD_H

#include "coupling/simulation.h"

/* Follows a change of structure, if there are bodies. */
ekl_status ekl_near_field_build(ekl_simulation *sim);

/* Finds the gaps. That takes memory, so it comes before a step has changed anything. */
ekl_status ekl_near_field_find(ekl_simulation *sim);

/* From those, the bodies' new velocities and the forces on the surfaces. */
void ekl_near_field_step(const ekl_simulation *sim);

/* In cells: how far beyond its surface a body of this radius acts. */
double ekl_near_field_margin(const ekl_simulation *sim, double radius);

#endif
