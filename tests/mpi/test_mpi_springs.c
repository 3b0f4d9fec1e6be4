/* Chains on a split grid, against one process. */
#include "mpi/shared_folder.h"
#include "support/beads.h"

enum { CHAINS = 4, BEADS = 12, SPRINGS = CHAINS * (BEADS - 1) + 1 };

/* Straight chains that cross every face, and a long spring from one to an anchor in a second set.
 */
static test_system chains_on(cut how) {
    test_system system = {.lattice = new_cut_lattice(how, 18, 16, 21, 2 * NM)};
    double positions[CHAINS][BEADS][3];
    for (int chain = 0; chain < CHAINS; chain++)
        for (int bead = 0; bead < BEADS; bead++)
            EKL_EACH_AXIS (axis)
                positions[chain][bead][axis] =
                    (axis == chain % 3 ? 2.6 * bead - 9 : 6.0 * chain) * NM;
    OK(ekl_particles_create(system.lattice, (size_t)CHAINS * BEADS, **positions, NM,
                            &system.spheres));
    OK(ekl_particles_join(system.spheres, BEADS, EKL_SPRING_FENE, 2e-3, 0, 6 * NM));
    OK(ekl_particles_create(system.lattice, 1, (double[]){3 * NM, 9 * NM, 14 * NM}, NM, NULL));
    OK(ekl_lattice_add_springs(system.lattice, 1, (int64_t[]){(int64_t)CHAINS * BEADS, 0},
                               EKL_SPRING_WORM_LIKE, NM, 0, 40 * NM));
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(2e-11, -2e-11, 2e-11));
    return system;
}

static void assert_springs_agree(const test_system runs[2]) {
    double vectors[2][3 * SPRINGS], tensions[2][SPRINGS], energies[2];
    int64_t pairs[2][2 * SPRINGS];
    for (int i = 0; i < 2; i++) {
        OK(ekl_lattice_get_spring_vectors(runs[i].lattice, vectors[i], COUNT(*vectors)));
        OK(ekl_lattice_get_spring_tensions(runs[i].lattice, tensions[i], COUNT(*tensions)));
        OK(ekl_lattice_get_spring_pairs(runs[i].lattice, pairs[i], COUNT(*pairs)));
        OK(ekl_solver_get_potential_energy(runs[i].solver, &energies[i]));
    }
    assert_arrays_agree("vectors", vectors[0], vectors[1], COUNT(*vectors), 1e-8);
    assert_arrays_agree("tensions", tensions[0], tensions[1], SPRINGS, 1e-8);
    assert_arrays_agree("energy", &energies[0], &energies[1], 1, 1e-8);
    ck_assert_mem_eq(pairs[0], pairs[1], sizeof *pairs);
}

/* Far enough for most beads to change rank. */
static void shift(const test_system *system) {
    double positions[3 * CHAINS * BEADS];
    OK(ekl_particles_get(system->spheres, EKL_PARTICLE_POSITION, positions, COUNT(positions)));
    for (int i = 0; i < COUNT(positions); i++)
        positions[i] += 5 * NM;
    OK(ekl_particles_set(system->spheres, EKL_PARTICLE_POSITION, positions, COUNT(positions)));
}

START_TEST(chains_take_the_same_path) {
    const bool is_ggem = _i % 2;
    test_system runs[] = {chains_on((cut)(_i / 2)), chains_on(NOT_CUT)};
    for (int i = 0; i < 2; i++) {
        start_solver(&runs[i], is_ggem ? EKL_METHOD_GGEM : EKL_METHOD_LANGEVIN);
        OK(ekl_solver_step(runs[i].solver, is_ggem ? 3 : 30));
        shift(&runs[i]);
        OK(ekl_solver_step(runs[i].solver, is_ggem ? 3 : 30));
    }
    assert_springs_agree(runs);
    for (int i = 0; i < 2; i++)
        destroy_system(&runs[i]);
}
END_TEST

START_TEST(all_ranks_hear_of_an_overstretched_spring) {
    test_system system = chains_on(CUT_FREELY);
    OK(ekl_lattice_add_springs(system.lattice, 1, (int64_t[]){1, 5}, EKL_SPRING_FENE, 1e-3, 0,
                               9 * NM));
    start_solver(&system, EKL_METHOD_LANGEVIN);
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_UNSTABLE, "particles 1 and 5");
    destroy_system(&system);
}
END_TEST

START_TEST(pair_corrections_and_shear_agree) {
    test_system runs[] = {chains_on((cut)_i), chains_on(NOT_CUT)};
    const double waves[9] = {0, 1, 0, 0, 0, 2, 3, 0, 0};
    double speeds[2][3];
    for (int i = 0; i < 2; i++) {
        start_ggem(&runs[i], EKL_KERNEL_RPY, 1e-3);
        OK(ekl_solver_set_pair_corrections(runs[i].solver, true));
        OK(ekl_solver_get_settling_velocity(runs[i].solver, (double[]){1, 2, 3}, speeds[i]));
        OK(ekl_solver_set_pair_corrections(runs[i].solver, false));
        OK(ekl_solver_set_imposed_flow(runs[i].solver, EKL_IMPOSED_WAVES, waves, 9));
        OK(ekl_solver_step(runs[i].solver, 2));
    }
    assert_arrays_agree("the settling velocity", speeds[0], speeds[1], 3, 1e-10);
    assert_springs_agree(runs);
    for (int i = 0; i < 2; i++)
        destroy_system(&runs[i]);
}
END_TEST

static void assert_lines_are_serial(const test_system *system) {
    ekl_solver *serial;
    OK(ekl_solver_write_springs(system->solver, "split.vtp"));
    if (world_rank() > 0)
        return;
    OK(ekl_solver_load("run.ekl", &serial));
    OK(ekl_solver_write_springs(serial, "serial.vtp"));
    OK(ekl_solver_destroy(serial));
    assert_same_files("split.vtp", "serial.vtp");
}

START_TEST(a_checkpoint_goes_on_with_another_cut) {
    test_system runs[2] = {chains_on(CUT_ACROSS_Y)};
    enter_shared_folder();
    start_solver(&runs[0], EKL_METHOD_LANGEVIN);
    OK(ekl_solver_step(runs[0].solver, 10));
    OK(ekl_solver_save(runs[0].solver, "run.ekl"));
    assert_lines_are_serial(&runs[0]);
    OK(ekl_solver_load_distributed(MPI_Comm_c2f(MPI_COMM_WORLD), blocks_of(CUT_ACROSS_Z), "run.ekl",
                                   &runs[1].solver));
    OK(ekl_solver_get_lattice(runs[1].solver, &runs[1].lattice));
    for (int i = 0; i < 2; i++)
        OK(ekl_solver_step(runs[i].solver, 20));
    assert_springs_agree(runs);
    OK(ekl_solver_destroy(runs[1].solver));
    destroy_system(&runs[0]);
    leave_shared_folder();
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_checkpoint_goes_on_with_another_cut);
    tcase_add_loop_test(tests, pair_corrections_and_shear_agree, 0, CUTS);
    tcase_add_loop_test(tests, chains_take_the_same_path, 0, 2 * CUTS);
    tcase_add_test(tests, all_ranks_hear_of_an_overstretched_spring);
}
