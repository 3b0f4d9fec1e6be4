/* Solutes and particles that wait for several steps of the fluid, against those that do not. */
#include "support/scratch_files.h"

static const double SHORT_STEP = 3.1e-12; /* that of Kuron et al.: solutes may wait for a dozen */

static double transport_time_of(const test_system *system) {
    double time;
    OK(ekl_solver_get_transport_time(system->solver, &time));
    return time;
}

static double steps_behind(const test_system *system) {
    return (time_of(system) - transport_time_of(system)) / time_step_of(system);
}

static void add_colloid(test_system *system) {
    add_salt(system, 20);
    add_sphere(system, ekl_vec(0.4 * NM, 6.1 * NM, 6.49 * NM), 3 * NM);
    charge_spheres(system, 12);
}

static void add_dielectric_colloid(test_system *system) {
    add_colloid(system);
    set_scalar(system->spheres, EKL_PARTICLE_RELATIVE_PERMITTIVITY, 2.5);
}

static void close_z(test_system *system, ekl_face_flow flow) {
    OK(ekl_face_set_flow(system->lattice, EKL_FACE_Z_LOW, flow));
    OK(ekl_face_set_flow(system->lattice, EKL_FACE_Z_HIGH, flow));
}

static void add_alternating_electrodes(test_system *system) {
    close_z(system, EKL_FLOW_NO_SLIP);
    add_salt(system, 20);
    OK(ekl_surface_set_potential(system->lattice, EKL_FACE_Z_LOW, 0));
    OK(ekl_surface_set_alternating_potential(system->lattice, EKL_FACE_Z_HIGH, 0.02, 7e7, 1));
}

static void add_reactions(test_system *system) {
    close_z(system, EKL_FLOW_NO_SLIP);
    add_colloid(system);
    OK(ekl_surface_set_flux(system->lattice, EKL_FACE_Z_LOW, system->anion, 1));
    OK(ekl_surface_set_regulation(system->lattice, EKL_FACE_Z_HIGH, system->cation, 1e17, -1, 10));
    OK(ekl_particles_set_flux(system->spheres, system->anion, 2, -0.5, 1));
    OK(ekl_lattice_neutralize(system->lattice, system->cation));
}

static void add_reservoirs(test_system *system) {
    close_z(system, EKL_FLOW_NO_SLIP);
    add_salt(system, 20);
    OK(ekl_face_set_ions(system->lattice, EKL_FACE_Z_LOW, EKL_IONS_RESERVOIR));
    OK(ekl_face_set_concentration(system->lattice, EKL_FACE_Z_LOW, system->cation, 30));
}

static void (*const systems[])(test_system *) = {
    add_colloid, add_dielectric_colloid, add_alternating_electrodes, add_reactions, add_reservoirs};

static test_system start(int which, double lag) {
    test_system system = water_box(12, 12, 13, NM);
    system.time_step = SHORT_STEP;
    systems[which](&system);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){3e6, 1e6, 0}));
    OK(ekl_solver_set_transport_lag(system.solver, lag));
    return system;
}

/* Takes one step, and more until transport has caught up. Returns how many. */
static int finish_interval(const test_system *system) {
    int steps = 0;
    do {
        OK(ekl_solver_step(system->solver, 1));
        ck_assert_int_lt(++steps, 100);
    } while (steps_behind(system) > 0);
    return steps;
}

/* Of the cations at one time, and over the longest lag before it. */
typedef struct {
    double error, change;
} departure;

static departure depart(int which, double lag) {
    test_system lagging = start(which, lag), prompt = start(which, 0);
    int steps = 0, interval = 0;
    while (steps < 120)
        steps += interval = finish_interval(&lagging);
    ck_assert_int_ge(interval, 3);
    OK(ekl_solver_step(prompt.solver, steps - interval));
    double *before = concentration_of(&prompt, prompt.cation);
    OK(ekl_solver_step(prompt.solver, interval));
    double *expected = concentration_of(&prompt, prompt.cation);
    double *found = concentration_of(&lagging, lagging.cation);
    const departure result = {largest_difference(found, expected, prompt.cells),
                              largest_difference(before, expected, prompt.cells)};
    free(before), free(expected), free(found);
    destroy_system(&lagging);
    destroy_system(&prompt);
    return result;
}

START_TEST(the_error_is_below_the_change_over_one_interval) {
    const departure full = depart(_i, 1), half = depart(_i, 0.5);
    AT_MOST(full.error, full.change);
    AT_MOST(half.error, half.change);
    AT_MOST(half.error, 0.6 * full.error);
}
END_TEST

START_TEST(a_sphere_goes_the_same_way) {
    test_system lagging = start(0, 1), prompt = start(0, 0);
    const double origin = vector_of(prompt.spheres, EKL_PARTICLE_POSITION).x;
    int steps = 0, interval = 0;
    while (steps < 800)
        steps += interval = finish_interval(&lagging);
    OK(ekl_solver_step(prompt.solver, steps));
    CLOSE(slip_of(&lagging).x, slip_of(&prompt).x, 1e-3);
    CLOSE(vector_of(lagging.spheres, EKL_PARTICLE_POSITION).x - origin,
          vector_of(prompt.spheres, EKL_PARTICLE_POSITION).x - origin, (double)interval / steps);
    destroy_system(&lagging);
    destroy_system(&prompt);
}
END_TEST

