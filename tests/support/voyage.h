/* What is kept while spheres cross cells and periodic faces. */
#ifndef EKL_TESTS_VOYAGE_H
#define EKL_TESTS_VOYAGE_H

#include "support/systems.h"

/* Each is the worst of any step. */
typedef struct {
    double amount;   /* the relative change of a species' amount */
    double momentum; /* the relative change of the total momentum */
    double deficit;  /* how far a concentration went below zero, mol/m^3 */
} losses;

/* Two unlike, charged, spinning spheres in a field, in a flow that takes them `distance` cells
 * through a corner of the box. */
losses measure_losses(int side, double distance, bool partial_volumes, ekl_flux flux);

/* The largest relative departure from uniform salt, at any time and in any open cell, round a
 * neutral sphere that the fluid carries four cells. The Peclet number is that of a cell. */
double measure_wake(int side, double radius, double peclet, bool partial_volumes);

/* Gives the fluid and the latest spheres this velocity. */
void set_uniform_flow(const test_system *system, ekl_vec3 velocity);

#endif
