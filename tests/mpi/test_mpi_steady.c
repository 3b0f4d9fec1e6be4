/* Steady states and their coefficients, split and serial. */
#include "mpi/ranks.h"

#include "support/surfaces.h"

/* Multigrid differs with the cut, so the two searches take different ways to the same state. */
static const double STEADY = 1e-8, TOLERANCE = 1e-6;

enum { NX = 10, NY = 12, NZ = 10, CELLS = NX * NY * NZ };

static test_system salt_water(cut how) {
    test_system system = {.shape = {NX, NY, NZ}, .cells = CELLS, .spacing = NM};
    system.lattice = new_cut_lattice(how, NX, NY, NZ, NM);
    add_salt(&system, 5);
    return system;
}

/* A free sphere with acid sites lies over the seams. */
static test_system colloid(cut how, ekl_method method) {
    test_system system = salt_water(how);
    add_sphere(&system, ekl_vec(4.7 * NM, 6.2 * NM, 0.3 * NM), 2.6 * NM);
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

typedef struct {
    double mobility, amount, flow[3 * CELLS];
} outcome;

static outcome settle_and_step(cut how, ekl_method method) {
    test_system system = colloid(how, method);
    outcome found;
    OK(ekl_solver_find_mobility(system.solver, system.spheres, STEADY, &found.mobility, 1));
    OK(ekl_solver_step(system.solver, 3));
    OK(ekl_solver_get_field(system.solver, EKL_FIELD_VELOCITY, found.flow, COUNT(found.flow)));
    found.amount = amount_of(system.cation);
    destroy_system(&system);
    return found;
}

/* One rank makes the serial search for all. */
START_TEST(a_sphere_has_the_serial_steady_state_and_steps_on_from_it) {
    const ekl_method method = _i ? EKL_METHOD_POISSON_BOLTZMANN : EKL_METHOD_LINK_FLUX;
    outcome serial = world_rank() == 0 ? settle_and_step(NOT_CUT, method) : (outcome){0};
    MPI_Bcast(&serial, sizeof serial, MPI_BYTE, 0, MPI_COMM_WORLD);
    for (cut how = CUT_FREELY; how < (_i || world_size() == 1 ? 1 : CUTS); how++) {
        const outcome split = settle_and_step(how, method);
        CLOSE(split.mobility, serial.mobility, TOLERANCE);
        assert_arrays_agree("velocity", split.flow, serial.flow, COUNT(split.flow), TOLERANCE);
        CLOSE(split.amount, serial.amount, TOLERANCE);
    }
}
END_TEST

/* Returns the amount of anions that is left. */
static double probe_sample(cut how, double matrix[4]) {
    test_system system = sample(how);
    OK(ekl_solver_find_transport_matrix(system.solver, 1, 1e-3, matrix));
    const double amount = amount_of(system.anion);
    destroy_system(&system);
    return amount;
}

START_TEST(a_sample_has_the_serial_transport_matrix) {
    double split[4], serial[4];
    const double amount = probe_sample(CUT_FREELY, split);
    if (world_rank() > 0)
        return;
    CLOSE(amount, probe_sample(NOT_CUT, serial), TOLERANCE);
    for (int i = 0; i < 4; i++)
        CLOSE(split[i], serial[i], 3e-3);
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
    tcase_add_loop_test(tests, a_sphere_has_the_serial_steady_state_and_steps_on_from_it, 0, 2);
    tcase_add_test(tests, a_sample_has_the_serial_transport_matrix);
    tcase_add_test(tests, a_search_that_ends_early_keeps_the_amounts);
}
