/* A run that is saved and loaded equals one that is not, in every bit of its state and fields. */
#include "support/scratch_files.h"

static void add_moving_spheres(test_system *system) {
    const double speed = 0.09 * NM / system->time_step;
    add_sphere(system, ekl_vec(17.3 * NM, 4.1 * NM, 6.4 * NM), 2.3 * NM);
    set_scalar(system->spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system->spheres, EKL_PARTICLE_VELOCITY, ekl_vec(speed, 0.3 * speed, 0));
    add_sphere(system, ekl_vec(9.6 * NM, 9.2 * NM, 7.1 * NM), 2.1 * NM);
    set_scalar(system->spheres, EKL_PARTICLE_DENSITY, 2e4);
    set_vector(system->spheres, EKL_PARTICLE_VELOCITY, ekl_vec(speed, 0, -0.2 * speed));
    set_vector(system->spheres, EKL_PARTICLE_EXTERNAL_TORQUE, ekl_vec(0, 1e-19, 2e-19));
}

static void add_colloids(test_system *system) {
    add_salt(system, 5);
    add_moving_spheres(system);
    charge_spheres(system, 4);
}

static void close_axis(test_system *system, int axis, ekl_face_flow low, ekl_face_flow high) {
    OK(ekl_face_set_flow(system->lattice, (ekl_face)(2 * axis), low));
    OK(ekl_face_set_flow(system->lattice, (ekl_face)(2 * axis + 1), high));
}

static int add_block(test_system *system, double y) {
    uint8_t *solid = calloc(system->cells, 1);
    for (size_t i = 0; i < system->cells; i++) {
        const ekl_vec3 at = cell_centre(system, i);
        solid[i] = at.z < 2 * NM && fabs(at.y - y) < 2 * NM && at.x < 7 * NM;
    }
    int wall;
    OK(ekl_lattice_add_voxel_wall(system->lattice, solid, system->cells, &wall));
    free(solid);
    return wall;
}

static void plain_fluid(test_system *system) {
    start_solver(system, EKL_METHOD_LINK_FLUX);
    uint64_t state = 1;
    double *velocity = new_values(3 * system->cells);
    for (size_t i = 0; i < 3 * system->cells; i++)
        velocity[i] = random_between(&state, -1, 1);
    OK(ekl_solver_set_field(system->solver, EKL_FIELD_VELOCITY, velocity, 3 * system->cells));
    free(velocity);
}

static void partial_volumes(test_system *system) {
    add_colloids(system);
    start_solver(system, EKL_METHOD_LINK_FLUX);
}

static void whole_cells_and_central_flux(test_system *system) {
    partial_volumes(system);
    OK(ekl_solver_set_partial_volumes(system->solver, 0));
    OK(ekl_solver_set_flux(system->solver, EKL_FLUX_CENTRAL));
    OK(ekl_solver_set_instruction_set(system->solver, EKL_INSTRUCTIONS_BASELINE));
}

static void forced_multigrid(test_system *system) {
    partial_volumes(system);
    OK(ekl_solver_set_force_multigrid(system->solver, 1));
}

static void dielectric_sphere(test_system *system) {
    add_colloids(system);
    set_scalar(system->spheres, EKL_PARTICLE_RELATIVE_PERMITTIVITY, 2.5);
    start_solver(system, EKL_METHOD_LINK_FLUX);
}

static void sheared_slit(test_system *system) {
    close_axis(system, 2, EKL_FLOW_FREE_SLIP, EKL_FLOW_NO_SLIP);
    OK(ekl_face_set_velocity(system->lattice, EKL_FACE_Z_HIGH, (double[]){3, -2, 0}));
    OK(ekl_surface_set_charge_density(system->lattice, EKL_FACE_Z_LOW, 2e-3));
    partial_volumes(system);
}

static void electrodes_and_walls(test_system *system) {
    ekl_lattice *lattice = system->lattice;
    close_axis(system, 2, EKL_FLOW_NO_SLIP, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_alternating_potential(lattice, EKL_FACE_Z_HIGH, 0.02, 1e9, 0.3));
    const int glass = add_block(system, 2 * NM), metal = add_block(system, 8 * NM);
    OK(ekl_wall_set_relative_permittivity(lattice, glass, 4));
    OK(ekl_surface_set_charge_density(lattice, glass, -3e-3));
    OK(ekl_surface_set_potential(lattice, metal, -0.01));
    dielectric_sphere(system);
}

static void reacting_surfaces(test_system *system) {
    ekl_lattice *lattice = system->lattice;
    close_axis(system, 2, EKL_FLOW_NO_SLIP, EKL_FLOW_NO_SLIP);
    add_colloids(system);
    OK(ekl_surface_set_flux(lattice, EKL_FACE_Z_LOW, system->anion, 0.1));
    OK(ekl_surface_set_regulation(lattice, EKL_FACE_Z_HIGH, system->cation, 1e18, -1, 0.1));
    OK(ekl_particles_set_flux(system->spheres, system->anion, 0.2, -0.05, 1));
    OK(ekl_particles_set_regulation(system->spheres, system->cation, 1e18, -1, 0.1));
    OK(ekl_lattice_neutralize(lattice, system->cation));
    start_solver(system, EKL_METHOD_LINK_FLUX);
}

