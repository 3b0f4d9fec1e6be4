/* The motion of point particles. */
#include "support/points.h"
#include "support/scratch_files.h"

#include <stdio.h>

static const double R = 100 * NM;
static const double relaxations[] = {0.01, 1, 100};

START_TEST(free_spheres_have_the_temperature_and_diffuse) {
    const free_motion found = measure_free_motion(relaxations[_i], _i ? 20000 : 500, _i ? 10 : 8);
    CLOSE(found.temperature, 1, _i ? 0.01 : 0.05);
    CLOSE(found.diffusion, 1, _i ? 0.01 : 0.05);
}
END_TEST

/* Two runs with the same noise differ by the motion that the driving alone gives. */
START_TEST(weight_field_and_load_give_the_exact_drift) {
    const double tau = silica_mass(R) / stokes_friction(R), time = 20 * relaxations[_i] * tau,
                 zeta = 0.02;
    double henry;
    OK(ekl_theory_henry_mobility(EKL_HENRY_EXACT, zeta, 4, WATER_VISCOSITY,
                                 WATER_RELATIVE_PERMITTIVITY, &henry));
    const ekl_vec3 speed = {
        {henry * 1e4, 1e-12 / stokes_friction(R),
         1e5 * silica_mass(R) * (1 - WATER_DENSITY / SILICA) / stokes_friction(R)}};
    ekl_vec3 moved = {0};
    for (int driven = 0; driven < 2; driven++) {
        test_system system = random_suspension(1, R, 0.01, zeta, 0);
        OK(ekl_solver_set_debye_length(system.solver, R / 4));
        OK(ekl_solver_set_gravity(system.solver, (double[]){0, 0, driven * 1e5}));
        OK(ekl_solver_set_electric_field(system.solver, (double[]){driven * 1e4, 0, 0}));
        set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, driven * 1e-12, 0));
        OK(ekl_solver_set_time_step(system.solver, time / 20));
        OK(ekl_solver_step(system.solver, 20));
        moved = ekl_sub(vector_of(system.spheres, EKL_PARTICLE_POSITION), moved);
        destroy_system(&system);
    }
    EKL_EACH_AXIS (axis)
        CLOSE(moved.at[axis], speed.at[axis] * (time + tau * expm1(-time / tau)), 1e-5);
}
END_TEST

START_TEST(dilute_pairs_follow_boltzmann) {
    AT_MOST(boltzmann_deviation(_i, 2000, 200, 9), 0.07);
}
END_TEST

/* The mean height in a barometric layer over a hard floor is R + kT / weight. */
START_TEST(a_sediment_has_the_barometric_height) {
    const double height = R / 4, weight = KT / height;
    test_system system = water_box(2000, 2000, 4, R);
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
    OK(ekl_particles_create_random(system.lattice, 500, &R, 1, 0, 0, &system.spheres));
    set_scalar(system.spheres, EKL_PARTICLE_DENSITY, SILICA);
    start_solver(&system, EKL_METHOD_LANGEVIN);
    OK(ekl_solver_set_gravity(
        system.solver, (double[]){0, 0, -weight / silica_mass(R) / (1 - WATER_DENSITY / SILICA)}));
    const double soft = 8 * NM; /* the floor is lower by Gamma(7/5) times this */
    OK(ekl_solver_set_contact_gap(system.solver, soft));
    OK(ekl_solver_run(system.solver, 30 * height * stokes_friction(R) / weight));
    double mean = 0;
    for (int i = 0; i < 20; i++) {
        OK(ekl_solver_step(system.solver, 100));
        mean += vector_of(system.spheres, EKL_PARTICLE_POSITION).z / 20;
    }
    CLOSE(mean - R + tgamma(1.4) * soft, height, 0.08);
    destroy_system(&system);
}
END_TEST

static void assert_same_run(ekl_solver *a, ekl_solver *b, int count) {
    static const ekl_particle_property properties[] = {EKL_PARTICLE_POSITION, EKL_PARTICLE_VELOCITY,
                                                       EKL_PARTICLE_FORCE};
    ekl_lattice *first, *second;
    OK(ekl_solver_get_lattice(a, &first));
    OK(ekl_solver_get_lattice(b, &second));
    ck_assert(energy_of(a) == energy_of(b));
    for (int i = 0; i < COUNT(properties); i++) {
        double *ours = values_of(first, properties[i], 3),
               *theirs = values_of(second, properties[i], 3);
        AT_MOST(largest_difference(ours, theirs, 3 * (size_t)count), 0);
        free(ours), free(theirs);
    }
}

static ekl_solver *new_mixture(int count) {
    ekl_lattice *lattice;
    OK(ekl_lattice_create(24, 20, 22, R, &lattice));
    ekl_solver *solver = start_mixture(lattice, count);
    ekl_lattice_destroy(lattice);
    return solver;
}

/* The loaded run lists its neighbours at other times, and takes single steps on other threads. */
START_TEST(a_restart_on_other_threads_is_exact) {
    ekl_solver *whole = new_mixture(300), *resumed;
    enter_scratch_folder();
    OK(ekl_solver_set_threads(whole, 1));
    OK(ekl_solver_step(whole, 37));
    OK(ekl_solver_save(whole, "run.ekl"));
    OK(ekl_solver_load("run.ekl", &resumed));
    remove_scratch_folder();
    use_two_threads(resumed);
    OK(ekl_solver_step(whole, 60));
    for (int i = 0; i < 60; i++)
        OK(ekl_solver_step(resumed, 1));
    assert_same_run(whole, resumed, 305);
    ekl_solver_destroy(whole);
    ekl_solver_destroy(resumed);
}
END_TEST

