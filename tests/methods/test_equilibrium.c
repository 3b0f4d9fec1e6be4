/* The physics of debye-huckel and poisson-boltzmann, in small boxes. */
#include "support/layers.h"

static const double H = LAYER_SPACING;

static ekl_method method_number(int number) {
    return number % 2 ? EKL_METHOD_POISSON_BOLTZMANN : EKL_METHOD_DEBYE_HUCKEL;
}

START_TEST(the_potential_is_debye_and_huckels) {
    const layer_case spec = {method_number(_i), .side = 76,     .radius = 12,
                             .debye_length = 6, .zeta = -0.002, .gives_charge = _i};
    AT_MOST(potential_error(spec), 0.01);
}
END_TEST

START_TEST(the_charge_is_that_of_the_radial_solution) {
    const salt *salts[] = {&potassium_chloride, &calcium_chloride, &mixed_salts};
    const double zetas[] = {0.1, -0.05, -0.1};
    const layer_case spec = {EKL_METHOD_POISSON_BOLTZMANN,
                             .salt = salts[_i],
                             .side = 44,
                             .radius = 6,
                             .debye_length = 7,
                             .zeta = zetas[_i]};
    CLOSE(charge_ratio(spec), 1, 0.02);
}
END_TEST

/* A thin layer feels little of the box. */
START_TEST(only_the_insulating_field_gives_henrys_function) {
    layer_case spec = {EKL_METHOD_DEBYE_HUCKEL, .side = 40, .radius = 5, .debye_length = 2.5,
                       .zeta = 0.002};
    const double insulating = measure_speed(spec);
    spec.applied_field = EKL_APPLIED_FIELD_UNIFORM;
    const double uniform = measure_speed(spec);
    double henry = NAN;
    OK(ekl_theory_henry_function(EKL_HENRY_EXACT, 2, &henry));
    CLOSE(insulating / uniform, henry, 0.01);
    CLOSE(uniform, 1, 0.05);
}
END_TEST

START_TEST(the_insulating_field_agrees_with_link_flux) {
    layer_case spec = {EKL_METHOD_LINK_FLUX, .side = 26,    .radius = 4,
                       .debye_length = 3,    .zeta = 0.002, .gives_charge = _i};
    const double transported = measure_speed(spec);
    spec.method = method_number(_i);
    CLOSE(measure_speed(spec), transported, 0.02);
}
END_TEST

START_TEST(the_field_bends_through_a_pore) {
    layer_case spec = {EKL_METHOD_LINK_FLUX, .side = 10,     .radius = 3,
                       .debye_length = 4,    .zeta = -0.001, .gives_charge = true};
    const double transported = flow_through_pore(spec);
    spec.method = EKL_METHOD_DEBYE_HUCKEL;
    CLOSE(flow_through_pore(spec), transported, 0.02);
}
END_TEST

/* Without a layer, the field in the fluid is the current density over the conductivity. */
START_TEST(the_same_current_passes_every_plane_of_a_pore) {
    const layer_case spec = {EKL_METHOD_DEBYE_HUCKEL, .side = 10, .radius = 3, .debye_length = 4};
    test_system system = start_pore(spec, 0.1);
    double *field = field_of(&system, EKL_FIELD_ELECTRIC_FIELD), currents[20] = {0};
    for (size_t i = 0; i < system.cells; i++)
        currents[i / 100] += field[3 * i];
    for (int x = 1; x < 20; x++)
        CLOSE(currents[x], currents[0], 1e-4);
    AT_MOST(currents[0], 100 * 0.1 / (20 * H)); /* that without the membrane */
    free(field);
    destroy_system(&system);
}
END_TEST

START_TEST(the_speed_is_smooth_and_hardly_feels_the_lag) {
    const layer_case spec = {EKL_METHOD_DEBYE_HUCKEL, _i,          .side = 18, .radius = 4,
                             .debye_length = 6,       .zeta = 0.02};
    const layer_glide close = measure_layer_glide(spec, 0.02), far = measure_layer_glide(spec, 0.1);
    AT_MOST(close.ripple, 0.0252);
    CLOSE(far.speed, close.speed, 0.005);
}
END_TEST

