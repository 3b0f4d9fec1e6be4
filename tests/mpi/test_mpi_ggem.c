/* ggem on a split grid, against one process. */
#include "mpi/ranks.h"
#include "support/beads.h"

enum { BEADS = 40, SIZE = 3 * BEADS };

/* On the fine mesh soft beads of one radius have no local part, so only their windows need ghosts.
 */
static test_system beads_on(cut how, ekl_kernel kernel) {
    const bool is_rpy = kernel == EKL_KERNEL_RPY;
    const bead_cloud cloud = {{18, 16, 21}, is_rpy ? 1.2 : 0.7, BEADS, is_rpy ? 2 : 1, 1.3};
    test_system system = {.lattice = new_cut_lattice(how, 18, 16, 21, cloud.spacing * NM),
                          .cells = (size_t)18 * 16 * 21};
    add_beads(&system, cloud);
    if (is_rpy)
        alternate_charges(&system);
    start_ggem(&system, kernel, 1e-3);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){2e8, -1e8, 3e8}));
    return system;
}

static void assert_fields_agree(const test_system runs[2], ekl_field field, size_t length) {
    double *split = field_of(&runs[0], field), *serial = field_of(&runs[1], field);
    assert_arrays_agree("a field", split, serial, length, 1e-9);
    free(split), free(serial);
}

static void assert_results_agree(const test_system runs[2]) {
    double forces[2][SIZE], velocities[2][SIZE], energies[2], loads[SIZE];
    for (int i = 0; i < SIZE; i++)
        loads[i] = sin(i);
    for (int i = 0; i < 2; i++) {
        OK(ekl_solver_apply_mobility(runs[i].solver, loads, velocities[i], SIZE));
        OK(ekl_solver_get_electrostatic_forces(runs[i].solver, forces[i], SIZE));
        OK(ekl_solver_get_electrostatic_energy(runs[i].solver, &energies[i]));
    }
    assert_arrays_agree("mobility", velocities[0], velocities[1], SIZE, 1e-10);
    assert_arrays_agree("forces", forces[0], forces[1], SIZE, 1e-10);
    assert_arrays_agree("energy", &energies[0], &energies[1], 1, 1e-10);
    double positions[2][SIZE];
    for (int i = 0; i < 2; i++)
        OK(ekl_particles_get(runs[i].spheres, EKL_PARTICLE_POSITION, positions[i], SIZE));
    assert_arrays_agree("positions", positions[0], positions[1], SIZE, 1e-11);
    assert_fields_agree(runs, EKL_FIELD_VELOCITY, 3 * runs[0].cells);
    assert_fields_agree(runs, EKL_FIELD_POTENTIAL, runs[0].cells);
}

START_TEST(brownian_beads_take_the_same_path) {
    test_system runs[] = {beads_on((cut)(_i / 2), _i % 2), beads_on(NOT_CUT, _i % 2)};
    for (int i = 0; i < 2; i++)
        OK(ekl_solver_step(runs[i].solver, 5));
    assert_results_agree(runs);
    for (int i = 0; i < 2; i++)
        destroy_system(&runs[i]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, brownian_beads_take_the_same_path, 0, 2 * CUTS);
}
