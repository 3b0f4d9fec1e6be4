/* The tables come from a separate solver of the same equations, and have four digits. */
#include "theory/water.h"

static double reduced_mobility(const ekl_electrolyte *electrolyte, double kappa_radius, double y) {
    double mobility = 0;
    OK(ekl_theory_mobility(electrolyte, kappa_radius * debye_length(electrolyte),
                           y * THERMAL_VOLTAGE, &mobility));
    return mobility / MOBILITY_UNIT;
}

static double reduced_cell_mobility(const ekl_electrolyte *electrolyte, double radius,
                                    double charges, double side, double *zeta) {
    double mobility = 0;
    OK(ekl_theory_cell_mobility(electrolyte, EKL_ONLY_COUNTER_ION, radius,
                                charges * EKL_ELEMENTARY_CHARGE, pow(side, 3), &mobility, zeta));
    return mobility / MOBILITY_UNIT;
}

START_TEST(obrien_white_table) {
    const double sizes[] = {0.5, 2, 10, 50};
    const double table[3][4] = {{0.998, 1.041, 1.226, 1.412}, /* e zeta / kT = 1, 3, 5 */
                                {2.730, 2.605, 3.048, 3.920},
                                {3.829, 3.224, 3.499, 5.268}};
    ekl_electrolyte *electrolyte = salt(1, -1, 1);
    for (int k = 0; k < COUNT(sizes); k++)
        CLOSE(reduced_mobility(electrolyte, sizes[k], 2 * _i + 1), table[_i][k], 6e-4);
    ekl_electrolyte_destroy(electrolyte);
}
END_TEST

START_TEST(cell_table) {
    const double radii[] = {3e-9, 4e-9, 6e-9, 8e-9};
    const double table[4][4] = {{0.5345, 0.3700, 0.2125, 0.1389},
                                {0.6038, 0.4281, 0.2544, 0.1695},
                                {3.886, 3.010, 1.916, 1.306},
                                {4.903, 3.717, 2.335, 1.593}};
    ekl_electrolyte *electrolyte = salt(1, -1, _i % 2 ? 0.1 : 1);
    double zeta = 0;
    for (int k = 0; k < COUNT(radii); k++)
        CLOSE(reduced_cell_mobility(electrolyte, radii[k], _i < 2 ? 3 : 30, 64e-9, &zeta),
              table[_i][k], 4e-4);
    ekl_electrolyte_destroy(electrolyte);
}
END_TEST

START_TEST(small_zeta_gives_henry) {
    ekl_electrolyte *electrolyte = salt(3, -2, 1);
    const double kappa_radius = pow(10, _i - 3);
    double henry = 0;
    OK(ekl_theory_henry_function(EKL_HENRY_EXACT, kappa_radius, &henry));
    CLOSE(reduced_mobility(electrolyte, kappa_radius, -1e-8), -1e-8 * henry, 1e-5);
    ck_assert(reduced_mobility(electrolyte, kappa_radius, 0) == 0);
    ekl_electrolyte_destroy(electrolyte);
}
END_TEST

/* Surface conduction in a thin layer of z:z salt, to leading order in 1 / (kappa R). */
START_TEST(thin_layer_gives_dukhin) {
    const int z = _i + 1;
    const double size = 1e5, drag = MOBILITY_UNIT * THERMAL_VOLTAGE / (DIFFUSIVITY * z * z);
    ekl_electrolyte *electrolyte = salt(z, -z, 1);
    for (int y = 2; y <= 50; y += 8) { /* z e zeta / kT */
        const double dukhin = 2 / size * (1 + 3 * drag) * expm1(y / 2.0);
        const double expected = 1.5 * y - 3 * dukhin / (1 + dukhin) * log((1 + exp(y / 2.0)) / 2);
        CLOSE(z * reduced_mobility(electrolyte, size, (double)y / z), expected, 1e-3);
    }
    ekl_electrolyte_destroy(electrolyte);
}
END_TEST

/* The second list mirrors the charges, reorders the ions, splits one, and adds idle ones. */
START_TEST(only_the_physics_of_a_mixture_matters) {
    ekl_electrolyte *plain =
        mixture((int[]){3, 1, -1}, (double[]){6e-10, 9e-9, 2e-9}, (double[]){0.1, 1, 1.3}, 3);
    ekl_electrolyte *other =
        mixture((int[]){1, 0, -1, 4, -3, 1}, (double[]){2e-9, 1e-9, 9e-9, 1e-9, 6e-10, 2e-9},
                (double[]){1, 50, 1, 0, 0.1, 0.3}, 6);
    for (int y = -10; y <= 10; y += 4)
        CLOSE(reduced_mobility(other, pow(10, _i - 2), -y),
              -reduced_mobility(plain, pow(10, _i - 2), y), 1e-9);
    ekl_electrolyte_destroy(plain);
    ekl_electrolyte_destroy(other);
}
END_TEST

