/* The closed forms of Jung et al., Soft Matter 18, 2157 (2022), with their fitted constants. */
#include "analysis/settling.h"
#include "theory/electrolyte.h"
#include "theory/numerics.h"

static const double ORDERED_SIGMA = 1.71, ORDERED_POWER = 1.0 / 3;
static const double PEAK_CHI = 0.38, SLOPE_WIDTH = 0.096;   /* Eq. 27 */
static const double STEP_CHI = 0.63, EXPONENT_WIDTH = 0.13; /* Eq. 28 */

static const double HASIMOTO = 2.837297479;

ekl_status ekl_check_fraction(double fraction) {
    if (!(fraction > 0 && fraction < M_PI / 6)) /* where the mean gap of Eq. 23 closes */
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "a volume fraction is %g; give one above 0 and below 0.5236, and not in "
                        "per cent",
                        fraction);
    return EKL_OK;
}

static ekl_status check_span(double low, double high) {
    EKL_TRY(ekl_check_fraction(low));
    EKL_TRY(ekl_check_fraction(high));
    if (low > high)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the volume fractions run from %g to %g; give the lower one first", low,
                        high);
    return EKL_OK;
}

/* The zeta potential at which 4 pi R epsilon zeta^2 is this many kT. */
static ekl_status find_zeta_scale(double radius, double debye_length, double energy,
                                  double temperature, double relative_permittivity, double *scale) {
    EKL_TRY(ekl_check_value("radius", radius, "m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("Debye length", debye_length, "m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("energy", energy, "kT", EKL_POSITIVE));
    EKL_TRY(ekl_theory_check_temperature(temperature));
    EKL_TRY(ekl_theory_check_permittivity(relative_permittivity));
    *scale = sqrt(energy * EKL_BOLTZMANN_CONSTANT * temperature /
                  (4 * M_PI * radius * relative_permittivity * EKL_VACUUM_PERMITTIVITY));
    return EKL_OK;
}

ekl_status ekl_analysis_repulsion_range(double radius, double zeta, double debye_length,
                                        double energy, double temperature,
                                        double relative_permittivity, double *xi) {
    EKL_REQUIRE(xi);
    EKL_TRY(ekl_check_value("zeta", zeta, "V", EKL_FINITE));
    double scale = 0;
    EKL_TRY(
        find_zeta_scale(radius, debye_length, energy, temperature, relative_permittivity, &scale));
    /* kappa R xi + log(xi + 2) = level. That is concave, so Newton's steps rise to the root. */
    const double level = 2 * log(fabs(zeta) / scale), screening = radius / debye_length;
    double root = 0, step = 0;
    do {
        root += step;
        step = (level - screening * root - log(root + 2)) / (screening + 1 / (root + 2));
    } while (step > 1e-14 * root);
    return ekl_deliver("range of the repulsion", root, xi);
}

ekl_status ekl_analysis_zeta_from_range(double radius, double xi, double debye_length,
                                        double energy, double temperature,
                                        double relative_permittivity, double *zeta) {
    EKL_REQUIRE(zeta);
    EKL_TRY(ekl_check_value("xi", xi, "", EKL_NON_NEGATIVE));
    double scale = 0;
    EKL_TRY(
        find_zeta_scale(radius, debye_length, energy, temperature, relative_permittivity, &scale));
    return ekl_deliver("zeta potential", scale * sqrt(xi + 2) * exp(xi * radius / debye_length / 2),
                       zeta);
}

/* The mean of 1 / gap, by Simpson's rule in u = 1 / (gap + 2), whose cube is in proportion to phi.
 */
static double chi_per_xi(double low, double high) {
    enum { INTERVALS = 64 };
    const double first = cbrt(3 * low / (4 * M_PI)), last = cbrt(3 * high / (4 * M_PI));
    double sum = 0, weights = 0;
    for (int i = 0; i <= INTERVALS; i++) {
        const double u = first + (last - first) * i / INTERVALS;
        const double weight = (i % INTERVALS == 0 ? 1 : i % 2 ? 4 : 2) * u * u;
        sum += weight * u / (1 - 2 * u);
        weights += weight;
    }
    return sum / weights;
}

ekl_status ekl_analysis_relative_range(double xi, double low, double high, double *chi) {
    EKL_REQUIRE(chi);
    EKL_TRY(ekl_check_value("xi", xi, "", EKL_NON_NEGATIVE));
    EKL_TRY(check_span(low, high));
    return ekl_deliver("relative range", xi * chi_per_xi(low, high), chi);
}

/* Of phi^power; the tangent's if the ends meet. */
static double chord_slope(double power, double low, double high) {
    const double rise = high / low - 1;
    return pow(low, power - 1) * (rise > 0 ? expm1(power * log1p(rise)) / rise : power);
}

static double excluded_slope(double xi) {
    return 6.55 + 2.65 * xi * (xi + 2);
}

static double master_slope(double chi, double low, double high) {
    const double disordered = excluded_slope(chi / chi_per_xi(low, high));
    if (chi <= PEAK_CHI) /* Eq. 27 would fall below zero */
        return disordered;
    const double ordered = ORDERED_SIGMA * chord_slope(ORDERED_POWER, low, high);
    return ordered + 2 * (disordered - ordered) / (1 + exp((chi - PEAK_CHI) / SLOPE_WIDTH));
}

static double master_exponent(double chi) {
    return 1 + 2 / (1 + exp((STEP_CHI - chi) / EXPONENT_WIDTH));
}

ekl_speed_law ekl_master_law(double chi, double low, double high) {
    const double power = 1 / master_exponent(chi);
    return (ekl_speed_law){1, master_slope(chi, low, high) / chord_slope(power, low, high), power};
}

ekl_status ekl_analysis_ordered_slope(double sigma, double omega, double low, double high,
                                      double *slope) {
    EKL_REQUIRE(slope);
    EKL_TRY(ekl_check_value("sigma", sigma, "", EKL_FINITE));
    EKL_TRY(ekl_check_value("omega", omega, "", EKL_POSITIVE));
    EKL_TRY(check_span(low, high));
    return ekl_deliver("slope", sigma * chord_slope(1 / omega, low, high), slope);
}

ekl_status ekl_analysis_excluded_slope(double xi, double *slope) {
    EKL_REQUIRE(slope);
    EKL_TRY(ekl_check_value("xi", xi, "", EKL_NON_NEGATIVE));
    return ekl_deliver("slope", excluded_slope(xi), slope);
}

ekl_status ekl_analysis_master_slope(double chi, double low, double high, double *slope) {
    EKL_REQUIRE(slope);
    EKL_TRY(ekl_check_value("chi", chi, "", EKL_NON_NEGATIVE));
    EKL_TRY(check_span(low, high));
    return ekl_deliver("slope", master_slope(chi, low, high), slope);
}

ekl_status ekl_analysis_master_exponent(double chi, double *omega) {
    EKL_REQUIRE(omega);
    EKL_TRY(ekl_check_value("chi", chi, "", EKL_NON_NEGATIVE));
    return ekl_deliver("exponent", master_exponent(chi), omega);
}

ekl_status ekl_analysis_master_speed(double chi, double low, double high, double fraction,
                                     double *speed) {
    EKL_REQUIRE(speed);
    EKL_TRY(ekl_check_value("chi", chi, "", EKL_NON_NEGATIVE));
    EKL_TRY(check_span(low, high));
    EKL_TRY(ekl_check_fraction(fraction));
    const ekl_speed_law law = ekl_master_law(chi, low, high);
    return ekl_deliver("speed", law.intercept - law.sigma * pow(fraction, law.power), speed);
}

ekl_status ekl_analysis_unbounded_speed(double speed, double radius, double side,
                                        double structure_factor_at_zero, double *unbounded) {
    EKL_REQUIRE(unbounded);
    EKL_TRY(ekl_check_value("speed", speed, "", EKL_FINITE));
    EKL_TRY(ekl_check_value("radius", radius, "m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("side", side, "m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("S(0)", structure_factor_at_zero, "", EKL_FINITE));
    if (side < 2 * radius)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "a radius of %g m does not fit into a side of %g m; give both in metres",
                        radius, side);
    return ekl_deliver("speed", speed + HASIMOTO * structure_factor_at_zero * radius / side,
                       unbounded);
}
