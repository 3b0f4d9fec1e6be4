/* Common systems in water, for the tests and the validation. Everything is in SI units, and a call
 * that the library refuses fails the test. */
#ifndef EKL_TESTS_SYSTEMS_H
#define EKL_TESTS_SYSTEMS_H

#include "core/vec3.h"
#include "support/harness.h"

#include <stdbool.h>
#include <stdlib.h>

#define NM 1e-9
#define WATER_TEMPERATURE 298.15
#define WATER_VISCOSITY 0.8937e-3
#define WATER_DENSITY 997.04
#define WATER_RELATIVE_PERMITTIVITY 78.54
#define WATER_THERMAL_VOLTAGE (EKL_BOLTZMANN_CONSTANT * WATER_TEMPERATURE / EKL_ELEMENTARY_CHARGE)
#define ION_DIFFUSIVITY 2e-9

#define BAD_ARGUMENT(call, words) REFUSED(call, EKL_ERROR_ARGUMENT, words)

/* Fails for NaN too. */
#define AT_MOST(value, limit)                                                                      \
    do {                                                                                           \
        const double bounded = (value);                                                            \
        ck_assert_msg(bounded <= (limit), "%s is %g, above %g", #value, bounded, (double)(limit)); \
    } while (0)

/* A handle is NULL until its part is added. */
typedef struct {
    ekl_lattice *lattice;
    ekl_species *cation, *anion;
    ekl_particles *spheres; /* the latest set */
    ekl_solver *solver;
    int64_t shape[3];
    size_t cells;
    double spacing;
    double time_step; /* for start_solver; zero leaves it to the solver */
} test_system;

test_system water_box(int nx, int ny, int nz, double spacing);
test_system water_cube(int side); /* of 1 nm cells */
void destroy_system(test_system *system);

/* Takes this time step, and the solvent density at which it gives this lattice viscosity. A steady
 * state does not depend on the density, and a long step reaches it sooner. */
void set_pace(test_system *system, double time_step, double lattice_viscosity);

/* 1:1, with ION_DIFFUSIVITY. */
void add_salt(test_system *system, double concentration);
void add_sphere(test_system *system, ekl_vec3 position, double radius);

/* Gives each sphere this many elementary charges, and tops up the counter-ions. */
void charge_spheres(test_system *system, double charges);

void start_solver(test_system *system, ekl_method method);

/* One in a build without OpenMP. */
void use_two_threads(ekl_solver *solver);

/* For every particle of the set. */
void set_scalar(ekl_particles *particles, ekl_particle_property property, double value);
void set_vector(ekl_particles *particles, ekl_particle_property property, ekl_vec3 value);

/* The mean over the set. */
ekl_vec3 vector_of(const ekl_particles *particles, ekl_particle_property property);

ekl_vec3 box_centre(const test_system *system);
ekl_vec3 cell_centre(const test_system *system, size_t cell);

/* Fresh arrays, which the caller frees. */
double *new_values(size_t count);
double *field_of(const test_system *system, ekl_field field);
double *concentration_of(const test_system *system, ekl_species *species);

double amount_of(ekl_species *species);
double solvent_of(const test_system *system, ekl_solvent_property property);
double time_of(const test_system *system);
double time_step_of(const test_system *system);
double diagnostic_of(const test_system *system, ekl_diagnostic diagnostic);
ekl_vec3 mean_flow_of(const test_system *system);
ekl_vec3 momentum_of(const test_system *system);

/* The spheres' mean velocity against that of the fluid. */
ekl_vec3 slip_of(const test_system *system);

/* NaN if any value is. */
double largest_magnitude(const double *values, size_t count);
double largest_difference(const double *a, const double *b, size_t count);

/* Repeatable numbers in [low, high). */
double random_between(uint64_t *state, double low, double high);

#endif
