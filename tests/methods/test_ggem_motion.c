/* How ggem's beads move, what it gives for the cells, and what it refuses. */
#include "support/beads.h"
#include "support/lattice_sums.h"
#include "support/scratch_files.h"

#include <ekl/theory.h>

#define DRAG (6 * EKL_PI * WATER_VISCOSITY * NM)
#define PERMITTIVITY (EKL_VACUUM_PERMITTIVITY * WATER_RELATIVE_PERMITTIVITY)
#define HASIMOTO (1 - 2.837297 / 20)

/* In a cube of 20 radii, without noise. */
static test_system lone_bead(void) {
    test_system system = water_box(10, 10, 10, 2 * NM);
    add_sphere(&system, ekl_vec(19.99 * NM, -1e-25, 3 * NM), NM);
    start_ggem(&system, EKL_KERNEL_SOFT, 1e-6);
    OK(ekl_solver_set_brownian(system.solver, 0));
    return system;
}

START_TEST(a_force_and_gravity_carry_a_bead_across_the_face) {
    test_system system = lone_bead();
    const double weight = DRAG / (WATER_DENSITY * 4 * EKL_PI / 3 * pow(NM, 3));
    set_scalar(system.spheres, EKL_PARTICLE_DENSITY, 2 * WATER_DENSITY);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(DRAG, 0, 0));
    OK(ekl_solver_set_gravity(system.solver, (double[]){0, -2 * weight, 0}));
    OK(ekl_solver_step(system.solver, 30));
    const ekl_vec3 position = vector_of(system.spheres, EKL_PARTICLE_POSITION);
    ck_assert_double_gt(position.x, 20 * NM);
    CLOSE(position.x - 19.99 * NM, HASIMOTO * time_of(&system), 2e-6);
    CLOSE(vector_of(system.spheres, EKL_PARTICLE_VELOCITY).y, -2 * HASIMOTO, 2e-6);
    destroy_system(&system);
}
END_TEST

START_TEST(a_screened_bead_has_henrys_speed_and_stirs_nothing) {
    test_system system = lone_bead();
    ekl_particles *neutral = system.spheres;
    add_sphere(&system, ekl_vec(4 * NM, 0, 3 * NM), NM);
    set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.01);
    OK(ekl_solver_set_debye_length(system.solver, 0.5 * NM));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){0, 1e5, 0}));
    OK(ekl_solver_step(system.solver, 1));
    double henry, energy;
    OK(ekl_theory_henry_function(EKL_HENRY_EXACT, 2, &henry));
    CLOSE(vector_of(system.spheres, EKL_PARTICLE_VELOCITY).y,
          2 * PERMITTIVITY * 0.01 * 1e5 * henry / (3 * WATER_VISCOSITY), 1e-12);
    ck_assert_double_eq(ekl_norm(vector_of(neutral, EKL_PARTICLE_VELOCITY)), 0);
    REFUSED(ekl_solver_get_electrostatic_energy(system.solver, &energy), EKL_ERROR_UNSUPPORTED,
            "debye_length");
    destroy_system(&system);
}
END_TEST

static test_system charged_cloud(bead_cloud cloud, ekl_kernel kernel, double tolerance) {
    test_system system = bead_system(cloud);
    alternate_charges(&system);
    start_ggem(&system, kernel, tolerance);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e7, 0, -2e7}));
    return system;
}

START_TEST(velocities_are_the_mobility_times_the_forces) {
    enum { SIZE = 3 * 8 };
    test_system system = charged_cloud((bead_cloud){{9, 8, 10}, 1.5, 8, 2, 1.4}, _i, 1e-5);
    OK(ekl_solver_set_brownian(system.solver, 0));
    OK(ekl_solver_set_time_step(system.solver, 1e-15));
    double electric[SIZE], forces[SIZE], product[SIZE], moved[SIZE];
    OK(ekl_solver_get_electrostatic_forces(system.solver, electric, SIZE));
    OK(ekl_particles_get(system.spheres, EKL_PARTICLE_FORCE, forces, SIZE));
    CLOSE(forces[SIZE - 1], electric[SIZE - 1], 1e-12); /* that bead touches no other */
    OK(ekl_solver_apply_mobility(system.solver, forces, product, SIZE));
    OK(ekl_solver_step(system.solver, 1));
    OK(ekl_particles_get(system.spheres, EKL_PARTICLE_VELOCITY, moved, SIZE));
    AT_MOST(largest_difference(moved, product, SIZE), 1e-13 * largest_magnitude(product, SIZE));
    destroy_system(&system);
}
END_TEST

