/* Small versions of the cells that tests/validation/devices.c runs at full size. */
#include "support/electrodes.h"

START_TEST(double_layer_is_gouy_and_chapmans) {
    double error;
    comparison charge;
    simulate_double_layer(_i ? 0.05 : -0.05, 8, &error, &charge);
    ck_assert_double_lt(error, 0.01);
    CLOSE(charge.value, charge.reference, 0.01);
}
END_TEST

START_TEST(nothing_goes_negative_at_250_millivolts) {
    ck_assert_double_gt(least_concentration(_i % 2 ? 0.25 : -0.25, 1 + _i / 2, _i % 2), 0);
}
END_TEST

START_TEST(electrodes_charge_at_the_rc_rate) {
    const comparison rate = simulate_charging(4);
    CLOSE(rate.value, rate.reference, 0.02);
}
END_TEST

START_TEST(electrodes_follow_an_alternating_voltage) {
    comparison amplitude, lag;
    simulate_alternating_charge(4, &amplitude, &lag);
    CLOSE(amplitude.value, amplitude.reference, 0.02);
    CLOSE(lag.value, lag.reference, 0.02);
}
END_TEST

START_TEST(junction_has_hendersons_potential) {
    const comparison potential = simulate_junction(&junction_cases[_i], 12);
    CLOSE(potential.value, potential.reference, 0.02);
}
END_TEST

START_TEST(plates_repel_with_langmuirs_pressure) {
    const comparison pressure = simulate_plate_pressure(16, 2.0 * _i);
    CLOSE(pressure.value, pressure.reference, 0.01);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, double_layer_is_gouy_and_chapmans, 0, 2);
    tcase_add_loop_test(tests, nothing_goes_negative_at_250_millivolts, 0, 4);
    tcase_add_test(tests, electrodes_charge_at_the_rc_rate);
    tcase_add_test(tests, electrodes_follow_an_alternating_voltage);
    tcase_add_loop_test(tests, junction_has_hendersons_potential, 0, COUNT(junction_cases));
    tcase_add_loop_test(tests, plates_repel_with_langmuirs_pressure, 0, 2);
}
