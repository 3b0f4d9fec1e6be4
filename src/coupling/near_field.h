/* What acts between particles, and between them and walls, at gaps too narrow for the grid. */
#ifndef EKL_COUPLING_NEAR_FIELD_H
#define EKL_COUPLING_NEAR_FIELD_H

#include "coupling/simulation.h"

/* Follows a change of structure, if there are bodies. */
ekl_status ekl_near_field_build(ekl_simulation *sim);

/* Finds the gaps, and with them the bodies' new velocities and the forces on the surfaces. */
ekl_status ekl_near_field_step(ekl_simulation *sim);

/* In cells: how far beyond its surface a body of this radius acts. */
double ekl_near_field_margin(const ekl_simulation *sim, double radius);

#endif
