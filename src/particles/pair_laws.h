/* Closed forms for two spheres of radii a and b whose surfaces are `gap` apart, in any units. For a
 * flat wall, b is infinite. */
#ifndef EKL_PARTICLES_PAIR_LAWS_H
#define EKL_PARTICLES_PAIR_LAWS_H

#include "core/vec3.h"

static inline double ekl_reduced_radius(double a, double b) {
    return a / (1 + a / b);
}

/* The resistances of a thin film, over the viscosity, less their values at the gap `cutoff`. These
 * are all the singular terms of Jeffrey and Onishi (J. Fluid Mech. 139, 261, 1984), sorted by the
 * flow in the film. */

/* Against the speed of approach. */
static inline double ekl_squeeze_resistance(double a, double b, double gap, double cutoff) {
    const double r = ekl_reduced_radius(a, b);
    if (gap >= cutoff)
        return 0;
    return 6 * EKL_PI * r * (r / gap - r / cutoff + (0.2 + r / (a + b)) * log(cutoff / gap));
}

/* Against the difference of the two surfaces' velocities past the gap, which shears the film. */
static inline double ekl_shear_resistance(double a, double b, double gap, double cutoff) {
    return gap < cutoff ? 2 * EKL_PI * ekl_reduced_radius(a, b) * log(cutoff / gap) : 0;
}

/* Against their sum, which pumps fluid through it. */
static inline double ekl_pump_resistance(double a, double b, double gap, double cutoff) {
    return 0.6 * ekl_shear_resistance(a, b, gap, cutoff);
}

/* The unretarded attraction over the Hamaker constant (Hamaker, Physica 4, 1058, 1937). */
static inline double ekl_van_der_waals(double a, double b, double gap) {
    const double near = gap * (gap + 2 * a);
    if (isinf(b))
        return 2 * a * a * a / (3 * near * near);
    const double all = near * (gap + 2 * b) * (gap + 2 * a + 2 * b), ab = a * b;
    return 32 * ab * ab * ab * (a + b + gap) / (3 * all * all);
}

#endif
