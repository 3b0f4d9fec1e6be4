/* The Bjerrum length, and the mobilities of a sphere at a small zeta potential. */
#include "theory/electrolyte.h"
#include "theory/numerics.h"

ekl_status ekl_theory_bjerrum_length(double temperature, double relative_permittivity,
                                     double *length) {
    EKL_REQUIRE(length);
    EKL_TRY(ekl_theory_check_temperature(temperature));
    EKL_TRY(ekl_theory_check_permittivity(relative_permittivity));
    const double coulomb = EKL_ELEMENTARY_CHARGE * EKL_ELEMENTARY_CHARGE /
                           (4 * M_PI * relative_permittivity * EKL_VACUUM_PERMITTIVITY);
    return ekl_deliver("Bjerrum length", coulomb / (EKL_BOLTZMANN_CONSTANT * temperature), length);
}

ekl_status ekl_theory_reduced_mobility(double mobility, double temperature, double viscosity,
                                       double relative_permittivity, double *reduced) {
    EKL_REQUIRE(reduced);
    EKL_TRY(ekl_check_value("mobility", mobility, "m^2/(V s)", EKL_FINITE));
    EKL_TRY(ekl_theory_check_viscosity(viscosity));
    double bjerrum = 0;
    EKL_TRY(ekl_theory_bjerrum_length(temperature, relative_permittivity, &bjerrum));
    return ekl_deliver("reduced mobility",
                       6 * M_PI * viscosity * bjerrum * mobility / EKL_ELEMENTARY_CHARGE, reduced);
}

/* e^x E_n(x) for small x: the power series of E_1, then the recurrence upward in n. */
static double scaled_integral_by_series(int n, double x) {
    const double euler_gamma = 0.57721566490153286;
    double sum = -euler_gamma - log(x), power = -1;
    for (int k = 1; k <= 20; k++) {
        power *= -x / k;
        sum += power / k;
    }
    double scaled = exp(x) * sum;
    for (int k = 1; k < n; k++)
        scaled = (1 - x * scaled) / k;
    return scaled;
}

/* e^x E_n(x) for x above 1: a continued fraction, summed from its tail. */
static double scaled_integral_by_fraction(int n, double x) {
    double tail = 0;
    for (int k = 120; k > 0; k--)
        tail = k * (n + k - 1) / (x + n + 2 * k - tail);
    return 1 / (x + n - tail);
}

/* Written with E_5 and E_7: the textbook form with E_1 cancels terms of order x^5. */
static double henry_exact(double x) {
    double (*const scaled)(int, double) =
        x > 1 ? scaled_integral_by_fraction : scaled_integral_by_series;
    return x > 0 ? 1.5 * (1 + 2 * scaled(5, x) - 5 * scaled(7, x)) : 1;
}

/* Within 1 % of the exact function. */
static double henry_ohshima(double x) {
    const double stretched = x * (1 + 2 * exp(-x));
    return 1 + pow(stretched / (stretched + 2.5), 3) / 2;
}

ekl_status ekl_theory_henry_function(ekl_henry_form form, double kappa_radius, double *factor) {
    EKL_REQUIRE(factor);
    EKL_TRY(ekl_check_enum("ekl_henry_form", (int)form, EKL_HENRY_OHSHIMA + 1));
    EKL_TRY(ekl_check_value("kappa_radius", kappa_radius, "", EKL_NON_NEGATIVE));
    *factor = form == EKL_HENRY_EXACT ? henry_exact(kappa_radius) : henry_ohshima(kappa_radius);
    return EKL_OK;
}

/* `factor` times Hückel's mobility. */
static ekl_status linear_mobility(double factor, double zeta, double viscosity,
                                  double relative_permittivity, double *mobility) {
    EKL_REQUIRE(mobility);
    EKL_TRY(ekl_check_value("zeta", zeta, "V", EKL_FINITE));
    EKL_TRY(ekl_theory_check_viscosity(viscosity));
    EKL_TRY(ekl_theory_check_permittivity(relative_permittivity));
    const double permittivity = relative_permittivity * EKL_VACUUM_PERMITTIVITY;
    return ekl_deliver("mobility", factor * 2 * permittivity * zeta / (3 * viscosity), mobility);
}

ekl_status ekl_theory_huckel_mobility(double zeta, double viscosity, double relative_permittivity,
                                      double *mobility) {
    return linear_mobility(1, zeta, viscosity, relative_permittivity, mobility);
}

ekl_status ekl_theory_smoluchowski_mobility(double zeta, double viscosity,
                                            double relative_permittivity, double *mobility) {
    return linear_mobility(1.5, zeta, viscosity, relative_permittivity, mobility);
}

ekl_status ekl_theory_henry_mobility(ekl_henry_form form, double zeta, double kappa_radius,
                                     double viscosity, double relative_permittivity,
                                     double *mobility) {
    double factor = 0;
    EKL_TRY(ekl_theory_henry_function(form, kappa_radius, &factor));
    return linear_mobility(factor, zeta, viscosity, relative_permittivity, mobility);
}
