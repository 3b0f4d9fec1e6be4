/* Free spheres that touch each other and walls. */
#include "support/crowds.h"
#include "support/scratch_files.h"
#include "support/voyage.h"

static const double TIME_STEP = 1e-12, RADIUS = 2.5;
#define CELL_A_STEP (NM / TIME_STEP)

static void set_density_ratio(const test_system *system, double ratio) {
    set_scalar(system->spheres, EKL_PARTICLE_DENSITY,
               ratio * solvent_of(system, EKL_SOLVENT_DENSITY));
}

static void press_down(const test_system *system, double speed) {
    set_vector(system->spheres, EKL_PARTICLE_EXTERNAL_FORCE,
               ekl_vec(0, 0, -stokes_force(system, RADIUS, speed)));
}

static double deepest_overlap_during(const test_system *system, int steps) {
    double deepest = -INFINITY;
    for (int step = 0; step < steps; step++) {
        OK(ekl_solver_step(system->solver, 1));
        deepest = fmax(deepest, deepest_overlap(system));
    }
    return deepest;
}

static void add_column(test_system *system, double gap) {
    const double low = RADIUS + gap, high = 3 * RADIUS + 2 * gap;
    OK(ekl_particles_create(system->lattice, 2, (double[]){0, 0, low * NM, 0, 0, high * NM},
                            RADIUS * NM, &system->spheres));
}

START_TEST(a_column_comes_to_rest_and_the_floor_bears_it) {
    test_system system = floored_box(8, 13, EKL_FLOW_NO_SLIP);
    set_pace(&system, TIME_STEP, 0.5);
    add_column(&system, 0.2);
    set_density_ratio(&system, _i % 2 ? 20 : 0.5);
    press_down(&system, 0.4);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_lubrication(system.solver, _i / 2));
    AT_MOST(fabs(deepest_overlap_during(&system, 900)), 0.002);
    const double weight = stokes_force(&system, RADIUS, 0.4);
    CLOSE(vector_of(system.spheres, EKL_PARTICLE_FORCE).z, weight, 1e-3);
    ekl_vec3 floor, lid;
    OK(ekl_solver_get_surface_force(system.solver, EKL_FACE_Z_LOW, floor.at));
    OK(ekl_solver_get_surface_force(system.solver, EKL_FACE_Z_HIGH, lid.at));
    CLOSE(floor.z + lid.z, -2 * weight, 1e-3);

    press_down(&system, -0.4); /* contact does not stick */
    OK(ekl_solver_step(system.solver, 100));
    AT_MOST(deepest_overlap(&system), 1e-3);
    AT_MOST((2 * RADIUS + 0.1) * NM, vector_of(system.spheres, EKL_PARTICLE_POSITION).z);
    destroy_system(&system);
}
END_TEST

static test_system clashing_crowd(test_system system, double density_ratio) {
    enum { CROWD = 8 };
    set_pace(&system, TIME_STEP, 0.05);
    add_crowd(&system, CROWD, 2.95, 0.08);
    set_density_ratio(&system, density_ratio);
    double forces[3 * CROWD] = {0};
    uint64_t state = 3;
    for (int i = 0; i < 3 * CROWD / 2; i++) {
        forces[i] = stokes_force(&system, RADIUS, random_between(&state, -0.3, 0.3));
        forces[i + 3 * CROWD / 2] = -forces[i];
    }
    OK(ekl_particles_set(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, forces, COUNT(forces)));
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(0.02 * CELL_A_STEP, 0, 0));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_hamaker(system.solver, 1e-21));
    return system;
}

START_TEST(collisions_conserve_momentum) {
    test_system system = clashing_crowd(water_cube(12), _i % 2 ? 20 : 0.5);
    OK(ekl_solver_set_lubrication(system.solver, _i / 2));
    const ekl_vec3 before = momentum_of(&system);
    AT_MOST(fabs(deepest_overlap_during(&system, 250)), 0.002);
    AT_MOST(ekl_norm(ekl_sub(momentum_of(&system), before)), 1e-12 * before.x);
    destroy_system(&system);
}
END_TEST

START_TEST(neither_threads_nor_a_restart_change_a_bit) {
    enter_scratch_folder();
    for (int restarts = 0; restarts < 2; restarts++) {
        test_system system = clashing_crowd(floored_box(12, 12, EKL_FLOW_NO_SLIP), 1);
        OK(ekl_solver_set_threads(system.solver, 1));
        OK(ekl_solver_step(system.solver, 100));
        AT_MOST(-deepest_overlap(&system), 0.01);
        if (restarts) {
            OK(ekl_solver_save(system.solver, "half"));
            OK(ekl_solver_destroy(system.solver));
            OK(ekl_solver_load("half", &system.solver));
            (void)ekl_solver_set_threads(system.solver, 3); /* refused without OpenMP */
        }
        OK(ekl_solver_step(system.solver, 10));
        OK(ekl_solver_save(system.solver, restarts ? "restarted" : "straight"));
        destroy_system(&system);
    }
    assert_same_files("straight", "restarted");
    remove_scratch_folder();
}
END_TEST

START_TEST(touching_spheres_are_carried_without_a_stir) {
    const ekl_vec3 flow = ekl_scale(0.02 * CELL_A_STEP, ekl_vec(0.3, -0.2, 1));
    test_system system = water_cube(13);
    set_pace(&system, TIME_STEP, 0.3);
    add_column(&system, 1e-6);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    set_uniform_flow(&system, flow);
    OK(ekl_solver_step(system.solver, 100));
    AT_MOST(ekl_norm(ekl_sub(vector_of(system.spheres, EKL_PARTICLE_VELOCITY), flow)),
            1e-3 * ekl_norm(flow));
    destroy_system(&system);
}
END_TEST

START_TEST(an_overlap_from_the_host_is_undone_gently) {
    test_system system = floored_box(8, 14, EKL_FLOW_NO_SLIP);
    set_pace(&system, TIME_STEP, 0.5);
    add_column(&system, -0.4);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0));
    AT_MOST(ekl_norm(vector_of(system.spheres, EKL_PARTICLE_VELOCITY)), 1e-12 * CELL_A_STEP);
    for (int step = 0; step < 60; step++) {
        OK(ekl_solver_step(system.solver, 1));
        AT_MOST(vector_of(system.spheres, EKL_PARTICLE_VELOCITY).z, 0.03 * CELL_A_STEP);
    }
    AT_MOST(deepest_overlap(&system), 1e-3);
    destroy_system(&system);
}
END_TEST

START_TEST(a_sphere_that_is_towed_into_a_wall_stops_the_run) {
    test_system system = floored_box(10, 10, EKL_FLOW_NO_SLIP);
    set_pace(&system, TIME_STEP, 0.5);
    add_sphere(&system, ekl_vec(0, 0, 3 * NM), RADIUS * NM);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(0, 0, -0.02 * CELL_A_STEP));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    REFUSED(ekl_solver_step(system.solver, 100), EKL_ERROR_SETUP, "overlaps face z-");
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_column_comes_to_rest_and_the_floor_bears_it, 0, 4);
    tcase_add_loop_test(tests, collisions_conserve_momentum, 0, 4);
    tcase_add_test(tests, neither_threads_nor_a_restart_change_a_bit);
    tcase_add_test(tests, touching_spheres_are_carried_without_a_stir);
    tcase_add_test(tests, an_overlap_from_the_host_is_undone_gently);
    tcase_add_test(tests, a_sphere_that_is_towed_into_a_wall_stops_the_run);
}
