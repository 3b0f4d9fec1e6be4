#include "support/channels.h"
#include "support/colloid.h"

/* ---- Mobility ---- */

static const colloid small = {.side = 20, .radius = 3 * NM, .charges = 10, .salt = 2};

START_TEST(a_mobility_is_that_of_the_cell_model_with_a_field_or_without) {
    test_system system = start_colloid(small);
    const double field[3] = {0, -1e5 * _i, 2e5 * _i}, push[3] = {1e12, 0, 0};
    OK(ekl_solver_set_electric_field(system.solver, field));
    OK(ekl_solver_set_body_force(system.solver, push));
    double mobility = NAN, kept[3];
    OK(ekl_solver_find_mobility(system.solver, system.spheres, 1e-3, &mobility, 1));
    CLOSE(reduced_mobility(mobility), cell_model_mobility(small), 0.025);
    OK(ekl_solver_get_electric_field(system.solver, kept));
    ck_assert_double_eq(largest_difference(kept, field, 3), 0);
    OK(ekl_solver_get_body_force(system.solver, kept));
    ck_assert_double_eq(largest_difference(kept, push, 3), 0);
    destroy_system(&system);
}
END_TEST

START_TEST(a_mobility_refuses_what_would_spoil_it) {
    test_system system = start_colloid(small), other = start_colloid(small);
    ekl_solver *solver = system.solver;
    double mobility = 7;
    BAD_ARGUMENT(ekl_solver_find_mobility(solver, other.spheres, 0.1, &mobility, 1), "another");
    BAD_ARGUMENT(ekl_solver_find_mobility(solver, NULL, 0.1, &mobility, 1), "particles is NULL");
    BAD_ARGUMENT(ekl_solver_find_mobility(solver, system.spheres, 0.1, NULL, 1), "is NULL");
    BAD_ARGUMENT(ekl_solver_find_mobility(solver, system.spheres, 0.1, &mobility, 3), "mobility");
    BAD_ARGUMENT(ekl_solver_find_mobility(solver, system.spheres, 1, &mobility, 1), "tolerance");
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, 0, 1e-12));
    REFUSED(ekl_solver_find_mobility(solver, system.spheres, 0.1, &mobility, 1), EKL_ERROR_SETUP,
            "pushed");
    OK(ekl_solver_set_alternating_field(solver, (double[]){1e5, 0, 0}, 0, 1));
    REFUSED(ekl_solver_find_mobility(solver, system.spheres, 0.1, &mobility, 1), EKL_ERROR_SETUP,
            "alternating");
    OK(ekl_solver_destroy(other.solver));
    set_scalar(other.spheres, EKL_PARTICLE_RADIUS, NM);
    other.time_step = 0;
    start_solver(&other, EKL_METHOD_POINT_LB);
    REFUSED(ekl_solver_find_mobility(other.solver, other.spheres, 0.1, &mobility, 1),
            EKL_ERROR_UNSUPPORTED, "no electrophoretic mobility");
    ck_assert_double_eq(mobility, 7);
    destroy_system(&system);
    destroy_system(&other);
}
END_TEST

/* ---- The transport matrix ---- */

enum { WIDTH = 16 };

/* A slit across z, and along x either periodic or between reservoirs. */
static test_system slit(double salt, double surface_charge, bool has_reservoirs) {
    test_system system = water_box(3, 1, WIDTH, 32 * NM / WIDTH);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    if (salt > 0)
        add_salt(&system, salt);
    if (has_reservoirs)
        set_reservoirs(&system, 0, EKL_FLOW_OPEN);
    for (int face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH && surface_charge != 0; face++) {
        OK(ekl_surface_set_charge_density(system.lattice, face, surface_charge));
        OK(ekl_lattice_neutralize(system.lattice, system.cation));
    }
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    return system;
}

/* The parabola, summed over the centres of the cells. */
static const double POISEUILLE =
    32 * NM * 32 * NM / (12 * WATER_VISCOSITY) * (1 + 0.5 / (WIDTH * WIDTH));

