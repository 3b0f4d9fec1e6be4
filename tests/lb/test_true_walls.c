/* The flow along walls that do not lie on cell faces. */
#include "support/true_walls.h"

START_TEST(tube_converges_at_second_order) {
    AT_MOST(typical_error(tube_flow_error, 4, 0, 6), 0.03);
    AT_MOST(typical_error(tube_flow_error, 8, 0, 6), 0.03 / 4);
    AT_MOST(typical_error(tube_flow_error, 16, 0, 6), 0.03 / 16);
}
END_TEST

START_TEST(tube_goes_on_through_open_faces) {
    uint64_t periodic = 3, open = 3;
    AT_MOST(fabs(tube_flow_error(5, 0, &periodic) - tube_flow_error(5, 1, &open)), 1e-5);
}
END_TEST

START_TEST(slit_may_lie_anywhere) {
    AT_MOST(typical_error(slit_flow_error, 16, _i, 4), 0.02);
    AT_MOST(typical_error(slit_flow_error, 32, _i, 4), 0.008);
}
END_TEST

START_TEST(grain_has_the_drag_of_zick_and_homsy) {
    AT_MOST(typical_error(grain_drag_error, 16, 2, 3), 0.01);
}
END_TEST

/* Grains that overlap, stirred by a force along no axis. */
static test_system pack(double lattice_viscosity) {
    test_system system = water_cube(8);
    add_grain(&system, ekl_vec(2.2 * NM, 3.1 * NM, 2.7 * NM), 2.9 * NM);
    add_grain(&system, ekl_vec(5.4 * NM, 5.3 * NM, 4.5 * NM), 2.4 * NM);
    set_pace(&system, 1e-12, lattice_viscosity);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_body_force(system.solver, (double[]){3e9, 1e9, -2e9}));
    OK(ekl_solver_step(system.solver, 1500));
    return system;
}

START_TEST(flow_does_not_depend_on_the_lattice_viscosity) {
    test_system thin = pack(0.05), thick = pack(_i ? 9.99 : 1);
    if (_i)
        OK(ekl_solver_step(thick.solver, 6000));
    CLOSE(mean_flow_of(&thick).x, mean_flow_of(&thin).x, 1e-5);
    destroy_system(&thin);
    destroy_system(&thick);
}
END_TEST

START_TEST(mass_is_kept) {
    test_system system = pack(0.3);
    double *before = field_of(&system, EKL_FIELD_PRESSURE);
    OK(ekl_solver_step(system.solver, 1000));
    double *after = field_of(&system, EKL_FIELD_PRESSURE);
    AT_MOST(largest_difference(before, after, system.cells),
            1e-11 * largest_magnitude(before, system.cells));
    free(before);
    free(after);
    destroy_system(&system);
}
END_TEST

START_TEST(wall_bears_the_force_on_the_true_volume) {
    uint64_t state = 1;
    round_bore bore = bore_of(6, 1, &state);
    test_system *system = &bore.system;
    const int wall = add_bore_wall(&bore);
    const ekl_vec3 gradient = {{1e10, 3e9, -4e9}};
    start_solver(system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_body_force(system->solver, gradient.at));
    settle(system, 1e-7);
    const double volume = EKL_PI * bore.radius * bore.radius * system->spacing;
    EKL_EACH_AXIS (axis)
        CLOSE(force_on(system, wall).at[axis], gradient.at[axis] * volume, 1e-3);
    CLOSE(mean_flow_of(system).x * volume, flow_rate_of(system, 0, 0) * system->spacing, 1e-3);
    destroy_system(system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, tube_converges_at_second_order);
    tcase_add_test(tests, tube_goes_on_through_open_faces);
    tcase_add_loop_test(tests, slit_may_lie_anywhere, 0, 3);
    tcase_add_test(tests, grain_has_the_drag_of_zick_and_homsy);
    tcase_add_loop_test(tests, flow_does_not_depend_on_the_lattice_viscosity, 0, 2);
    tcase_add_test(tests, mass_is_kept);
    tcase_add_test(tests, wall_bears_the_force_on_the_true_volume);
}
