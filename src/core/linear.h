#ifndef EKL_CORE_LINEAR_H
#define EKL_CORE_LINEAR_H

/* Solves a small dense system in place: `x` comes in as the right-hand side, and the n x n matrix
 * is used up. Being positive definite, it needs no pivoting. */
static inline void ekl_solve_positive_definite(int n, double *matrix, double *x) {
    for (int pivot = 0; pivot < n; pivot++)
        for (int row = pivot + 1; row < n; row++) {
            const double factor = matrix[row * n + pivot] / matrix[pivot * n + pivot];
            for (int column = pivot; column < n; column++)
                matrix[row * n + column] -= factor * matrix[pivot * n + column];
            x[row] -= factor * x[pivot];
        }
    for (int row = n - 1; row >= 0; row--) {
        for (int column = row + 1; column < n; column++)
            x[row] -= matrix[row * n + column] * x[column];
        x[row] /= matrix[row * n + row];
    }
}

#endif
