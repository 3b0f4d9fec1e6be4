/* Small versions of the flows that tests/validation/devices.c runs at full size. */
#include "support/channels.h"

START_TEST(plane_flows_are_exact_in_every_orientation) {
    for (int i = 0; i < 6; i++)
        ck_assert_double_lt(channel_error(_i, 4, i / 2, (i / 2 + 1 + i % 2) % 3), 1e-6);
}
END_TEST

START_TEST(slit_converges_at_second_order) {
    const slit_case slit = slit_cases[_i];
    const double exact = slit_theory(slit, 8).mean_velocity;
    const double coarse = simulate_slit(slit, 8, 2).mean_velocity - exact;
    const double fine = simulate_slit(slit, 16, 2).mean_velocity - exact;
    CLOSE(log2(coarse / fine), 2, 0.2);
    ck_assert_double_lt(fabs(fine) / exact, 0.005 * 16); /* 0.5 % at four times the cells */
}
END_TEST

START_TEST(slit_is_the_same_along_every_axis) {
    const slit_result found = simulate_slit(slit_cases[2], 8, _i);
    const slit_result along_z = simulate_slit(slit_cases[2], 8, 2);
    CLOSE(found.centre_velocity, along_z.centre_velocity, 1e-10);
    CLOSE(found.wall_potential, along_z.wall_potential, 1e-10);
}
END_TEST

START_TEST(capillary_follows_theory) {
    comparison centre, flow_rate;
    simulate_capillary(8, &centre, &flow_rate);
    CLOSE(centre.value, centre.reference, 0.04);
    CLOSE(flow_rate.value, flow_rate.reference, 0.04);
}
END_TEST

START_TEST(pack_obeys_reciprocity) {
    const comparison pair = simulate_reciprocity(12, -3e-3);
    ck_assert_double_gt(pair.reference, 0);
    CLOSE(pair.value, pair.reference, 0.01);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, plane_flows_are_exact_in_every_orientation, 0, CHANNEL_KINDS);
    tcase_add_loop_test(tests, slit_converges_at_second_order, 0, COUNT(slit_cases));
    tcase_add_loop_test(tests, slit_is_the_same_along_every_axis, 0, 2);
    tcase_add_test(tests, capillary_follows_theory);
    tcase_add_test(tests, pack_obeys_reciprocity);
}
