/* The ions of ggem on a split grid, against one process. */
#include "mpi/ranks.h"
#include "support/bead_clouds.h"

/* Gives the free energy. */
static double run_crowd(test_system *system, cut how, bool is_steady) {
    system->lattice = new_cut_lattice(how, 18, 16, 21, 0.55 * NM);
    start_ionic_crowd(system);
    OK(ekl_solver_step(system->solver, 4));
    if (is_steady)
        OK(ekl_solver_run_to_steady_state(system->solver, 1e-8, 0));
    double energy = 0;
    OK(ekl_solver_get_electrostatic_energy(system->solver, &energy));
    return energy;
}

START_TEST(beads_and_clouds_are_those_of_one_process) {
    const bool is_steady = _i == CUTS;
    const double tolerance = is_steady ? 1e-6 : 1e-10;
    test_system split = {0}, serial = {0};
    const double energy = run_crowd(&split, (cut)(_i % CUTS), is_steady);
    if (world_rank() == 0)
        CLOSE(energy, run_crowd(&serial, NOT_CUT, is_steady), tolerance);
    assert_runs_agree(split.solver, serial.solver, tolerance);
    destroy_system(&split);
    destroy_system(&serial);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, beads_and_clouds_are_those_of_one_process, 0, CUTS + 1);
}
