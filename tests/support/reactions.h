/* Reacting surfaces, each with its theory. doc/chemistry.md has the derivations. */
#ifndef EKL_TESTS_REACTIONS_H
#define EKL_TESTS_REACTIONS_H

#include "support/systems.h"

/* Acid sites, which bind the cation. */
typedef struct {
    double site_density, dissociation_constant;
} acid;

/* Each gives the steady charge over that of the Poisson-Boltzmann equation with the same sites. The
 * salt is 1:1, and the Debye length is in cells. A wall permittivity of zero stands for a face. */
double regulated_plane_ratio(acid sites, double debye_length, double wall_permittivity);
double regulated_sphere_ratio(acid sites, double debye_length, double radius, int side);

/* Lengths in cells, zeta in kT / e. One half gives off cations, and the other takes them up. */
typedef struct {
    int side;
    double radius, kappa_radius, zeta;
} swimmer;

/* Along its axis, over the speed that linear theory gives for a zeta of one. */
double swimming_speed(swimmer janus);

#endif