START_TEST(a_long_step_is_split_where_beads_are_pressed_together) {
    test_system system = lone_bead();
    ekl_particles *anchor = system.spheres;
    set_scalar(anchor, EKL_PARTICLE_FIXED, 1);
    add_sphere(&system, ekl_vec(19.99 * NM, 0, 5.5 * NM), NM);
    const double load = 1e-10;
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, 0, -load));
    OK(ekl_solver_set_time_step(system.solver, 2 * NM * DRAG / load));
    OK(ekl_solver_step(system.solver, 2));
    CLOSE(vector_of(system.spheres, EKL_PARTICLE_FORCE).z, load, 1e-3);
    ck_assert_double_eq(vector_of(anchor, EKL_PARTICLE_POSITION).z, 3 * NM);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, 0, 1e6 * load));
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_UNSTABLE, "use at most");
    destroy_system(&system);
}
END_TEST

/* A cell is a bead of no size. For soft beads the flow there is the mobility of two alike. */
START_TEST(fields_are_the_lattice_sums) {
    const double tolerance = 1e-5, h = 1.5;
    const ekl_vec3 sides = ekl_vec(8 * h, 9 * h, 10 * h);
    const ekl_vec3 places[] = {ekl_vec(0.3, 13, 1), ekl_vec(5, 4.4, 7.2)};
    test_system system = water_box(8, 9, 10, h * NM);
    for (int i = 0; i < 2; i++) {
        add_sphere(&system, ekl_scale(NM, places[i]), NM);
        set_scalar(system.spheres, EKL_PARTICLE_CHARGE, i ? 1e-19 : -1e-19);
    }
    start_ggem(&system, _i, tolerance);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){0, 1e8, 0}));
    double forces[6];
    OK(ekl_solver_get_electrostatic_forces(system.solver, forces, 6));
    double *flow = field_of(&system, EKL_FIELD_VELOCITY);
    double *potential = field_of(&system, EKL_FIELD_POTENTIAL);
    double *field = field_of(&system, EKL_FIELD_ELECTRIC_FIELD);
    const double volts = 1e-19 / (PERMITTIVITY * NM);
    for (size_t cell = 0; cell < system.cells; cell += 20) {
        double speed = 0, level = 0, slope = 1e8;
        for (int i = 0; i < 2; i++) {
            const ekl_vec3 offset =
                ekl_sub(ekl_scale(1 / NM, cell_centre(&system, cell)), places[i]);
            const tensor m = summed_mobility(_i, (bead_pair){sides, offset, _i ? 1e-9 : 1, 1});
            const interaction pair = summed_coulomb((bead_pair){sides, offset, 0, 1});
            speed += ekl_dot(ekl_vec_from(m.at[1]), ekl_vec_from(&forces[3 * (size_t)i]));
            level += (i ? volts : -volts) * pair.energy;
            slope += (i ? volts : -volts) * pair.force.y / NM;
        }
        AT_MOST(fabs(flow[3 * cell + 1] - speed / (WATER_VISCOSITY * NM)),
                tolerance * 1e-11 / DRAG);
        AT_MOST(fabs(potential[cell] - level), tolerance * volts / (4 * EKL_PI * 9));
        AT_MOST(fabs(field[3 * cell + 1] - slope), tolerance * volts / (4 * EKL_PI * 81 * NM));
    }
    free(flow), free(potential), free(field);
    destroy_system(&system);
}
END_TEST

