/* Runs, their callbacks, and what they report. */
#include "solver/scene.h"
#include "solver/solver.h"
#include "support/colloid.h"
#include "support/voyage.h"
#include "support/waves.h"

static const colloid small = {.side = 12, .radius = 3 * NM, .charges = 8, .salt = 2, .field = 1e6};

static int64_t steps_of(const test_system *system) {
    int64_t steps = -1;
    OK(ekl_solver_get_step_count(system->solver, &steps));
    return steps;
}

START_TEST(a_duration_is_a_whole_number_of_steps) {
    test_system system = water_cube(2);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    const double time_step = time_step_of(&system);
    static const double asked[] = {0, 0.01, 2.4, 2.6};
    static const int64_t total[] = {0, 1, 3, 6};
    for (int i = 0; i < COUNT(asked); i++) {
        OK(ekl_solver_run(system.solver, asked[i] * time_step));
        ck_assert_int_eq(steps_of(&system), total[i]);
    }
    CLOSE(time_of(&system), 6 * time_step, 1e-15);
    destroy_system(&system);
}
END_TEST

typedef struct {
    const test_system *system;
    bool cancels;
    double fraction;
} onlooker;

static int look_on(double fraction, void *context) {
    onlooker *seen = context;
    ck_assert(fraction >= seen->fraction && fraction <= 1);
    seen->fraction = fraction;
    ck_assert(isfinite(slip_of(seen->system).x));
    return seen->cancels;
}

START_TEST(a_cancelled_run_goes_on_where_it_stopped) {
    scene alone = start_scene((description){0}), watched = start_scene((description){0});
    onlooker seen = {.system = &watched.system, .cancels = true};
    ekl_solver *solver = watched.system.solver;
    OK(ekl_solver_set_progress_callback(solver, look_on, &seen));
    REFUSED(ekl_solver_step(solver, 20), EKL_CANCELLED, "progress callback");
    CLOSE(seen.fraction, (double)steps_of(&watched.system) / 20, 1e-15);

    seen = (onlooker){.system = &watched.system};
    OK(ekl_solver_step(solver, 20 - steps_of(&watched.system)));
    ck_assert_double_eq(seen.fraction, 1);

    OK(ekl_solver_set_progress_callback(solver, NULL, NULL));
    OK(ekl_solver_step(alone.system.solver, 20));
    AT_MOST(difference_after(2, &alone, &watched), 0);
}
END_TEST

START_TEST(a_steady_state_holds_the_sphere_only_while_it_is_sought) {
    test_system system = start_colloid(small);
    onlooker seen = {.system = &system, .cancels = _i};
    OK(ekl_solver_set_progress_callback(system.solver, look_on, &seen));
    ck_assert_int_eq(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0),
                     _i ? EKL_CANCELLED : EKL_OK);
    ck_assert(_i || seen.fraction == 1);
    ck_assert_double_eq(vector_of(system.spheres, EKL_PARTICLE_POSITION).x, box_centre(&system).x);
    OK(ekl_solver_set_progress_callback(system.solver, NULL, NULL));
    OK(ekl_solver_step(system.solver, 5));
    ck_assert_double_gt(vector_of(system.spheres, EKL_PARTICLE_POSITION).x, box_centre(&system).x);
    destroy_system(&system);
}
END_TEST

static const double tolerances[] = {1e-2, 1e-5};

START_TEST(a_steady_state_is_about_as_near_as_asked) {
    colloid spec = small;
    spec.fixed = _i % 2;
    test_system system = start_colloid(spec);
    OK(ekl_solver_run_to_steady_state(system.solver, tolerances[_i / 2], 0));
    const double early = slip_of(&system).x;
    OK(ekl_solver_run_to_steady_state(system.solver, tolerances[_i / 2] / 100, 0));
    CLOSE(early, slip_of(&system).x, 2 * tolerances[_i / 2]);
    destroy_system(&system);
}
END_TEST

START_TEST(rest_is_a_steady_state) {
    colloid spec = small;
    spec.field = 0;
    spec.charges *= _i;
    test_system system = start_colloid(spec);
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-4, 20));
    AT_MOST(ekl_norm(slip_of(&system)), 1e-9);
    destroy_system(&system);
}
END_TEST

START_TEST(what_has_no_steady_state_is_told_so) {
    test_system system = start_colloid(small);
    OK(ekl_solver_set_alternating_field(system.solver, (double[]){1e5, 0, 0}, 1e6, 0));
    REFUSED(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0), EKL_ERROR_SETUP, "1e+06 Hz");
    destroy_system(&system);

    system = water_cube(4);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_body_force(system.solver, (double[]){1e6, 0, 0}));
    REFUSED(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0), EKL_ERROR_SETUP, "net force");
    destroy_system(&system);
}
END_TEST

