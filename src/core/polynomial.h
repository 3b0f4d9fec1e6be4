/* Interpolation by a polynomial. */
#ifndef EKL_CORE_POLYNOMIAL_H
#define EKL_CORE_POLYNOMIAL_H

/* Replaces the values at `count` nodes by the polynomial's coefficients, the constant first. It
 * takes divided differences, and multiplies Newton's form out. */
static inline void ekl_fit_polynomial(int count, const double *nodes, double *values) {
    for (int order = 1; order < count; order++)
        for (int i = count - 1; i >= order; i--)
            values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - order]);
    for (int order = count - 2; order >= 0; order--)
        for (int i = order; i < count - 1; i++)
            values[i] -= nodes[order] * values[i + 1];
}

#endif
