/* Solves (2 + shift) u[i] - u[i - 1] - u[i + 1] = f[i] in place, along a bundle of lines at once.
 *
 * Each rank has a segment of the lines. All that a segment needs of the others is two numbers a
 * line, its ends, so the solve has three stages: summing, joining and finishing. */
#ifndef EKL_ELECTROSTATICS_TRANSFORM_LINES_H
#define EKL_ELECTROSTATICS_TRANSFORM_LINES_H

#include "core/cpu.h"
#include "grid/fft.h"

#include <math.h>

enum { EKL_LINE_BUNDLE = 32 };

/* By how much a source decays in a cell, for a positive shift. */
static inline double ekl_line_decay(double shift) {
    return 2 / (2 + shift + sqrt(shift * (shift + 4)));
}

/* The decayed sources that travel up and down each line, at the ends of a segment. */
typedef struct {
    double rising[EKL_LINE_BUNDLE], falling[EKL_LINE_BUNDLE];
} ekl_line_ends;

/* Value i of line j is at values[i * stride + j]. */
typedef struct {
    const double *decays;
    double *values;
    int64_t size, stride;
    ekl_line_ends *ends;
    double scale; /* on the solution */
} ekl_line_segment;

/* The ends of segment i are ends[i * stride]. A segment has `share` values, until they run out. */
typedef struct {
    ekl_fft_axis axis;
    const double *decays;
    ekl_line_ends *ends;
    int64_t count, stride, share;
} ekl_line_joints;

typedef void ekl_segment_kernel(ekl_line_segment segment);
typedef void ekl_joint_kernel(ekl_line_joints joints);

EKL_DECLARE_KERNEL(ekl_segment_kernel, ekl_lines_sum);    /* sets the ends to what leaves */
EKL_DECLARE_KERNEL(ekl_joint_kernel, ekl_lines_join);     /* turns that into what arrives */
EKL_DECLARE_KERNEL(ekl_segment_kernel, ekl_lines_finish); /* turns f into u */

#endif
