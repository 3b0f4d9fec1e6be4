/* Steady states, and the coefficients that follow from them. The methods with resolved spheres
 * have these, point-lb the first two and ggem the first three; else EKL_ERROR_UNSUPPORTED. */
#ifndef EKL_STEADY_H
#define EKL_STEADY_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Solves for the state that steps would lead to, until the flow and the solutes are estimated to be
 * within `tolerance`, relatively, of it. Free particles stay in place and take their force-free,
 * torque-free velocities. The time does not advance, and steps can go on from the result.
 *
 * EKL_ERROR_SETUP for a system that cannot have a steady state. EKL_ERROR_CONVERGENCE after
 * `max_iterations`, or, if that is zero, once the residual stops falling. That, and EKL_CANCELLED,
 * leave the last iterate, from which steps or another call can go on. In single precision, a
 * tolerance below 1e-6 gives EKL_ERROR_ARGUMENT. */
EKL_API ekl_status ekl_solver_run_to_steady_state(ekl_solver *solver, double tolerance,
                                                  int64_t max_iterations);

/* Of this solver's last search, or the one under way: its iterations, the steps of the fluid in
 * them, and its estimate of the relative distance from the steady state. Before the first they are
 * zero, zero and infinity. */
EKL_API ekl_status ekl_solver_get_convergence(const ekl_solver *solver, int64_t *iterations,
                                              int64_t *fluid_steps, double *residual);

/* ---- Answers. Each solves for steady states under its own driving, and fails as those do. The
 * solver's body force is set aside meanwhile. Anything else that drives the system gives
 * EKL_ERROR_SETUP: external forces, given motion, surface fluxes, or reservoirs that differ. The
 * solver keeps its driving, and is left with the flow and the solutes of the last search. ---- */

/* The electrophoretic mobility (m^2/(V s)) of each particle of a set: its velocity against the mean
 * flow, along the solver's electric field and over that field. Without one, it is the limit of a
 * weak field along x. ggem gives the mean for that field and its reverse, which leaves out what the
 * beads do to each other without one. `length` is the number of particles in the set. */
EKL_API ekl_status ekl_solver_find_mobility(ekl_solver *solver, const ekl_particles *particles,
                                            double tolerance, double *mobility, size_t length);

/* link-flux. The linear response of a pore or a porous sample along `axis` (0, 1 or 2), which is
 * periodic or has an open reservoir at both ends. The solver's electric field is set aside too.
 * With the flow rate q (m/s) and the current j (A/m^2) over the whole cross-section of the box, and
 * the fall of pressure G (Pa/m) and of potential E (V/m) over its whole length,
 *     q = matrix[0] G + matrix[1] E
 *     j = matrix[2] G + matrix[3] E.
 * So matrix[0] is the permeability over the viscosity, and matrix[3] the conductivity. The other
 * two are the electro-osmotic coupling, found separately; Onsager's relation has them equal. */
EKL_API ekl_status ekl_solver_find_transport_matrix(ekl_solver *solver, int axis, double tolerance,
                                                    double matrix[4]);

#ifdef __cplusplus
}
#endif
#endif
