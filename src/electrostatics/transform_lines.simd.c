/* With r + 1/r = 2 + shift and r < 1, a source decays by r a cell, and the operator factors into
 * two recurrences:  F[i] = f[i] + r F[i - 1]  and  u[i] = r (F[i] + u[i + 1]).  They start from
 * the images of the sources beyond the ends, which are geometric series. No pivot is stored. */
#include "electrostatics/transform_lines.h"

#include "core/simd.h"

#include <math.h>

enum { CHAINS = 4 }; /* independent recurrences, which hide each other's latency */

#define EACH_CHAIN(k)                                                                              \
    EKL_UNROLL                                                                                     \
    for (int64_t k = 0; (k) < CHAINS; (k)++)

/* What arrives at each end of a line. */
typedef struct {
    ekl_simd low, high;
} ends;

EKL_INLINE ekl_simd decay_per_cell(ekl_simd shift) {
    ekl_simd root = shift * (shift + 4);
    for (int lane = 0; lane < EKL_LANES; lane++)
        root[lane] = sqrt(root[lane]);
    return 2 / (2 + shift + root);
}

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

static void solve_chains(ekl_fft_axis axis, const double *shifts, double *values, int64_t stride,
                         double scale) {
    const int64_t last = axis.size - 1;
    ekl_simd r[CHAINS], rising[CHAINS], falling[CHAINS];
    EACH_CHAIN(k) {
        r[k] = decay_per_cell(ekl_load(shifts + k * EKL_LANES));
        rising[k] = falling[k] = ekl_splat(0);
    }
    for (int64_t i = 0; i <= last; i++)
        EACH_CHAIN(k) {
            rising[k] = r[k] * rising[k] + ekl_load(values + i * stride + k * EKL_LANES);
            falling[k] = r[k] * falling[k] + ekl_load(values + (last - i) * stride + k * EKL_LANES);
        }
    EACH_CHAIN(k) {
        const ekl_simd across = power(r[k], axis.size);
        const ends in = sum_images(axis, (ends){falling[k], rising[k]}, across);
        falling[k] = scale * r[k] / ((1 - r[k]) * (1 + r[k])) *
                     (r[k] * (rising[k] + across * in.low) + in.high);
        rising[k] = in.low;
    }
    for (int64_t i = 0; i <= last; i++)
        EACH_CHAIN(k) {
            double *at = values + i * stride + k * EKL_LANES;
            rising[k] = r[k] * rising[k] + ekl_load(at);
            ekl_store(at, scale * r[k] * rising[k]);
        }
    for (int64_t i = last; i >= 0; i--)
        EACH_CHAIN(k) {
            double *at = values + i * stride + k * EKL_LANES;
            falling[k] = r[k] * falling[k] + ekl_load(at);
            ekl_store(at, falling[k]);
        }
}

void EKL_KERNEL(ekl_solve_lines)(ekl_fft_axis axis, const double *shifts, double *values,
                                 int64_t stride, double scale) {
    for (int line = 0; line < EKL_LINE_BUNDLE; line += CHAINS * EKL_LANES)
        solve_chains(axis, shifts + line, values + line, stride, scale);
}
