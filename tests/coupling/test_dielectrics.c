#include "support/dielectrics.h"

static const double RATIOS[] = {1.0 / 40, 1.0 / 4, 4, 40};

START_TEST(inner_field_is_that_of_clausius_and_mossotti) {
    CLOSE(inner_field_ratio(RATIOS[_i], 6, 28), 1, 0.03);
}
END_TEST

START_TEST(force_is_that_of_the_multipoles) {
    CLOSE(dielectrophoresis_ratio(RATIOS[_i], 4, 32), 1, 0.05);
}
END_TEST

START_TEST(layers_on_an_electrode_are_capacitors_in_series) {
    enum { WIDTH = 12 };
    const uint8_t layers[2][WIDTH] = {{1, 1, 1}, {0, 0, 0, 1, 1}};
    const double permittivities[2] = {3.9, 300}, voltage = 0.1;
    test_system system = water_box(1, 1, WIDTH, NM);
    for (ekl_face face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH; face++) {
        OK(ekl_face_set_flow(system.lattice, face, EKL_FLOW_NO_SLIP));
        OK(ekl_surface_set_potential(system.lattice, face, face == EKL_FACE_Z_LOW ? voltage : 0));
    }
    for (int i = 0, wall; i < 2; i++) {
        OK(ekl_lattice_add_voxel_wall(system.lattice, layers[i], WIDTH, &wall));
        OK(ekl_wall_set_relative_permittivity(system.lattice, wall, permittivities[i]));
    }
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    const double displacement =
        voltage / (3 / permittivities[0] + 2 / permittivities[1] + 7 / WATER_RELATIVE_PERMITTIVITY);
    double *potential = field_of(&system, EKL_FIELD_POTENTIAL);
    CLOSE(potential[0] - potential[1], displacement / permittivities[0], 1e-6);
    CLOSE(potential[3] - potential[4], displacement / permittivities[1], 1e-5);
    CLOSE(potential[WIDTH - 1], 0.5 * displacement / WATER_RELATIVE_PERMITTIVITY, 1e-5);
    free(potential);
    destroy_system(&system);
}
END_TEST

/* The charge is high enough to blow up a run that puts too much of it near the cut cells. */
static double electrophoretic_speed(double ratio) {
    test_system system = water_cube(14);
    add_salt(&system, 5);
    add_sphere(&system, ekl_vec(7.3 * NM, 7.2 * NM, 7.1 * NM), 3 * NM);
    set_scalar(system.spheres, EKL_PARTICLE_RELATIVE_PERMITTIVITY,
               ratio * WATER_RELATIVE_PERMITTIVITY);
    charge_spheres(&system, 10);
    set_pace(&system, 0.1 * NM * NM / ION_DIFFUSIVITY, 1.5);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 0, 0}));
    OK(ekl_solver_step(system.solver, 200));
    const double speed = slip_of(&system).x;
    const double mass = solvent_of(&system, EKL_SOLVENT_DENSITY) * 4 * EKL_PI / 3 * pow(3 * NM, 3);
    ck_assert_double_lt(ekl_norm(momentum_of(&system)), 1e-10 * mass * speed);
    destroy_system(&system);
    return speed;
}

/* O'Brien and White, J. Chem. Soc. Faraday Trans. 2 74, 1607 (1978). */
START_TEST(mobility_does_not_depend_on_the_permittivity) {
    const double plain = electrophoretic_speed(1);
    CLOSE(electrophoretic_speed(1.0 / 40), plain, 0.01);
    CLOSE(electrophoretic_speed(40), plain, 0.01);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, inner_field_is_that_of_clausius_and_mossotti, 0, COUNT(RATIOS));
    tcase_add_loop_test(tests, force_is_that_of_the_multipoles, 0, COUNT(RATIOS));
    tcase_add_test(tests, layers_on_an_electrode_are_capacitors_in_series);
    tcase_add_test(tests, mobility_does_not_depend_on_the_permittivity);
}