/* Some start behind the barrier of the van der Waals attraction. */
START_TEST(a_random_start_equilibrates) {
    test_system system = random_suspension(200, R, 0.02, 0.05, 0);
    OK(ekl_solver_set_debye_length(system.solver, R));
    OK(ekl_solver_set_hamaker(system.solver, HAMAKER));
    const double start = energy_of(system.solver);
    BAD_ARGUMENT(ekl_solver_equilibrate(system.solver, 5, 0), "window is 5");
    REFUSED(ekl_solver_equilibrate(system.solver, 100, 100), EKL_ERROR_CONVERGENCE, "drifted");
    OK(ekl_solver_equilibrate(system.solver, 500, 0));
    const double settled = energy_of(system.solver);
    AT_MOST(settled, start / 2);
    OK(ekl_solver_step(system.solver, 1000));
    CLOSE(energy_of(system.solver), settled, 0.05);
    AT_MOST(diagnostic_of(&system, EKL_DIAGNOSTIC_MEMORY), 1e6); /* in 10 000^3 cells */
    destroy_system(&system);
}
END_TEST

static void fail_on_warning(const char *message, void *context) {
    (void)context;
    ck_abort_msg("%s", message);
}

/* A dozen neighbours are stiffer than one. */
START_TEST(the_chosen_step_suits_a_liquid) {
    test_system system = random_suspension(250, R, 0.008, 0.05, 2 * R);
    OK(ekl_lattice_set_warning_callback(system.lattice, fail_on_warning, NULL));
    OK(ekl_solver_set_debye_length(system.solver, _i ? 1.25 * R : 2 * R));
    OK(ekl_solver_step(system.solver, 500));
    destroy_system(&system);
}
END_TEST

START_TEST(spheres_that_coincide_part_and_a_fixed_one_is_towed) {
    test_system system = water_box(20, 20, 20, R);
    add_sphere(&system, ekl_vec(0, 0, 0), R);
    ekl_particles *free_sphere = system.spheres;
    add_sphere(&system, ekl_vec(0, 0, 0), R);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(1e-4, 0, 0));
    start_solver(&system, EKL_METHOD_LANGEVIN);
    OK(ekl_solver_step(system.solver, 100));
    const ekl_vec3 towed = vector_of(system.spheres, EKL_PARTICLE_POSITION);
    CLOSE(towed.x, 1e-4 * time_of(&system), 1e-12);
    CLOSE(ekl_norm(ekl_sub(towed, vector_of(free_sphere, EKL_PARTICLE_POSITION))), 2 * R, 0.05);
    destroy_system(&system);
}
END_TEST

START_TEST(it_refuses_what_it_cannot_honour) {
    test_system system = random_suspension(10, R, 0.001, 0.05, 0);
    ekl_solver *solver = system.solver;
    double values[3];
    REFUSED(ekl_solver_step(solver, 1), EKL_ERROR_SETUP, "debye_length");
    BAD_ARGUMENT(ekl_solver_set_debye_length(solver, 950), "debye_length is 950");
    BAD_ARGUMENT(ekl_solver_set_energy_tolerance(solver, 1e-23), "kT");
    OK(ekl_solver_set_debye_length(solver, 1000 * R));
    REFUSED(ekl_solver_step(solver, 1), EKL_ERROR_SETUP, "the box repeats");
    OK(ekl_solver_set_debye_length(solver, R));
    REFUSED(ekl_solver_set_time_step(solver, 10), EKL_ERROR_UNSTABLE, "through each other");
    REFUSED(ekl_solver_set_body_force(solver, (double[]){1, 0, 0}), EKL_ERROR_UNSUPPORTED,
            "body_force");
    REFUSED(ekl_solver_get_mean_fluid_velocity(solver, values), EKL_ERROR_UNSUPPORTED, "langevin");
    REFUSED(ekl_solver_write_vtk(solver, "unwritten.vti"), EKL_ERROR_UNSUPPORTED, ".xyz");
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_TORQUE, ekl_vec(1e-20, 0, 0));
    REFUSED(ekl_solver_step(solver, 1), EKL_ERROR_UNSUPPORTED, "do not turn");
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_TORQUE, ekl_vec(0, 0, 0));
    OK(ekl_solver_step(solver, 1));
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, free_spheres_have_the_temperature_and_diffuse, 0, 3);
    tcase_add_loop_test(tests, weight_field_and_load_give_the_exact_drift, 0, 3);
    tcase_add_loop_test(tests, dilute_pairs_follow_boltzmann, 0, 2);
    tcase_add_test(tests, a_sediment_has_the_barometric_height);
    tcase_add_test(tests, a_restart_on_other_threads_is_exact);
    tcase_add_test(tests, a_random_start_equilibrates);
    tcase_add_loop_test(tests, the_chosen_step_suits_a_liquid, 0, 2);
    tcase_add_test(tests, spheres_that_coincide_part_and_a_fixed_one_is_towed);
    tcase_add_test(tests, it_refuses_what_it_cannot_honour);
}
