/* ggem in a nanopore on a split grid, against one process. */
#include "mpi/ranks.h"
#include "support/pores.h"

enum { BEADS = 4, SIZE = 3 * BEADS };

/* The beads are on both sides of the membrane, in the pore, and across a periodic face. */
static test_system nanopore_on(cut how, bool is_screened) {
    const double places[SIZE] = {4.1, 4.2, 8.1, 0.2, 7.9, 3, 3.7, 4.4, 10.3, 6, 2, 13.5};
    test_system system = {new_cut_lattice(how, 8, 8, 16, NM), .shape = {8, 8, 16},
                          .cells = (size_t)8 * 8 * 16, .spacing = NM};
    double positions[SIZE];
    for (int i = 0; i < SIZE; i++)
        positions[i] = NM * places[i];
    add_nanopore(&system, 2.6, 3.4, 0.2);
    OK(ekl_surface_set_charge_density(system.lattice, EKL_FIRST_WALL, -0.01));
    OK(ekl_particles_create(system.lattice, BEADS, positions, NM, &system.spheres));
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, -2 * EKL_ELEMENTARY_CHARGE);
    start_ggem(&system, is_screened ? EKL_KERNEL_SOFT : EKL_KERNEL_RPY, 1e-2);
    if (is_screened)
        OK(ekl_solver_set_debye_length(system.solver, NM));
    OK(ekl_solver_step(system.solver, 2));
    return system;
}

START_TEST(brownian_beads_take_the_same_path) {
    const bool is_screened = _i;
    test_system serial = {0};
    if (world_rank() == 0)
        serial = nanopore_on(NOT_CUT, is_screened);
    for (cut how = 0; how < CUTS; how++) {
        if (is_screened == (how == CUT_ACROSS_Y))
            continue;
        test_system split = nanopore_on(how, is_screened);
        assert_runs_agree(split.solver, serial.solver, 1e-6);
        destroy_system(&split);
    }
    destroy_system(&serial);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, brownian_beads_take_the_same_path, 0, 2);
}
