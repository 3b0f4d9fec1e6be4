/* Narrow gaps and many spheres. doc/validation.md describes each case. */
#include "validation/validation.h"

#include "support/crowds.h"

/* The grid's part of the drag depends on where the sphere is, so the worst of three places counts.
 */
static void approach_wall(double gap) {
    static const double places[][2] = {{0, 0}, {0.5, 0.5}, {0.4, 0.15}};
    const double radius = 8, exact = brenner_drag(gap);
    double worst = exact;
    for (int i = 0; i < COUNT(places); i++) {
        const ekl_vec3 centre = ekl_vec(places[i][0], places[i][1], radius * (1 + gap));
        const double drag = measure_approach(EKL_FLOW_NO_SLIP, 56, centre, radius);
        worst = fabs(drag - exact) > fabs(worst - exact) ? drag : worst;
    }
    report_close(worst, exact, 0.05, "drag over Stokes' at a gap of %g R", gap);
}

VALIDATION(brenner_narrow, "A sphere half a cell or less from a wall, against Brenner") {
    approach_wall(0.01);
    approach_wall(0.03);
    approach_wall(0.06);
}

VALIDATION(brenner_wide, "The same at up to two cells") {
    approach_wall(0.08);
    approach_wall(0.11);
    approach_wall(0.25);
}

VALIDATION(pair_approach, "Two spheres that approach each other, against Brenner") {
    static const double gaps[] = {0.01, 0.03, 0.05, 0.075, 0.1, 0.15, 0.25}; /* in radii */
    const double radius = 6;
    for (int i = 0; i < COUNT(gaps); i++) {
        const ekl_vec3 half = ekl_scale(radius * (1 + gaps[i] / 2) / 7, ekl_vec(2, -3, 6));
        report_close(measure_pair_approach(56, ekl_vec(0.3, 0, 0.1), half, radius),
                     mirror_drag(gaps[i] / 2), 0.05, "drag over Stokes' at a gap of %g R", gaps[i]);
    }
}

static void settle_crowd(int count, int steps) {
    const double radius = 2.5;
    const int side = (int)cbrt(count * 4 * EKL_PI / 3 * pow(radius, 3) / 0.3);
    test_system system = floored_box(side, side, EKL_FLOW_NO_SLIP);
    set_pace(&system, 1e-12, 1.0 / 6);
    add_crowd(&system, count, radius, 0);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE,
               ekl_vec(0, 0, -stokes_force(&system, radius, 0.05)));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    double deepest = 0;
    for (int step = 0; step < steps; step++) {
        OK(ekl_solver_step(system.solver, 1));
        deepest = fmax(deepest, deepest_overlap(&system));
    }
    report_at_most(deepest, 0.01, "deepest overlap in any step, over R");
    report_at_most(vector_of(system.spheres, EKL_PARTICLE_POSITION).z / (side * NM), 0.33,
                   "final mean height, over the box's (0.5 at first)");
    destroy_system(&system);
}

VALIDATION(sediment_64, "64 spheres at 30 % that are driven against a wall for 5000 steps") {
    settle_crowd(64, 5000);
}

VALIDATION(sediment_500, "500 spheres at 30 % that are driven against a wall for 10 000 steps") {
    settle_crowd(500, 10000);
}
