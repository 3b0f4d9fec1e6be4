/* Stokes drag on a sphere in a periodic cube of `side` cells. */
#ifndef EKL_TESTS_DRAG_H
#define EKL_TESTS_DRAG_H

#include "support/systems.h"

/* K of a simple cubic array: Zick and Homsy, J. Fluid Mech. 115, 13 (1982). */
static const struct {
    double volume_fraction, drag;
} zick_homsy[] = {{0.027, 2.008}, {0.064, 2.810}, {0.125, 4.292}, {0.216, 7.442}};

/* In cells. */
double radius_for_fraction(int side, double volume_fraction);

/* K = F / (6 pi eta R U), with U the superficial velocity and F including the mean pressure
 * gradient. A body force drives the fluid past a fixed sphere, or else a force pulls a free sphere
 * and the body force balances it. */
double measure_drag(int side, double volume_fraction, double lattice_viscosity, bool fixed);

/* The torque over 8 pi eta R^3 Omega, on a fixed sphere that is spun or a free one that is twisted.
 * The radius is in cells. */
double measure_rotational_drag(int side, double radius, bool fixed);

#endif
