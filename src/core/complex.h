/* Complex numbers, passed by value. Those of C99 check every product for infinities. */
#ifndef EKL_CORE_COMPLEX_H
#define EKL_CORE_COMPLEX_H

typedef struct {
    double re, im;
} ekl_complex;

/* sum + factor * term */
static inline ekl_complex ekl_plus(ekl_complex sum, double factor, ekl_complex term) {
    return (ekl_complex){sum.re + factor * term.re, sum.im + factor * term.im};
}

static inline ekl_complex ekl_scaled(double factor, ekl_complex value) {
    return (ekl_complex){factor * value.re, factor * value.im};
}

static inline ekl_complex ekl_times(ekl_complex a, ekl_complex b) {
    return (ekl_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline ekl_complex ekl_times_minus_i(ekl_complex value) {
    return (ekl_complex){value.im, -value.re};
}

static inline ekl_complex ekl_reciprocal(ekl_complex value) {
    return ekl_scaled(1 / (value.re * value.re + value.im * value.im),
                      (ekl_complex){value.re, -value.im});
}

#endif
