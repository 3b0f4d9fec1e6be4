/* Point particles that settle in a lattice Boltzmann fluid. Lengths are in cells of SETTLING_CELL,
 * and speeds are over Stokes's. */
#ifndef EKL_TESTS_SETTLING_H
#define EKL_TESTS_SETTLING_H

#include "support/systems.h"

#define SETTLING_CELL 100e-9
#define SILICA_DENSITY 1800.0
#define CENTRIFUGE 1e4 /* m/s^2 */

/* Adds a set of one sphere of silica. */
void add_silica(test_system *system, ekl_vec3 centre, double radius);

/* Starts point-lb in the centrifuge, along a unit vector, at this lattice viscosity. */
void start_settling(test_system *system, ekl_vec3 direction, double viscosity, bool is_frozen);

/* In m/s. */
double stokes_speed(double radius);

/* The steady speed of one sphere in a periodic cube, and Hasimoto's. */
double measure_lone_speed(int side, ekl_vec3 centre, double radius, double viscosity,
                          ekl_collision_rule rule);
double hasimoto_speed(int side, double radius);

/* Of two spheres with a radius of one cell, along and across their line of centres, which is a unit
 * vector. It is corrected for the periodic images of both. */
double measure_pair_speed(int side, ekl_vec3 line, double distance, bool is_along);

/* Stimson and Jeffery's, and Goldman, Cox and Brenner's. */
typedef struct {
    double distance, along, across;
} pair_speeds;
extern const pair_speeds exact_pair_speeds[3];

/* Of a study that has run. */
typedef struct {
    double value, error;
} fitted;
fitted fit_prefactor(const ekl_study *study, double intercept, double omega);

/* How far g(r) dips below 1 after its first peak. */
double first_trough(const ekl_study *study, size_t index);

#endif
