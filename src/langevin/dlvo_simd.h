/* The laws of dlvo.h, for a vector of gaps. What a caller does not use costs nothing. */
#ifndef EKL_LANGEVIN_DLVO_SIMD_H
#define EKL_LANGEVIN_DLVO_SIMD_H

#include "core/simd_math.h"
#include "langevin/dlvo.h"

typedef struct {
    ekl_simd energy, force, stiffness;
} ekl_terms;

/* Adds a law that was evaluated at a gap wider by `beyond`, and whose force is held from there. Its
 * energy is shifted to vanish at the cutoff. */
EKL_INLINE void ekl_add_law(ekl_terms *sum, ekl_mask acts, ekl_terms law, ekl_simd beyond,
                            ekl_simd at_cutoff) {
    const ekl_simd none = ekl_splat(0);
    sum->energy += ekl_select(acts, law.energy + law.force * beyond - at_cutoff, none);
    sum->force += ekl_select(acts, law.force, none);
    sum->stiffness += ekl_select(acts, ekl_abs(law.stiffness), none);
}

/* strength * exp(-kappa gap), which between spheres also falls as one over their distance. */
EKL_INLINE ekl_terms ekl_screened(const ekl_dlvo *laws, ekl_simd strength, ekl_simd gap,
                                  ekl_simd falloff) {
    const ekl_simd energy = strength * ekl_exponential(-laws->kappa * gap, 10);
    const ekl_simd rate = laws->kappa + falloff;
    return (ekl_terms){energy, energy * rate, energy * (rate * rate + falloff * falloff)};
}

/* -A/6 [w/p + w/q + ln(p/q)] with q = p + 2w, where p grows with the gap at `slope`. */
EKL_INLINE ekl_terms ekl_attraction(const ekl_dlvo *laws, ekl_simd w, ekl_simd p, ekl_simd slope) {
    const ekl_simd q = p + 2 * w, inverse = 1 / (p * q), ratio = w * inverse;
    const ekl_simd force = -2 * laws->hamaker / 3 * w * ratio * ratio * slope;
    return (ekl_terms){-laws->hamaker / 6 * (ratio * (p + q) + ekl_logarithm(p * p * inverse)),
                       force, 2 * force * slope * (p + q) * inverse};
}

EKL_INLINE ekl_terms ekl_sphere_attraction(const ekl_dlvo *laws, ekl_simd a, ekl_simd b,
                                           ekl_simd gap) {
    return ekl_attraction(laws, 2 * a * b, gap * (gap + 2 * (a + b)), 2 * (gap + a + b));
}

EKL_INLINE void ekl_add_contact(ekl_terms *sum, const ekl_dlvo *laws, ekl_simd overlap) {
    const ekl_simd root = laws->hertz * ekl_root(overlap);
    sum->energy += root * overlap * overlap;
    sum->force += 2.5 * root * overlap;
    sum->stiffness += 3.75 * root;
}

typedef struct {
    ekl_simd amplitude, radius, reach;
} ekl_lane_traits;

/* `inverse` is one over the distance. The branches only skip terms that are zero. */
EKL_INLINE ekl_terms ekl_pair_terms(const ekl_dlvo *laws, ekl_lane_traits a, ekl_lane_traits b,
                                    ekl_simd distance, ekl_simd inverse) {
    const ekl_simd none = ekl_splat(0), contact = a.radius + b.radius, gap = distance - contact;
    const ekl_simd cutoff = a.reach + b.reach, strength = a.amplitude * b.amplitude;
    const ekl_simd overlap = ekl_max(-gap, none);
    ekl_terms sum = {none, none, none};
    if (ekl_any(gap < 0)) {
        inverse = ekl_select(gap < 0, 1 / contact, inverse);
        ekl_add_contact(&sum, laws, overlap);
    }
    ekl_add_law(&sum, distance < cutoff,
                ekl_screened(laws, strength * inverse, gap + overlap, inverse), overlap,
                ekl_screened(laws, strength / cutoff, cutoff - contact, none).energy);
    const ekl_simd range = (laws->pair_range - 1) * contact;
    if (laws->hamaker > 0 && ekl_any(gap < range)) {
        const ekl_simd held = ekl_max(gap, ekl_splat(laws->contact_gap));
        ekl_add_law(&sum, gap < range, ekl_sphere_attraction(laws, a.radius, b.radius, held),
                    held - gap, ekl_sphere_attraction(laws, a.radius, b.radius, range).energy);
    }
    return sum;
}

EKL_INLINE ekl_lane_traits ekl_in_all_lanes(ekl_traits traits) {
    return (ekl_lane_traits){ekl_splat(traits.amplitude), ekl_splat(traits.radius),
                             ekl_splat(traits.reach)};
}

#endif
