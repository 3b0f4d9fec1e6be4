/* Springs, shear and pair corrections against theory. The tolerances are three standard errors. */
#include "support/chains.h"
#include "support/points.h"

START_TEST(a_dumbbell_follows_boltzmann) {
    const dumbbell_scores scores =
        measure_dumbbells(EKL_METHOD_LANGEVIN, (ekl_spring_law)_i, 200, 20);
    CLOSE(scores.mean_square, 1, 0.05);
    AT_MOST(scores.deviation, 0.04);
}
END_TEST

START_TEST(a_chain_diffuses_as_kirkwood_estimated) {
    CLOSE(measure_chain_diffusivity(40, 3), 1, 0.22); /* without hydrodynamics it would be 0.38 */
}
END_TEST

START_TEST(shear_disperses_beads_as_taylor_found) {
    const dispersion found = measure_dispersion(400, 2);
    CLOSE(found.along, 1, 0.15);
    CLOSE(found.cross, 1, 0.17);
}
END_TEST

START_TEST(hard_spheres_are_hindered_by_their_near_field) {
    const hindrance found = measure_hindrance(0.02, 80);
    ck_assert_double_eq_tol(found.value, 6.55, 0.6); /* RPY alone has 5 */
    AT_MOST(found.error, 0.2);
}
END_TEST

static test_system dumbbell(ekl_spring_law law, double length) {
    test_system system = water_box(16, 16, 16, 2 * NM);
    add_sphere(&system, ekl_vec(-NM, 0, 0), NM / 2);
    add_sphere(&system, ekl_vec(31 * NM + length, 0, 0), NM / 2);
    OK(ekl_lattice_add_springs(system.lattice, 1, (int64_t[]){1, 0}, law,
                               law == EKL_SPRING_WORM_LIKE ? NM : 1e-3, 3 * NM,
                               law == EKL_SPRING_HARMONIC ? INFINITY : 8 * NM));
    return system;
}

START_TEST(the_force_is_the_slope_of_the_energy) {
    const double length = _i % 2 ? 7 * NM : 2 * NM, step = 1e-4 * NM;
    double energies[3], force = 0;
    for (int i = 0; i < 3; i++) {
        test_system system = dumbbell((ekl_spring_law)(_i / 2), length + (i - 1) * step);
        start_solver(&system, EKL_METHOD_LANGEVIN);
        energies[i] = energy_of(system.solver);
        force = i == 1 ? vector_of(system.spheres, EKL_PARTICLE_FORCE).x : force;
        destroy_system(&system);
    }
    CLOSE(force, (energies[0] - energies[2]) / (2 * step), 1e-6);
}
END_TEST

START_TEST(a_spring_stretches_to_its_load_in_a_fluid) {
    static const ekl_method methods[] = {EKL_METHOD_POINT_LB, EKL_METHOD_GGEM};
    const double load = 2e-12;
    test_system system = dumbbell(EKL_SPRING_FENE, 3 * NM);
    ekl_particles *first;
    OK(ekl_lattice_get_particle_set(system.lattice, 0, &first));
    set_vector(first, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(-load, 0, 0));
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(load, 0, 0));
    system.time_step = methods[_i] == EKL_METHOD_GGEM ? 0 : 2e-11;
    start_solver(&system, methods[_i]);
    if (methods[_i] == EKL_METHOD_GGEM) {
        OK(ekl_solver_set_brownian(system.solver, false));
        OK(ekl_solver_set_tolerance(system.solver, 1e-2));
        OK(ekl_solver_set_time_step(system.solver, 5e-10));
    }
    OK(ekl_solver_run(system.solver, 2.5e-8));
    double tension;
    OK(ekl_lattice_get_spring_tensions(system.lattice, &tension, 1));
    CLOSE(tension, load, 0.01);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_dumbbell_follows_boltzmann, 0, 3);
    tcase_add_test(tests, a_chain_diffuses_as_kirkwood_estimated);
    tcase_add_test(tests, shear_disperses_beads_as_taylor_found);
    tcase_add_test(tests, hard_spheres_are_hindered_by_their_near_field);
    tcase_add_loop_test(tests, the_force_is_the_slope_of_the_energy, 0, 6);
    tcase_add_loop_test(tests, a_spring_stretches_to_its_load_in_a_fluid, 0, 2);
}
