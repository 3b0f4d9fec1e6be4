/* Faces, walls and measurements for a test_system. A plane goes by its number of cells. */
#ifndef EKL_TESTS_SURFACES_H
#define EKL_TESTS_SURFACES_H

#include "support/systems.h"

#define WATER_PERMITTIVITY (EKL_VACUUM_PERMITTIVITY * WATER_RELATIVE_PERMITTIVITY)

/* One cell wide across `axis`. */
test_system water_column(int axis, int cells, double spacing);

/* A fluid so dense that the solutes set the time step, which is left to the solver. */
void make_dense(test_system *system);

/* Of a 1:1 salt with this Debye length. */
double salt_for_debye_length(double length);

ekl_vec3 along(int axis, double length);

void set_faces(test_system *system, int axis, ekl_face_flow flow);
void set_reservoirs(test_system *system, int axis, ekl_face_flow flow);

/* Each returns the number of the wall. A slab lies across z, between two planes. */
int add_shape(test_system *system, ekl_shape *shape); /* and destroys the shape */
int add_slab(test_system *system, int low, int high);
int add_grain(test_system *system, ekl_vec3 centre, double radius);

/* Makes each cell solid with this chance, unless it is within `clearing` of the box's centre. */
int add_rubble(test_system *system, double chance, double clearing);

void settle(test_system *system, double tolerance);

double flow_rate_of(const test_system *system, int axis, int64_t plane);
double flux_of(const test_system *system, const ekl_species *species, int axis, int64_t plane);
double current_of(const test_system *system, int axis, int64_t plane);
ekl_vec3 force_on(const test_system *system, int surface);
double charge_on(const test_system *system, int electrode);

#endif
