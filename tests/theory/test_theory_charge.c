#include "theory/water.h"

static const double zetas[] = {-0.25, -0.06, -1e-9, 0, 1e-4, 0.02, 0.25};

static double charge_of(const ekl_electrolyte *electrolyte, ekl_charge_model model, double radius,
                        double zeta) {
    double charge = 0;
    OK(ekl_theory_sphere_charge(electrolyte, model, radius, zeta, &charge));
    return charge;
}

START_TEST(grahame_has_its_closed_forms) {
    ekl_electrolyte *simple = salt(1, -1, 5), *calcium = salt(2, -1, 5);
    const double zeta = zetas[_i], y = zeta / THERMAL_VOLTAGE,
                 unit = PERMITTIVITY * THERMAL_VOLTAGE;
    double sigma = 0, back = 1;
    OK(ekl_theory_plane_charge(simple, zeta, &sigma));
    CLOSE(sigma, unit / debye_length(simple) * 2 * sinh(y / 2), 1e-12);
    OK(ekl_theory_plane_charge(calcium, zeta, &sigma));
    CLOSE(sigma, -unit / debye_length(calcium) * expm1(-y) * sqrt((2 * exp(y) + 1) / 3), 1e-12);
    OK(ekl_theory_plane_zeta(calcium, sigma, &back));
    CLOSE(back, zeta, 1e-11);
    ekl_electrolyte_destroy(simple);
    ekl_electrolyte_destroy(calcium);
}
END_TEST

START_TEST(a_huge_sphere_is_a_plane) {
    ekl_electrolyte *lanthanum = salt(3, -1, 1);
    const double radius = 1e8 * debye_length(lanthanum);
    double sigma = 0;
    OK(ekl_theory_plane_charge(lanthanum, zetas[_i], &sigma));
    CLOSE(charge_of(lanthanum, EKL_CHARGE_POISSON_BOLTZMANN, radius, zetas[_i]),
          4 * M_PI * radius * radius * sigma, 1e-6);
    ekl_electrolyte_destroy(lanthanum);
}
END_TEST

START_TEST(every_model_is_linear_at_small_zeta_and_inverts) {
    ekl_electrolyte *electrolyte = salt(2, -2, 1);
    for (int decade = -2; decade <= 3; decade++)
        for (ekl_charge_model model = 0; model <= EKL_CHARGE_OHSHIMA; model++) {
            const double x = pow(10, decade), radius = x * debye_length(electrolyte);
            CLOSE(charge_of(electrolyte, model, radius, 1e-7),
                  4 * M_PI * PERMITTIVITY * radius * (1 + x) * 1e-7, 1e-6);
            const double charge = charge_of(electrolyte, model, radius, zetas[_i]);
            double back = 1;
            OK(ekl_theory_sphere_zeta(electrolyte, model, radius, charge, &back));
            CLOSE(back, zetas[_i], 1e-6);
        }
    ekl_electrolyte_destroy(electrolyte);
}
END_TEST

START_TEST(ohshima_approaches_the_numerical_charge) {
    ekl_electrolyte *electrolyte = salt(2, -2, 1);
    const double sizes[] = {0.5, 2, 100}, tolerances[] = {0.01, 0.002, 1e-6};
    for (int k = 0; k < COUNT(sizes); k++) {
        const double radius = sizes[k] * debye_length(electrolyte);
        CLOSE(charge_of(electrolyte, EKL_CHARGE_OHSHIMA, radius, zetas[_i]),
              charge_of(electrolyte, EKL_CHARGE_POISSON_BOLTZMANN, radius, zetas[_i]),
              tolerances[k]);
    }
    ekl_electrolyte_destroy(electrolyte);
}
END_TEST

START_TEST(what_cannot_be_done_is_refused) {
    ekl_electrolyte *calcium = salt(2, -1, 1);
    double result = 7;
    REFUSED(ekl_theory_sphere_charge(calcium, EKL_CHARGE_OHSHIMA, 1e-8, 0.01, &result),
            EKL_ERROR_UNSUPPORTED, "z:z");
    REFUSED(ekl_theory_sphere_zeta(calcium, EKL_CHARGE_DEBYE_HUCKEL, 0, 1e-18, &result),
            EKL_ERROR_ARGUMENT, "radius");
    REFUSED(ekl_theory_sphere_charge(calcium, EKL_CHARGE_POISSON_BOLTZMANN, 1e-8, 50, &result),
            EKL_ERROR_ARGUMENT, "50 V");
    REFUSED(ekl_theory_plane_charge(calcium, 50, &result), EKL_ERROR_ARGUMENT, "SI units");
    REFUSED(ekl_theory_plane_zeta(calcium, 1e300, &result), EKL_ERROR_ARGUMENT, "SI units");
    ck_assert(result == 7);
    ekl_electrolyte_destroy(calcium);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, grahame_has_its_closed_forms, 0, COUNT(zetas));
    tcase_add_loop_test(tests, a_huge_sphere_is_a_plane, 0, COUNT(zetas));
    tcase_add_loop_test(tests, every_model_is_linear_at_small_zeta_and_inverts, 0, COUNT(zetas));
    tcase_add_loop_test(tests, ohshima_approaches_the_numerical_charge, 0, COUNT(zetas));
    tcase_add_test(tests, what_cannot_be_done_is_refused);
}
