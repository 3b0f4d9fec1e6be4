/* Least squares for a velocity curve. The law is linear but for its power, so the search is in one
 * dimension, and needs no first guess. */
#include "analysis/settling.h"
#include "core/linear.h"
#include "theory/numerics.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { INTERCEPT, SIGMA, POWER, PARAMETERS };

static const double LEAST_POWER = 1.0 / 64, GREATEST_POWER = 8;

typedef struct {
    ekl_speed_data data;
    double intercept; /* NaN if it is fitted */
} fit;

typedef struct {
    double matrix[PARAMETERS * PARAMETERS], right[PARAMETERS];
} normal_equations;

static int count_distinct(const double *values, size_t count) {
    double seen[PARAMETERS];
    int found = 0;
    for (size_t i = 0; i < count && found < PARAMETERS; i++) {
        int match = 0;
        while (match < found && seen[match] != values[i])
            match++;
        if (match == found)
            seen[found++] = values[i];
    }
    return found;
}

ekl_status ekl_speed_data_check(ekl_speed_data data, int parameters) {
    for (size_t i = 0; i < data.count; i++)
        EKL_TRY(ekl_check_fraction(data.fractions[i]));
    EKL_TRY(ekl_check_values("speed", data.speeds, data.count, "", EKL_FINITE));
    if (data.errors)
        EKL_TRY(ekl_check_values("error", data.errors, data.count, "", EKL_POSITIVE));
    const int distinct = count_distinct(data.fractions, data.count);
    if (distinct < parameters)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the speeds are at %d different volume fractions; this fit needs %d",
                        distinct, parameters);
    if (!data.errors && data.count == (size_t)parameters)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "%d speeds leave no scatter to estimate errors from; give their errors, or "
                        "another speed",
                        parameters);
    return EKL_OK;
}

static double weight_of(ekl_speed_data data, size_t i) {
    return data.errors ? 1 / (data.errors[i] * data.errors[i]) : 1;
}

static double residual_of(ekl_speed_data data, ekl_speed_law law, size_t i) {
    return data.speeds[i] - law.intercept + law.sigma * pow(data.fractions[i], law.power);
}

double ekl_speed_misfit(ekl_speed_data data, ekl_speed_law law) {
    double sum = 0;
    for (size_t i = 0; i < data.count; i++)
        sum += weight_of(data, i) * pow(residual_of(data, law, i), 2);
    return sum;
}

/* For a step from `law`. A parameter that is held gets a row of the unit matrix. */
static normal_equations linearise(const fit *job, ekl_speed_law law, bool fits_power) {
    const bool is_free[PARAMETERS] = {isnan(job->intercept), true, fits_power};
    normal_equations system = {0};
    for (size_t i = 0; i < job->data.count; i++) {
        const double fraction = job->data.fractions[i], term = pow(fraction, law.power);
        const double weight = weight_of(job->data, i), residual = residual_of(job->data, law, i);
        const double slope[PARAMETERS] = {is_free[INTERCEPT], -term,
                                          is_free[POWER] * -law.sigma * term * log(fraction)};
        for (int row = 0; row < PARAMETERS; row++) {
            system.right[row] += weight * slope[row] * residual;
            for (int column = 0; column < PARAMETERS; column++)
                system.matrix[row * PARAMETERS + column] += weight * slope[row] * slope[column];
        }
    }
    for (int row = 0; row < PARAMETERS; row++)
        system.matrix[row * PARAMETERS + row] += !is_free[row];
    return system;
}

static ekl_speed_law best_with_power(const fit *job, double power) {
    const ekl_speed_law flat = {isnan(job->intercept) ? 1 : job->intercept, 0, power};
    normal_equations system = linearise(job, flat, false);
    ekl_solve_positive_definite(PARAMETERS, system.matrix, system.right);
    return (ekl_speed_law){flat.intercept + system.right[INTERCEPT], system.right[SIGMA], power};
}

/* Half the rate at which the least misfit falls as the power grows. */
static ekl_status find_descent(const void *job, double power, double *descent) {
    *descent = linearise(job, best_with_power(job, power), true).right[POWER];
    return EKL_OK;
}

static ekl_status find_power(const fit *job, double *power) {
    enum { STEPS = 72 };
    const double ratio = pow(GREATEST_POWER / LEAST_POWER, 1.0 / STEPS);
    double least = INFINITY, best = 0;
    for (int step = 0; step <= STEPS; step++) {
        const double trial = LEAST_POWER * pow(ratio, step);
        const double misfit = ekl_speed_misfit(job->data, best_with_power(job, trial));
        if (misfit < least)
            least = misfit, best = trial;
    }
    ekl_curve_point below = {.x = best / ratio}, above = {.x = best * ratio};
    EKL_TRY(find_descent(job, below.x, &below.y));
    EKL_TRY(find_descent(job, above.x, &above.y));
    if (!(below.y > 0 && above.y < 0))
        return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                        "these speeds single out no omega from %g to %g; hold omega or the "
                        "intercept, or measure over a wider range",
                        1 / GREATEST_POWER, 1 / LEAST_POWER);
    return ekl_curve_cross((ekl_curve){find_descent, job}, 0, below, above, power);
}

/* A diagonal element of the inverse matrix. */
static double variance_of(normal_equations system, int parameter) {
    double column[PARAMETERS] = {0};
    column[parameter] = 1;
    ekl_solve_positive_definite(PARAMETERS, system.matrix, column);
    return column[parameter];
}

ekl_status ekl_analysis_fit_speeds(const double *fractions, const double *speeds,
                                   const double *errors, size_t count, double intercept,
                                   double omega, double values[3], double standard_errors[3],
                                   double *misfit) {
    EKL_REQUIRE(fractions);
    EKL_REQUIRE(speeds);
    EKL_REQUIRE(values);
    EKL_REQUIRE(standard_errors);
    EKL_REQUIRE(misfit);
    const bool is_free[PARAMETERS] = {isnan(intercept), true, isnan(omega)};
    const int parameters = is_free[INTERCEPT] + is_free[SIGMA] + is_free[POWER];
    const fit job = {{fractions, speeds, errors, count}, intercept};
    EKL_TRY(ekl_speed_data_check(job.data, parameters));
    if (!is_free[INTERCEPT])
        EKL_TRY(ekl_check_value("intercept", intercept, "", EKL_FINITE));
    double power = 1 / omega;
    EKL_TRY(is_free[POWER] ? find_power(&job, &power)
                           : ekl_check_value("omega", omega, "", EKL_POSITIVE));

    const ekl_speed_law law = best_with_power(&job, power);
    const size_t freedom = count - (size_t)parameters;
    const double scatter = freedom ? ekl_speed_misfit(job.data, law) / (double)freedom : NAN;
    const normal_equations system = linearise(&job, law, is_free[POWER]);
    const double found[] = {law.intercept, law.sigma, is_free[POWER] ? 1 / power : omega};
    double spread[PARAMETERS];
    for (int i = 0; i < PARAMETERS; i++) {
        spread[i] = is_free[i] ? sqrt(variance_of(system, i) * (errors ? 1 : scatter)) : 0;
        if (!isfinite(found[i] + spread[i]))
            return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                            "these speeds do not determine the fit; check their scale and that of "
                            "their errors, or measure over a wider range");
    }
    spread[POWER] /= power * power;
    memcpy(values, found, sizeof found);
    memcpy(standard_errors, spread, sizeof spread);
    *misfit = scatter;
    return EKL_OK;
}
