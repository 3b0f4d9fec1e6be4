/* Solutes while two spheres are pressed onto each other and the floor, and pulled off again. */
#include "support/crowds.h"

#include <stdbool.h>

static const double RADIUS = 2.5, SALT = 5;

typedef struct {
    double lowest, highest; /* concentration in any open cell */
    double drift;           /* of the amount, relatively */
} extremes;

static void watch(const test_system *system, ekl_species *species, double amount, extremes *seen) {
    double *c = concentration_of(system, species);
    double *solid = field_of(system, EKL_FIELD_SOLID_FRACTION);
    for (size_t i = 0; i < system->cells; i++)
        if (solid[i] < 1) {
            seen->lowest = fmin(seen->lowest, c[i]);
            seen->highest = fmax(seen->highest, c[i]);
        }
    seen->drift = fmax(seen->drift, fabs(amount_of(species) / amount - 1));
    free(c);
    free(solid);
}

static extremes close_and_open(double charges, bool partial_volumes) {
    test_system system = floored_box(9, 18, EKL_FLOW_NO_SLIP);
    set_pace(&system, 2e-11, 1);
    add_salt(&system, SALT);
    const double positions[] = {0.2 * NM, 0.4 * NM, 3.1 * NM, 0.5 * NM, 0.3 * NM, 8.7 * NM};
    OK(ekl_particles_create(system.lattice, 2, positions, RADIUS * NM, &system.spheres));
    charge_spheres(&system, charges);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_partial_volumes(system.solver, partial_volumes));
    const double cations = amount_of(system.cation), anions = amount_of(system.anion);
    const double pull = stokes_force(&system, RADIUS, 0.03);
    const double forces[2][6] = {{0, 0, -pull, 0, 0, -pull}, {0, 0, pull / 2, 0, 0, pull}};
    extremes seen = {INFINITY, 0, 0};
    for (int opens = 0; opens < 2; opens++) {
        OK(ekl_particles_set(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, forces[opens], 6));
        for (int step = 0; step < (opens ? 800 : 600); step += 2) {
            OK(ekl_solver_step(system.solver, 2));
            watch(&system, system.cation, cations, &seen);
            watch(&system, system.anion, anions, &seen);
        }
        const double gap = -deepest_overlap(&system);
        ck_assert_msg(opens ? gap > 0.2 : fabs(gap) < 0.005, "the gap is %g R", gap);
    }
    destroy_system(&system);
    return seen;
}

START_TEST(ions_are_conserved_and_stay_positive) {
    const extremes seen = close_and_open(4, _i);
    AT_MOST(seen.drift, 1e-12);
    ck_assert_double_gt(seen.lowest, 0);
}
END_TEST

START_TEST(salt_does_not_pile_up_in_the_gaps) {
    const extremes seen = close_and_open(0, true);
    AT_MOST(seen.highest, 1.5 * SALT);
    AT_MOST(0.5 * SALT, seen.lowest);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, ions_are_conserved_and_stay_positive, 0, 2);
    tcase_add_test(tests, salt_does_not_pile_up_in_the_gaps);
}
