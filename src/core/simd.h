/* A vector of doubles as wide as the instruction set that a *.simd.c file is being compiled for.
 * Arithmetic uses the ordinary operators. */
#ifndef EKL_CORE_SIMD_H
#define EKL_CORE_SIMD_H

#include "core/cpu.h"

#include <stdbool.h>
#include <stdint.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

#if defined(EKL_BUILD_AVX512)
#define EKL_KERNEL(name) name##_avx512
#define EKL_LANES 8
#define EKL_INTRINSIC(name) _mm512_##name##_pd
#elif defined(EKL_BUILD_AVX2)
#define EKL_KERNEL(name) name##_avx2
#define EKL_LANES 4
#define EKL_INTRINSIC(name) _mm256_##name##_pd
#else
#define EKL_KERNEL(name) name##_baseline
#define EKL_LANES 2
#ifdef __SSE2__
#define EKL_INTRINSIC(name) _mm_##name##_pd
#endif
#endif

#define EKL_INLINE static inline __attribute__((always_inline))
#define EKL_UNROLL _Pragma("GCC unroll 32")

/* For the first vector in a struct, or it might straddle two cache lines, or even two pages. */
#define EKL_ALIGNED _Alignas(8 * EKL_LANES)

typedef double ekl_simd __attribute__((vector_size(8 * EKL_LANES), aligned(8)));
typedef uint64_t ekl_words __attribute__((vector_size(8 * EKL_LANES), aligned(8)));
typedef int64_t ekl_mask __attribute__((vector_size(8 * EKL_LANES)));

EKL_INLINE ekl_simd ekl_load(const double *from) {
    return *(const ekl_simd *)from;
}

EKL_INLINE void ekl_store(double *to, ekl_simd value) {
    *(ekl_simd *)to = value;
}

typedef float ekl_narrow __attribute__((vector_size(4 * EKL_LANES), aligned(4)));

/* GCC's own conversion would widen a vector in two halves. */
EKL_INLINE ekl_simd ekl_load_widened(const float *from) {
#if EKL_LANES > 2
    return EKL_INTRINSIC(cvtps)(*(const ekl_narrow *)from);
#else
    return __builtin_convertvector(*(const ekl_narrow *)from, ekl_simd);
#endif
}

EKL_INLINE void ekl_store_narrowed(float *to, ekl_simd value) {
    *(ekl_narrow *)to = __builtin_convertvector(value, ekl_narrow);
}

EKL_INLINE ekl_simd ekl_splat(double value) {
    return value - (ekl_simd){0};
}

/* Has a running sum worked out here, in a register. GCC would otherwise put off all its additions
 * to the end of an unrolled loop, and spill every term to the stack. */
EKL_INLINE void ekl_settle(ekl_simd *sum) {
#ifdef EKL_INTRINSIC
    __asm__ volatile("" : "+v"(*sum));
#else
    (void)sum;
#endif
}

/* Keeps a loop's counter as the one index of all its arrays. GCC would otherwise count up a pointer
 * for each, and keep most of them on the stack. */
EKL_INLINE void ekl_settle_index(int64_t *index) {
    __asm__ volatile("" : "+r"(*index));
}

/* `mask` is the result of a comparison. */
EKL_INLINE ekl_simd ekl_select(ekl_mask mask, ekl_simd if_true, ekl_simd if_false) {
    return (ekl_simd)(((ekl_mask)if_true & mask) | ((ekl_mask)if_false & ~mask));
}

/* Both give b if either is NaN. */
EKL_INLINE ekl_simd ekl_max(ekl_simd a, ekl_simd b) {
#ifdef EKL_INTRINSIC
    return EKL_INTRINSIC(max)(a, b);
#else
    return ekl_select(a > b, a, b);
#endif
}

EKL_INLINE ekl_simd ekl_min(ekl_simd a, ekl_simd b) {
#ifdef EKL_INTRINSIC
    return EKL_INTRINSIC(min)(a, b);
#else
    return ekl_select(a < b, a, b);
#endif
}

EKL_INLINE ekl_simd ekl_abs(ekl_simd a) {
    return (ekl_simd)((ekl_mask)a & INT64_MAX);
}

/* Whether any lane has its sign bit, as a true comparison has. */
EKL_INLINE bool ekl_any(ekl_mask mask) {
#if defined(EKL_BUILD_AVX512)
    return _mm512_movepi64_mask((__m512i)mask) != 0;
#elif defined(EKL_INTRINSIC)
    return EKL_INTRINSIC(movemask)((ekl_simd)mask) != 0;
#else
    return (mask[0] | mask[1]) < 0;
#endif
}

EKL_INLINE ekl_mask ekl_lanes_below(int64_t count) {
    static const double lanes[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return ekl_load(lanes) < (double)count;
}

/* Zeroes the lanes from `count` on: those that stick out over the end of a row. */
EKL_INLINE ekl_simd ekl_first_lanes(ekl_simd a, int64_t count) {
    return count >= EKL_LANES ? a : ekl_select(ekl_lanes_below(count), a, ekl_splat(0));
}

#if EKL_LANES == 8
#define EKL_LANES_FROM(i) (i), (i) + 1, (i) + 2, (i) + 3, (i) + 4, (i) + 5, (i) + 6, (i) + 7
#elif EKL_LANES == 4
#define EKL_LANES_FROM(i) (i), (i) + 1, (i) + 2, (i) + 3
#else
#define EKL_LANES_FROM(i) (i), (i) + 1
#endif

/* The vector that starts at lane `first` of a and runs on into b. */
#ifdef __clang__
#define EKL_STRADDLE(a, b, first) __builtin_shufflevector(a, b, EKL_LANES_FROM(first))
#else
#define EKL_STRADDLE(a, b, first) __builtin_shuffle(a, b, (ekl_mask){EKL_LANES_FROM(first)})
#endif

/* The lanes whose label is zero. */
EKL_INLINE ekl_mask ekl_unlabelled(const int32_t *labels) {
    typedef int32_t narrow __attribute__((vector_size(4 * EKL_LANES), aligned(4)));
    return __builtin_convertvector(*(const narrow *)labels, ekl_simd) == 0;
}

EKL_INLINE double ekl_sum_lanes(ekl_simd a) {
    double sum = 0;
    for (int lane = 0; lane < EKL_LANES; lane++)
        sum += a[lane];
    return sum;
}

/* The largest of `floor` and the lanes. */
EKL_INLINE double ekl_max_lanes(ekl_simd a, double floor) {
    for (int lane = 0; lane < EKL_LANES; lane++)
        floor = a[lane] > floor ? a[lane] : floor;
    return floor;
}

#endif