static void open_channel(test_system *system) {
    ekl_lattice *lattice = system->lattice;
    close_axis(system, 1, EKL_FLOW_FREE_SLIP, EKL_FLOW_NO_SLIP);
    close_axis(system, 2, EKL_FLOW_OPEN, EKL_FLOW_OPEN);
    add_salt(system, 5);
    OK(ekl_face_set_ions(lattice, EKL_FACE_Z_LOW, EKL_IONS_RESERVOIR));
    OK(ekl_face_set_ions(lattice, EKL_FACE_Z_HIGH, EKL_IONS_RESERVOIR));
    OK(ekl_face_set_pressure(lattice, EKL_FACE_Z_LOW, 1e4));
    OK(ekl_face_set_concentration(lattice, EKL_FACE_Z_LOW, system->cation, 7));
    add_block(system, 5 * NM);
    start_solver(system, EKL_METHOD_LINK_FLUX);
}

static void reopened_box(test_system *system) {
    add_salt(system, 5);
    double *concentration = concentration_of(system, system->cation);
    concentration[0] += 1;
    concentration[100] -= 1;
    OK(ekl_species_set_concentration(system->cation, concentration, system->cells));
    free(concentration);
    close_axis(system, 0, EKL_FLOW_NO_SLIP, EKL_FLOW_NO_SLIP);
    start_solver(system, EKL_METHOD_LINK_FLUX);
    close_axis(system, 0, EKL_FLOW_PERIODIC, EKL_FLOW_PERIODIC);
}

/* The spheres take two steps to use up the lag. One has a charge and one a zeta potential. */
static void start_equilibrium(test_system *system, ekl_method method, ekl_applied_field kind) {
    add_colloids(system);
    set_scalar(system->spheres, EKL_PARTICLE_ZETA, -0.02);
    start_solver(system, method);
    OK(ekl_solver_set_applied_field(system->solver, kind));
    OK(ekl_solver_set_layer_lag(system->solver, 0.1));
}

static void linear_layers(test_system *system) {
    start_equilibrium(system, EKL_METHOD_DEBYE_HUCKEL, EKL_APPLIED_FIELD_INSULATING);
}

static void nonlinear_layers_in_a_uniform_field(test_system *system) {
    start_equilibrium(system, EKL_METHOD_POISSON_BOLTZMANN, EKL_APPLIED_FIELD_UNIFORM);
}

static void linear_layers_in_a_slit(test_system *system) {
    close_axis(system, 2, EKL_FLOW_NO_SLIP, EKL_FLOW_FREE_SLIP);
    OK(ekl_surface_set_charge_density(system->lattice, EKL_FACE_Z_LOW, 2e-3));
    OK(ekl_surface_set_potential(system->lattice, EKL_FACE_Z_HIGH, -0.01));
    start_equilibrium(system, EKL_METHOD_DEBYE_HUCKEL, EKL_APPLIED_FIELD_UNIFORM);
}

static void nonlinear_layers_at_a_reservoir(test_system *system) {
    close_axis(system, 2, EKL_FLOW_NO_SLIP, EKL_FLOW_OPEN);
    OK(ekl_face_set_ions(system->lattice, EKL_FACE_Z_HIGH, EKL_IONS_RESERVOIR));
    OK(ekl_surface_set_potential(system->lattice, EKL_FACE_Z_HIGH, 0.05));
    OK(ekl_surface_set_charge_density(system->lattice, add_block(system, 2 * NM), 3e-3));
    start_equilibrium(system, EKL_METHOD_POISSON_BOLTZMANN, EKL_APPLIED_FIELD_INSULATING);
}

static void (*const systems[])(test_system *) = {plain_fluid,
                                                 partial_volumes,
                                                 whole_cells_and_central_flux,
                                                 forced_multigrid,
                                                 dielectric_sphere,
                                                 sheared_slit,
                                                 electrodes_and_walls,
                                                 open_channel,
                                                 reacting_surfaces,
                                                 reopened_box,
                                                 linear_layers,
                                                 nonlinear_layers_in_a_uniform_field,
                                                 linear_layers_in_a_slit,
                                                 nonlinear_layers_at_a_reservoir};

enum { FIRST_WITH_LAYERS = 10 };

/* The time step changes on the way, so that the clock has an epoch. */
static test_system start(int which) {
    test_system system = water_box(18, 11, 13, NM);
    set_pace(&system, 2e-12, 1); /* a viscosity that open faces can take */
    systems[which](&system);
    OK(ekl_solver_set_threads(system.solver, 1));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 0, 2e5}));
    if (which < FIRST_WITH_LAYERS) /* a changing field would leave no layer to keep */
        OK(ekl_solver_set_alternating_field(system.solver, (double[]){0, 5e5, 0}, 2e9, 1));
    OK(ekl_solver_set_body_force(system.solver, (double[]){1e12, 2e12, 0}));
    OK(ekl_solver_step(system.solver, 2));
    OK(ekl_solver_set_time_step(system.solver, 1.9e-12));
    return system;
}

