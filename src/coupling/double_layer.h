/* The potential of a double layer in equilibrium with the species' bulk concentrations. A particle
 * has either its zeta potential on its true surface, or its charge in its volume. */
#ifndef EKL_COUPLING_DOUBLE_LAYER_H
#define EKL_COUPLING_DOUBLE_LAYER_H

#include "coupling/simulation.h"

/* Follows a change of content or more: reads the bulk, and allocates what is missing. */
ekl_status ekl_double_layer_build(ekl_simulation *sim);

/* For the bodies where they are, starting from the last potential. */
ekl_status ekl_double_layer_solve(ekl_simulation *sim);

#endif
