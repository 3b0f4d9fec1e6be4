/* The fluid in single precision. test_fluid.c holds its kernels against the equations. */
#include "support/blueprints.h"
#include "support/precision.h"
#include "support/scratch_files.h"

static const flavour with_fluid[] = {LINK_FLUX, DEBYE_HUCKEL, POISSON_BOLTZMANN, POINT_LB};
static const colloid small_colloid = {
    .side = 16, .radius = 3 * NM, .charges = 5, .salt = 10, .field = 1e6};

static ekl_precision precision_of(const ekl_solver *solver) {
    ekl_precision precision;
    OK(ekl_solver_get_precision(solver, &precision));
    return precision;
}

START_TEST(poiseuille_flow_keeps_to_the_bound) {
    const rounding found = poiseuille_in_floats(16 << _i);
    AT_MOST(found.error, found.bound);
    ck_assert_double_gt(found.error, 1e-8); /* which doubles would meet */
}
END_TEST

START_TEST(a_colloid_keeps_to_the_bound) {
    const rounding found = colloid_in_floats(small_colloid, 100);
    AT_MOST(found.error, found.bound);
}
END_TEST

START_TEST(the_steady_search_finds_the_same_mobility) {
    test_system system = start_colloid(small_colloid);
    double mobility;
    OK(ekl_solver_set_precision(system.solver, EKL_PRECISION_SINGLE));
    OK(ekl_solver_find_mobility(system.solver, system.spheres, 1e-5, &mobility, 1));
    CLOSE(reduced_mobility(mobility), measure_mobility(small_colloid, 1e-5), 2e-5);
    BAD_ARGUMENT(ekl_solver_find_mobility(system.solver, system.spheres, 1e-7, &mobility, 1),
                 "tolerance is 1e-07, too fine for single precision");
    BAD_ARGUMENT(ekl_solver_run_to_steady_state(system.solver, 1e-7, 0), "double precision");
    destroy_system(&system);
}
END_TEST

static blueprint random_fluid(int number) {
    return draw_blueprint(number / COUNT(with_fluid) * FLAVOURS +
                          (int)with_fluid[number % COUNT(with_fluid)]);
}

/* It changes after an odd number of steps and after an even one, whose layouts differ. */
static readings run_through(const blueprint *plan, ekl_precision precision) {
    test_system system = build(plan, (viewpoint){0}, NULL);
    OK(ekl_solver_step(system.solver, 1));
    OK(ekl_solver_set_precision(system.solver, precision));
    OK(ekl_solver_step(system.solver, 2 * (int64_t)steps_for(plan) + 1));
    OK(ekl_solver_set_precision(system.solver, EKL_PRECISION_DOUBLE));
    OK(ekl_solver_step(system.solver, 1));
    const readings found = observe(&system, plan, (viewpoint){0});
    destroy_system(&system);
    return found;
}

START_TEST(a_random_system_differs_by_rounding) {
    const blueprint plan = random_fluid(_i);
    readings single = run_through(&plan, EKL_PRECISION_SINGLE),
             reference = run_through(&plan, EKL_PRECISION_DOUBLE);
    assert_readings_agree(&single, &reference, 1e-5, flavour_names[plan.flavour]);
    free_readings(&single);
    free_readings(&reference);
}
END_TEST

START_TEST(a_restart_is_exact) {
    const blueprint plan = random_fluid(_i);
    test_system system = build(&plan, (viewpoint){0}, NULL);
    ekl_solver *loaded;
    OK(ekl_solver_set_precision(system.solver, EKL_PRECISION_SINGLE));
    OK(ekl_solver_step(system.solver, 3));
    OK(ekl_solver_save(system.solver, "run.ekl"));
    OK(ekl_solver_load("run.ekl", &loaded));
    ck_assert_int_eq(precision_of(loaded), EKL_PRECISION_SINGLE);
    OK(ekl_solver_step(system.solver, 3));
    OK(ekl_solver_step(loaded, 3));
    readings resumed = read_everything(loaded), unbroken = read_everything(system.solver);
    assert_readings_agree(&resumed, &unbroken, 0, flavour_names[plan.flavour]);
    free_readings(&resumed);
    free_readings(&unbroken);
    OK(ekl_solver_destroy(loaded));
    destroy_system(&system);
}
END_TEST

/* point-lb starts that from the exact flow, which it writes into the populations. */
START_TEST(a_point_settles_at_the_same_speed) {
    double speeds[2];
    for (int precision = 0; precision < 2; precision++) {
        test_system system = water_cube(8);
        add_sphere(&system, box_centre(&system), 0.5 * NM);
        set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, 0, 1e-13));
        start_solver(&system, EKL_METHOD_POINT_LB);
        OK(ekl_solver_set_precision(system.solver, (ekl_precision)precision));
        OK(ekl_solver_run_to_steady_state(system.solver, 1e-5, 0));
        speeds[precision] = slip_of(&system).z;
        destroy_system(&system);
    }
    CLOSE(speeds[EKL_PRECISION_SINGLE], speeds[EKL_PRECISION_DOUBLE], 2e-5);
}
END_TEST

START_TEST(it_halves_the_memory_of_a_fluid) {
    test_system system = water_cube(24);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    ck_assert_int_eq(precision_of(system.solver), EKL_PRECISION_DOUBLE);
    const double before = diagnostic_of(&system, EKL_DIAGNOSTIC_MEMORY);
    OK(ekl_solver_set_precision(system.solver, EKL_PRECISION_SINGLE));
    CLOSE(diagnostic_of(&system, EKL_DIAGNOSTIC_MEMORY), before / 2, 0.05);
    BAD_ARGUMENT(ekl_solver_set_precision(system.solver, (ekl_precision)2), "ekl_precision");
    destroy_system(&system);
}
END_TEST

START_TEST(a_method_without_such_a_fluid_refuses_it) {
    test_system system = water_cube(8);
    add_sphere(&system, box_centre(&system), NM);
    start_solver(&system, _i ? EKL_METHOD_GGEM : EKL_METHOD_LANGEVIN);
    REFUSED(ekl_solver_set_precision(system.solver, EKL_PRECISION_SINGLE), EKL_ERROR_UNSUPPORTED,
            "choice of precision");
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_unchecked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    tcase_add_loop_test(tests, poiseuille_flow_keeps_to_the_bound, 0, 2);
    tcase_add_test(tests, a_colloid_keeps_to_the_bound);
    tcase_add_test(tests, the_steady_search_finds_the_same_mobility);
    add_seeded_test(tests, a_random_system_differs_by_rounding, 4 * COUNT(with_fluid));
    tcase_add_loop_test(tests, a_restart_is_exact, 0, COUNT(with_fluid));
    tcase_add_test(tests, a_point_settles_at_the_same_speed);
    tcase_add_test(tests, it_halves_the_memory_of_a_fluid);
    tcase_add_loop_test(tests, a_method_without_such_a_fluid_refuses_it, 0, 2);
}
