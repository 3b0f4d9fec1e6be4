#include "lb/walls.h"
#include "support/plain_fluid.h"
#include "support/scratch_files.h"
#include "support/settling.h"

static const ekl_vec3 down = {.at = {0, 0, -1}};

static test_system box_of(int nx, int ny, int nz) {
    return water_box(nx, ny, nz, SETTLING_CELL);
}

static void add_floor_and_ceiling(const test_system *system) {
    OK(ekl_face_set_flow(system->lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_flow(system->lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
}

static void add_swarm(test_system *system, size_t count, double radius, double density) {
    radius *= SETTLING_CELL;
    OK(ekl_particles_create_random(system->lattice, count, &radius, 1, 0, 7, &system->spheres));
    set_scalar(system->spheres, EKL_PARTICLE_DENSITY, density);
}

START_TEST(a_lone_particle_has_hasimotos_speed_anywhere) {
    const ekl_vec3 places[] = {ekl_vec(0, 20, -1e-18), ekl_vec(0.5, 0.5, 0.5),
                               ekl_vec(0.5, 0, 0.25), ekl_vec(-43.3, 7.9, 61.6)};
    const struct {
        double radius, viscosity;
        ekl_collision_rule rule;
    } cases[] = {{1, 1.0 / 6, EKL_COLLISION_TRT}, {1, 1.0 / 6, EKL_COLLISION_BGK},
                 {1.25, 9, EKL_COLLISION_TRT},    {1.25, 0.005, EKL_COLLISION_BGK},
                 {0.1, 0.02, EKL_COLLISION_TRT},  {1, 0.199, EKL_COLLISION_BGK}};
    for (int i = 0; i < COUNT(cases); i++)
        CLOSE(
            measure_lone_speed(20, places[_i], cases[i].radius, cases[i].viscosity, cases[i].rule),
            hasimoto_speed(20, cases[i].radius), 0.002);
}
END_TEST

START_TEST(a_pair_settles_as_two_spheres_do) {
    const pair_speeds pair = exact_pair_speeds[0];
    CLOSE(measure_pair_speed(32, ekl_vec(0.6, 0, 0.8), pair.distance, true), pair.along, 0.02);
    CLOSE(measure_pair_speed(32, ekl_vec(1, 0, 0), pair.distance, false), pair.across, 0.02);
}
END_TEST

/* Light and heavy particles, in a thin and in a thick fluid. The box has odd and even sides. */
START_TEST(steps_lead_to_the_state_that_is_solved_for) {
    const double densities[] = {SILICA_DENSITY, 1, 2e4, 2e4, 1},
                 viscosities[] = {0.17, 0.1, 0.1, 1.4, 3};
    double *fields[2][2];
    ekl_vec3 velocities[2];
    for (int solves = 0; solves < 2; solves++) {
        test_system system = box_of(7, 8, 10);
        add_swarm(&system, 8, 1.25, densities[_i]);
        start_settling(&system, ekl_vec(0, 6e-5, 8e-5), viscosities[_i], true);
        OK(ekl_solver_set_collision(system.solver, _i ? EKL_COLLISION_TRT : EKL_COLLISION_BGK));
        OK(solves ? ekl_solver_run_to_steady_state(system.solver, 1e-6, 10)
                  : ekl_solver_step(system.solver, 4000));
        ck_assert(!solves || time_of(&system) == 0);
        velocities[solves] = vector_of(system.spheres, EKL_PARTICLE_VELOCITY);
        fields[solves][0] = field_of(&system, EKL_FIELD_VELOCITY);
        fields[solves][1] = field_of(&system, EKL_FIELD_PRESSURE);
        destroy_system(&system);
    }
    AT_MOST(ekl_norm(ekl_sub(velocities[0], velocities[1])), 1e-6 * ekl_norm(velocities[1]));
    for (int i = 0; i < 2; i++) {
        const size_t length = 7 * 8 * 10 * (i ? 1 : 3);
        AT_MOST(largest_difference(fields[0][i], fields[1][i], length),
                1e-5 * largest_magnitude(fields[1][i], length));
        free(fields[0][i]), free(fields[1][i]);
    }
}
END_TEST

START_TEST(backflow_keeps_the_momentum) {
    test_system system = box_of(9, 3, 11);
    add_swarm(&system, 5, 1, SILICA_DENSITY);
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(0.3, 0.1, -0.2));
    start_settling(&system, ekl_scale(1e3, down), 1.0 / 6, false);
    OK(ekl_solver_set_backflow(system.solver, _i));
    ekl_vec3 expected = momentum_of(&system);
    OK(ekl_solver_step(system.solver, 200));
    const double weight = 6 * EKL_PI * WATER_VISCOSITY * SETTLING_CELL * stokes_speed(1) * 1e3;
    expected.z -= _i ? 0 : 5 * weight * time_of(&system);
    AT_MOST(ekl_norm(ekl_sub(momentum_of(&system), expected)), 1e-11 * ekl_norm(expected));
    destroy_system(&system);
}
END_TEST

START_TEST(a_moving_particle_crosses_cells_at_an_even_speed) {
    const double boost = 2e3, exact = boost * stokes_speed(1) * hasimoto_speed(12, 1);
    test_system system = box_of(12, 12, 12);
    add_silica(&system, ekl_vec(0.3, 0.2, 1.1), 1);
    start_settling(&system, ekl_scale(boost, down), 1, false);
    OK(ekl_solver_step(system.solver, 200));
    for (int i = 0; i < 10; i++) {
        const double start = vector_of(system.spheres, EKL_PARTICLE_POSITION).z;
        OK(ekl_solver_step(system.solver, 60));
        const double way = vector_of(system.spheres, EKL_PARTICLE_POSITION).z - start;
        CLOSE(mean_flow_of(&system).z - way / (60 * system.time_step), exact, 0.01);
    }
    ck_assert(vector_of(system.spheres, EKL_PARTICLE_POSITION).z < -SETTLING_CELL);
    destroy_system(&system);
}
END_TEST

START_TEST(a_fixed_particle_has_hasimotos_drag) {
    const double side = 12 * SETTLING_CELL, force = 1e3 * pow(side, 3);
    test_system system = box_of(12, 12, 12);
    add_silica(&system, ekl_vec(0.3, 0.2, 1.1), 1.25);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    start_settling(&system, ekl_vec(0, 0, 0), _i ? 5 : 0.5, false);
    OK(ekl_solver_set_body_force(system.solver, (double[]){1e3, 0, 0}));
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0));
    CLOSE(vector_of(system.spheres, EKL_PARTICLE_FORCE).x, force, 1e-3);
    CLOSE(6 * EKL_PI * WATER_VISCOSITY * 1.25 * SETTLING_CELL * mean_flow_of(&system).x / force,
          hasimoto_speed(12, 1.25), 0.005);
    destroy_system(&system);
}
END_TEST