START_TEST(a_neutral_slit_follows_poiseuille_and_ohm) {
    const int salt = _i / 2;
    test_system system = slit(salt, 0, _i % 2);
    double matrix[4];
    OK(ekl_solver_find_transport_matrix(system.solver, 0, 1e-5, matrix));
    CLOSE(matrix[0], POISEUILLE, 1e-4);
    CLOSE(matrix[3], 2 * salt * EKL_FARADAY_CONSTANT * ION_DIFFUSIVITY / WATER_THERMAL_VOLTAGE,
          1e-4);
    AT_MOST(fabs(matrix[1]) + fabs(matrix[2]), 1e-4 * sqrt(matrix[0] * matrix[3]));
    settle(&system, 1e-4); /* the probes have gone */
    AT_MOST(ekl_norm(mean_flow_of(&system)), 1e-9);
    destroy_system(&system);
}
END_TEST

START_TEST(a_charged_slit_has_the_coupling_of_theory_both_ways) {
    const slit_case charged = slit_cases[1];
    test_system system = slit(charged.salt, charged.surface_charge, false);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 0, 1e6}));
    settle(&system, 1e-2);
    double matrix[4];
    OK(ekl_solver_find_transport_matrix(system.solver, 0, 1e-5, matrix));
    CLOSE(matrix[0], POISEUILLE, 1e-4);
    CLOSE(matrix[1], slit_theory(charged, WIDTH).mean_velocity / 1e6, 0.025);
    CLOSE(matrix[2], matrix[1], 1e-4);
    destroy_system(&system);
}
END_TEST

START_TEST(a_gate_electrode_does_not_blunt_the_probes) {
    test_system system = water_box(12, 1, 8, NM);
    add_salt(&system, 5);
    set_reservoirs(&system, 0, EKL_FLOW_OPEN);
    OK(ekl_surface_set_potential(system.lattice, add_grain(&system, box_centre(&system), 2 * NM),
                                 0.05));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    double rough[4], fine[4];
    OK(ekl_solver_find_transport_matrix(system.solver, 0, 1e-3, rough));
    OK(ekl_solver_find_transport_matrix(system.solver, 0, 1e-5, fine));
    for (int i = 0; i < 4; i++)
        CLOSE(rough[i], fine[i], 2e-3);
    destroy_system(&system);
}
END_TEST

START_TEST(a_matrix_refuses_what_it_cannot_probe) {
    test_system system = slit(1, 0, true);
    ekl_solver *solver = system.solver;
    double matrix[4];
    BAD_ARGUMENT(ekl_solver_find_transport_matrix(solver, 3, 0.1, matrix), "axis is 3");
    BAD_ARGUMENT(ekl_solver_find_transport_matrix(solver, 0, 0.1, NULL), "matrix is NULL");
    BAD_ARGUMENT(ekl_solver_find_transport_matrix(solver, 0, NAN, matrix), "tolerance");
    REFUSED(ekl_solver_find_transport_matrix(solver, 1, 0.1, matrix), EKL_ERROR_SETUP, "side");
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_X_HIGH, 0.1));
    REFUSED(ekl_solver_find_transport_matrix(solver, 0, 0.1, matrix), EKL_ERROR_SETUP, "different");
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_X_HIGH, 0));
    OK(ekl_surface_set_charge_density(system.lattice, EKL_FACE_X_LOW, 0));
    REFUSED(ekl_solver_find_transport_matrix(solver, 0, 0.1, matrix), EKL_ERROR_SETUP, "voltage");
    destroy_system(&system);

    system = slit(1, 0, false);
    REFUSED(ekl_solver_find_transport_matrix(system.solver, 2, 0.1, matrix), EKL_ERROR_SETUP,
            "blocks");
    OK(ekl_solver_destroy(system.solver));
    start_solver(&system, EKL_METHOD_DEBYE_HUCKEL);
    REFUSED(ekl_solver_find_transport_matrix(system.solver, 0, 0.1, matrix), EKL_ERROR_UNSUPPORTED,
            "link-flux");
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_mobility_is_that_of_the_cell_model_with_a_field_or_without, 0, 2);
    tcase_add_test(tests, a_mobility_refuses_what_would_spoil_it);
    tcase_add_loop_test(tests, a_neutral_slit_follows_poiseuille_and_ohm, 0, 4);
    tcase_add_test(tests, a_charged_slit_has_the_coupling_of_theory_both_ways);
    tcase_add_test(tests, a_gate_electrode_does_not_blunt_the_probes);
    tcase_add_test(tests, a_matrix_refuses_what_it_cannot_probe);
}
