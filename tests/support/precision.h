/* The error of a fluid that is stored in single precision. */
#ifndef EKL_TESTS_PRECISION_H
#define EKL_TESTS_PRECISION_H

#include "support/colloid.h"

/* The most that rounding to a float changes a number by, over that number. */
#define FLOAT_ROUNDING 0x1p-24

/* A relative error, and its bound: a rounding for each step that the flow remembers. */
typedef struct {
    double error, bound;
} rounding;

/* Poiseuille flow from rest, until it has settled, against the parabola. */
rounding poiseuille_in_floats(int cells);

/* The sphere's speed after these steps from uniform salt, against that in double precision. */
rounding colloid_in_floats(colloid spec, int steps);

#endif