/* Across the middle of a slit of half-width h, a small sphere is slower by 1.452 R / h. */
START_TEST(walls_slow_a_particle) {
    test_system system = box_of(20, 20, 10);
    add_floor_and_ceiling(&system);
    add_silica(&system, ekl_vec(0.3, 0.2, 5), 0.5);
    start_settling(&system, down, 0.5, true);
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0));
    CLOSE(-vector_of(system.spheres, EKL_PARTICLE_VELOCITY).z / stokes_speed(0.5),
          1 - 1.452 * 0.5 / 5, 0.01);
    destroy_system(&system);
}
END_TEST

START_TEST(a_particle_comes_to_rest_on_the_floor) {
    test_system system = box_of(6, 6, 8);
    add_floor_and_ceiling(&system);
    add_silica(&system, ekl_vec(0.3, 0.2, 2), 1);
    start_settling(&system, ekl_scale(2e3, down), 1, false);
    OK(ekl_solver_set_contact_stiffness(system.solver, 300));
    OK(ekl_solver_step(system.solver, 2000));
    const double weight = 6 * EKL_PI * WATER_VISCOSITY * SETTLING_CELL * stokes_speed(1) * 2e3;
    const double overlap = SETTLING_CELL - vector_of(system.spheres, EKL_PARTICLE_POSITION).z;
    CLOSE(2.5 * 300 * pow(overlap, 1.5), weight, 0.01);
    destroy_system(&system);
}
END_TEST