START_TEST(amounts_and_momentum_are_kept_in_every_step) {
    test_system system = start(0, 1);
    const double cations = amount_of(system.cation), anions = amount_of(system.anion);
    const double impulse = 12 * EKL_ELEMENTARY_CHARGE * 3e6 * SHORT_STEP;
    for (int step = 0; step < 100; step++) {
        if (step % 37 == 20)
            OK(ekl_solver_set_electric_field(system.solver, (double[]){0, 1e5 * step, 2e6}));
        OK(ekl_solver_step(system.solver, 1));
        CLOSE(amount_of(system.cation), cations, 1e-13);
        CLOSE(amount_of(system.anion), anions, 1e-13);
        AT_MOST(ekl_norm(momentum_of(&system)), 1e-10 * impulse);
    }
    destroy_system(&system);
}
END_TEST

static void assert_same_and_destroy(test_system *first, test_system *second) {
    OK(ekl_solver_set_transport_lag(first->solver, 0));
    OK(ekl_solver_set_transport_lag(second->solver, 0));
    OK(ekl_solver_save(first->solver, "first.ekl"));
    OK(ekl_solver_save(second->solver, "second.ekl"));
    assert_same_files("first.ekl", "second.ekl");
    destroy_system(first);
    destroy_system(second);
}

START_TEST(single_steps_reading_and_restarts_change_nothing) {
    test_system quiet = start(_i, 1), watched = start(_i, 1);
    OK(ekl_solver_step(quiet.solver, 20));
    for (int step = 0; step < 20; step++) {
        free(field_of(&watched, EKL_FIELD_VELOCITY));
        if (step % 4 == 2) {
            OK(ekl_solver_save(watched.solver, "middle.ekl"));
            OK(ekl_solver_destroy(watched.solver));
            OK(ekl_solver_load("middle.ekl", &watched.solver));
        }
        OK(ekl_solver_step(watched.solver, 1));
    }
    ck_assert(steps_behind(&quiet) > 0);
    assert_same_and_destroy(&quiet, &watched);
}
END_TEST

START_TEST(a_host_that_steers_in_every_step_has_no_lag) {
    test_system lagging = start(0, 1), prompt = start(0, 0);
    for (int step = 0; step < 2 * 10; step++) {
        const test_system *system = step % 2 ? &lagging : &prompt;
        set_vector(system->spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, 1e-12, 0));
        OK(ekl_solver_step(system->solver, 1));
    }
    assert_same_and_destroy(&lagging, &prompt);
}
END_TEST

START_TEST(the_step_after_a_change_catches_up) {
    test_system system = start(0, 1);
    OK(ekl_solver_step(system.solver, 6));
    CLOSE(steps_behind(&system), 5, 1e-12);
    if (_i == 0)
        OK(ekl_solver_set_transport_lag(system.solver, 0));
    else if (_i == 1)
        OK(ekl_solver_set_time_step(system.solver, 0.7 * SHORT_STEP));
    else
        set_vector(system.spheres, EKL_PARTICLE_POSITION, ekl_vec(NM, 6 * NM, 6 * NM));
    ck_assert_int_eq(finish_interval(&system), 1);
    destroy_system(&system);
}
END_TEST

/* The sphere would cross half a cell in the steps that are owed. */
START_TEST(a_sudden_speed_is_made_up_in_parts) {
    test_system system = start(0, 1);
    OK(ekl_solver_step(system.solver, 9));
    const double before = vector_of(system.spheres, EKL_PARTICLE_POSITION).x;
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(0.04 * NM / SHORT_STEP, 0, 0));
    OK(ekl_solver_step(system.solver, 1));
    AT_MOST(vector_of(system.spheres, EKL_PARTICLE_POSITION).x - before, 0.1001 * NM);
    ck_assert_int_gt(finish_interval(&system), 1);
    destroy_system(&system);
}
END_TEST

START_TEST(spheres_without_solutes_wait_until_they_are_close) {
    test_system system = water_cube(14);
    system.time_step = SHORT_STEP;
    add_sphere(&system, ekl_vec(3 * NM, 7 * NM, 7 * NM), 2 * NM);
    add_sphere(&system, ekl_vec((_i ? 7.2 : 10) * NM, 7 * NM, 7 * NM), 2 * NM);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, 1e-13, 0));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_transport_lag(system.solver, 0.5));
    finish_interval(&system);
    ck_assert_int_eq(finish_interval(&system), _i ? 1 : 49);
    destroy_system(&system);
}
END_TEST

START_TEST(bad_lags_are_refused) {
    test_system system = start(0, 0.25);
    BAD_ARGUMENT(ekl_solver_set_transport_lag(system.solver, 1.5), "transport_lag is 1.5");
    BAD_ARGUMENT(ekl_solver_set_transport_lag(system.solver, NAN), "from 0 to 1");
    double lag;
    OK(ekl_solver_get_transport_lag(system.solver, &lag));
    ck_assert(lag == 0.25);
    OK(ekl_solver_destroy(system.solver));
    start_solver(&system, EKL_METHOD_DEBYE_HUCKEL);
    REFUSED(ekl_solver_set_transport_lag(system.solver, 1), EKL_ERROR_UNSUPPORTED, "link-flux");
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    tcase_add_loop_test(tests, the_error_is_below_the_change_over_one_interval, 0, COUNT(systems));
    tcase_add_test(tests, a_sphere_goes_the_same_way);
    tcase_add_test(tests, amounts_and_momentum_are_kept_in_every_step);
    tcase_add_loop_test(tests, single_steps_reading_and_restarts_change_nothing, 0, COUNT(systems));
    tcase_add_test(tests, a_host_that_steers_in_every_step_has_no_lag);
    tcase_add_loop_test(tests, the_step_after_a_change_catches_up, 0, 3);
    tcase_add_test(tests, a_sudden_speed_is_made_up_in_parts);
    tcase_add_loop_test(tests, spheres_without_solutes_wait_until_they_are_close, 0, 2);
    tcase_add_test(tests, bad_lags_are_refused);
}