START_TEST(a_periodic_box_keeps_its_momentum) {
    layer_case spec = {method_number(_i), _i / 2,       &calcium_chloride, .radius = 3,
                       .debye_length = 4, .zeta = -0.03};
    test_system system = salt_box(spec, 19, 14, 13);
    add_layer_sphere(&system, spec, ekl_vec(7.2, 1.9, 0));
    spec.gives_charge = true, spec.zeta = -0.015;
    add_layer_sphere(&system, spec, ekl_vec(18.9, 0.3, 12.1));
    start_layers(&system, spec, 5e6);
    OK(ekl_solver_step(system.solver, 30));
    const double mass = solvent_of(&system, EKL_SOLVENT_DENSITY) * 4 * pow(spec.radius * H, 3);
    AT_MOST(ekl_norm(momentum_of(&system)), 1e-9 * mass * ekl_norm(slip_of(&system)));
    destroy_system(&system);
}
END_TEST

START_TEST(two_spheres_repel_as_in_linear_superposition) {
    const layer_case spec = {method_number(_i), .side = 56,    .radius = 3,
                             .debye_length = 8, .zeta = 0.005, .gives_charge = true};
    CLOSE(repulsion_ratio(spec, ekl_vec(0.8, 0.48, 0.36)), 1, 0.05);
}
END_TEST

static ekl_vec3 force_on_held_sphere(test_system *system, layer_case spec) {
    set_scalar(system->spheres, EKL_PARTICLE_FIXED, 1);
    start_layers(system, spec, 0);
    OK(ekl_solver_step(system->solver, 1));
    return vector_of(system->spheres, EKL_PARTICLE_FORCE);
}

/* A face without charge is a mirror, in which the sphere sees its twin. */
START_TEST(a_sphere_and_a_face_repel_each_other) {
    const layer_case spec = {EKL_METHOD_DEBYE_HUCKEL, .radius = 3, .debye_length = 5, .zeta = 0.01,
                             .gives_charge = _i};
    const double height = 7.3;
    test_system half = salt_box(spec, 20, 20, 24), whole = salt_box(spec, 20, 20, 48);
    set_faces(&half, 2, EKL_FLOW_NO_SLIP);
    add_layer_sphere(&half, spec, ekl_vec(10.2, 9.9, height));
    add_layer_sphere(&whole, spec, ekl_vec(10.2, 9.9, -height));
    add_layer_sphere(&whole, spec, ekl_vec(10.2, 9.9, height));
    const double force = force_on_held_sphere(&half, spec).z;
    CLOSE(force, force_on_held_sphere(&whole, spec).z, 1e-3);
    CLOSE(force_on(&half, EKL_FACE_Z_LOW).z + force_on(&half, EKL_FACE_Z_HIGH).z, -force, 0.03);
    destroy_system(&half);
    destroy_system(&whole);
}
END_TEST

/* A face at 0 V is a mirror that flips the sign, and so is a wall. The sphere reaches into the
 * first layer of cells. */
START_TEST(a_sphere_next_to_an_electrode_sees_its_opposite) {
    layer_case spec = {EKL_METHOD_DEBYE_HUCKEL, .radius = 3, .debye_length = 3, .zeta = 0.01,
                       .gives_charge = _i % 2};
    const bool has_wall = _i / 2;
    const double height = 3.7;
    test_system half = salt_box(spec, 14, 14, 20 + 2 * has_wall),
                whole = salt_box(spec, 14, 14, 40);
    if (!has_wall)
        set_faces(&half, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(half.lattice, has_wall ? add_slab(&half, 20, 22) : EKL_FACE_Z_LOW,
                                 0));
    add_layer_sphere(&half, spec, ekl_vec(7.2, 6.9, height));
    for (int sign = -1; sign <= 1; sign += 2) {
        spec.zeta = sign * 0.01;
        add_layer_sphere(&whole, spec, ekl_vec(7.2, 6.9, sign * height));
        set_scalar(whole.spheres, EKL_PARTICLE_FIXED, 1); /* or lubrication would join in */
    }
    const ekl_vec3 force = force_on_held_sphere(&half, spec);
    CLOSE(force.z, force_on_held_sphere(&whole, spec).z, 1e-3);
    CLOSE(charge_of(&half), charge_of(&whole), 1e-3);
    destroy_system(&half);
    destroy_system(&whole);
}
END_TEST

