#include "theory/water.h"

START_TEST(lengths_of_water) {
    double bjerrum = 0;
    OK(ekl_theory_bjerrum_length(TEMPERATURE, RELATIVE_PERMITTIVITY, &bjerrum));
    CLOSE(bjerrum, 0.7136e-9, 1e-4);
    ekl_electrolyte *simple = salt(1, -1, 1), *calcium = salt(2, -1, 1);
    CLOSE(debye_length(simple), 1 / sqrt(8 * M_PI * bjerrum * EKL_AVOGADRO_CONSTANT), 1e-14);
    CLOSE(debye_length(calcium), debye_length(simple) / sqrt(3), 1e-14);
    ekl_electrolyte_destroy(simple);
    ekl_electrolyte_destroy(calcium);
}
END_TEST

START_TEST(henry_joins_huckel_to_smoluchowski) {
    double huckel = 0, smoluchowski = 0, henry = 0, reduced = 0;
    OK(ekl_theory_huckel_mobility(-0.01, VISCOSITY, RELATIVE_PERMITTIVITY, &huckel));
    OK(ekl_theory_smoluchowski_mobility(-0.01, VISCOSITY, RELATIVE_PERMITTIVITY, &smoluchowski));
    CLOSE(smoluchowski, -0.01 * PERMITTIVITY / VISCOSITY, 1e-14);
    OK(ekl_theory_reduced_mobility(huckel, TEMPERATURE, VISCOSITY, RELATIVE_PERMITTIVITY,
                                   &reduced));
    CLOSE(reduced, -0.01 / THERMAL_VOLTAGE, 1e-14);
    for (ekl_henry_form form = EKL_HENRY_EXACT; form <= EKL_HENRY_OHSHIMA; form++) {
        OK(ekl_theory_henry_mobility(form, -0.01, 0, VISCOSITY, RELATIVE_PERMITTIVITY, &henry));
        CLOSE(henry, huckel, 1e-14);
        OK(ekl_theory_henry_mobility(form, -0.01, 1e300, VISCOSITY, RELATIVE_PERMITTIVITY, &henry));
        CLOSE(henry, smoluchowski, 1e-14);
    }
}
END_TEST

/* f = 3/2 (1 + integral of (2 / r^5 - 5 / r^7) e^{-x (r - 1)} from 1), by Simpson's rule in log r.
 */
static double henry_by_quadrature(double x) {
    enum { INTERVALS = 40000 };
    const double step = fmin(10, log1p(40 / x)) / INTERVALS;
    double sum = 0;
    for (int k = 0; k < INTERVALS; k++) {
        const double s = k * step, weight = k == 0 ? 1 : 2 + 2 * (k % 2);
        sum += weight * (2 * exp(-4 * s) - 5 * exp(-6 * s)) * exp(-x * expm1(s));
    }
    return 1.5 * (1 + sum * step / 3);
}

START_TEST(henry_function_is_its_integral) {
    const double x = (double[]){1e-3, 0.3, 1, 1.001, 4, 6.5, 30, 1e3, 1e6}[_i];
    double exact = 0, fit = 0;
    OK(ekl_theory_henry_function(EKL_HENRY_EXACT, x, &exact));
    OK(ekl_theory_henry_function(EKL_HENRY_OHSHIMA, x, &fit));
    CLOSE(exact, henry_by_quadrature(x), 1e-12);
    CLOSE(fit, 1 + 0.5 / pow(1 + 2.5 / (x * (1 + 2 * exp(-x))), 3), 1e-14);
    CLOSE(fit, exact, 0.01);
}
END_TEST

START_TEST(bad_numbers_are_named) {
    double result = 7;
    REFUSED(ekl_theory_bjerrum_length(-1, 80, &result), EKL_ERROR_ARGUMENT, "temperature is -1");
    REFUSED(ekl_theory_huckel_mobility(0.01, 1e-3, 7e-10, &result), EKL_ERROR_ARGUMENT, "ratio");
    REFUSED(ekl_theory_huckel_mobility(NAN, 1e-3, 80, &result), EKL_ERROR_ARGUMENT, "zeta");
    REFUSED(ekl_theory_huckel_mobility(1e300, 1e-300, 80, &result), EKL_ERROR_ARGUMENT, "overflow");
    REFUSED(ekl_theory_henry_function(EKL_HENRY_EXACT, -1, &result), EKL_ERROR_ARGUMENT, "kappa");
    REFUSED(ekl_theory_henry_function((ekl_henry_form)2, 1, &result), EKL_ERROR_ARGUMENT, "form");
    REFUSED(ekl_theory_debye_length(NULL, &result), EKL_ERROR_ARGUMENT, "NULL");
    ck_assert(result == 7);
}
END_TEST

START_TEST(bad_electrolytes_are_refused) {
    ekl_electrolyte *made = NULL;
    const int valences[] = {1, -1};
    const double good[] = {1, 1}, bad[] = {1, -1};
    REFUSED(ekl_electrolyte_create(300, 1e-3, 80, valences, good, bad, 2, &made),
            EKL_ERROR_ARGUMENT, "concentration[1]");
    REFUSED(ekl_electrolyte_create(300, 1e-3, 80, valences, bad, good, 2, &made),
            EKL_ERROR_ARGUMENT, "diffusivity[1]");
    REFUSED(ekl_electrolyte_create(300, 1e-3, 80, valences, good, good, 0, &made),
            EKL_ERROR_ARGUMENT, "0 ions");
    ck_assert_ptr_null(made);
    ekl_electrolyte_destroy(NULL);

    double result = 0;
    ekl_electrolyte *pure = salt(1, -1, 0), *charged = mixture((int[]){2, -1}, good, good, 2);
    REFUSED(ekl_theory_debye_length(pure, &result), EKL_ERROR_SETUP, "ionic strength");
    REFUSED(ekl_theory_mobility(pure, 1e-8, 0.01, &result), EKL_ERROR_SETUP, "ionic strength");
    REFUSED(ekl_theory_mobility(charged, 1e-8, 0.01, &result), EKL_ERROR_SETUP, "not neutral");
    REFUSED(ekl_theory_plane_charge(charged, 0.01, &result), EKL_ERROR_SETUP, "not neutral");
    ekl_electrolyte_destroy(pure);
    ekl_electrolyte_destroy(charged);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, lengths_of_water);
    tcase_add_test(tests, henry_joins_huckel_to_smoluchowski);
    tcase_add_loop_test(tests, henry_function_is_its_integral, 0, 9);
    tcase_add_test(tests, bad_numbers_are_named);
    tcase_add_test(tests, bad_electrolytes_are_refused);
}
