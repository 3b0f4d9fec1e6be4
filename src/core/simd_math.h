/* Elementary functions of vectors, good to about 1e-15. */
#ifndef EKL_CORE_SIMD_MATH_H
#define EKL_CORE_SIMD_MATH_H

#include "core/simd.h"
#include "core/vec3.h"

/* Adding this rounds a number to an integer, which is then in the low bits. */
#define EKL_ROUNDER 0x1.8p52

/* The coefficients start with that of the constant. Even and odd ones make two short chains. */
EKL_INLINE ekl_simd ekl_polynomial(ekl_simd x, const double *coefficients, int count) {
    ekl_simd chains[2] = {ekl_splat(coefficients[count - 1]), ekl_splat(coefficients[count - 2])};
    EKL_UNROLL
    for (int i = 2; i < count; i++)
        chains[i % 2] = chains[i % 2] * (x * x) + coefficients[count - 1 - i];
    return chains[(count - 1) % 2] + x * chains[count % 2];
}

#define EKL_POLYNOMIAL(x, coefficients)                                                            \
    ekl_polynomial(x, coefficients, sizeof(coefficients) / sizeof(double))

static const double ekl_inverse_factorials[] = {
    1,          1,           1.0 / 2,      1.0 / 6,       1.0 / 24,       1.0 / 120,      1.0 / 720,
    1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600};

EKL_INLINE ekl_simd ekl_root(ekl_simd x) {
#ifdef EKL_INTRINSIC
    return EKL_INTRINSIC(sqrt)(x);
#else
    return (ekl_simd){sqrt(x[0]), sqrt(x[1])};
#endif
}

/* For x above zero. */
EKL_INLINE ekl_simd ekl_inverse_root(ekl_simd x) {
#ifdef EKL_BUILD_AVX512
    const ekl_simd guess = _mm512_rsqrt14_pd(x), miss = 1 - x * guess * guess;
    return guess + guess * miss * (0.5 + miss * (0.375 + miss * 0.3125));
#else
    return 1 / ekl_root(x);
#endif
}

/* For x up to 700, with 13 terms of the series; 10 are good to 1e-11. It stops falling at
 * exp(-200), so that products of it are not subnormal. */
EKL_INLINE ekl_simd ekl_exponential(ekl_simd x, int terms) {
    x = ekl_max(x, ekl_splat(-200));
    const ekl_simd rounded = x * M_LOG2E + EKL_ROUNDER, rest = x - (rounded - EKL_ROUNDER) * M_LN2;
    return (ekl_simd)((ekl_words)ekl_polynomial(rest, ekl_inverse_factorials, terms) +
                      ((ekl_words)rounded << 52));
}

/* For normal x above zero, from the series of artanh. */
EKL_INLINE ekl_simd ekl_logarithm(ekl_simd x) {
    static const double series[] = {2,        2.0 / 3,  2.0 / 5,  2.0 / 7, 2.0 / 9,
                                    2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17};
    const ekl_mask power = ((ekl_mask)x - (ekl_mask)ekl_splat(M_SQRT1_2)) >> 52;
    const ekl_simd rest = (ekl_simd)((ekl_mask)x - power * (INT64_C(1) << 52));
    const ekl_simd twos = (ekl_simd)(power + (ekl_mask)ekl_splat(EKL_ROUNDER)) - EKL_ROUNDER;
    const ekl_simd s = (rest - 1) / (rest + 1);
    return twos * M_LN2 + s * EKL_POLYNOMIAL(s * s, series);
}

/* The point that is a share `turn`, from 0 to 1, round the unit circle. */
EKL_INLINE void ekl_on_circle(ekl_simd turn, ekl_simd *cosine, ekl_simd *sine) {
    static const double series[] = {1,
                                    -1.0 / 6,
                                    1.0 / 120,
                                    -1.0 / 5040,
                                    1.0 / 362880,
                                    -1.0 / 39916800,
                                    1.0 / 6227020800,
                                    -1.0 / 1307674368000};
    /* A quarter of the angle from the far side is small. Then it is doubled twice. */
    const ekl_simd quarter = (turn - 0.5) * (EKL_PI / 2);
    const ekl_simd s = quarter * EKL_POLYNOMIAL(quarter * quarter, series);
    const ekl_simd half_sine = 2 * s * ekl_root(1 - s * s), half_cosine = 1 - 2 * s * s;
    *cosine = 2 * half_sine * half_sine - 1;
    *sine = -2 * half_sine * half_cosine;
}

#endif
