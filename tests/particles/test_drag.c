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

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_array_has_the_drag_of_zick_and_homsy, 0, COUNT(zick_homsy));
    tcase_add_loop_test(tests, the_drag_does_not_depend_on_the_lattice_viscosity, 0,
                        COUNT(viscosities));
    tcase_add_test(tests, a_free_sphere_has_the_drag_of_a_fixed_one);
    tcase_add_loop_test(tests, a_spinning_sphere_has_stokes_torque, 0, 2);
}
