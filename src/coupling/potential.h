/* The electrostatic potential of a simulation. */
#ifndef EKL_COUPLING_POTENTIAL_H
#define EKL_COUPLING_POTENTIAL_H

#include "coupling/simulation.h"

/* Minus the Laplacian of psi for 1 mol/m^3 of unit charges. */
static inline double ekl_poisson_coupling(const ekl_lattice *lattice) {
    return EKL_FARADAY_CONSTANT * lattice->spacing * lattice->spacing /
           (ekl_solvent_permittivity(lattice) * ekl_thermal_voltage(lattice));
}

/* Drops what was built for another structure. */
void ekl_potential_reset(ekl_simulation *sim);

/* Allocates what the system's charges need, if that is missing. */
ekl_status ekl_potential_build(ekl_simulation *sim);

/* From the present charges. The bodies must have been read. */
ekl_status ekl_potential_solve(ekl_simulation *sim);

/* Goes between two solutions. Where the potential is found by iteration, it turns the values into a
 * first guess of the next ones. */
ekl_status ekl_potential_foresee(ekl_simulation *sim);

/* The end of ekl_potential_solve, for a caller that has gathered the sources and added to them. */
ekl_status ekl_potential_finish(const ekl_simulation *sim, double tolerance);

#endif
