/* ggem between walls of any shape. */
#include "coupling/beads/ggem.h"
#include "solver/solver.h"
#include "support/pores.h"
#include "support/scratch_files.h"
#include "support/surfaces.h"

static void assert_close(pore_result result, double tolerance) {
    CLOSE(result.measured, result.expected, tolerance);
}

START_TEST(a_bead_has_the_drag_of_a_cavity_and_of_a_tube) {
    assert_close(_i ? measure_tube(5, 0.2) : measure_cavity(5, 0.2), 0.02);
}
END_TEST

START_TEST(a_finer_mesh_takes_few_more_iterations) {
    const int coarse = measure_cavity(4, 0.2).iterations, fine = measure_cavity(8, 0.2).iterations;
    ck_assert_int_gt(fine, 0);
    ck_assert_int_lt(fine, 2L * coarse);
}
END_TEST

START_TEST(flows_carry_a_bead) {
    assert_close(measure_duct_flow(12), 0.02);
    assert_close(measure_tube_flow(6), 0.02);
    assert_close(measure_tube_osmosis(6), 0.03);
}
END_TEST

START_TEST(a_charge_feels_its_image_in_a_cavity) {
    assert_close(measure_cavity_image(8), 0.05);
}
END_TEST

/* Elimination leaves positive pivots. */
START_TEST(the_mobility_is_symmetric_and_definite_at_contact) {
    enum { SIZE = 9 };
    test_system system = cornered_beads((ekl_kernel)_i, 1e-6);
    double *matrix = mobility_matrix(&system, 3);
    const double stokes = 1 / (6 * EKL_PI * WATER_VISCOSITY * NM);
    for (int i = 0; i < SIZE * SIZE; i++)
        AT_MOST(fabs(matrix[i] - matrix[i % SIZE * SIZE + i / SIZE]), 1e-6 * stokes);
    for (int pivot = 0; pivot < SIZE; pivot++) {
        const double *row = matrix + (size_t)pivot * SIZE;
        ck_assert(row[pivot] > 0.01 * stokes && row[pivot] < 0.6 * stokes);
        for (int i = pivot + 1; i < SIZE; i++)
            for (int j = SIZE - 1; j >= pivot; j--)
                matrix[i * SIZE + j] -= matrix[i * SIZE + pivot] * row[j] / row[pivot];
    }
    free(matrix);
    destroy_system(&system);
}
END_TEST

START_TEST(the_noise_matches_the_mobility) {
    const noise_scores scores = score_noise(cornered_beads((ekl_kernel)_i, 1e-2), 3, 150);
    AT_MOST(scores.covariance, 4);
    AT_MOST(scores.mean, 4);
}
END_TEST

static double normal_mobility(const test_system *system, double height, double force) {
    double velocity[3];
    set_vector(system->spheres, EKL_PARTICLE_POSITION, ekl_vec(3 * NM, 3 * NM, height));
    OK(ekl_solver_apply_mobility(system->solver, (double[]){0, 0, force}, velocity, 3));
    return velocity[2] / force;
}

/* Two runs draw the same noise, and one has no drift. The forces on the bead may have any size. */
START_TEST(the_drift_is_the_divergence_of_the_mobility) {
    const double height = 4 * NM, step = 0.02 * NM;
    double speeds[2], slope = 0;
    for (int omits = 0; omits < 2; omits++) {
        test_system system = water_box(6, 6, 12, NM);
        add_slab(&system, 0, 2);
        add_sphere(&system, ekl_vec(3 * NM, 3 * NM, height), NM);
        start_ggem(&system, EKL_KERNEL_SOFT, 1e-5);
        ekl_ggem_of(&system.solver->sim)->walls.omits_drift = omits;
        OK(ekl_solver_step(system.solver, 1));
        speeds[omits] = vector_of(system.spheres, EKL_PARTICLE_VELOCITY).z;
        slope = (normal_mobility(&system, height + step, 1e-200) -
                 normal_mobility(&system, height - step, 1e200)) /
                (2 * step);
        destroy_system(&system);
    }
    CLOSE(speeds[0] - speeds[1], EKL_BOLTZMANN_CONSTANT * WATER_TEMPERATURE * slope, 0.02);
}
END_TEST

