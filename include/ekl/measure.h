/* What an experiment would measure on a device. A measurement changes nothing in a run.
 *
 * A plane is normal to `axis` (0, 1 or 2 for x, y or z) and spans the box. Its `position` (m) is a
 * whole number of spacings, from zero to the side of the box. What crosses it along the axis is
 * positive. A method that cannot measure something gives EKL_ERROR_UNSUPPORTED. */
#ifndef EKL_MEASURE_H
#define EKL_MEASURE_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The volume of fluid and particles that crosses a plane (m^3/s). */
EKL_API ekl_status ekl_solver_get_flow_rate(ekl_solver *solver, int axis, double position,
                                            double *rate);

/* The amount that diffusion, migration and the flow take across a plane (mol/s). It is what the
 * next step moves, over the time step. */
EKL_API ekl_status ekl_solver_get_species_flux(ekl_solver *solver, const ekl_species *species,
                                               int axis, double position, double *flux);

/* The current (A) of all ions, and of the particles, each with its charge spread over its volume.
 * The displacement current is not part of it. */
EKL_API ekl_status ekl_solver_get_current(ekl_solver *solver, int axis, double position,
                                          double *current);

/* The force (N) of the fluid, the solutes, the field and the particles on a wall or a face. Bulk
 * solution at rest and at zero pressure exerts none. EKL_ERROR_SETUP for a periodic or open
 * face. */
EKL_API ekl_status ekl_solver_get_surface_force(ekl_solver *solver, int surface, double force[3]);

/* The charge (C) on a face or a wall whose potential is fixed; otherwise EKL_ERROR_SETUP. */
EKL_API ekl_status ekl_solver_get_electrode_charge(ekl_solver *solver, int surface, double *charge);

#ifdef __cplusplus
}
#endif
#endif
