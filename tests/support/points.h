/* Suspensions for langevin, and what is measured on them. Spheres are silica, in water. */
#ifndef EKL_TESTS_POINTS_H
#define EKL_TESTS_POINTS_H

#include "support/systems.h"

#define KT (EKL_BOLTZMANN_CONSTANT * WATER_TEMPERATURE)
#define PERMITTIVITY (EKL_VACUUM_PERMITTIVITY * WATER_RELATIVE_PERMITTIVITY)
#define SILICA 1800.0
#define HAMAKER 2e-20

double silica_mass(double radius);
double stokes_friction(double radius);

/* A cube at this volume fraction, with a solver that has no options yet. */
test_system random_suspension(int count, double radius, double fraction, double zeta, double gap);

/* A fresh array of all particles in the lattice, which the caller frees. */
double *values_of(ekl_lattice *lattice, ekl_particle_property property, int width);
double energy_of(ekl_solver *solver);
double temperature_of(const test_system *system, double radius, int count); /* over the solvent's */

/* Over some rounds of so many steps. */
void average_radial_distribution(const test_system *system, double range, int rounds, int steps,
                                 double *mean, int bins);

/* Unlike spheres of either sign, among charged faces and a charged rod, under gravity and a load.
 * The lattice has 24 x 20 x 22 cells of 100 nm. */
ekl_solver *start_mixture(ekl_lattice *lattice, int count);

/* Each over its exact value, for free spheres at this gamma dt / m. */
typedef struct {
    double temperature, diffusion;
} free_motion;

free_motion measure_free_motion(double relaxation, int count, int rounds);

/* The largest difference of a dilute g(r) from the Boltzmann factor, at the solver's own step, for
 * R = 100 nm and a Debye length of 50 nm. The inertial case has a thin solvent. */
double boltzmann_deviation(bool is_inertial, int count, int rounds, int bins);

#endif