START_TEST(a_slit_flows_as_in_theory) {
    const layer_case spec = {
        method_number(_i),  .salt = &mixed_salts,          .side = 32,
        .debye_length = 10, .zeta = _i % 2 ? -0.05 : 1e-4, .gives_charge = _i / 2 % 2};
    AT_MOST(slit_error(spec, _i / 4), 0.01);
}
END_TEST

/* The field pulls a wall one way as hard as the flow drags it the other. Across the slit, the force
 * is the excess of osmotic pressure in the middle. */
START_TEST(a_slit_bears_only_the_disjoining_pressure) {
    const layer_case spec = {EKL_METHOD_POISSON_BOLTZMANN, _i / 2,        .side = 31,
                             .debye_length = 10,           .zeta = -0.05, .gives_charge = _i % 2};
    const double field = 1e6;
    test_system system = start_layer_slit(spec, false, field);
    settle(&system, 1e-7);
    double *potential = field_of(&system, EKL_FIELD_POTENTIAL);
    const double pressure = WATER_PERMITTIVITY * pow(WATER_THERMAL_VOLTAGE / (10 * H), 2) *
                            (cosh(potential[15] / WATER_THERMAL_VOLTAGE) - 1);
    const ekl_vec3 force = force_on(&system, EKL_FACE_Z_HIGH);
    CLOSE(force.z, pressure * H * H, 0.005);
    AT_MOST(fabs(force.x), 1e-5 * WATER_PERMITTIVITY * fabs(spec.zeta) / (10 * H) * field * H * H);
    free(potential);
    destroy_system(&system);
}
END_TEST

/* A grain and its cloud are neutral together, so the steady flow leaves no force on it and a sphere
 * that is held nearby. */
START_TEST(the_forces_on_a_grain_and_a_sphere_cancel) {
    const layer_case spec = {EKL_METHOD_DEBYE_HUCKEL, _i, .radius = 3, .debye_length = 4,
                             .zeta = 0.002};
    test_system system = salt_box(spec, 26, 18, 16);
    const int grain = add_grain(&system, ekl_vec(6 * H, 8 * H, 8 * H), 5 * H);
    OK(ekl_surface_set_charge_density(system.lattice, grain, 1e-4));
    OK(ekl_wall_set_relative_permittivity(system.lattice, grain, 4));
    add_layer_sphere(&system, spec, ekl_vec(18.2, 11.1, 7.3));
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    start_layers(&system, spec, 1e6);
    settle(&system, 1e-6);
    const ekl_vec3 on_sphere = vector_of(system.spheres, EKL_PARTICLE_FORCE);
    AT_MOST(ekl_norm(ekl_add(force_on(&system, grain), on_sphere)), 2e-3 * ekl_norm(on_sphere));
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_potential_is_debye_and_huckels, 0, 2);
    tcase_add_loop_test(tests, the_charge_is_that_of_the_radial_solution, 0, 3);
    tcase_add_test(tests, only_the_insulating_field_gives_henrys_function);
    tcase_add_loop_test(tests, the_insulating_field_agrees_with_link_flux, 0, 2);
    tcase_add_test(tests, the_field_bends_through_a_pore);
    tcase_add_test(tests, the_same_current_passes_every_plane_of_a_pore);
    tcase_add_loop_test(tests, the_speed_is_smooth_and_hardly_feels_the_lag, 0, 2);
    tcase_add_loop_test(tests, a_periodic_box_keeps_its_momentum, 0, 4);
    tcase_add_loop_test(tests, two_spheres_repel_as_in_linear_superposition, 0, 2);
    tcase_add_loop_test(tests, a_sphere_and_a_face_repel_each_other, 0, 2);
    tcase_add_loop_test(tests, a_sphere_next_to_an_electrode_sees_its_opposite, 0, 4);
    tcase_add_loop_test(tests, a_slit_flows_as_in_theory, 0, 8);
    tcase_add_loop_test(tests, a_slit_bears_only_the_disjoining_pressure, 0, 4);
    tcase_add_loop_test(tests, the_forces_on_a_grain_and_a_sphere_cancel, 0, 2);
}
