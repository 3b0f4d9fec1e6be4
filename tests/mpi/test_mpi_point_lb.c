/* point-lb and the settling study on a split grid, against one process. */
#include "mpi/shared_folder.h"
#include "support/settling.h"

enum { NX = 16, NY = 17, NZ = 18, SWARM = 40 };

typedef enum { MOVING, BETWEEN_WALLS, STEADY, SCENES } scene;

static test_system start(cut how, scene kind) {
    const double radius = SETTLING_CELL;
    test_system system = {.shape = {NX, NY, NZ}, .cells = NX * NY * NZ, .spacing = SETTLING_CELL};
    system.lattice = new_cut_lattice(how, NX, NY, NZ, SETTLING_CELL);
    for (int face = EKL_FACE_Z_LOW; kind == BETWEEN_WALLS && face <= EKL_FACE_Z_HIGH; face++)
        OK(ekl_face_set_flow(system.lattice, face, EKL_FLOW_NO_SLIP));
    add_silica(&system, ekl_vec(8, 0, 9), 1.25); /* where blocks meet */
    OK(ekl_particles_create_random(system.lattice, SWARM, &radius, 1, radius, 3, &system.spheres));
    set_scalar(system.spheres, EKL_PARTICLE_DENSITY, 3000);
    set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.03);
    start_settling(&system, ekl_scale(kind == STEADY ? 1e-3 : 5e3, ekl_vec(2, 3, -1)), 1,
                   kind == STEADY);
    OK(ekl_solver_set_debye_length(system.solver, SETTLING_CELL));
    OK(kind == STEADY ? ekl_solver_run_to_steady_state(system.solver, 1e-6, 10)
                      : ekl_solver_step(system.solver, 40));
    return system;
}

START_TEST(ranks_agree_with_one_process) {
    test_system serial = start(NOT_CUT, _i / CUTS), split = start(_i % CUTS, _i / CUTS);
    for (ekl_field field = EKL_FIELD_VELOCITY; field <= EKL_FIELD_PRESSURE; field++) {
        double *values = field_of(&split, field), *expected = field_of(&serial, field);
        assert_arrays_agree("field", values, expected, serial.cells * (field ? 1 : 3), 1e-10);
        free(values), free(expected);
    }
    for (int property = EKL_PARTICLE_POSITION; property <= EKL_PARTICLE_VELOCITY; property++) {
        double values[3 * SWARM], expected[3 * SWARM];
        OK(ekl_particles_get(split.spheres, property, values, COUNT(values)));
        OK(ekl_particles_get(serial.spheres, property, expected, COUNT(values)));
        assert_arrays_agree("particles", values, expected, COUNT(values), 1e-10);
    }
    assert_arrays_agree("mean flow", mean_flow_of(&split).at, mean_flow_of(&serial).at, 3, 1e-9);
    destroy_system(&split);
    destroy_system(&serial);
}
END_TEST

START_TEST(a_restart_is_exact) {
    enter_shared_folder();
    test_system system = start(CUT_FREELY, MOVING);
    ekl_solver *loaded;
    OK(ekl_solver_save(system.solver, "half.ekl"));
    OK(ekl_solver_load_mpi(MPI_COMM_WORLD, "half.ekl", &loaded));
    OK(ekl_solver_step(system.solver, 20));
    OK(ekl_solver_step(loaded, 20));
    OK(ekl_solver_save(system.solver, "whole.ekl"));
    OK(ekl_solver_save(loaded, "resumed.ekl"));
    assert_same_files("whole.ekl", "resumed.ekl");
    OK(ekl_solver_destroy(loaded));
    destroy_system(&system);
    leave_shared_folder();
}
END_TEST

START_TEST(a_study_does_not_depend_on_the_ranks) {
    double speeds[2], error;
    ekl_study *study;
    OK(ekl_study_create(&study));
    OK(ekl_study_set_size(study, 500, 2));
    for (int i = 0; i < 2; i++) {
        OK(ekl_study_run(study, 1e-7, 0, 0, (double[]){0.15}, 1));
        OK(ekl_study_get(study, EKL_STUDY_SPEED, &speeds[i], &error, 1));
        OK(ekl_study_set_mpi(study, MPI_COMM_WORLD));
    }
    CLOSE(speeds[1], speeds[0], 1e-10);
    BAD_ARGUMENT(ekl_study_run(study, world_rank() ? 1e-7 : -1, 0, 0, (double[]){0.15}, 1),
                 "radius");
    OK(ekl_study_destroy(study));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, ranks_agree_with_one_process, 0, SCENES * CUTS);
    tcase_add_test(tests, a_restart_is_exact);
    tcase_add_test(tests, a_study_does_not_depend_on_the_ranks);
}
