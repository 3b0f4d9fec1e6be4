/* The beads' charges as ions on the lattice see them: Gaussians, no sharper than a cell can hold,
 * and wholly in the fluid. Spreading and reading have the same weights. All take all ranks. */
#ifndef EKL_GGEM_CELL_CHARGES_H
#define EKL_GGEM_CELL_CHARGES_H

#include "ggem/beads.h"

/* Starts zeroed. */
typedef struct {
    const ekl_beads *beads;
    const double *fluid_fraction;
    double *totals;   /* of each bead's and ghost's weights */
    ekl_vec3 *slopes; /* work space, as long */
} ekl_cell_charges;

/* Replaces the density by the charge in each cell times `scale`. */
ekl_status ekl_cell_charges_spread(ekl_cell_charges *charges, const ekl_beads *beads,
                                   const double *fluid_fraction, double scale, double *density);

/* Then adds `scale` times the field of a potential that has its halos, averaged over each owned
 * bead's charge. */
void ekl_cell_charges_add_field(const ekl_cell_charges *charges, const double *potential,
                                double scale, ekl_vec3 *fields);

/* Minus the central difference. */
static inline ekl_vec3 ekl_field_in_cell(const ekl_grid *grid, const double *potential,
                                         int64_t cell) {
    ekl_vec3 field;
    EKL_EACH_AXIS (c)
        field.at[c] = (potential[cell - grid->stride[c]] - potential[cell + grid->stride[c]]) / 2;
    return field;
}

#endif
