/* Products with a link vector, for loops that are unrolled so that they fold to additions. */
#ifndef EKL_GRID_STENCIL_SIMD_H
#define EKL_GRID_STENCIL_SIMD_H

#include "core/simd.h"
#include "grid/stencil.h"

/* c_q . a */
EKL_INLINE ekl_simd ekl_along(int q, const ekl_simd a[3]) {
    ekl_simd sum = ekl_splat(-0.0); /* the one zero whose addition a compiler may drop */
    EKL_UNROLL
    EKL_EACH_AXIS (axis)
        if (ekl_c[q][axis])
            sum = ekl_c[q][axis] > 0 ? sum + a[axis] : sum - a[axis];
    return sum;
}

/* sum += c_q value */
EKL_INLINE void ekl_add_along(int q, ekl_simd value, ekl_simd sum[3]) {
    EKL_UNROLL
    EKL_EACH_AXIS (axis)
        if (ekl_c[q][axis]) {
            sum[axis] = ekl_c[q][axis] > 0 ? sum[axis] + value : sum[axis] - value;
            ekl_settle(&sum[axis]);
        }
}

#endif
