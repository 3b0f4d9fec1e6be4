/* The beads' charges as the ions see them: every mode of their Gaussians that the mesh can carry.
 * Spreading and reading are adjoint, so beads and ions push each other equally, and a bead is not
 * pushed by its own cloud at rest, wherever it is in a cell. All functions take all ranks. */
#ifndef EKL_GGEM_BEAD_CHARGES_H
#define EKL_GGEM_BEAD_CHARGES_H

#include "ggem/stokes.h"

/* Wider than the solvers' windows, since it serves nearly every mode. */
enum { EKL_CHARGE_WINDOW_WIDTH = 8 };

/* The wave number at which a charge has faded to 1 / e. At pi, 2 % is left. */
#define EKL_CHARGE_EDGE 2.8

/* Starts zeroed. The beads are blends of the Stokes solver's sizes. */
typedef struct {
    const ekl_mesh *mesh;
    const ekl_stokes *stokes;
    ekl_window window;
    double sizes[EKL_MAX_SIZES], *gains[EKL_MAX_SIZES];
    ekl_spreading spreading;
    ekl_vec3 *portions;
} ekl_bead_charges;

/* For the beads as the Stokes solver has them now. Gives the spectrum of their charges times
 * `scale`, without its mean. */
ekl_status ekl_bead_charges_spread(ekl_bead_charges *charges, const ekl_mesh *mesh,
                                   const ekl_stokes *stokes, double scale, ekl_complex *spectrum);

/* Then adds `scale` times the field of a potential, averaged over each owned bead's charge. */
void ekl_bead_charges_add_field(const ekl_bead_charges *charges, const ekl_complex *potential,
                                double scale, ekl_vec3 *fields);

double ekl_bead_charges_each_array(const ekl_bead_charges *charges, ekl_visitor *visit);

#endif
