/* Solves (2 + shift) u[i] - u[i - 1] - u[i + 1] = f[i] in place, along many lines at once. */
#ifndef EKL_ELECTROSTATICS_TRANSFORM_LINES_H
#define EKL_ELECTROSTATICS_TRANSFORM_LINES_H

#include "core/cpu.h"
#include "grid/fft.h"

enum { EKL_LINE_BUNDLE = 32 };

/* Value i of line j is at values[i * stride + j], for EKL_LINE_BUNDLE lines. Shifts are positive.
 * The solution comes out multiplied by `scale`. */
typedef void ekl_line_solver(ekl_fft_axis axis, const double *shifts, double *values,
                             int64_t stride, double scale);

EKL_DECLARE_KERNEL(ekl_line_solver, ekl_solve_lines);

#endif
