/* With r + 1/r = 2 + shift and r < 1, a source decays by r a cell, and the operator factors into
 * two recurrences:  F[i] = f[i] + r F[i - 1]  and  u[i] = r (F[i] + u[i + 1]).  They start from
 * the sources of the other segments, and from their images beyond the ends of the line, which are
 * geometric series. No pivot is stored. */
#include "electrostatics/transform_lines.h"

#include "core/simd.h"

enum { CHAINS = 4 }; /* independent recurrences, which hide each other's latency */

#define EACH_CHAIN(k)                                                                              \
    EKL_UNROLL                                                                                     \
    for (int64_t k = 0; (k) < CHAINS; (k)++)

/* What arrives at each end of a line. */
typedef struct {
    ekl_simd low, high;
} ends;

/* From what leaves through the ends to what comes back in. `across` is r^size. */
EKL_INLINE ends sum_images(ekl_fft_axis axis, ends out, ekl_simd across) {
    if (axis.low == EKL_END_PERIODIC)
        return (ends){out.high / (1 - across), out.low / (1 - across)};
    const double low = axis.low, high = axis.high;
    const ekl_simd echoes = 1 / (1 - low * high * across * across);
    return (ends){low * echoes * (out.low + high * across * out.high),
                  high * echoes * (out.high + low * across * out.low)};
}

EKL_INLINE ekl_simd power(ekl_simd base, int64_t exponent) {
    ekl_simd result = ekl_splat(1);
    for (; exponent > 0; exponent /= 2, base *= base)
        if (exponent % 2)
            result *= base;
    return result;
}

static void sum_chains(ekl_line_segment segment, int line) {
    const double *values = segment.values + line;
    const int64_t last = segment.size - 1, stride = segment.stride;
    ekl_simd r[CHAINS], rising[CHAINS], falling[CHAINS];
    EACH_CHAIN(k) {
        r[k] = ekl_load(segment.decays + line + k * EKL_LANES);
        rising[k] = falling[k] = ekl_splat(0);
    }
    for (int64_t i = 0; i <= last; i++)
        EACH_CHAIN(k) {
            if (k * EKL_LANES % 8 == 0) /* the hardware does not follow steps of a whole plane */
                __builtin_prefetch(values + i * stride + k * EKL_LANES + EKL_LINE_BUNDLE);
            rising[k] = r[k] * rising[k] + ekl_load(values + i * stride + k * EKL_LANES);
            falling[k] = r[k] * falling[k] + ekl_load(values + (last - i) * stride + k * EKL_LANES);
        }
    EACH_CHAIN(k) {
        ekl_store(segment.ends->rising + line + k * EKL_LANES, rising[k]);
        ekl_store(segment.ends->falling + line + k * EKL_LANES, falling[k]);
    }
}

void EKL_KERNEL(ekl_lines_sum)(ekl_line_segment segment) {
    for (int line = 0; line < EKL_LINE_BUNDLE; line += CHAINS * EKL_LANES)
        sum_chains(segment, line);
}

/* Carries sources through all segments in one direction, and returns what comes out. If `leaves`,
 * each segment is left with what has arrived at it. */
EKL_INLINE ekl_simd carry(const ekl_line_joints *joints, int line, bool rises, ekl_simd carried,
                          bool leaves) {
    const ekl_simd r = ekl_load(joints->decays + line), across = power(r, joints->share);
    for (int64_t step = 0; step < joints->count; step++) {
        const int64_t i = rises ? step : joints->count - 1 - step;
        const int64_t left = joints->axis.size - i * joints->share;
        ekl_line_ends *segment = joints->ends + i * joints->stride;
        double *end = (rises ? segment->rising : segment->falling) + line;
        const ekl_simd own = ekl_load(end);
        if (leaves)
            ekl_store(end, carried);
        carried = (left < joints->share ? power(r, left) : across) * carried + own;
    }
    return carried;
}

void EKL_KERNEL(ekl_lines_join)(ekl_line_joints joints) {
    for (int line = 0; line < EKL_LINE_BUNDLE; line += EKL_LANES) {
        const ends out = {carry(&joints, line, false, ekl_splat(0), false),
                          carry(&joints, line, true, ekl_splat(0), false)};
        const ekl_simd across = power(ekl_load(joints.decays + line), joints.axis.size);
        const ends in = sum_images(joints.axis, out, across);
        carry(&joints, line, true, in.low, true);
        carry(&joints, line, false, in.high, true);
    }
}

static void finish_chains(ekl_line_segment segment, int line) {
    double *values = segment.values + line;
    ekl_simd r[CHAINS], rising[CHAINS], falling[CHAINS];
    EACH_CHAIN(k) {
        r[k] = ekl_load(segment.decays + line + k * EKL_LANES);
        rising[k] = ekl_load(segment.ends->rising + line + k * EKL_LANES);
    }
    for (int64_t i = 0; i < segment.size; i++)
        EACH_CHAIN(k) {
            double *at = values + i * segment.stride + k * EKL_LANES;
            rising[k] = r[k] * rising[k] + ekl_load(at);
            ekl_store(at, segment.scale * r[k] * rising[k]);
        }
    EACH_CHAIN(k)
    falling[k] = segment.scale * r[k] / ((1 - r[k]) * (1 + r[k])) *
                 (r[k] * rising[k] + ekl_load(segment.ends->falling + line + k * EKL_LANES));
    for (int64_t i = segment.size - 1; i >= 0; i--)
        EACH_CHAIN(k) {
            double *at = values + i * segment.stride + k * EKL_LANES;
            falling[k] = r[k] * falling[k] + ekl_load(at);
            ekl_store(at, falling[k]);
        }
}

void EKL_KERNEL(ekl_lines_finish)(ekl_line_segment segment) {
    for (int line = 0; line < EKL_LINE_BUNDLE; line += CHAINS * EKL_LANES)
        finish_chains(segment, line);
}
