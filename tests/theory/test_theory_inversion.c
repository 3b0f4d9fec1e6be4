#include "theory/water.h"

static ekl_electrolyte *electrolyte;
static double zetas[4];

static void make_salt(void) {
    electrolyte = salt(1, -1, 1);
}

static void destroy_salt(void) {
    ekl_electrolyte_destroy(electrolyte);
}

static double mobility_at(double radius, double zeta) {
    double mobility = 0;
    OK(ekl_theory_mobility(electrolyte, radius, zeta, &mobility));
    return mobility;
}

/* Every root gives the mobility back, and they come in order. */
static int invert(double radius, double mobility, double max_zeta) {
    size_t count = 0;
    OK(ekl_theory_zeta_from_mobility(electrolyte, radius, mobility, max_zeta, zetas, COUNT(zetas),
                                     &count));
    for (size_t k = 0; k < count; k++) {
        CLOSE(mobility_at(radius, zetas[k]), mobility, 1e-7);
        ck_assert(k == 0 || fabs(zetas[k]) > fabs(zetas[k - 1]));
    }
    return (int)count;
}

START_TEST(a_slow_sphere_has_one_root) {
    const double radius = 10 * debye_length(electrolyte);
    ck_assert_int_eq(invert(radius, -1.226 * MOBILITY_UNIT, 0.3), 1);
    CLOSE(zetas[0], -THERMAL_VOLTAGE, 1e-3);
    ck_assert_int_eq(invert(radius, 1e-20, 0.3), 1);
    ck_assert_int_eq(invert(radius, 0, 0.3), 1);
    ck_assert(zetas[0] == 0);
}
END_TEST

START_TEST(a_fast_sphere_has_two) {
    const double radius = 50 * debye_length(electrolyte), mobility = mobility_at(radius, -0.22);
    ck_assert_int_eq(invert(radius, mobility, 0.3), 2);
    CLOSE(zetas[1], -0.22, 1e-6);
    size_t count = 9;
    REFUSED(ekl_theory_zeta_from_mobility(electrolyte, radius, mobility, 0.3, zetas, 1, &count),
            EKL_ERROR_ARGUMENT, "capacity is 1");
    ck_assert_uint_eq(count, 9);
}
END_TEST

START_TEST(roots_are_told_apart_just_below_the_maximum) {
    const double radius = (double[]){10, 3000}[_i] * debye_length(electrolyte);
    double peak = 0, maximum = 0;
    OK(ekl_theory_mobility_maximum(electrolyte, radius, 0.4, &maximum, &peak));
    ck_assert(mobility_at(radius, 0.998 * peak) < maximum);
    ck_assert(mobility_at(radius, 1.002 * peak) < maximum);
    /* The limit leaves the maximum in the last interval of the search. */
    ck_assert_int_eq(invert(radius, (1 - 1e-6) * maximum, 1.01 * peak), 2);
    ck_assert(zetas[0] < peak && peak < zetas[1]);
    size_t count = 0;
    REFUSED(
        ekl_theory_zeta_from_mobility(electrolyte, radius, 1.001 * maximum, 0.4, zetas, 4, &count),
        EKL_ERROR_SETUP, "the maximum is");
    ck_assert(!strstr(ekl_last_error(), "max_zeta"));
}
END_TEST

START_TEST(a_limit_that_is_too_low_is_named) {
    size_t count = 0;
    REFUSED(ekl_theory_zeta_from_mobility(electrolyte, 1e-9, 3e-8, 0.01, zetas, 4, &count),
            EKL_ERROR_SETUP, "raise max_zeta");
    REFUSED(ekl_theory_zeta_from_mobility(electrolyte, 1e-9, 3e-8, 250, zetas, 4, &count),
            EKL_ERROR_ARGUMENT, "250 V");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, make_salt, destroy_salt);
    tcase_add_test(tests, a_slow_sphere_has_one_root);
    tcase_add_test(tests, a_fast_sphere_has_two);
    tcase_add_loop_test(tests, roots_are_told_apart_just_below_the_maximum, 0, 2);
    tcase_add_test(tests, a_limit_that_is_too_low_is_named);
}
