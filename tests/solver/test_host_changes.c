/* What the host may do between two steps. */
#include "solver/scene.h"
#include "support/colloid.h"
#include "support/scratch_files.h"
#include "support/surfaces.h"
#include "support/voyage.h"

static const colloid small = {.side = 12, .radius = 3 * NM, .charges = 8, .salt = 2, .field = 1e6};

static double steady_slip(test_system *system) {
    OK(ekl_solver_run_to_steady_state(system->solver, 1e-3, 0));
    const double slip = slip_of(system).x;
    destroy_system(system);
    return slip;
}

static void move(test_system *system) {
    const double amount = amount_of(system->anion);
    set_vector(system->spheres, EKL_PARTICLE_POSITION, ekl_vec(-1 * NM, 3 * NM, 25 * NM));
    CLOSE(amount_of(system->anion), amount, 1e-13);
}

static void refill(test_system *system) {
    OK(ekl_species_fill_concentration(system->cation, small.salt));
    OK(ekl_species_fill_concentration(system->anion, small.salt));
    charge_spheres(system, small.charges);
}

static void grow(test_system *system) {
    set_scalar(system->spheres, EKL_PARTICLE_RADIUS, 3.6 * NM);
    refill(system);
}

static void shrink(test_system *system) {
    set_scalar(system->spheres, EKL_PARTICLE_RADIUS, 2.2 * NM);
    refill(system);
}

static void add_a_sphere(test_system *system) {
    add_sphere(system, ekl_vec(0, 0, 0), 3 * NM);
    refill(system);
}

static void add_a_salt(test_system *system) {
    OK(ekl_species_create(system->lattice, "Mg2+", +2, 1e-9, 5, NULL));
    OK(ekl_lattice_neutralize(system->lattice, system->anion));
}

static void change_the_solvent(test_system *system) {
    OK(ekl_lattice_set_solvent(system->lattice, EKL_SOLVENT_VISCOSITY, 0.5e-3));
    OK(ekl_lattice_set_solvent(system->lattice, EKL_SOLVENT_TEMPERATURE, 330));
    OK(ekl_lattice_set_solvent(system->lattice, EKL_SOLVENT_RELATIVE_PERMITTIVITY, 60));
    OK(ekl_species_set_diffusivity(system->anion, 1.5e-9));
}

static void change_the_pace(test_system *system) {
    set_pace(system, 4e-11, 0.7);
}

static void change_the_options(test_system *system) {
    OK(ekl_solver_set_partial_volumes(system->solver, 0));
    OK(ekl_solver_set_flux(system->solver, EKL_FLUX_CENTRAL));
    OK(ekl_solver_set_electric_field(system->solver, (double[]){-2e6, 0, 0}));
}

static void fix(test_system *system) {
    set_scalar(system->spheres, EKL_PARTICLE_FIXED, 1);
}

static void (*const changes[])(test_system *) = {move,
                                                 grow,
                                                 shrink,
                                                 add_a_sphere,
                                                 add_a_salt,
                                                 change_the_solvent,
                                                 change_the_pace,
                                                 change_the_options,
                                                 fix};

START_TEST(a_change_under_way_ends_as_one_at_the_start) {
    test_system early = start_colloid(small), late = start_colloid(small);
    changes[_i](&early);
    REFUSED(ekl_solver_run_to_steady_state(late.solver, 1e-9, 3), EKL_ERROR_CONVERGENCE,
            "after 3 ");
    changes[_i](&late);
    CLOSE(steady_slip(&late), steady_slip(&early), 1e-3);
}
END_TEST

START_TEST(a_bare_fluid_takes_solutes_and_spheres_later) {
    test_system late = water_cube(small.side), early = start_colloid(small);
    set_pace(&late, early.time_step, 1);
    start_solver(&late, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(late.solver, 3));
    add_salt(&late, small.salt);
    OK(ekl_solver_step(late.solver, 2));
    add_sphere(&late, box_centre(&late), small.radius);
    charge_spheres(&late, small.charges);
    OK(ekl_solver_set_electric_field(late.solver, (double[]){small.field, 0, 0}));
    CLOSE(steady_slip(&late), steady_slip(&early), 1e-3);
}
END_TEST

