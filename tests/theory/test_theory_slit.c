#include "theory/water.h"

enum { POINTS = 41, CENTRE = POINTS / 2 };
static const double width = 32e-9, field = 1e6;
static double positions[POINTS], potentials[POINTS], velocities[POINTS], mean;

static void place_points(void) {
    for (int k = 0; k < POINTS; k++)
        positions[k] = width * k / (POINTS - 1);
}

/* These two take over the electrolyte. */
static void solve_closed(ekl_electrolyte *electrolyte, double surface_charge) {
    OK(ekl_theory_closed_slit(electrolyte, 0, width, surface_charge, field, positions, potentials,
                              velocities, POINTS, &mean));
    ekl_electrolyte_destroy(electrolyte);
}

static void solve_open(ekl_electrolyte *electrolyte, ekl_surface_kind kind, double value) {
    OK(ekl_theory_open_slit(electrolyte, kind, width, value, field, positions, potentials,
                            velocities, POINTS, &mean));
    ekl_electrolyte_destroy(electrolyte);
}

/* From a separate solver of the same equations. */
START_TEST(closed_slit_table) {
    const struct {
        int cation;
        double salt, surface_charge, centre, mean, wall;
    } row[] = {{1, 0, -2e-3, 15.542e-3, 10.639e-3, -19.97e-3},
               {1, 1, -5e-3, 28.450e-3, 20.675e-3, -36.56e-3},
               {2, 1, -5e-3, 19.446e-3, 15.110e-3, -24.99e-3}};
    solve_closed(salt(row[_i].cation, -1, row[_i].salt), row[_i].surface_charge);
    CLOSE(velocities[CENTRE], row[_i].centre, 5e-5);
    CLOSE(mean, row[_i].mean, 5e-5);
    CLOSE(potentials[0], row[_i].wall, 3e-4);
    ck_assert(velocities[0] == 0 && velocities[POINTS - 1] == 0);
}
END_TEST

/* The potential is (2 kT / ze) log cos(k x), with x from the mid-plane. */
START_TEST(counter_ions_alone_have_a_closed_form) {
    const double k = (double[]){0.01, 1, 1.5707}[_i] / (width / 2), unit = THERMAL_VOLTAGE;
    solve_closed(salt(2, -1, 0), -PERMITTIVITY * unit * k * tan(k * width / 2));
    for (int j = 0; j < POINTS; j++)
        ck_assert_double_eq_tol(potentials[j], unit * log(cos(k * (positions[j] - width / 2))),
                                1e-6 * fabs(potentials[0]));
}
END_TEST

START_TEST(a_small_potential_gives_a_hyperbolic_cosine) {
    ekl_electrolyte *electrolyte = salt(1, -1, (double[]){1e-6, 1, 100}[_i]);
    const double kappa = 1 / debye_length(electrolyte), half = kappa * width / 2, zeta = 1e-7;
    const double slip = -PERMITTIVITY * zeta * field / VISCOSITY;
    solve_open(electrolyte, EKL_SURFACE_CHARGE, PERMITTIVITY * kappa * zeta * tanh(half));
    CLOSE(potentials[0], zeta, 1e-6);
    CLOSE(mean, slip * (1 - tanh(half) / half), 1e-6);
    for (int j = 1; j < POINTS - 1; j++)
        CLOSE(velocities[j], slip * (1 - cosh(kappa * positions[j] - half) / cosh(half)), 1e-6);
}
END_TEST

START_TEST(a_wide_slit_has_gouy_chapman_layers) {
    ekl_electrolyte *electrolyte = salt(1, -1, 300);
    const double kappa = 1 / debye_length(electrolyte), zeta = 0.25;
    solve_open(electrolyte, EKL_SURFACE_ZETA, zeta);
    for (int j = 0; j <= CENTRE; j++) {
        const double decay = tanh(zeta / (4 * THERMAL_VOLTAGE)) * exp(-kappa * positions[j]);
        ck_assert_double_eq_tol(potentials[j], 4 * THERMAL_VOLTAGE * atanh(decay), 1e-6 * zeta);
    }
}
END_TEST

START_TEST(the_profile_is_optional_and_checked) {
    ekl_electrolyte *electrolyte = salt(1, -1, 1);
    OK(ekl_theory_closed_slit(electrolyte, 0, width, -5e-3, field, NULL, NULL, NULL, 0, &mean));
    REFUSED(ekl_theory_closed_slit(electrolyte, 0, width, -1e-3, field, positions, NULL, NULL,
                                   POINTS, &mean),
            EKL_ERROR_ARGUMENT, "NULL");
    REFUSED(ekl_theory_open_slit(electrolyte, EKL_SURFACE_ZETA, width / 2, 0.01, field, positions,
                                 potentials, velocities, POINTS, &mean),
            EKL_ERROR_ARGUMENT, "positions[21]");
    CLOSE(mean, 20.675e-3, 5e-5);
    ekl_electrolyte_destroy(electrolyte);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, place_points, NULL);
    tcase_add_loop_test(tests, closed_slit_table, 0, 3);
    tcase_add_loop_test(tests, counter_ions_alone_have_a_closed_form, 0, 3);
    tcase_add_loop_test(tests, a_small_potential_gives_a_hyperbolic_cosine, 0, 3);
    tcase_add_test(tests, a_wide_slit_has_gouy_chapman_layers);
    tcase_add_test(tests, the_profile_is_optional_and_checked);
}
