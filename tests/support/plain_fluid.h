/* D3Q19 with two relaxation times and Guo's forcing, written straight from the equations, to check
 * the kernels against. It shares no code with them. Everything is in lattice units. */
#ifndef EKL_TESTS_PLAIN_FLUID_H
#define EKL_TESTS_PLAIN_FLUID_H

#include "support/systems.h"

/* The 27 steps to a cell and its neighbours; step 26 - q is the opposite of q. */
enum { STEPS = 27 };
ekl_vec3 step_vector(int q);
size_t cell_after(const test_system *system, size_t cell, int q);

typedef struct {
    const test_system *system;
    double viscosity, velocity_unit, pressure_unit;
    double *f; /* [cell][step]; the corners have no weight */
} plain_fluid;

/* Gives it and the system's solver the same random velocities and pressures. */
plain_fluid stir(const test_system *system, double amplitude);

void plain_push(const plain_fluid *fluid, ekl_vec3 momentum);
double plain_density(const plain_fluid *fluid, size_t cell);
ekl_vec3 plain_velocity(const plain_fluid *fluid, size_t cell, ekl_vec3 force);

/* `force` has three values for each cell. */
void plain_step(plain_fluid *fluid, const double *force);

/* The largest difference from the solver's velocity and density. */
double plain_mismatch(const plain_fluid *fluid, const double *force);

/* How many instruction sets this processor has. */
int instruction_set_count(void);

#endif
