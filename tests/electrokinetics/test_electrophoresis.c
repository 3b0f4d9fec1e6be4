#include "support/colloid.h"

/* A box of a few radii, in which the spherical cell still stands for the cube. */
static const colloid small = {.side = 20, .radius = 4 * NM, .charges = 30, .salt = 1, .field = 1e6};

START_TEST(the_mobility_is_that_of_the_cell_model) {
    colloid spec = small;
    spec.charges = _i ? -3 : 30;
    CLOSE(measure_mobility(spec, 2e-3), cell_model_mobility(spec), 0.02);
}
END_TEST

START_TEST(a_moving_sphere_is_as_fast_as_a_fixed_one_and_steady) {
    colloid spec = small;
    spec.side = 16;
    const glide moving = measure_glide(spec, false);
    spec.fixed = true;
    CLOSE(moving.mobility, measure_mobility(spec, 2e-3), 0.024);
    AT_MOST(moving.ripple, 0.017);
}
END_TEST

START_TEST(whole_cells_give_the_same_mobility_on_average) {
    colloid spec = small;
    spec.whole_cells = true;
    CLOSE(measure_glide(spec, false).mobility, cell_model_mobility(spec), 0.05);
}
END_TEST

/* Unlike the transients, which depend on the solvent's inertia. */
START_TEST(the_mobility_depends_on_neither_density_nor_time_step) {
    const colloid spec = {.side = 12, .radius = 3 * NM, .charges = 10, .salt = 2, .field = 1e6};
    double speed[2];
    for (int i = 0; i < 2; i++) {
        test_system system = start_colloid(spec);
        if (i)
            set_pace(&system, 1.5e-11, 0.2);
        OK(ekl_solver_run_to_steady_state(system.solver, 1e-4, 0));
        speed[i] = slip_of(&system).x;
        destroy_system(&system);
    }
    CLOSE(speed[1], speed[0], 2e-3);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_mobility_is_that_of_the_cell_model, 0, 2);
    tcase_add_test(tests, a_moving_sphere_is_as_fast_as_a_fixed_one_and_steady);
    tcase_add_test(tests, whole_cells_give_the_same_mobility_on_average);
    tcase_add_test(tests, the_mobility_depends_on_neither_density_nor_time_step);
}
