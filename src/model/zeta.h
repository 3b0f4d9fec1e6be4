/* From a particle's zeta potential to its charge, for whatever needs explicit charges. */
#ifndef EKL_MODEL_ZETA_H
#define EKL_MODEL_ZETA_H

#include "model/lattice.h"

/* Gives each particle that has a zeta potential and no charge yet the charge of a lone sphere in
 * the bulk electrolyte, by the radial Poisson-Boltzmann equation. */
ekl_status ekl_charge_from_zetas(ekl_lattice *lattice);

#endif
