/* An array of doubles or of floats, as chosen at run time. Its users compute in doubles. */
#ifndef EKL_CORE_REALS_H
#define EKL_CORE_REALS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    void *values;
    bool is_single;
} ekl_reals;

static inline int64_t ekl_real_bytes(ekl_reals array) {
    return array.is_single ? sizeof(float) : sizeof(double);
}

/* The same array, counted from item `first`. */
static inline ekl_reals ekl_reals_from(ekl_reals array, int64_t first) {
    return (ekl_reals){(char *)array.values + first * ekl_real_bytes(array), array.is_single};
}

static inline double ekl_real_at(ekl_reals array, int64_t i) {
    return array.is_single ? ((const float *)array.values)[i] : ((const double *)array.values)[i];
}

static inline void ekl_set_real(ekl_reals array, int64_t i, double value) {
    if (array.is_single)
        ((float *)array.values)[i] = (float)value;
    else
        ((double *)array.values)[i] = value;
}

static inline void ekl_add_to_real(ekl_reals array, int64_t i, double term) {
    ekl_set_real(array, i, ekl_real_at(array, i) + term);
}

#endif