START_TEST(writing_back_what_was_read_changes_nothing) {
    static const ekl_particle_property properties[] = {EKL_PARTICLE_POSITION, EKL_PARTICLE_VELOCITY,
                                                       EKL_PARTICLE_ANGULAR_VELOCITY,
                                                       EKL_PARTICLE_EXTERNAL_FORCE};
    scene alone = start_scene((description){0}), touched = start_scene((description){0});
    const test_system *system = &touched.system;
    OK(ekl_solver_step(alone.system.solver, 20));
    for (int step = 0; step < 20; step++) {
        OK(ekl_solver_step(system->solver, 1));
        double values[6], *c = concentration_of(system, touched.species[step % SCENE_SPECIES]);
        OK(ekl_species_set_concentration(touched.species[step % SCENE_SPECIES], c, system->cells));
        OK(ekl_particles_get(system->spheres, properties[step % 4], values, 6));
        OK(ekl_particles_set(system->spheres, properties[step % 4], values, 6));
        OK(ekl_solver_set_time_step(system->solver, system->time_step));
        free(c);
    }
    AT_MOST(difference_after(5, &alone, &touched), 1e-9);
}
END_TEST

START_TEST(a_new_time_step_keeps_the_state_and_the_clock) {
    scene s = start_scene((description){0});
    OK(ekl_solver_step(s.system.solver, 41));
    const ekl_vec3 momentum = momentum_of(&s.system), slip = slip_of(&s.system);
    /* The fluid's velocity includes half a step of the solutes' force. */
    OK(ekl_solver_set_time_step(s.system.solver, 0.7e-11));
    EKL_EACH_AXIS (axis) {
        CLOSE(momentum_of(&s.system).at[axis], momentum.at[axis], 1e-12);
        CLOSE(slip_of(&s.system).at[axis], slip.at[axis], 0.01);
    }
    OK(ekl_solver_step(s.system.solver, 10));
    CLOSE(time_of(&s.system), 41 * 2e-11 + 10 * 0.7e-11, 1e-14);
    destroy_system(&s.system);
}
END_TEST

START_TEST(the_solver_shortens_its_own_step_for_a_fast_flow) {
    test_system system = water_cube(4);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 3));
    const double speed = NM / time_step_of(&system);
    set_uniform_flow(&system, ekl_vec(speed, 0, 0));
    OK(ekl_solver_step(system.solver, 3));
    AT_MOST(diagnostic_of(&system, EKL_DIAGNOSTIC_MACH_NUMBER), 0.1);
    CLOSE(mean_flow_of(&system).x, speed, 1e-12);
    destroy_system(&system);
}
END_TEST

START_TEST(a_second_solver_carries_on_from_the_first) {
    test_system system = start_colloid(small), fresh = start_colloid(small);
    ekl_solver *first = system.solver;
    OK(ekl_solver_step(first, 50));
    double *before = concentration_of(&system, system.anion);
    const double amount = amount_of(system.anion);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    double *after = concentration_of(&system, system.anion);
    AT_MOST(largest_difference(before, after, system.cells), 0);
    ck_assert_double_eq(time_of(&system), 0);
    free(before), free(after);

    OK(ekl_solver_set_partial_volumes(first, 0));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){small.field, 0, 0}));
    for (int turn = 0; turn < 6; turn++)
        OK(ekl_solver_step(turn % 2 ? system.solver : first, 5));
    OK(ekl_solver_destroy(first));
    CLOSE(amount_of(system.anion), amount, 1e-12);
    CLOSE(steady_slip(&system), steady_slip(&fresh), 0.02);
}
END_TEST

/* The layers, and with them the fluid fraction, lag behind the sphere. */
START_TEST(transport_takes_over_from_a_moving_layer) {
    test_system system = water_cube(12);
    add_salt(&system, 5);
    add_sphere(&system, ekl_vec(6.1 * NM, 6.1 * NM, 6.1 * NM), 3 * NM);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, 5 * EKL_ELEMENTARY_CHARGE);
    start_solver(&system, EKL_METHOD_POISSON_BOLTZMANN);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){3e7, 0, 0}));
    OK(ekl_solver_set_layer_lag(system.solver, 0.1));
    OK(ekl_solver_step(system.solver, 60));
    OK(ekl_solver_destroy(system.solver));
    const double amount = amount_of(system.anion);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e4, 0, 0}));
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-5, 15));
    CLOSE(amount_of(system.anion), amount, 1e-12);
    destroy_system(&system);
}
END_TEST

static test_system between_electrodes(void) {
    test_system system = water_column(2, 16, NM);
    add_salt(&system, 5);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_LOW, 0.02));
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_HIGH, 0));
    return system;
}

