#include "support/drag.h"

START_TEST(an_array_has_the_drag_of_zick_and_homsy) {
    CLOSE(measure_drag(22, zick_homsy[_i].volume_fraction, 1, true), zick_homsy[_i].drag, 0.02);
}
END_TEST

static const double viscosities[] = {0.02, 1.0 / 6, 9.9};

START_TEST(the_drag_does_not_depend_on_the_lattice_viscosity) {
    CLOSE(measure_drag(12, 0.125, viscosities[_i], true), measure_drag(12, 0.125, 1, true), 1e-4);
}
END_TEST

START_TEST(a_free_sphere_has_the_drag_of_a_fixed_one) {
    CLOSE(measure_drag(13, 0.125, 1, false), measure_drag(13, 0.125, 1, true), 1e-4);
}
END_TEST

START_TEST(a_spinning_sphere_has_stokes_torque) {
    CLOSE(measure_rotational_drag(24, 4, _i), 1, 0.03);
}
END_TEST

static double drag_at(ekl_vec3 shift) {
    const double radius = 4 * NM, force = 1e9;
    test_system system = water_cube(18);
    add_sphere(&system, ekl_scale(NM, shift), radius);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_body_force(system.solver, (double[]){force, 0, 0}));
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-5, 0));
    const double drag = force / mean_flow_of(&system).x;
    destroy_system(&system);
    return drag;
}

/* Linear interpolation alone is off by 1 to 3 % at these places. */
START_TEST(the_drag_hardly_depends_on_the_place_in_a_cell) {
    static const double places[][3] = {{0.5, 0.5, 0.5}, {0, 0.5, 0.5}, {0.3, 0.1, 0.4}};
    CLOSE(drag_at(ekl_vec_from(places[_i])), drag_at(ekl_vec(0, 0, 0)), 0.007);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_array_has_the_drag_of_zick_and_homsy, 0, COUNT(zick_homsy));
    tcase_add_loop_test(tests, the_drag_does_not_depend_on_the_lattice_viscosity, 0,
                        COUNT(viscosities));
    tcase_add_loop_test(tests, the_drag_hardly_depends_on_the_place_in_a_cell, 0, 3);
    tcase_add_test(tests, a_free_sphere_has_the_drag_of_a_fixed_one);
    tcase_add_loop_test(tests, a_spinning_sphere_has_stokes_torque, 0, 2);
}
