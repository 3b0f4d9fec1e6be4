/* One solute, charged or neutral. Concentrations are in mol per m^3 of fluid (= mmol/l). */
#ifndef EKL_SPECIES_H
#define EKL_SPECIES_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Adds a solute at a uniform concentration, which is also its bulk concentration. The name is
 * UTF-8 text, unique on this lattice; the diffusivity is in m^2/s. The lattice owns the handle,
 * and `species` may be NULL if it is not wanted. */
EKL_API ekl_status ekl_species_create(ekl_lattice *lattice, const char *name, int valence,
                                      double diffusivity, double concentration,
                                      ekl_species **species);

/* The text lives as long as the lattice. */
EKL_API ekl_status ekl_species_get_name(const ekl_species *species, const char **name);

/* The charge of one ion, in elementary charges. */
EKL_API ekl_status ekl_species_get_valence(const ekl_species *species, int *valence);

/* In m^2/s. */
EKL_API ekl_status ekl_species_set_diffusivity(ekl_species *species, double diffusivity);
EKL_API ekl_status ekl_species_get_diffusivity(const ekl_species *species, double *diffusivity);

/* One value for each cell. A cell with no fluid holds no solute, and reads as zero. */
EKL_API ekl_status ekl_species_set_concentration(ekl_species *species, const double *values,
                                                 size_t length);
EKL_API ekl_status ekl_species_get_concentration(ekl_species *species, double *values,
                                                 size_t length);

/* Makes the concentration uniform, and sets the bulk concentration to the same value. */
EKL_API ekl_status ekl_species_fill_concentration(ekl_species *species, double concentration);

/* What a reservoir holds, unless it was given a concentration of its own. */
EKL_API ekl_status ekl_species_set_bulk_concentration(ekl_species *species, double concentration);
EKL_API ekl_status ekl_species_get_bulk_concentration(const ekl_species *species,
                                                      double *concentration);

/* The amount (mol) in the fluid. Moving a particle keeps it. Adding a particle or a wall, or
 * changing a radius, keeps the concentrations instead. */
EKL_API ekl_status ekl_species_get_amount(ekl_species *species, double *amount);

#ifdef __cplusplus
}
#endif
#endif