static test_system charged_swarm(void) {
    test_system system = box_of(12, 11, 13);
    add_swarm(&system, 20, 1, SILICA_DENSITY);
    set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.05);
    add_swarm(&system, 9, 0.6, 3000);
    set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.03);
    add_salt(&system, 0.05);
    return system;
}

START_TEST(a_restart_is_exact) {
    enter_scratch_folder();
    test_system system = charged_swarm();
    start_settling(&system, ekl_scale(1e3, down), 0.15, _i == 1);
    OK(ekl_solver_set_collision(system.solver, _i == 1 ? EKL_COLLISION_BGK : EKL_COLLISION_TRT));
    OK(ekl_solver_step(system.solver, 21));
    OK(ekl_solver_write_vtk(system.solver, "frame.vti"));
    OK(ekl_solver_write_xyz(system.solver, "frame.xyz"));
    OK(ekl_solver_save(system.solver, "half.ekl"));
    ekl_solver *loaded;
    OK(ekl_solver_load("half.ekl", &loaded));
    OK(ekl_solver_step(system.solver, 30));
    for (int i = 0; i < 30; i++)
        OK(ekl_solver_step(loaded, 1));
    OK(ekl_solver_save(system.solver, "whole.ekl"));
    OK(ekl_solver_save(loaded, "resumed.ekl"));
    assert_same_files("whole.ekl", "resumed.ekl");
    OK(ekl_solver_destroy(loaded));
    destroy_system(&system);
    remove_scratch_folder();
}
END_TEST

START_TEST(it_takes_over_from_langevin) {
    test_system system = charged_swarm();
    double before, after;
    start_solver(&system, EKL_METHOD_LANGEVIN);
    OK(ekl_solver_step(system.solver, 50));
    OK(ekl_solver_get_potential_energy(system.solver, &before));
    const ekl_vec3 place = vector_of(system.spheres, EKL_PARTICLE_POSITION);
    OK(ekl_solver_destroy(system.solver));
    start_settling(&system, down, 1.0 / 6, true);
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-4, 0));
    OK(ekl_solver_step(system.solver, 5));
    OK(ekl_solver_get_potential_energy(system.solver, &after));
    CLOSE(after, before, 1e-12);
    ck_assert(vector_of(system.spheres, EKL_PARTICLE_POSITION).x == place.x);
    const double speed = -slip_of(&system).z / stokes_speed(0.6);
    ck_assert(speed > 0.5 && speed < 2.5); /* the thermal kicks are 10^3 times as large */
    destroy_system(&system);
}
END_TEST

/* Their mobility against each other is Stokes's less the Stokeslet's. */
START_TEST(a_force_between_particles_drives_them_apart) {
    test_system system = box_of(40, 40, 40);
    const double distance = 5, length = 2 * SETTLING_CELL;
    const double zeta = 0.001; /* so slow a flow is linear, and its exact start is steady */
    for (int i = 0; i < 2; i++) {
        add_silica(&system, ekl_vec(0.3 + i * distance, 0.2, 1.1), 1);
        set_scalar(system.spheres, EKL_PARTICLE_ZETA, zeta);
    }
    start_settling(&system, ekl_vec(0, 0, 0), 1, false);
    OK(ekl_solver_set_debye_length(system.solver, length));
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-4, 0));
    const double force = 4 * EKL_PI * EKL_VACUUM_PERMITTIVITY * WATER_RELATIVE_PERMITTIVITY * zeta *
                         zeta * exp(-(distance - 2) / 2) / distance * (1 / distance + 0.5);
    CLOSE(slip_of(&system).x * 6 * EKL_PI * WATER_VISCOSITY * SETTLING_CELL / force,
          1 - 1.5 / distance + pow(distance, -3), 0.015);
    destroy_system(&system);
}
END_TEST