START_TEST(a_large_cell_is_unbounded) {
    ekl_electrolyte *electrolyte = salt(2, -1, 100);
    const double radius = 1e-8, charges = (double[]){1e-3, -300, 3000}[_i];
    double zeta = 0, expected = 0;
    const double mobility = reduced_cell_mobility(electrolyte, radius, charges, 1e-4, &zeta);
    OK(ekl_theory_sphere_zeta(electrolyte, EKL_CHARGE_POISSON_BOLTZMANN, radius,
                              charges * EKL_ELEMENTARY_CHARGE, &expected));
    CLOSE(zeta, expected, 1e-6);
    CLOSE(mobility,
          reduced_mobility(electrolyte, radius / debye_length(electrolyte), zeta / THERMAL_VOLTAGE),
          1e-5);
    ekl_electrolyte_destroy(electrolyte);
}
END_TEST

/* Evenly spread counter-ions are a uniform body force: the sphere settles as in Kuwabara's cell. */
START_TEST(a_weak_charge_without_salt_feels_stokes_drag) {
    ekl_electrolyte *electrolyte = salt(1, -1, 0);
    const double radius = 1e-8, side = 1e-6, fraction = 4 * M_PI / 3 * pow(radius / side, 3);
    const double stokes = EKL_ELEMENTARY_CHARGE / (6 * M_PI * VISCOSITY * radius) / MOBILITY_UNIT;
    double zeta = 1;
    CLOSE(reduced_cell_mobility(electrolyte, radius, -1, side, &zeta),
          -stokes * (1 - 1.8 * cbrt(fraction)), 1e-4);
    ck_assert(reduced_cell_mobility(electrolyte, radius, 0, side, &zeta) == 0 && zeta == 0);
    ekl_electrolyte_destroy(electrolyte);
}
END_TEST

START_TEST(bad_spheres_and_cells_are_refused) {
    ekl_electrolyte *two_anions =
        mixture((int[]){1, -1, -2}, (double[]){1e-9, 1e-9, 1e-9}, (double[]){3, 1, 1}, 3);
    double mobility = 7, zeta = 7;
    REFUSED(ekl_theory_mobility(two_anions, 1e-8, 50, &mobility), EKL_ERROR_ARGUMENT, "50 V");
    REFUSED(ekl_theory_mobility(two_anions, -1, 0.01, &mobility), EKL_ERROR_ARGUMENT, "radius");
    REFUSED(ekl_theory_cell_mobility(two_anions, 1, 1e-8, 1e-18, 1e-24, &mobility, &zeta),
            EKL_ERROR_SETUP, "sphere's own");
    REFUSED(ekl_theory_cell_mobility(two_anions, 0, 1e-8, 1e-18, 1e-21, &mobility, &zeta),
            EKL_ERROR_SETUP, "opposite sign");
    REFUSED(ekl_theory_cell_mobility(two_anions, 3, 1e-8, 1e-18, 1e-21, &mobility, &zeta),
            EKL_ERROR_ARGUMENT, "counter_ion is 3");
    REFUSED(ekl_theory_cell_mobility(two_anions, EKL_ONLY_COUNTER_ION, 1e-8, 1e-18, 1e-21,
                                     &mobility, &zeta),
            EKL_ERROR_SETUP, "choose one");
    ck_assert(mobility == 7 && zeta == 7);
    ekl_electrolyte_destroy(two_anions);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, obrien_white_table, 0, 3);
    tcase_add_loop_test(tests, cell_table, 0, 4);
    tcase_add_loop_test(tests, small_zeta_gives_henry, 1, 10);
    tcase_add_loop_test(tests, thin_layer_gives_dukhin, 0, 3);
    tcase_add_loop_test(tests, only_the_physics_of_a_mixture_matters, 0, 7);
    tcase_add_loop_test(tests, a_large_cell_is_unbounded, 0, 3);
    tcase_add_test(tests, a_weak_charge_without_salt_feels_stokes_drag);
    tcase_add_test(tests, bad_spheres_and_cells_are_refused);
}
