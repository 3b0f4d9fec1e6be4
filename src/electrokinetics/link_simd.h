/* The law of one link (Kuron et al., Eqs. 18 and 23, corrected).
 *
 * With h = z (psi - psi') / 2, the flux from a cell to its neighbour is
 *     j = D W [(g + h) c - (g - h) c'],
 * where g = h coth h for Scharfetter and Gummel, and g = 1 for the central flux. */
#ifndef EKL_ELECTROKINETICS_LINK_SIMD_H
#define EKL_ELECTROKINETICS_LINK_SIMD_H

#include "electrokinetics/solutes.h"
#include "grid/stencil_simd.h"

/* Up to this h^2, the series below is exact to round-off. */
#define EKL_MILD_DROP 0.01

EKL_INLINE ekl_simd ekl_mild_coth(ekl_simd h2) {
    return 1 + h2 * (1.0 / 3 + h2 * (-1.0 / 45 + h2 * (2.0 / 945 + h2 * (-1.0 / 4725))));
}

/* h coth h from the [12/12] Pade approximant of exp(2h). It is exact to round-off up to h = 2 and
 * to 1e-10 up to h = 5, and never falls below |h|, so that the flux keeps c positive. */
EKL_INLINE ekl_simd ekl_steep_coth(ekl_simd h2) {
    static const double even[] = {1,          3003,         1351350,     192972780,
                                  9820936125, 151242416325, 316234143225};
    static const double odd[] = {78, 75075, 18378360, 1571349780, 45831035250, 316234143225};
    ekl_simd numerator = even[0] * h2 + even[1], denominator = ekl_splat(odd[0]);
    EKL_UNROLL
    for (int i = 1; i < 6; i++) {
        numerator = numerator * h2 + even[i + 1];
        denominator = denominator * h2 + odd[i];
    }
    return numerator / denominator;
}

/* The weights W of the six face links alone. Each is as open as the tighter of its two cells. */
EKL_INLINE void ekl_face_link_weights(const double *fraction, const int64_t step[EKL_Q],
                                      ekl_simd weight[EKL_FIRST_DIAGONAL]) {
    EKL_UNROLL
    for (int q = 1; q < EKL_FIRST_DIAGONAL; q++)
        weight[q] = ekl_min(ekl_load(fraction), ekl_load(fraction + step[q]));
}

/* Beside the true surface of a wall, multiplies those by the factors of solutes.h. */
EKL_INLINE void ekl_widen_face_links(double *const widening[3], int64_t cell,
                                     const int64_t step[EKL_Q],
                                     ekl_simd weight[EKL_FIRST_DIAGONAL]) {
    if (!widening[0])
        return;
    EKL_UNROLL
    for (int q = 1; q < EKL_FIRST_DIAGONAL; q++)
        weight[q] *= ekl_load(widening[(q - 1) / 2] + cell + (q % 2 ? step[q] : 0));
}

/* Those of all 18. A diagonal link is as open as the tightest of the four cells round it, and takes
 * its weight from the face links beside it. So a solid takes nothing from the transport along it,
 * and has no leaks. */
EKL_INLINE void ekl_link_weights(const double *fraction, const int64_t step[EKL_Q],
                                 ekl_simd weight[EKL_Q]) {
    ekl_simd face[EKL_FIRST_DIAGONAL];
    ekl_face_link_weights(fraction, step, face);
    ekl_face_link_weights(fraction, step, weight);
    EKL_UNROLL
    for (int q = EKL_FIRST_DIAGONAL; q < EKL_Q; q++) {
        const ekl_simd legs = ekl_min(face[ekl_leg(q, 0)], face[ekl_leg(q, 1)]);
        weight[q] = ekl_link_weight(q) * ekl_min(legs, ekl_load(fraction + step[q]));
        weight[ekl_leg(q, 0)] -= weight[q];
        weight[ekl_leg(q, 1)] -= weight[q];
    }
}

#endif
