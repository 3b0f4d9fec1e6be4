/* The laws for one gap, and how far they reach. */
#include "langevin/dlvo_simd.h"

static ekl_interaction first_lane(ekl_terms terms) {
    return (ekl_interaction){terms.energy[0], terms.force[0], terms.stiffness[0]};
}

static ekl_terms wall_attraction(const ekl_dlvo *laws, double radius, double gap) {
    return ekl_attraction(laws, ekl_splat(radius), ekl_splat(gap), ekl_splat(1));
}

static ekl_terms twin_attraction(const ekl_dlvo *laws, double radius, double gap) {
    return ekl_sphere_attraction(laws, ekl_splat(radius), ekl_splat(radius), ekl_splat(gap));
}

/* The gap, in radii, at which the attraction is down to the tolerance. */
static double range_of(const ekl_dlvo *laws, ekl_terms (*law)(const ekl_dlvo *, double, double)) {
    double low = 1e-3, high = 1e5;
    for (int i = 0; i < 60; i++) {
        const double middle = sqrt(low * high);
        *(-law(laws, 1, middle).energy[0] > laws->tolerance ? &low : &high) = middle;
    }
    return high;
}

void ekl_dlvo_find_ranges(ekl_dlvo *laws) {
    laws->pair_range = 1 + (laws->hamaker > 0 ? range_of(laws, twin_attraction) / 2 : 0);
    laws->wall_range = laws->hamaker > 0 ? range_of(laws, wall_attraction) : 0;
}

/* The reach is half the distance at which two like spheres are down to the tolerance. Unlike ones
 * are then below it at the sum of their reaches. Newton's method climbs to it from contact. */
ekl_traits ekl_dlvo_traits(const ekl_dlvo *laws, double amplitude, double radius) {
    const double at_contact = amplitude * amplitude / (2 * radius * laws->tolerance);
    double gap = 0, step = at_contact > 1 ? INFINITY : 0;
    while (step > 1e-9 * (gap + radius)) {
        const double excess = log(at_contact / (1 + gap / (2 * radius))) - laws->kappa * gap;
        step = excess / (laws->kappa + 1 / (gap + 2 * radius));
        gap += step;
    }
    return (ekl_traits){.amplitude = amplitude, .radius = radius, .reach = radius + gap / 2};
}

ekl_interaction ekl_dlvo_pair(const ekl_dlvo *laws, ekl_traits a, ekl_traits b, double gap) {
    const ekl_simd distance = ekl_splat(a.radius + b.radius + gap);
    return first_lane(
        ekl_pair_terms(laws, ekl_in_all_lanes(a), ekl_in_all_lanes(b), distance, 1 / distance));
}

static double screened_wall_range(const ekl_dlvo *laws, double strength) {
    return fabs(strength) > laws->tolerance ? log(fabs(strength) / laws->tolerance) / laws->kappa
                                            : 0;
}

double ekl_dlvo_wall_range(const ekl_dlvo *laws, ekl_traits sphere, double wall) {
    return fmax(screened_wall_range(laws, sphere.amplitude * wall),
                laws->wall_range * sphere.radius);
}

ekl_interaction ekl_dlvo_wall(const ekl_dlvo *laws, ekl_traits sphere, double wall, double gap) {
    const double strength = sphere.amplitude * wall, range = laws->wall_range * sphere.radius;
    const double held = fmax(gap, laws->contact_gap);
    const ekl_simd none = ekl_splat(0), width = ekl_splat(gap), overlap = ekl_max(-width, none);
    ekl_terms sum = {none, none, none};
    ekl_add_contact(&sum, laws, overlap);
    ekl_add_law(&sum, width < screened_wall_range(laws, strength),
                ekl_screened(laws, ekl_splat(strength), width + overlap, none), overlap,
                ekl_splat(copysign(fmin(laws->tolerance, fabs(strength)), strength)));
    if (laws->hamaker > 0)
        ekl_add_law(&sum, width < range, wall_attraction(laws, sphere.radius, held), held - width,
                    wall_attraction(laws, sphere.radius, range).energy);
    return first_lane(sum);
}