/* From any equilibrium, Kupershtokh's forcing leads to exactly that of the new momentum. */
START_TEST(bgk_takes_the_exact_difference) {
    const ekl_moments before = {0.02, ekl_vec(0.05, -0.02, 0.03)};
    const ekl_fluid_force force = {.uniform = ekl_vec(0.04, 0.07, -0.06)};
    ekl_grid grid = ekl_grid_make((int64_t[]){1, 1, 1});
    for (int set = 0; set < instruction_set_count(); set++) {
        ekl_fluid fluid = {.is_bgk = true};
        grid.cpu.instructions = set;
        OK(ekl_fluid_allocate(&fluid, &grid));
        ekl_fluid_set_viscosity(&fluid, 0.07);
        CLOSE(fluid.odd_rate, fluid.even_rate, 1e-15);
        ekl_fluid_set_equilibrium(&fluid, grid.origin, before);
        ekl_fluid_step(&fluid, &force, &(ekl_wall_links){0});
        const ekl_moments after = {before.density, ekl_add(before.momentum, force.uniform)};
        for (int q = 0; q < EKL_Q; q++)
            AT_MOST(fabs(ekl_population(&fluid, q, grid.origin) - ekl_equilibrium(q, after)),
                    1e-16);
        ekl_free(fluid.storage.values);
    }
}
END_TEST

START_TEST(what_it_cannot_honour_is_refused) {
    test_system system = box_of(8, 8, 8);
    ekl_solver *solver;
    add_silica(&system, ekl_vec(4, 4, 4), 1.3);
    REFUSED(ekl_solver_create(system.lattice, EKL_METHOD_POINT_LB, &solver), EKL_ERROR_SETUP,
            "radius of 1.3 cells");
    set_scalar(system.spheres, EKL_PARTICLE_RADIUS, SETTLING_CELL);
    start_settling(&system, down, 1, true);
    solver = system.solver;
    BAD_ARGUMENT(ekl_solver_set_collision(solver, 2), "ekl_collision_rule");
    REFUSED(ekl_solver_set_time_step(solver, 1e-6), EKL_ERROR_UNSTABLE, "viscosity");
    OK(ekl_solver_set_collision(solver, EKL_COLLISION_BGK));
    REFUSED(ekl_solver_step(solver, 1), EKL_ERROR_UNSTABLE, "with bgk");
    OK(ekl_solver_set_collision(solver, EKL_COLLISION_TRT));
    OK(ekl_solver_set_backflow(solver, 0));
    REFUSED(ekl_solver_run_to_steady_state(solver, 1e-4, 0), EKL_ERROR_SETUP, "accelerates");
    add_floor_and_ceiling(&system);
    REFUSED(ekl_solver_run_to_steady_state(solver, 1e-4, 5), EKL_ERROR_CONVERGENCE, "5 steps");
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_HIGH, EKL_FLOW_FREE_SLIP));
    REFUSED(ekl_solver_step(solver, 1), EKL_ERROR_UNSUPPORTED, "free-slip");
    OK(ekl_solver_set_electric_field(solver, (double[]){1, 0, 0}));
    REFUSED(ekl_solver_step(solver, 1), EKL_ERROR_UNSUPPORTED, "electric field");
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_lone_particle_has_hasimotos_speed_anywhere, 0, 4);
    tcase_add_test(tests, a_pair_settles_as_two_spheres_do);
    tcase_add_loop_test(tests, steps_lead_to_the_state_that_is_solved_for, 0, 5);
    tcase_add_loop_test(tests, backflow_keeps_the_momentum, 0, 2);
    tcase_add_test(tests, a_moving_particle_crosses_cells_at_an_even_speed);
    tcase_add_loop_test(tests, a_fixed_particle_has_hasimotos_drag, 0, 2);
    tcase_add_test(tests, walls_slow_a_particle);
    tcase_add_test(tests, a_particle_comes_to_rest_on_the_floor);
    tcase_add_loop_test(tests, a_restart_is_exact, 0, 2);
    tcase_add_test(tests, it_takes_over_from_langevin);
    tcase_add_test(tests, a_force_between_particles_drives_them_apart);
    tcase_add_test(tests, bgk_takes_the_exact_difference);
    tcase_add_test(tests, what_it_cannot_honour_is_refused);
}
