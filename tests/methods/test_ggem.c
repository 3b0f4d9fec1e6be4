/* The mobility, the electrostatics and the noise of ggem, against independent sums. */
#include "support/beads.h"
#include "support/plain_fluid.h"

static const struct {
    bead_cloud cloud;
    double tolerance;
} cases[] = {
    {{{16, 16, 16}, 1, 6, 1, 1}, 1e-3},    {{{9, 14, 31}, 1.3, 6, 1, 1}, 1e-5},
    {{{12, 10, 18}, 1, 5, 1, 1}, 1e-8},    {{{36, 24, 30}, 0.3, 5, 1, 1}, 1e-6}, /* all global */
    {{{5, 4, 6}, 4, 6, 1, 1}, 1e-4},                                             /* mostly local */
    {{{1, 8, 7}, 3, 4, 1, 1}, 1e-4},       {{{14, 12, 16}, 1, 6, 2, 2.5}, 1e-6}, /* two sizes */
    {{{12, 12, 12}, 1, 20, 20, 1.6}, 1e-4}};                                     /* a blend */

START_TEST(the_mobility_meets_its_tolerance) {
    const double tolerance = cases[_i / 2].tolerance;
    AT_MOST(mobility_error(cases[_i / 2].cloud, (ekl_kernel)(_i % 2), tolerance), tolerance);
}
END_TEST

/* The tolerances take in each width of window that has loops of its own. */
START_TEST(each_instruction_set_gives_the_same_symmetric_mobility) {
    enum { BEADS = 11, SIZE = 3 * BEADS };
    test_system system = bead_system((bead_cloud){{14, 12, 17}, 1.5, BEADS, 1, 1});
    start_ggem(&system, (ekl_kernel)(_i % 2), (double[]){5e-3, 1e-4, 1e-5, 1e-6, 1e-8}[_i / 2]);
    double *widest = mobility_matrix(&system, BEADS);
    for (int set = 0; set < instruction_set_count(); set++) {
        OK(ekl_solver_set_instruction_set(system.solver, (ekl_instruction_set)set));
        double *matrix = mobility_matrix(&system, BEADS), difference = 0;
        for (int i = 0; i < SIZE * SIZE; i++)
            difference += fabs(matrix[i] - widest[i % SIZE * SIZE + i / SIZE]);
        AT_MOST(difference, 1e-11 * widest[0]);
        free(matrix);
    }
    free(widest);
    destroy_system(&system);
}
END_TEST

START_TEST(the_electrostatics_meet_their_tolerance) {
    bead_cloud cloud = cases[_i].cloud;
    cloud.count -= cloud.count % 2;
    AT_MOST(coulomb_error(cloud, cases[_i].tolerance), cases[_i].tolerance);
}
END_TEST

START_TEST(beads_in_a_cube_have_hasimotos_mobility) {
    const pair_mobility soft = measure_pair(EKL_KERNEL_SOFT, 16, 1e-7);
    CLOSE(soft.own, 1 - 2.837297 / 20, 1e-6);
    CLOSE(soft.along, 0.357379, 2e-6);
    CLOSE(soft.across, 0.127679, 5e-6);
    CLOSE(measure_pair(EKL_KERNEL_RPY, 16, 1e-7).own, 1 - 2.837297 / 20 + 4 * EKL_PI / 3 / 8000,
          1e-6);
}
END_TEST

START_TEST(rock_salt_has_its_madelung_constant) {
    CLOSE(measure_madelung(4, 12, 1e-7), 1.747564594633, 1e-7);
}
END_TEST

/* Cholesky's factor exists just if the matrix is positive definite. */
START_TEST(a_heap_of_overlapping_beads_has_a_positive_mobility) {
    enum { BEADS = 12, SIZE = 3 * BEADS };
    test_system system = bead_system((bead_cloud){{12, 12, 12}, 1, BEADS, 3, 2});
    double places[SIZE];
    uint64_t state = 5;
    for (int i = 0; i < SIZE; i++)
        places[i] = random_between(&state, -1.5 * NM, 1.5 * NM);
    OK(ekl_particles_set(system.spheres, EKL_PARTICLE_POSITION, places, SIZE));
    start_ggem(&system, (ekl_kernel)_i, 1e-7);
    double *m = mobility_matrix(&system, BEADS);
    for (int pivot = 0; pivot < SIZE; pivot++) {
        ck_assert_double_gt(m[pivot * SIZE + pivot], 0);
        for (int row = pivot + 1; row < SIZE; row++) {
            const double factor = m[row * SIZE + pivot] / m[pivot * SIZE + pivot];
            for (int column = pivot; column < SIZE; column++)
                m[row * SIZE + column] -= factor * m[pivot * SIZE + column];
        }
    }
    free(m);
    destroy_system(&system);
}
END_TEST

/* The noise takes one way for one size and another for several, whatever the kernel. */
START_TEST(displacements_have_the_covariance_of_the_mobility) {
    static const bead_cloud clouds[] = {{{6, 7, 8}, 1.6, 4, 1, 1}, {{6, 7, 8}, 1.6, 4, 2, 1.5}};
    const noise_scores scores = measure_noise(clouds[_i], (ekl_kernel)_i, 3000);
    AT_MOST(scores.covariance, 4);
    AT_MOST(scores.mean, 4);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_mobility_meets_its_tolerance, 0, 2 * COUNT(cases));
    tcase_add_loop_test(tests, each_instruction_set_gives_the_same_symmetric_mobility, 0, 10);
    tcase_add_loop_test(tests, the_electrostatics_meet_their_tolerance, 0, COUNT(cases));
    tcase_add_test(tests, beads_in_a_cube_have_hasimotos_mobility);
    tcase_add_test(tests, rock_salt_has_its_madelung_constant);
    tcase_add_loop_test(tests, a_heap_of_overlapping_beads_has_a_positive_mobility, 0, 2);
    tcase_add_loop_test(tests, displacements_have_the_covariance_of_the_mobility, 0, 2);
}
