/* The small numerical tools of the theory functions. */
#ifndef EKL_THEORY_NUMERICS_H
#define EKL_THEORY_NUMERICS_H

#include "core/status.h"

/* Gauss-Jordan elimination of a row-major matrix: the columns beyond `rows` go in as right-hand
 * sides and come out as solutions. It pivots on the diagonal, which suits the matrices here: their
 * entries differ by tens of orders of magnitude, so the largest one is no guide. */
void ekl_dense_reduce(double *matrix, int rows, int columns);

typedef struct {
    ekl_status (*evaluate)(const void *context, double x, double *y);
    const void *context;
} ekl_curve;

typedef struct {
    double x, y;
} ekl_curve_point;

/* Where the curve reaches `level` between two of its points, one on each side of that level. */
ekl_status ekl_curve_cross(ekl_curve curve, double level, ekl_curve_point a, ekl_curve_point b,
                           double *x);

/* Moves `middle`, which lies above both ends or below both, to the extremum between them. */
ekl_status ekl_curve_refine_extremum(ekl_curve curve, ekl_curve_point left, ekl_curve_point right,
                                     ekl_curve_point *middle);

/* Hands a result to the caller, unless it overflowed. */
ekl_status ekl_deliver(const char *name, double value, double *result);

#endif