/* Two layers of voxels enclose the same slit as faces do, and that is solved directly. */
START_TEST(voxel_walls_agree_with_the_slit_solver) {
    double velocities[2][3];
    for (int has_voxels = 0; has_voxels < 2; has_voxels++) {
        test_system system = water_box(12, 12, has_voxels ? 12 : 10, NM);
        uint8_t solid[12 * 12 * 12];
        for (int i = 0; i < COUNT(solid); i++)
            solid[i] = i % 12 >= 10;
        if (has_voxels)
            OK(ekl_lattice_add_voxel_wall(system.lattice, solid, sizeof solid, NULL));
        else
            set_faces(&system, 2, EKL_FLOW_NO_SLIP);
        add_sphere(&system, ekl_vec(5.2 * NM, 6.1 * NM, 3 * NM), 1.5 * NM);
        start_ggem(&system, EKL_KERNEL_RPY, 1e-3);
        OK(ekl_solver_apply_mobility(system.solver, (double[]){1, 1, 1}, velocities[has_voxels],
                                     3));
        destroy_system(&system);
    }
    EKL_EACH_AXIS (axis)
        CLOSE(velocities[1][axis], velocities[0][axis], 0.03);
}
END_TEST

/* Four such lids would move the duct as a whole. */
START_TEST(a_sliding_lid_gives_the_middle_a_quarter_of_its_speed) {
    test_system system = water_box(11, 11, 4, NM);
    set_faces(&system, 0, EKL_FLOW_NO_SLIP);
    set_faces(&system, 1, EKL_FLOW_NO_SLIP);
    OK(ekl_face_set_velocity(system.lattice, EKL_FACE_Y_HIGH, (double[]){0, 0, 0.1}));
    start_ggem(&system, EKL_KERNEL_SOFT, 1e-3);
    double *flow = field_of(&system, EKL_FIELD_VELOCITY);
    CLOSE(flow[3 * (5 * 11 + 5) * 4 + 2], 0.025, 0.002);
    CLOSE(mean_flow_of(&system).z, 0.025, 0.002);
    free(flow);
    destroy_system(&system);
}
END_TEST

/* Gauss's law, between a charged rod and a grounded tube round it. */
START_TEST(a_charged_wall_has_its_field) {
    const double density = 0.01, rod = 2.5 * NM, distance = 5.3 * NM;
    test_system system = tube_system(8, 4);
    ekl_shape *shape;
    OK(ekl_shape_create_cylinder(pore_centre(&system).at, (double[]){0, 0, 1}, rod, INFINITY,
                                 &shape));
    OK(ekl_surface_set_charge_density(system.lattice, add_shape(&system, shape), density));
    OK(ekl_surface_set_potential(system.lattice, EKL_FIRST_WALL, 0));
    add_sphere(&system, ekl_add(pore_centre(&system), along(0, distance)), NM);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, 1e-25);
    start_ggem(&system, EKL_KERNEL_SOFT, 1e-3);
    double force[3];
    OK(ekl_solver_get_electrostatic_forces(system.solver, force, 3));
    CLOSE(force[0], 1e-25 * density * rod / (WATER_PERMITTIVITY * distance), 0.04);
    destroy_system(&system);
}
END_TEST

/* The membrane is as thick as the box is wide. */
static test_system nanopore_system(int side, double zeta) {
    test_system system = water_box(side, side, 2 * side, NM);
    add_nanopore(&system, 3, side, 0.1);
    add_sphere(&system, pore_centre(&system), NM);
    set_scalar(system.spheres, EKL_PARTICLE_ZETA, zeta);
    start_ggem(&system, EKL_KERNEL_SOFT, 1e-3);
    OK(ekl_solver_set_debye_length(system.solver, NM));
    return system;
}

/* The pore is in series with the reservoirs, and with two mouths. Each has the resistance of a
 * disc, less the first terms in its share of the reservoir. On three cells, the rims add 4 %. */
