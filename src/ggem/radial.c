#include "ggem/radial.h"

/* Of spherical Bessel functions: j1(x) / x and j2(x) / x^2. */
static void bessel_ratios(double x, double *first, double *second) {
    const double square = x * x;
    if (x > 1) {
        const double zeroth = sin(x) / x;
        *first = (zeroth - cos(x)) / square;
        *second = (3 * *first - zeroth) / square;
        return;
    }
    double term = 1.0 / 3;
    *first = *second = 0;
    for (int n = 0; n < 10; n++) {
        *first += term;
        *second += term / (2 * n + 5);
        term *= -square / ((2 * n + 2) * (2 * n + 5));
    }
}

/* The integral over k of transform(k) [(j0 - j1 / kr) I + j2 r r / r^2] / (2 pi^2). The integrand
 * is even and band-limited, so the trapezium rule is exact at a step of pi / reach. */
ekl_radial ekl_blob_flow(const ekl_blob *blob, double distance) {
    const double step = EKL_PI / blob->reach;
    ekl_radial sum = {0};
    for (int i = 0; i * step < blob->top_wave_number; i++) {
        const double k = i * step, x = k * distance;
        double first, second;
        bessel_ratios(x, &first, &second);
        const double weight = (i ? 1 : 0.5) * step / (2 * EKL_PI * EKL_PI);
        sum = ekl_radial_add(sum, weight * blob->transform(blob->context, k),
                             (ekl_radial){2 * first - x * x * second, k * k * second});
    }
    return sum;
}

ekl_status ekl_radial_tabulate(ekl_radial_table *table, ekl_radial_function *function,
                               const void *context, double reach, double wave_number,
                               double accuracy) {
    /* The cubic misses a wave by 3/128 (k step)^4. */
    const double per_step = wave_number / pow(accuracy * 128 / 3, 0.25);
    const size_t count = (size_t)(reach * per_step) + 5;
    EKL_RESERVE(table->values, count, "the table of a pair interaction");
    table->reach = reach;
    table->per_step = per_step;
    for (size_t i = 0; i < count; i++)
        table->values[i] = function(context, fabs((double)i - 1) / per_step);
    return EKL_OK;
}
