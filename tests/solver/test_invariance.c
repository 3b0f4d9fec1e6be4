/* The processor and the threads must not matter. */
#include "solver/scene.h"
#include "support/plain_fluid.h"

#include <pthread.h>

enum { STEPS_TAKEN = 60 }; /* in which the spheres take and leave dozens of cells */

START_TEST(instruction_sets_differ_by_round_off) {
    scene widest = start_scene((description){0}), other = start_scene((description){0});
    OK(ekl_solver_set_instruction_set(other.system.solver, _i));
    AT_MOST(difference_after(STEPS_TAKEN, &widest, &other), 1e-8);
}
END_TEST

#ifdef _OPENMP
START_TEST(threads_change_no_bit) {
    const description large = {.extra_cells = 48, .whole_cells = _i == 3};
    scene serial = start_scene(large), threaded = start_scene(large);
    OK(ekl_solver_set_threads(serial.system.solver, 1));
    OK(ekl_solver_set_threads(threaded.system.solver, _i));
    AT_MOST(difference_after(12, &serial, &threaded), 0);
}
END_TEST
#endif

static void *run_scene(void *solver) {
    return ekl_solver_step(solver, 20) == EKL_OK ? solver : NULL;
}

START_TEST(separate_lattices_run_in_separate_threads) {
    scene here = start_scene((description){0}), there = start_scene((description){0});
    pthread_t thread;
    void *result = NULL;
    ck_assert_int_eq(pthread_create(&thread, NULL, run_scene, there.system.solver), 0);
    const void *own = run_scene(here.system.solver);
    ck_assert_int_eq(pthread_join(thread, &result), 0);
    ck_assert(own && result);
    AT_MOST(difference_between(&here, &there), 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, instruction_sets_differ_by_round_off, 0, instruction_set_count());
#ifdef _OPENMP
    tcase_add_loop_test(tests, threads_change_no_bit, 2, 4);
#endif
    tcase_add_test(tests, separate_lattices_run_in_separate_threads);
}
