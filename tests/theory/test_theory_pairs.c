/* Two rigid spheres. The Python tests check unequal ones against a collocation solution. */
#include "support/harness.h"
#include "theory/pair_mobility.h"

/* With this viscosity a lone sphere of unit radius has unit mobility. */
static const double VISCOSITY = 1 / (6 * M_PI);

/* Stimson and Jeffery; Goldman, Cox and Brenner. */
START_TEST(equal_spheres_settle_as_tabulated) {
    const double distances[] = {2.0049, 2.0907, 2.2553, 2.6749, 3.0862, 4, 6, 8};
    const double speeds[2][8] = {{1.5494, 1.5376, 1.5160, 1.4662, 1.4236, 1.3472, 1.2427, 1.1847},
                                 {1.4027, 1.3933, 1.3648, 1.3029, 1.2586, 1.1950, 1.1273, 1.0947}};
    double found[2][24];
    OK(ekl_theory_pair_mobility(1, 1, VISCOSITY, distances, 8, found[0], found[1]));
    for (int way = 0; way < 2; way++)
        for (int i = 0; i < 8; i++)
            ck_assert_double_eq_tol(found[way][3 * i] + found[way][3 * i + 1], speeds[way][i],
                                    5e-5);
}
END_TEST

/* The drag on each of two equal spheres that move along their line of centres: together if `sense`
 * is 1, and towards each other if it is -1. */
static double bispherical_drag(double distance, double sense) {
    const double a = acosh(distance / 2);
    double sum = 0;
    for (int n = 1; n * a < 20; n++) {
        const double k = 2 * n + 1;
        const double ratio = (2 * cosh(k * a) - sense * (2 + pow(k * sinh(a), 2))) /
                             (2 * sinh(k * a) + sense * k * sinh(2 * a));
        sum += sense * n * (n + 1.0) / (k * k - 4) * (1 - ratio);
    }
    return 4 * sinh(a) * sum / 3;
}

START_TEST(motion_along_the_axis_is_that_of_bispherical_coordinates) {
    const double distances[] = {2.00001, 2.001, 2.01, 2.1, 3, 30};
    double along[18], across[18];
    OK(ekl_theory_pair_mobility(1, 1, VISCOSITY, distances, 6, along, across));
    for (int i = 0; i < 6; i++) {
        CLOSE(along[3 * i] + along[3 * i + 1], 1 / bispherical_drag(distances[i], 1), 1e-5);
        CLOSE(along[3 * i] - along[3 * i + 1], 1 / bispherical_drag(distances[i], -1), 1e-5);
    }
}
END_TEST

START_TEST(touching_spheres_move_as_one_body) {
    double along[3], across[3];
    OK(ekl_theory_pair_mobility(1, 1, VISCOSITY, (double[]){2}, 1, along, across));
    CLOSE(along[0] + along[1], 1 / 0.64514, 2e-5);
    CLOSE(across[0] + across[1], 1.380, 1e-4);
    CLOSE(across[0], 0.891, 1e-3);
    OK(ekl_theory_pair_mobility(1, 3, VISCOSITY, (double[]){4}, 1, along, across));
    CLOSE(along[0], along[1], 1e-6);
    CLOSE(along[2], along[1], 1e-6);
}
END_TEST

START_TEST(the_table_is_exact_minus_rpy) {
    static ekl_pair_correction table;
    const double a = 2e-7, b = 5e-7;
    double distances[40], along[120], across[120];
    for (int i = 0; i < 40; i++)
        distances[i] = (a + b) * (1 + 1e-7 * pow(1.7, i));
    OK(ekl_pair_correction_make(a, b, &table));
    OK(ekl_theory_pair_mobility(a, b, VISCOSITY, distances, 40, along, across));
    for (int i = 0; i < 40; i++) {
        const double r = distances[i], size = (a * a + b * b) / (r * r);
        const double rpy[2][3] = {{1 / a, (1.5 - size / 2) / r, 1 / b},
                                  {1 / a, (0.75 + size / 4) / r, 1 / b}};
        const double tolerance = 3e-5 / a * pow((a + b) / r, 4);
        const ekl_pair_mobility found = ekl_pair_correction_at(&table, r);
        for (int k = 0; k < 3; k++) {
            ck_assert_double_eq_tol(found.along[k], along[3 * i + k] - rpy[0][k], tolerance);
            ck_assert_double_eq_tol(found.across[k], across[3 * i + k] - rpy[1][k], tolerance);
        }
    }
    ck_assert_double_eq(ekl_pair_correction_at(&table, 0).along[0],
                        ekl_pair_correction_at(&table, a + b).along[0]);
    CLOSE(ekl_pair_correction_beyond(&table, EKL_PAIR_FIRST, 1e3 * b), -5 * M_PI * b * b / 1e3,
          1e-4);
}
END_TEST

/* RPY alone gives K = 5. Cichocki and Felderhof's values are 6.546 and, for self-diffusion, 1.8315.
 */
START_TEST(the_correction_integrates_to_batchelors_slope) {
    static ekl_pair_correction table;
    OK(ekl_pair_correction_make(1, 1, &table));
    const double volume = 4 * M_PI / 3;
    const double self = ekl_pair_correction_beyond(&table, EKL_PAIR_FIRST, 2) / volume;
    const double cross = ekl_pair_correction_beyond(&table, EKL_PAIR_CROSS, 2) / volume;
    CLOSE(-self, 1.8315, 1e-4);
    CLOSE(5 - self - cross, 6.546, 1e-4);
}
END_TEST

START_TEST(impossible_pairs_are_refused) {
    double along[3], across[3];
    REFUSED(ekl_theory_pair_mobility(1, 1, 1, (double[]){1.9}, 1, along, across),
            EKL_ERROR_ARGUMENT, "overlap");
    REFUSED(ekl_theory_pair_mobility(1, -1, 1, (double[]){3}, 1, along, across), EKL_ERROR_ARGUMENT,
            "second radius");
    REFUSED(ekl_theory_pair_mobility(1, 21, 1, (double[]){30}, 1, along, across),
            EKL_ERROR_UNSUPPORTED, "21 times");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, equal_spheres_settle_as_tabulated);
    tcase_add_test(tests, motion_along_the_axis_is_that_of_bispherical_coordinates);
    tcase_add_test(tests, touching_spheres_move_as_one_body);
    tcase_add_test(tests, the_table_is_exact_minus_rpy);
    tcase_add_test(tests, the_correction_integrates_to_batchelors_slope);
    tcase_add_test(tests, impossible_pairs_are_refused);
}
