#include "solver/scene.h"
#include "support/plain_fluid.h"

#include <pthread.h>

enum { STEPS_TAKEN = 60 }; /* in which the spheres take and leave dozens of cells */

static const description descriptions[] = {{.turns = 1},
                                           {.turns = 2},
                                           {.shift = {4, 7, 10}},
                                           {.shift = {-25, 131, -1}},
                                           {.reversed_species = true},
                                           {.log_scale = 3},
                                           {.log_scale = -2}};

START_TEST(the_description_does_not_matter) {
    scene plain = start_scene((description){0}), other = start_scene(descriptions[_i]);
    AT_MOST(difference_after(STEPS_TAKEN, &plain, &other), 1e-6);
}
END_TEST

START_TEST(the_chosen_time_step_follows_the_scale) {
    scene small = start_scene((description){0}), large = start_scene((description){.log_scale = 3});
    OK(ekl_solver_set_time_step(small.system.solver, 0));
    OK(ekl_solver_set_time_step(large.system.solver, 0));
    CLOSE(time_step_of(&large.system), 1e9 * time_step_of(&small.system), 1e-9);
    AT_MOST(difference_after(10, &small, &large), 1e-6);
}
END_TEST

START_TEST(a_shorter_time_step_gives_the_same_course) {
    scene coarse = start_scene((description){0}), fine = start_scene((description){0});
    OK(ekl_solver_set_time_step(fine.system.solver, coarse.system.time_step / 2));
    OK(ekl_solver_run(coarse.system.solver, 3e-9));
    OK(ekl_solver_run(fine.system.solver, 3e-9));
    CLOSE(time_of(&fine.system), time_of(&coarse.system), 1e-14);
    EKL_EACH_AXIS (axis)
        CLOSE(slip_of(&fine.system).at[axis], slip_of(&coarse.system).at[axis], 0.01);
    destroy_system(&coarse.system);
    destroy_system(&fine.system);
}
END_TEST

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

/* Reading results between the steps changes nothing either. */
START_TEST(single_steps_equal_one_run) {
    const description as = {.whole_cells = _i};
    scene whole = start_scene(as), single = start_scene(as);
    OK(ekl_solver_step(whole.system.solver, STEPS_TAKEN));
    for (int step = 0; step < STEPS_TAKEN; step++) {
        OK(ekl_solver_step(single.system.solver, 1));
        OK(ekl_solver_step(single.system.solver, 0));
        if (step % 7 == 0) {
            free(state_of(&single));
            momentum_of(&single.system);
            diagnostic_of(&single.system, EKL_DIAGNOSTIC_MACH_NUMBER);
        }
    }
    AT_MOST(difference_between(&whole, &single), 0);
}
END_TEST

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

/* The force and the torque on a fixed, charged sphere in a field. */
static void pull_at(ekl_vec3 position, double pull[6]) {
    test_system system = water_cube(12);
    set_pace(&system, 2e-11, 1);
    add_salt(&system, 2);
    add_sphere(&system, position, 2.9 * NM);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    charge_spheres(&system, 10);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 2e6, 3e6}));
    OK(ekl_solver_step(system.solver, 20));
    ekl_vec_to(vector_of(system.spheres, EKL_PARTICLE_FORCE), pull);
    ekl_vec_to(ekl_scale(1 / NM, vector_of(system.spheres, EKL_PARTICLE_TORQUE)), pull + 3);
    destroy_system(&system);
}

static const ekl_vec3 corners[] = {{{0, 0, 0}},
                                   {{-1e-25, -1e-25, -1e-25}},
                                   {{12 * NM, 12 * NM, 12 * NM}},
                                   {{-0.0, 12 * NM, 1e-25}},
                                   {{-1200 * NM, 36 * NM, 0}}};

START_TEST(a_corner_of_the_box_is_like_any_other_place) {
    double middle[6], corner[6];
    pull_at(ekl_vec(6 * NM, 6 * NM, 6 * NM), middle);
    pull_at(corners[_i], corner);
    AT_MOST(largest_difference(middle, corner, 6), 1e-6 * largest_magnitude(middle, 6));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_description_does_not_matter, 0, COUNT(descriptions));
    tcase_add_test(tests, the_chosen_time_step_follows_the_scale);
    tcase_add_test(tests, a_shorter_time_step_gives_the_same_course);
    tcase_add_loop_test(tests, instruction_sets_differ_by_round_off, 0, instruction_set_count());
#ifdef _OPENMP
    tcase_add_loop_test(tests, threads_change_no_bit, 2, 4);
#endif
    tcase_add_loop_test(tests, single_steps_equal_one_run, 0, 2);
    tcase_add_test(tests, separate_lattices_run_in_separate_threads);
    tcase_add_loop_test(tests, a_corner_of_the_box_is_like_any_other_place, 0, COUNT(corners));
}
