/* What every method keeps, and what none depends on, in random systems. */
#include "support/blueprints.h"

#include <stdio.h>

static readings run_from(const blueprint *plan, viewpoint view) {
    test_system system = build(plan, view, NULL);
    OK(ekl_solver_step(system.solver, steps_for(plan)));
    const readings found = observe(&system, plan, view);
    destroy_system(&system);
    return found;
}

static void assert_no_matter(int seed, const blueprint *plan, const readings *plain, viewpoint view,
                             double tolerance, const char *what) {
    char context[100];
    (void)snprintf(context, sizeof context, "seed %d, %s, %s", seed, flavour_names[plan->flavour],
                   what);
    readings other = run_from(plan, view);
    assert_readings_agree(&other, plain, tolerance, context);
    free_readings(&other);
}

/* Noise belongs to an axis, and in ggem to a cell, so here there is none. */
START_TEST(neither_the_origin_nor_the_order_of_the_axes_matters) {
    blueprint plan = draw_blueprint(_i);
    plan.has_noise = false;
    const double tolerance = tolerance_for(&plan);
    const viewpoint moved = {.shift = {_i % 7 - 3, 5 - 13 * (_i % 11), 1 + _i % 5}};
    const viewpoint permuted = {.permutation = 1 + _i % 5};
    readings plain = run_from(&plan, (viewpoint){0});
    assert_no_matter(_i, &plan, &plain, moved, tolerance, "moved");
    assert_no_matter(_i, &plan, &plain, permuted, tolerance, "permuted");
    free_readings(&plain);
}
END_TEST

START_TEST(neither_the_scale_nor_the_list_of_species_matters) {
    static const double log_scales[] = {3, -2, 0.7};
    const blueprint plan = draw_blueprint(_i);
    const viewpoint scaled = {.log_scale = log_scales[_i % COUNT(log_scales)]};
    const viewpoint relisted = {.reverses_species = true, .splits_species = _i / FLAVOURS % 2};
    readings plain = run_from(&plan, (viewpoint){0});
    assert_no_matter(_i, &plan, &plain, scaled, ROUND_OFF, "scaled");
    if (plan.solute_count > 0)
        assert_no_matter(_i, &plan, &plain, relisted, ROUND_OFF, "other species");
    free_readings(&plain);
}
END_TEST

START_TEST(reading_between_single_steps_changes_no_bit) {
    const blueprint plan = draw_blueprint(_i);
    test_system system = build(&plan, (viewpoint){0}, NULL);
    for (int step = 0; step < steps_for(&plan); step++) {
        readings unused = step % 4 < 2 ? read_everything(system.solver) : (readings){0};
        free_readings(&unused);
        OK(ekl_solver_step(system.solver, 1));
        OK(ekl_solver_step(system.solver, 0));
    }
    readings found = observe(&system, &plan, (viewpoint){0});
    assert_no_matter(_i, &plan, &found, (viewpoint){0}, 0, "in one run");
    free_readings(&found);
    destroy_system(&system);
}
END_TEST

static readings amounts_in(const test_system *system, const blueprint *plan) {
    readings all = {0};
    for (int i = 0; i < plan->solute_count; i++) {
        ekl_species *species;
        OK(ekl_lattice_get_species(system->lattice, (size_t)i, &species));
        *add_reading(&all, "amount", 1, 0) = amount_of(species);
    }
    return all;
}

/* Of the methods that move them. */
START_TEST(amounts_are_kept) {
    const blueprint plan = draw_blueprint(_i * FLAVOURS + (_i % 2 ? IONIC_GGEM : LINK_FLUX));
    test_system system = build(&plan, (viewpoint){0}, NULL);
    readings before = amounts_in(&system, &plan);
    OK(ekl_solver_step(system.solver, 2 * steps_for(&plan)));
    readings after = amounts_in(&system, &plan);
    assert_readings_agree(&after, &before, 1e-12, flavour_names[plan.flavour]);
    free_readings(&before), free_readings(&after);
    destroy_system(&system);
}
END_TEST

static ekl_vec3 sum_over_spheres(const test_system *system, const blueprint *plan,
                                 ekl_particle_property property) {
    ekl_vec3 sum = {0};
    for (int i = 0; i < plan->sphere_count; i++) {
        ekl_particles *set;
        OK(ekl_lattice_get_particle_set(system->lattice, (size_t)i, &set));
        sum = ekl_add(sum, vector_of(set, property));
    }
    return sum;
}

/* The mean force on all that has inertia, beyond the external ones, which point-lb's backflow
 * cancels. The solvent of langevin and ggem is a sink, and there it is that among the spheres. */
static ekl_vec3 stray_force(const test_system *system, const blueprint *plan) {
    const ekl_vec3 before = momentum_of(system);
    OK(ekl_solver_step(system->solver, 2 * steps_for(plan)));
    if (!is_resolved(plan->flavour) && plan->flavour != POINT_LB)
        return sum_over_spheres(system, plan, EKL_PARTICLE_FORCE);
    ekl_vec3 force = ekl_scale(1 / time_of(system), ekl_sub(momentum_of(system), before));
    if (is_resolved(plan->flavour))
        force = ekl_sub(force, sum_over_spheres(system, plan, EKL_PARTICLE_EXTERNAL_FORCE));
    return force;
}

/* A field pushes screened points through their solvent, and ggem's ions push its beads. */
START_TEST(a_neutral_periodic_box_keeps_its_momentum) {
    blueprint plan = draw_blueprint(_i / IONIC_GGEM * FLAVOURS + _i % IONIC_GGEM);
    plan.closed_axis = NO_AXIS;
    plan.grain_radius = 0;
    if (plan.flavour == LANGEVIN || plan.flavour == SCREENED_GGEM)
        plan.field = ekl_vec(0, 0, 0);
    test_system system = build(&plan, (viewpoint){0}, NULL);
    AT_MOST(ekl_norm(stray_force(&system, &plan)) / 1e-11, 1e-10);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    add_seeded_test(tests, neither_the_origin_nor_the_order_of_the_axes_matters, 2 * FLAVOURS);
    add_seeded_test(tests, neither_the_scale_nor_the_list_of_species_matters, 2 * FLAVOURS);
    add_seeded_test(tests, reading_between_single_steps_changes_no_bit, FLAVOURS);
    add_seeded_test(tests, amounts_are_kept, 12);
    add_seeded_test(tests, a_neutral_periodic_box_keeps_its_momentum, 2 * FLAVOURS);
}