static void reload(test_system *system) {
    OK(ekl_solver_save(system->solver, "middle.ekl"));
    OK(ekl_solver_destroy(system->solver));
    OK(ekl_solver_load("middle.ekl", &system->solver));
}

static void assert_same_and_destroy(test_system *first, test_system *second) {
    OK(ekl_solver_write_vtk(first->solver, "first.vti"));
    OK(ekl_solver_write_vtk(second->solver, "second.vti"));
    assert_same_files("first.vti", "second.vti");
    OK(ekl_solver_save(first->solver, "first.ekl"));
    OK(ekl_solver_save(second->solver, "second.ekl"));
    assert_same_files("first.ekl", "second.ekl");
    destroy_system(first);
    destroy_system(second);
}

START_TEST(restart_is_exact) {
    const int steps = 7 + _i % 2;
    test_system straight = start(_i / 2), stopped = start(_i / 2);
    OK(ekl_solver_step(straight.solver, 2 * steps));
    OK(ekl_solver_step(stopped.solver, steps));
    reload(&stopped);
#ifdef _OPENMP
    OK(ekl_solver_set_threads(stopped.solver, 2));
#endif
    OK(ekl_solver_step(stopped.solver, steps));
    assert_same_and_destroy(&straight, &stopped);
}
END_TEST

START_TEST(reading_and_saving_change_nothing) {
    test_system quiet = start(_i), watched = start(_i);
    OK(ekl_solver_step(quiet.solver, 6));
    for (int step = 0; step < 6; step++) {
        OK(ekl_solver_write_vtk(watched.solver, "frame.vti"));
        OK(ekl_solver_write_xyz(watched.solver, "frame.xyz"));
        if (step % 3 == 2)
            reload(&watched);
        OK(ekl_solver_save(watched.solver, "frame.ekl"));
        OK(ekl_solver_step(watched.solver, 1));
    }
    assert_same_and_destroy(&quiet, &watched);
}
END_TEST

static void interfere(ekl_solver *solver) {
    ekl_lattice *lattice;
    ekl_particles *towed;
    OK(ekl_solver_get_lattice(solver, &lattice));
    OK(ekl_lattice_get_particle_set(lattice, 0, &towed));
    const ekl_vec3 position = vector_of(towed, EKL_PARTICLE_POSITION);
    set_vector(towed, EKL_PARTICLE_POSITION, ekl_add(position, ekl_vec(0.8 * NM, 0, 0.4 * NM)));
    OK(ekl_solver_set_body_force(solver, (double[]){0, 0, 3e12}));
    OK(ekl_lattice_set_solvent(lattice, EKL_SOLVENT_VISCOSITY, 1e-3));
}

START_TEST(the_host_may_change_things_before_saving_or_after_loading) {
    const int which = _i < 2 ? 5 : COUNT(systems) - 1;
    test_system straight = start(which), stopped = start(which);
    OK(ekl_solver_step(straight.solver, 3));
    OK(ekl_solver_step(stopped.solver, 3));
    interfere(straight.solver);
    if (_i % 2)
        reload(&stopped);
    interfere(stopped.solver);
    if (_i % 2 == 0)
        reload(&stopped);
    OK(ekl_solver_step(straight.solver, 4));
    OK(ekl_solver_step(stopped.solver, 4));
    assert_same_and_destroy(&straight, &stopped);
}
END_TEST

/* A solver that chose afresh would follow the new speed. */
START_TEST(a_load_keeps_the_chosen_time_step) {
    test_system system = water_cube(6);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_body_force(system.solver, (double[]){3e17, 0, 0}));
    OK(ekl_solver_step(system.solver, 5));
    const double chosen = time_step_of(&system);
    reload(&system);
    ck_assert(time_step_of(&system) == chosen);
    OK(ekl_solver_set_time_step(system.solver, 0));
    ck_assert(time_step_of(&system) < chosen);
    destroy_system(&system);
}
END_TEST

/* The sphere comes to hold the centre of a wall's cell, which a host may not ask for. */
START_TEST(a_sphere_that_has_run_up_against_a_wall_loads) {
    test_system system = water_cube(12);
    system.time_step = 1e-12;
    add_block(&system, 6 * NM);
    add_sphere(&system, ekl_vec(3.5 * NM, 5.5 * NM, 4.1 * NM), 2 * NM);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(0, 0, -100));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 7));
    reload(&system);
    OK(ekl_solver_step(system.solver, 1));
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    tcase_add_loop_test(tests, restart_is_exact, 0, 2 * COUNT(systems));
    tcase_add_loop_test(tests, reading_and_saving_change_nothing, 0, COUNT(systems));
    tcase_add_loop_test(tests, the_host_may_change_things_before_saving_or_after_loading, 0, 4);
    tcase_add_test(tests, a_load_keeps_the_chosen_time_step);
    tcase_add_test(tests, a_sphere_that_has_run_up_against_a_wall_loads);
}
