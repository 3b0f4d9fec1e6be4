/* The balance of charge in the box. */
#ifndef EKL_MODEL_CHARGE_H
#define EKL_MODEL_CHARGE_H

#include "model/lattice.h"

/* In C. `gross` adds up magnitudes, and so sets the scale of the round-off in `net`. */
typedef struct {
    double net, gross;
} ekl_charge;

ekl_charge ekl_total_charge(const ekl_lattice *lattice);

/* In C/m^3: that of the species, which must have fields. */
double ekl_charge_density_in(const ekl_lattice *lattice, int64_t cell);

/* Poisson's equation has no solution in a charged box that nothing grounds. */
ekl_status ekl_check_neutral(const ekl_lattice *lattice);

/* Scales the ions of the opposite sign until a box that has to be neutral is. */
void ekl_cancel_residual_charge(ekl_lattice *lattice);

#endif