START_TEST(a_restart_and_the_threads_change_no_bit) {
    enter_scratch_folder();
    test_system system = charged_cloud((bead_cloud){{20, 24, 22}, 1.7, 300, 1 + _i, 1.2}, _i, 1e-3);
    OK(ekl_solver_set_seed(system.solver, 7));
    OK(ekl_solver_set_threads(system.solver, 1));
    OK(ekl_solver_step(system.solver, 2));
    OK(ekl_solver_save(system.solver, "half.ekl"));
    OK(ekl_solver_step(system.solver, 3));
    OK(ekl_solver_save(system.solver, "whole.ekl"));
    ekl_solver *loaded;
    OK(ekl_solver_load("half.ekl", &loaded));
    use_two_threads(loaded);
    for (int step = 0; step < 3; step++) {
        OK(ekl_solver_write_vtk(loaded, "frame.vti"));
        OK(ekl_solver_step(loaded, 1));
    }
    OK(ekl_solver_save(loaded, "resumed.ekl"));
    assert_same_files("whole.ekl", "resumed.ekl");
    OK(ekl_solver_destroy(loaded));
    destroy_system(&system);
    remove_scratch_folder();
}
END_TEST

START_TEST(bad_options_and_arrays_are_refused) {
    test_system system = lone_bead();
    double values[3] = {1, NAN, 0};
    BAD_ARGUMENT(ekl_solver_set_tolerance(system.solver, 0), "give 1e-10 to 0.1");
    BAD_ARGUMENT(ekl_solver_set_tolerance(system.solver, NAN), "tolerance is nan");
    BAD_ARGUMENT(ekl_solver_set_kernel(system.solver, (ekl_kernel)2), "ekl_kernel");
    BAD_ARGUMENT(ekl_solver_apply_mobility(system.solver, values, values, 2), "forces");
    BAD_ARGUMENT(ekl_solver_apply_mobility(system.solver, values, values, 3), "nan");
    BAD_ARGUMENT(ekl_solver_apply_mobility(system.solver, NULL, values, 3), "NULL");
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, EKL_ELEMENTARY_CHARGE);
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_SETUP, "(+1 e); neutralize");
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_TORQUE, ekl_vec(0, 0, 1e-20));
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_UNSUPPORTED, "external_torque");
    destroy_system(&system);
}
END_TEST

START_TEST(a_coarse_mesh_is_refused_with_one_that_will_do) {
    test_system system = bead_system((bead_cloud){{8, 8, 8}, 8, 5000, 1, 1});
    start_ggem(&system, EKL_KERNEL_RPY, 1e-4);
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_SETUP, "each bead; use ");
    const int cells = (int)strtol(strstr(ekl_last_error(), "; use ") + 6, NULL, 10);
    destroy_system(&system);
    system = bead_system((bead_cloud){{cells, cells, cells}, 64.0 / cells, 5000, 1, 1});
    start_ggem(&system, EKL_KERNEL_RPY, 1e-4);
    double cutoff;
    OK(ekl_solver_get_split(system.solver, EKL_SPLIT_CUTOFF, &cutoff));
    AT_MOST(cutoff, 16 * NM);
    destroy_system(&system);
}
END_TEST

START_TEST(an_empty_box_runs) {
    test_system system = water_cube(4);
    start_ggem(&system, EKL_KERNEL_SOFT, 1e-3);
    OK(ekl_solver_step(system.solver, 2));
    OK(ekl_solver_apply_mobility(system.solver, NULL, NULL, 0));
    double *flow = field_of(&system, EKL_FIELD_VELOCITY);
    ck_assert_double_eq(largest_magnitude(flow, 3 * system.cells), 0);
    free(flow);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_force_and_gravity_carry_a_bead_across_the_face);
    tcase_add_test(tests, a_screened_bead_has_henrys_speed_and_stirs_nothing);
    tcase_add_loop_test(tests, velocities_are_the_mobility_times_the_forces, 0, 2);
    tcase_add_test(tests, a_long_step_is_split_where_beads_are_pressed_together);
    tcase_add_loop_test(tests, fields_are_the_lattice_sums, 0, 2);
    tcase_add_loop_test(tests, a_restart_and_the_threads_change_no_bit, 0, 2);
    tcase_add_test(tests, bad_options_and_arrays_are_refused);
    tcase_add_test(tests, a_coarse_mesh_is_refused_with_one_that_will_do);
    tcase_add_test(tests, an_empty_box_runs);
}
