#include "support/surfaces.h"

test_system water_column(int axis, int cells, double spacing) {
    return water_box(axis == 0 ? cells : 1, axis == 1 ? cells : 1, axis == 2 ? cells : 1, spacing);
}

void make_dense(test_system *system) {
    OK(ekl_lattice_set_solvent(system->lattice, EKL_SOLVENT_DENSITY, 40 * WATER_DENSITY));
}

double salt_for_debye_length(double length) {
    return WATER_PERMITTIVITY * WATER_THERMAL_VOLTAGE /
           (2 * EKL_FARADAY_CONSTANT * length * length);
}

ekl_vec3 along(int axis, double length) {
    ekl_vec3 vector = {0};
    vector.at[axis] = length;
    return vector;
}

void set_faces(test_system *system, int axis, ekl_face_flow flow) {
    for (int face = 2 * axis; face < 2 * axis + 2; face++)
        OK(ekl_face_set_flow(system->lattice, face, flow));
}

void set_reservoirs(test_system *system, int axis, ekl_face_flow flow) {
    set_faces(system, axis, flow);
    for (int face = 2 * axis; face < 2 * axis + 2; face++)
        OK(ekl_face_set_ions(system->lattice, face, EKL_IONS_RESERVOIR));
}

int add_shape(test_system *system, ekl_shape *shape) {
    int wall = 0;
    OK(ekl_lattice_add_wall(system->lattice, shape, &wall));
    OK(ekl_shape_destroy(shape));
    return wall;
}

int add_slab(test_system *system, int low, int high) {
    ekl_shape *slab = NULL;
    OK(ekl_shape_create_box((double[]){-INFINITY, -INFINITY, low * system->spacing},
                            (double[]){INFINITY, INFINITY, high * system->spacing}, &slab));
    return add_shape(system, slab);
}

int add_grain(test_system *system, ekl_vec3 centre, double radius) {
    ekl_shape *sphere = NULL;
    OK(ekl_shape_create_sphere(centre.at, radius, &sphere));
    return add_shape(system, sphere);
}

int add_rubble(test_system *system, double chance, double clearing) {
    uint8_t *solid = (uint8_t *)new_values(system->cells);
    uint64_t state = 1;
    for (size_t i = 0; i < system->cells; i++)
        solid[i] = random_between(&state, 0, 1) < chance &&
                   ekl_norm(ekl_sub(cell_centre(system, i), box_centre(system))) >= clearing;
    int wall = 0;
    OK(ekl_lattice_add_voxel_wall(system->lattice, solid, system->cells, &wall));
    free(solid);
    return wall;
}

void settle(test_system *system, double tolerance) {
    OK(ekl_solver_run_to_steady_state(system->solver, tolerance, 0));
}

double flow_rate_of(const test_system *system, int axis, int64_t plane) {
    double rate = NAN;
    OK(ekl_solver_get_flow_rate(system->solver, axis, (double)plane * system->spacing, &rate));
    return rate;
}

double flux_of(const test_system *system, const ekl_species *species, int axis, int64_t plane) {
    double flux = NAN;
    OK(ekl_solver_get_species_flux(system->solver, species, axis, (double)plane * system->spacing,
                                   &flux));
    return flux;
}

double current_of(const test_system *system, int axis, int64_t plane) {
    double current = NAN;
    OK(ekl_solver_get_current(system->solver, axis, (double)plane * system->spacing, &current));
    return current;
}

ekl_vec3 force_on(const test_system *system, int surface) {
    ekl_vec3 force;
    OK(ekl_solver_get_surface_force(system->solver, surface, force.at));
    return force;
}

double charge_on(const test_system *system, int electrode) {
    double charge = NAN;
    OK(ekl_solver_get_electrode_charge(system->solver, electrode, &charge));
    return charge;
}
