#include "support/voyage.h"

START_TEST(moving_spheres_lose_no_solute_and_no_momentum) {
    const losses worst = measure_losses(18, 4, _i % 2, _i / 2);
    AT_MOST(worst.amount, 1e-12);
    AT_MOST(worst.momentum, 1e-12);
    AT_MOST(worst.deficit, 0);
}
END_TEST

static const double peclet_numbers[] = {0.1, 1, 100};

START_TEST(a_carried_sphere_leaves_the_salt_uniform) {
    AT_MOST(measure_wake(14, 3.7, peclet_numbers[_i], true), 0.01);
}
END_TEST

/* The field pulls the sphere as hard as it pulls the ions the other way. */
START_TEST(a_neutral_box_does_not_accelerate) {
    test_system system = water_box(14, 15, 16, NM);
    set_pace(&system, 5e-11, 1);
    add_salt(&system, 3);
    add_sphere(&system, ekl_vec(0.3 * NM, 4.1 * NM, 15.8 * NM), 3.3 * NM);
    charge_spheres(&system, _i < 2 ? -15 : 0);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_partial_volumes(system.solver, _i % 2));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){3e6, -4e6, 0}));
    OK(ekl_solver_step(system.solver, 200));
    const double impulse = EKL_FARADAY_CONSTANT * amount_of(system.cation) * 5e6 * time_of(&system);
    AT_MOST(ekl_norm(momentum_of(&system)) / impulse, 1e-12);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, moving_spheres_lose_no_solute_and_no_momentum, 0, 4);
    tcase_add_loop_test(tests, a_carried_sphere_leaves_the_salt_uniform, 0, COUNT(peclet_numbers));
    tcase_add_loop_test(tests, a_neutral_box_does_not_accelerate, 0, 4);
}
