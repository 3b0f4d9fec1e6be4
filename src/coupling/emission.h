/* The prescribed fluxes of faces, walls and particles. */
#ifndef EKL_COUPLING_EMISSION_H
#define EKL_COUPLING_EMISSION_H

#include "coupling/simulation.h"

/* Adds one step of them to the amounts of ekl_ions_diffuse, and changes nothing in the model. It
 * fails if a surface would take up more than is there. */
ekl_status ekl_emission_feed(const ekl_simulation *sim);

/* Once that step can no longer fail: leaves the opposite charge of `steps` such
 * steps on the surfaces. */
void ekl_emission_charge(const ekl_simulation *sim, double steps);

/* Refuses fluxes by which an amount or a charge would grow for ever. */
ekl_status ekl_emission_check_balance(const ekl_lattice *lattice);

#endif