START_TEST(a_solver_sees_the_cloud_that_another_has_found) {
    test_system system = between_electrodes();
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    ekl_solver *transport = system.solver;
    start_solver(&system, EKL_METHOD_POISSON_BOLTZMANN);
    OK(ekl_solver_get_mean_fluid_velocity(transport, (double[3]){0}));
    free(field_of(&system, EKL_FIELD_POTENTIAL));
    const double amount = amount_of(system.anion);
    OK(ekl_solver_step(transport, 1));
    CLOSE(amount_of(system.anion), amount, 1e-12);
    OK(ekl_solver_destroy(transport));
    destroy_system(&system);
}
END_TEST

START_TEST(a_box_whose_electrodes_have_gone_can_be_resumed) {
    test_system system = water_cube(4);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_LOW, 0.02));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 1));
    OK(ekl_face_reset(system.lattice, EKL_FACE_Z_LOW));
    OK(ekl_face_reset(system.lattice, EKL_FACE_Z_HIGH));
    OK(ekl_solver_save(system.solver, "bare.ekl"));
    OK(ekl_solver_destroy(system.solver));
    OK(ekl_solver_load("bare.ekl", &system.solver));
    double *potential = field_of(&system, EKL_FIELD_POTENTIAL);
    AT_MOST(largest_magnitude(potential, system.cells), 0);
    free(potential);
    destroy_system(&system);
}
END_TEST

START_TEST(a_given_pressure_counts_from_that_of_the_open_faces) {
    test_system system = water_column(0, 8, NM);
    set_faces(&system, 0, EKL_FLOW_OPEN);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    double pressure[8];
    for (int i = 0; i < 8; i++)
        pressure[i] = 1e5;
    OK(ekl_face_set_pressure(system.lattice, EKL_FACE_X_LOW, 1e5));
    OK(ekl_face_set_pressure(system.lattice, EKL_FACE_X_HIGH, 1e5));
    OK(ekl_solver_set_field(system.solver, EKL_FIELD_PRESSURE, pressure, 8));
    OK(ekl_solver_step(system.solver, 1));
    OK(ekl_solver_get_field(system.solver, EKL_FIELD_PRESSURE, pressure, 8));
    CLOSE(pressure[3], 1e5, 1e-12);
    destroy_system(&system);
}
END_TEST

START_TEST(a_refused_option_leaves_the_solutes_alone) {
    test_system system = start_colloid(small);
    double *before = concentration_of(&system, system.anion);
    OK(ekl_species_set_diffusivity(system.anion, 1));
    REFUSED(ekl_solver_set_partial_volumes(system.solver, 0), EKL_ERROR_UNSTABLE, "time_step");
    double *after = concentration_of(&system, system.anion);
    AT_MOST(largest_difference(before, after, system.cells), 0);
    free(before), free(after);
    destroy_system(&system);
}
END_TEST

START_TEST(any_order_of_destruction_is_harmless) {
    test_system system = start_colloid(small);
    ekl_solver *solvers[2] = {system.solver, NULL};
    OK(ekl_solver_create(system.lattice, EKL_METHOD_LINK_FLUX, &solvers[1]));
    const double amount = amount_of(system.anion);
    for (int turn = 0; turn < 2; turn++) {
        if (turn == _i / 2)
            OK(ekl_lattice_destroy(system.lattice));
        ekl_solver *solver = solvers[(turn + _i) % 2];
        OK(ekl_solver_step(solver, 2));
        CLOSE(amount_of(system.anion), amount, 1e-12);
        OK(ekl_solver_destroy(solver));
    }
    if (_i / 2 == 2)
        OK(ekl_lattice_destroy(system.lattice));
    OK(ekl_solver_destroy(NULL));
    OK(ekl_lattice_destroy(NULL));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    tcase_add_loop_test(tests, a_change_under_way_ends_as_one_at_the_start, 0, COUNT(changes));
    tcase_add_test(tests, a_bare_fluid_takes_solutes_and_spheres_later);
    tcase_add_test(tests, writing_back_what_was_read_changes_nothing);
    tcase_add_test(tests, a_new_time_step_keeps_the_state_and_the_clock);
    tcase_add_test(tests, the_solver_shortens_its_own_step_for_a_fast_flow);
    tcase_add_test(tests, a_second_solver_carries_on_from_the_first);
    tcase_add_test(tests, transport_takes_over_from_a_moving_layer);
    tcase_add_test(tests, a_solver_sees_the_cloud_that_another_has_found);
    tcase_add_test(tests, a_box_whose_electrodes_have_gone_can_be_resumed);
    tcase_add_test(tests, a_given_pressure_counts_from_that_of_the_open_faces);
    tcase_add_test(tests, a_refused_option_leaves_the_solutes_alone);
    tcase_add_loop_test(tests, any_order_of_destruction_is_harmless, 0, 6);
}
