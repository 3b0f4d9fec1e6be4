/* Dielectric spheres, each with its theory. Lengths are in cells, and `ratio` is the sphere's
 * permittivity over the solvent's. */
#ifndef EKL_TESTS_DIELECTRICS_H
#define EKL_TESTS_DIELECTRICS_H

#include "support/systems.h"

/* In a uniform field: the mean within half the radius, over that of a cubic array. */
double inner_field_ratio(double ratio, double radius, int side);

/* Above a face whose charge is a cosine: the force over the sum of its multipoles. */
double dielectrophoresis_ratio(double ratio, double radius, int side);

#endif
