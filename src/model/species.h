#ifndef EKL_MODEL_SPECIES_H
#define EKL_MODEL_SPECIES_H

#include "model/lattice.h"

#include <ekl/species.h>

struct ekl_species {
    ekl_lattice *lattice;
    char *name;
    int valence;
    double diffusivity;
    double bulk;
    /* In mol per m^3 of fluid, with periodic halos filled, and zero where there is no fluid. It
     * is NULL exactly while the lattice has no fields; `uniform` then stands for it. */
    double *concentration;
    double uniform;
    bool was_given_by_cell; /* and has not been filled since */
};

void ekl_species_free(ekl_species *species);

/* In mol. */
double ekl_species_amount(const ekl_species *species);

/* concentration = factor * concentration + constant, wherever there is fluid. */
void ekl_species_adjust(ekl_species *species, double factor, double constant);

#endif