START_TEST(a_voltage_drives_a_bead_through_a_pore) {
    const double zeta = -0.03, open = EKL_PI * 9 / 144;
    const double length = 12 + 12 * open + EKL_PI * 3 / 2 * (1 - 1.409 * sqrt(open) + 0.03);
    double henry;
    OK(ekl_theory_henry_function(EKL_HENRY_EXACT, 1, &henry));
    const double mobility = -2 * WATER_PERMITTIVITY * zeta * henry / (3 * WATER_VISCOSITY);
    test_system system = nanopore_system(12, zeta);
    OK(ekl_solver_set_brownian(system.solver, 0));
    for (int volts = 1; volts <= 2; volts++) {
        OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_HIGH, 0.1 * volts));
        OK(ekl_solver_step(system.solver, 1));
        CLOSE(vector_of(system.spheres, EKL_PARTICLE_VELOCITY).z,
              mobility * 0.1 * volts / (length * NM), 0.05);
    }
    destroy_system(&system);
}
END_TEST

START_TEST(a_restart_and_the_threads_change_no_bit) {
    enter_scratch_folder();
    test_system system = nanopore_system(8, -0.03);
    OK(ekl_surface_set_charge_density(system.lattice, EKL_FIRST_WALL, -0.01));
    if (_i) /* Coulomb forces */
        OK(ekl_solver_set_debye_length(system.solver, 0));
    OK(ekl_solver_set_tolerance(system.solver, 1e-2));
    OK(ekl_solver_set_time_step(system.solver, 1e-12));
    OK(ekl_solver_set_threads(system.solver, 1));
    OK(ekl_solver_step(system.solver, 1));
    OK(ekl_solver_save(system.solver, "half.ekl"));
    ekl_solver *runs[2] = {system.solver};
    OK(ekl_solver_load("half.ekl", &runs[1]));
    use_two_threads(runs[1]);
    OK(ekl_solver_write_vtk(runs[1], "frame.vti"));
    for (int i = 0; i < 2; i++) {
        OK(ekl_solver_step(runs[i], 2));
        OK(ekl_solver_save(runs[i], i ? "resumed.ekl" : "whole.ekl"));
    }
    assert_same_files("whole.ekl", "resumed.ekl");
    OK(ekl_solver_destroy(runs[1]));
    destroy_system(&system);
    remove_scratch_folder();
}
END_TEST

START_TEST(what_it_cannot_honour_is_refused) {
    test_system system = tube_system(3, 6);
    set_faces(&system, 2, _i ? EKL_FLOW_OPEN : EKL_FLOW_FREE_SLIP);
    REFUSED(ekl_solver_create(system.lattice, EKL_METHOD_GGEM, &system.solver),
            EKL_ERROR_UNSUPPORTED, _i ? "is open" : "is free-slip");
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_bead_has_the_drag_of_a_cavity_and_of_a_tube, 0, 2);
    tcase_add_test(tests, a_finer_mesh_takes_few_more_iterations);
    tcase_add_test(tests, flows_carry_a_bead);
    tcase_add_test(tests, a_charge_feels_its_image_in_a_cavity);
    tcase_add_loop_test(tests, the_mobility_is_symmetric_and_definite_at_contact, 0, 2);
    tcase_add_loop_test(tests, the_noise_matches_the_mobility, 0, 2);
    tcase_add_test(tests, the_drift_is_the_divergence_of_the_mobility);
    tcase_add_test(tests, voxel_walls_agree_with_the_slit_solver);
    tcase_add_test(tests, a_sliding_lid_gives_the_middle_a_quarter_of_its_speed);
    tcase_add_test(tests, a_charged_wall_has_its_field);
    tcase_add_test(tests, a_voltage_drives_a_bead_through_a_pore);
    tcase_add_loop_test(tests, a_restart_and_the_threads_change_no_bit, 0, 2);
    tcase_add_loop_test(tests, what_it_cannot_honour_is_refused, 0, 2);
}
