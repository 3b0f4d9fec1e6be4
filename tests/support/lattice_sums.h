/* Periodic sums for a few beads, term by term and with no mesh: what ggem is held against. Lengths
 * are in any unit, and the viscosity and the permittivity are 1. */
#ifndef EKL_TESTS_LATTICE_SUMS_H
#define EKL_TESTS_LATTICE_SUMS_H

#include "core/vec3.h"

#include <ekl/ggem.h>

typedef struct {
    double at[3][3];
} tensor;

typedef struct {
    ekl_vec3 sides, offset; /* of the box, and from the second bead to the first */
    double first, second;   /* radii */
} bead_pair;

tensor summed_mobility(ekl_kernel kernel, bead_pair pair);

/* Of two unit charges, each a Gaussian of xi = 3 / a; the force is on the first. At no offset it is
 * that of a bead with its own images. */
typedef struct {
    double energy;
    ekl_vec3 force;
} interaction;

interaction summed_coulomb(bead_pair pair);

#endif
