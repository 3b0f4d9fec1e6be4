#include "theory/numerics.h"

#include <math.h>
#include <stdbool.h>

void ekl_dense_reduce(double *matrix, int rows, int columns) {
    for (int k = 0; k < rows; k++) {
        double *pivot = matrix + (size_t)k * columns;
        const double scale = 1 / pivot[k];
        for (int j = k; j < columns; j++)
            pivot[j] *= scale;
        for (int i = 0; i < rows; i++) {
            double *row = matrix + (size_t)i * columns;
            const double factor = row[k];
            for (int j = k; i != k && factor != 0 && j < columns; j++)
                row[j] -= factor * pivot[j];
        }
    }
}

/* False position, with the Illinois rule: an end that stays has its weight halved. */
ekl_status ekl_curve_cross(ekl_curve curve, double level, ekl_curve_point a, ekl_curve_point b,
                           double *x) {
    enum { MAX_STEPS = 200 };
    a.y -= level;
    b.y -= level;
    for (int step = 0; step < MAX_STEPS; step++) {
        if (fabs(b.y) <= 1e-13 * fabs(level) || fabs(b.x - a.x) <= 1e-12 * fabs(b.x)) {
            *x = b.x;
            return EKL_OK;
        }
        ekl_curve_point next = {.x = a.x * (b.y / (b.y - a.y)) + b.x * (a.y / (a.y - b.y))};
        EKL_TRY(curve.evaluate(curve.context, next.x, &next.y));
        next.y -= level;
        if ((next.y < 0) == (b.y < 0))
            a.y /= 2;
        else
            a = b;
        b = next;
    }
    return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                    "no root was found for the value %g; check that the inputs are in SI units",
                    level);
}

/* Golden-section search. The value is then right to the square of the tolerance. */
ekl_status ekl_curve_refine_extremum(ekl_curve curve, ekl_curve_point left, ekl_curve_point right,
                                     ekl_curve_point *middle) {
    const double section = (3 - sqrt(5)) / 2, sense = middle->y > left.y ? 1 : -1;
    while (fabs(right.x - left.x) > 1e-4 * fabs(middle->x)) {
        const bool go_left = fabs(left.x - middle->x) > fabs(right.x - middle->x);
        ekl_curve_point *far = go_left ? &left : &right, *near = go_left ? &right : &left;
        ekl_curve_point probe = {.x = middle->x + section * (far->x - middle->x)};
        EKL_TRY(curve.evaluate(curve.context, probe.x, &probe.y));
        if (sense * probe.y > sense * middle->y) {
            *near = *middle;
            *middle = probe;
        } else {
            *far = probe;
        }
    }
    return EKL_OK;
}

ekl_status ekl_deliver(const char *name, double value, double *result) {
    if (!isfinite(value))
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the %s overflows; check that the inputs are in SI units", name);
    *result = value;
    return EKL_OK;
}
