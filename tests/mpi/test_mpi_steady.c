/* Steady states and their coefficients, split and serial. */
#include "mpi/ranks.h"

#include "support/surfaces.h"

/* Multigrid differs with the cut, so the two searches take different ways to the same state. */
static const double STEADY = 1e-8, TOLERANCE = 1e-6;

static test_system salt_water(cut how) {
    test_system system = {.shape = {12, 16, 12}, .cells = (size_t)12 * 16 * 12, .spacing = NM};
    system.lattice = new_cut_lattice(how, 12, 16, 12, NM);
    add_salt(&system, 5);
    return system;
}

/* A free sphere with acid sites lies over the seams. */
static test_system colloid(cut how, ekl_method method) {
    test_system system = salt_water(how);
    add_sphere(&system, ekl_vec(5.7 * NM, 8.2 * NM, 0.3 * NM), 3 * NM);
    if (method == EKL_METHOD_LINK_FLUX) {
        OK(ekl_particles_set_regulation(system.spheres, system.cation, 2e17, -1, 10));
        OK(ekl_lattice_neutralize(system.lattice, system.cation));
    } else {
        set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.03);
    }
    start_solver(&system, method);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, -2e6, 3e6}));
    return system;
}

/* Rubble with sealed pores, between reservoirs. */
static test_system sample(cut how) {
    test_system system = salt_water(how);
    set_reservoirs(&system, 1, EKL_FLOW_OPEN);
    const int rubble = add_rubble(&system, 0.5, 0);
    OK(ekl_surface_set_charge_density(system.lattice, rubble, -2e-3));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    return system;
}

static void destroy_both(test_system systems[2]) {
    destroy_system(&systems[0]);
    destroy_system(&systems[1]);
}

START_TEST(a_sphere_has_the_serial_steady_state_and_steps_on_from_it) {
    const ekl_method method = _i < CUTS ? EKL_METHOD_LINK_FLUX : EKL_METHOD_POISSON_BOLTZMANN;
    test_system systems[2] = {colloid(_i % CUTS, method), colloid(NOT_CUT, method)};
    double mobility[2];
    for (int i = 0; i < 2; i++)
        OK(ekl_solver_find_mobility(systems[i].solver, systems[i].spheres, STEADY, mobility + i,
                                    1));
    CLOSE(mobility[0], mobility[1], TOLERANCE);
    for (int i = 0; i < 2; i++)
        OK(ekl_solver_step(systems[i].solver, 3));
    double *flows[2] = {field_of(&systems[0], EKL_FIELD_VELOCITY),
                        field_of(&systems[1], EKL_FIELD_VELOCITY)};
    assert_arrays_agree("velocity", flows[0], flows[1], 3 * systems[0].cells, TOLERANCE);
    CLOSE(amount_of(systems[0].cation), amount_of(systems[1].cation), TOLERANCE);
    free(flows[0]), free(flows[1]);
    destroy_both(systems);
}
END_TEST

START_TEST(a_sample_has_the_serial_transport_matrix) {
    test_system systems[2] = {sample(_i), sample(NOT_CUT)};
    double matrix[2][4];
    for (int i = 0; i < 2; i++)
        OK(ekl_solver_find_transport_matrix(systems[i].solver, 1, 1e-3, matrix[i]));
    for (int i = 0; i < 4; i++)
        CLOSE(matrix[0][i], matrix[1][i], 3e-3);
    CLOSE(amount_of(systems[0].anion), amount_of(systems[1].anion), TOLERANCE);
    destroy_both(systems);
}
END_TEST

static int cancel_on_the_last_rank(double fraction, void *context) {
    (void)fraction, (void)context;
    return world_rank() == world_size() - 1;
}

START_TEST(a_search_that_ends_early_keeps_the_amounts) {
    test_system system = colloid(CUT_FREELY, EKL_METHOD_LINK_FLUX);
    const double amount = amount_of(system.anion);
    REFUSED(ekl_solver_run_to_steady_state(system.solver, STEADY, 2), EKL_ERROR_CONVERGENCE, "2 ");
    OK(ekl_solver_set_progress_callback(system.solver, cancel_on_the_last_rank, NULL));
    REFUSED(ekl_solver_run_to_steady_state(system.solver, STEADY, 0), EKL_CANCELLED, "stopped");
    CLOSE(amount_of(system.anion), amount, 1e-13);
    OK(ekl_solver_step(system.solver, 1));
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_sphere_has_the_serial_steady_state_and_steps_on_from_it, 0,
                        CUTS + 1);
    tcase_add_test(tests, a_sample_has_the_serial_transport_matrix);
    tcase_add_test(tests, a_search_that_ends_early_keeps_the_amounts);
}
