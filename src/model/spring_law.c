#include "model/spring_law.h"

#include <math.h>

static double slack_of(const ekl_spring *spring) {
    return spring->max_length - spring->rest_length;
}

static double stiffness_at_rest(const ekl_spring *spring, double kt) {
    return spring->law == EKL_SPRING_WORM_LIKE ? 1.5 * kt / (spring->constant * slack_of(spring))
                                               : spring->constant;
}

/* Each result is its harmonic value times a function of this. */
static double share_used(const ekl_spring *spring, double length) {
    return spring->law == EKL_SPRING_HARMONIC || length < spring->rest_length
               ? 0
               : (length - spring->rest_length) / slack_of(spring);
}

ekl_spring_response ekl_spring_respond(const ekl_spring *spring, double kt, double length) {
    const double k = stiffness_at_rest(spring, kt), x = share_used(spring, length);
    const double linear = k * (length - spring->rest_length);
    if (spring->law == EKL_SPRING_WORM_LIKE) {
        const double y = 1 / (1 - x);
        return (ekl_spring_response){linear * (4 + (2 - x) * y * y) / 6, k * (2 + y * y * y) / 3};
    }
    const double y = 1 / (1 - x * x);
    return (ekl_spring_response){linear * y, k * (1 + x * x) * y * y};
}

double ekl_spring_energy(const ekl_spring *spring, double kt, double length) {
    const double stretch = length - spring->rest_length, x = share_used(spring, length);
    const double harmonic = stiffness_at_rest(spring, kt) * stretch * stretch / 2;
    if (spring->law == EKL_SPRING_WORM_LIKE)
        return harmonic * (2 + 1 / (1 - x)) / 3;
    return x * x > 0 ? harmonic * -log1p(-x * x) / (x * x) : harmonic;
}

/* FENE has <r^2> = 3 kT / (k + 5 kT / slack^2). */
double ekl_spring_thermal_stiffness(const ekl_spring *spring, double kt) {
    return stiffness_at_rest(spring, kt) + 5 * kt / slack_of(spring) / slack_of(spring);
}