START_TEST(an_alternating_field_follows_the_clock) {
    const double frequency = 1e9, phase = 0.4;
    test_system system = water_cube(3);
    add_salt(&system, 1);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){0, 1e5, 0}));
    OK(ekl_solver_set_alternating_field(system.solver, (double[]){0, 3e5, 0}, frequency, phase));
    OK(ekl_solver_run(system.solver, 0.6 / frequency));
    double *field = field_of(&system, EKL_FIELD_ELECTRIC_FIELD);
    CLOSE(field[1], 1e5 + 3e5 * sin(2 * EKL_PI * frequency * time_of(&system) + phase), 1e-9);
    free(field);
    destroy_system(&system);
}
END_TEST

START_TEST(diagnostics_follow_their_definitions) {
    const double speed = 2, radius = 3 * NM, kinematic = WATER_VISCOSITY / WATER_DENSITY;
    test_system system = water_cube(10);
    add_sphere(&system, box_centre(&system), radius);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    ck_assert(isinf(diagnostic_of(&system, EKL_DIAGNOSTIC_DEBYE_LENGTH)));
    ck_assert_double_eq(diagnostic_of(&system, EKL_DIAGNOSTIC_SCHMIDT_NUMBER), 0);
    add_salt(&system, 2);
    set_uniform_flow(&system, ekl_vec(0, speed, 0));
    OK(ekl_solver_step(system.solver, 2));
    const double expected[] = {[EKL_DIAGNOSTIC_DEBYE_LENGTH] = debye_length_in_water(2),
                               [EKL_DIAGNOSTIC_BJERRUM_LENGTH] = 0.7136 * NM,
                               [EKL_DIAGNOSTIC_REYNOLDS_NUMBER] = speed * radius / kinematic,
                               [EKL_DIAGNOSTIC_PECLET_NUMBER] = speed * radius / ION_DIFFUSIVITY,
                               [EKL_DIAGNOSTIC_SCHMIDT_NUMBER] = kinematic / ION_DIFFUSIVITY,
                               [EKL_DIAGNOSTIC_MACH_NUMBER] =
                                   speed * time_step_of(&system) / NM * sqrt(3)};
    for (int i = 0; i < COUNT(expected); i++)
        CLOSE(diagnostic_of(&system, i), expected[i], 1e-4);
    ck_assert_double_gt(diagnostic_of(&system, EKL_DIAGNOSTIC_MEMORY), 19 * 8 * 1000);
    destroy_system(&system);
}
END_TEST

static double integral_of(const test_system *system, ekl_field field) {
    double *values = field_of(system, field), sum = 0;
    for (size_t i = 0; i < system->cells; i++)
        sum += values[i] * pow(system->spacing, 3);
    free(values);
    return sum;
}

START_TEST(fields_are_in_si_units) {
    test_system system = start_colloid(small);
    OK(ekl_solver_step(system.solver, 10));
    CLOSE(integral_of(&system, EKL_FIELD_CHARGE_DENSITY), -small.charges * EKL_ELEMENTARY_CHARGE,
          1e-12);
    CLOSE(integral_of(&system, EKL_FIELD_SOLID_FRACTION), 4 * EKL_PI / 3 * pow(small.radius, 3),
          1e-4);
    destroy_system(&system);
}
END_TEST

START_TEST(the_threads_bound_the_models_sweeps_too_but_no_later_solver) {
    test_system system = water_cube(4);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    ekl_solver *first = system.solver;
    const int usual = first->sim.grid.cpu.threads;
    use_two_threads(first);
    ck_assert_int_eq(system.lattice->grid.cpu.threads, first->sim.grid.cpu.threads);
    OK(ekl_solver_set_threads(first, usual == 1 ? first->sim.grid.cpu.threads : 1));
    ck_assert_int_eq(system.lattice->grid.cpu.threads, first->sim.grid.cpu.threads);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    ck_assert_int_eq(system.solver->sim.grid.cpu.threads, usual);
    OK(ekl_solver_destroy(first));
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_threads_bound_the_models_sweeps_too_but_no_later_solver);
    tcase_add_test(tests, a_duration_is_a_whole_number_of_steps);
    tcase_add_test(tests, a_cancelled_run_goes_on_where_it_stopped);
    tcase_add_loop_test(tests, a_steady_state_holds_the_sphere_only_while_it_is_sought, 0, 2);
    tcase_add_loop_test(tests, a_steady_state_is_about_as_near_as_asked, 0, 2 * COUNT(tolerances));
    tcase_add_loop_test(tests, rest_is_a_steady_state, 0, 2);
    tcase_add_test(tests, what_has_no_steady_state_is_told_so);
    tcase_add_test(tests, an_alternating_field_follows_the_clock);
    tcase_add_test(tests, diagnostics_follow_their_definitions);
    tcase_add_test(tests, fields_are_in_si_units);
}
