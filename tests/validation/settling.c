/* point-lb, and the study of Jung et al. doc/settling.md describes each case. */
#include "validation/validation.h"

#include "support/settling.h"

static void report_lone(double radius, double viscosity, ekl_collision_rule rule) {
    const int side = 32;
    const double exact = hasimoto_speed(side, radius);
    double worst = exact;
    uint64_t state = 1;
    for (int i = 0; i < 16;
         i++) { /* a cell's corners, edges, faces and centre, and then anywhere */
        ekl_vec3 centre;
        EKL_EACH_AXIS (axis)
            centre.at[axis] = i < 8 ? 0.5 * (i >> axis & 1) : random_between(&state, 0, 1);
        const double speed = measure_lone_speed(side, centre, radius, viscosity, rule);
        worst = fabs(speed - exact) > fabs(worst - exact) ? speed : worst;
    }
    report_close(worst, exact, 0.01, "speed, R = %g, viscosity %.3g, %s", radius, viscosity,
                 rule == EKL_COLLISION_BGK ? "bgk" : "trt");
}

VALIDATION(point_hasimoto, "A lone point particle, at the worst of 16 places, against Hasimoto") {
    report_lone(1, 1.0 / 6, EKL_COLLISION_TRT);
    report_lone(1, 1.0 / 6, EKL_COLLISION_BGK);
    report_lone(1.25, 0.02, EKL_COLLISION_BGK);
    report_lone(1.25, 9, EKL_COLLISION_TRT);
    report_lone(0.2, 1, EKL_COLLISION_TRT);
}

VALIDATION(point_pairs,
           "Two point particles, at the worst of three bearings, against two spheres") {
    const ekl_vec3 lines[] = {ekl_vec(1, 0, 0), ekl_vec(0.6, 0, 0.8),
                              ekl_vec(2.0 / 3, 1.0 / 3, 2.0 / 3)};
    for (int i = 0; i < 2 * COUNT(exact_pair_speeds); i++) {
        const pair_speeds pair = exact_pair_speeds[i / 2];
        const double exact = i % 2 ? pair.across : pair.along;
        double worst = exact;
        for (int n = 0; n < COUNT(lines); n++) {
            const double speed = measure_pair_speed(64, lines[n], pair.distance, i % 2 == 0);
            worst = fabs(speed - exact) > fabs(worst - exact) ? speed : worst;
        }
        report_close(worst, exact, 0.02, "speed %s the line at r = %g R",
                     i % 2 ? "across" : "along", pair.distance);
    }
}

VALIDATION(jung_ordered, "10 000 spheres of 100 nm at a Debye length of 950 nm, against Jung") {
    const double fractions[] = {0.002, 0.004, 0.006, 0.008};
    ekl_study *study;
    OK(ekl_study_create(&study));
    OK(ekl_study_set_size(study, 10000, 2));
    OK(ekl_study_set_equilibration(study, 200, 0.3));
    OK(ekl_study_set_debye_length(study, 950 * NM));
    OK(ekl_study_set_hamaker(study, 2e-20));
    OK(ekl_study_run(study, 100 * NM, 0.05, 0, fractions, COUNT(fractions)));
    const fitted sigma = fit_prefactor(study, NAN, 3), slope = fit_prefactor(study, NAN, 1);
    headline(JUNG, "ς of the settling law 1 − ς·φ^⅓, at long range");
    report_close(sigma.value, 1.71, 0.1 / 1.71, "ς (± %.3f)", sigma.error);
    headline(JUNG, "K of the settling law 1 − K·φ, at long range");
    report_close(slope.value, 21.3, 0.1, "K (± %.1f)", slope.error);
    OK(ekl_study_destroy(study));
}

/* The reference is the continuum's pair mobility for Peskin's window, integrated over all pairs.
 * The slopes at two fractions are extrapolated to dilution. */
VALIDATION(point_hard_spheres, "The slope K of hard spheres, which have no near field as points") {
    const double fractions[] = {0.025, 0.05};
    double speeds[2], errors[2];
    ekl_study *study;
    OK(ekl_study_create(&study));
    OK(ekl_study_set_size(study, 500, 400));
    OK(ekl_study_run(study, 100 * NM, 0, 0, fractions, 2));
    OK(ekl_study_get(study, EKL_STUDY_SPEED, speeds, errors, 2));
    report_close(2 * (1 - speeds[0]) / fractions[0] - (1 - speeds[1]) / fractions[1], 4.5, 0.1,
                 "K (± %.2f)", hypot(2 * errors[0] / fractions[0], errors[1] / fractions[1]));
    OK(ekl_study_destroy(study));
}
