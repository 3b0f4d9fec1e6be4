/* Fluxes through planes, forces on surfaces and charges on electrodes. */
#include "support/surfaces.h"

/* Charged rubble under a strong flow and field along `axis`, with a charged sphere if asked. */
static test_system busy_device(int axis, bool has_reservoirs, bool has_sphere) {
    test_system system = has_sphere ? water_box(14, 14, 14, NM) : water_box(5, 6, 7, NM);
    make_dense(&system);
    add_salt(&system, 5);
    if (has_reservoirs) {
        set_reservoirs(&system, axis, EKL_FLOW_OPEN);
        OK(ekl_surface_set_potential(system.lattice, 2 * axis, 0.02));
        OK(ekl_face_set_concentration(system.lattice, 2 * axis, system.cation, 8));
        OK(ekl_face_set_concentration(system.lattice, 2 * axis, system.anion, 8));
    }
    const int wall = add_rubble(&system, 0.3, has_sphere ? 5 * NM : 0);
    OK(ekl_surface_set_charge_density(system.lattice, wall, -1e-3));
    if (has_sphere) {
        add_sphere(&system, box_centre(&system), 2 * NM);
        set_scalar(system.spheres, EKL_PARTICLE_CHARGE, -3 * EKL_ELEMENTARY_CHARGE);
    }
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){2e6, -1e6, 3e6}));
    OK(ekl_solver_set_body_force(system.solver, (double[]){3e14, 2e14, -1e14}));
    return system;
}

static double amount_between(const test_system *system, int axis, int low, int high) {
    double *c = concentration_of(system, system->cation), amount = 0;
    double *volume = field_of(system, EKL_FIELD_FLUID_VOLUME);
    for (size_t i = 0; i < system->cells; i++) {
        const double at = cell_centre(system, i).at[axis] / NM;
        amount += at > low && at < high ? c[i] * volume[i] : 0;
    }
    free(c);
    free(volume);
    return amount;
}

/* Over the amount that has crossed the two planes. */
static double unexplained_change(test_system *system, int axis, int low, int high) {
    double expected = amount_between(system, axis, low, high), traffic = 0;
    for (int step = 0; step < 30; step++) {
        const double in = flux_of(system, system->cation, axis, low);
        const double out = flux_of(system, system->cation, axis, high);
        expected += (in - out) * time_step_of(system);
        traffic += (fabs(in) + fabs(out)) * time_step_of(system);
        OK(ekl_solver_step(system->solver, 1));
    }
    return fabs(amount_between(system, axis, low, high) - expected) / traffic;
}

START_TEST(fluxes_add_up_to_the_change_of_the_amount) {
    const int axis = _i % 3;
    test_system system = busy_device(axis, _i / 3, false);
    ck_assert_double_lt(unexplained_change(&system, axis, 0, 3), 1e-12);
    OK(ekl_solver_set_flux(system.solver, EKL_FLUX_CENTRAL));
    ck_assert_double_lt(unexplained_change(&system, axis, 2, (int)system.shape[axis]), 1e-12);
    destroy_system(&system);
}
END_TEST

START_TEST(fluxes_add_up_round_a_moving_sphere) {
    test_system system = busy_device(0, _i, true);
    ck_assert_double_lt(unexplained_change(&system, 0, 1, 13), 1e-12);
    ck_assert_double_lt(unexplained_change(&system, 0, 1, 7), 1e-3);
    destroy_system(&system);
}
END_TEST

START_TEST(fluxes_add_up_over_all_eighteen_links) {
    test_system system = water_box(16, 8, 8, NM);
    add_salt(&system, 5);
    add_sphere(&system, box_centre(&system), 2 * NM);
    charge_spheres(&system, -5);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){2e6, -1e6, 3e6}));
    ck_assert_double_lt(unexplained_change(&system, 0, 1, 14), 1e-10);
    ck_assert_double_lt(unexplained_change(&system, 0, 1, 7), 1e-3);
    destroy_system(&system);
}
END_TEST

START_TEST(every_plane_agrees_in_a_steady_state) {
    test_system system = busy_device(2, _i, false);
    settle(&system, 1e-11);
    for (int plane = 1; plane <= system.shape[2]; plane++) {
        CLOSE(flow_rate_of(&system, 2, plane), flow_rate_of(&system, 2, 0), 1e-9);
        CLOSE(current_of(&system, 2, plane), current_of(&system, 2, 0), 1e-9);
    }
    destroy_system(&system);
}
END_TEST

START_TEST(salt_conducts_as_nernst_and_einstein_say) {
    test_system system = water_box(3, 4, 5, NM);
    add_salt(&system, 2);
    set_reservoirs(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_LOW, 0.01));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    const double flux = 2 * ION_DIFFUSIVITY / WATER_THERMAL_VOLTAGE * 0.01 * 3 * 4 / 5 * NM;
    for (int plane = 0; plane <= 5; plane++) {
        CLOSE(flux_of(&system, system.anion, 2, plane), -flux, 1e-10);
        CLOSE(current_of(&system, 2, plane), 2 * EKL_FARADAY_CONSTANT * flux, 1e-10);
    }
    destroy_system(&system);
}
END_TEST

START_TEST(a_passing_particle_carries_its_charge) {
    test_system system = water_box(6, 6, 16, NM);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_LOW, 0));
    add_sphere(&system, ekl_vec(3 * NM, 3 * NM, 5.5 * NM), 2 * NM);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, EKL_ELEMENTARY_CHARGE);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, along(2, 0.1));
    set_pace(&system, 0.02 * NM / 0.1, 1);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    double charge = 0;
    for (int step = 0; step < 250; step++) {
        charge += current_of(&system, 2, 8) * time_step_of(&system);
        OK(ekl_solver_step(system.solver, 1));
    }
    CLOSE(charge, EKL_ELEMENTARY_CHARGE, 1e-4);
    destroy_system(&system);
}
END_TEST

/* The box is neutral, so the field adds nothing to the total. */
START_TEST(surfaces_bear_the_body_force) {
    test_system system = water_box(6, 7, 8, NM);
    make_dense(&system);
    add_salt(&system, 5);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_HIGH, EKL_FLOW_FREE_SLIP));
    OK(ekl_surface_set_charge_density(system.lattice, EKL_FACE_Z_LOW, -4e-3));
    const int grain = add_grain(&system, ekl_vec(2 * NM, 3 * NM, 6 * NM), 2.4 * NM);
    const int rubble = add_rubble(&system, 0.1, 0);
    OK(ekl_surface_set_charge_density(system.lattice, grain, -2e-3));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    const ekl_vec3 push = ekl_vec(3e12, 2e12, -1e12);
    OK(ekl_solver_set_body_force(system.solver, push.at));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, -2e6, 3e6}));
    settle(&system, 1e-9);

    ekl_vec3 total = ekl_add(force_on(&system, grain), force_on(&system, rubble));
    for (int face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH; face++)
        total = ekl_add(total, force_on(&system, face));
    double volume = NAN;
    OK(ekl_lattice_get_fluid_volume(system.lattice, &volume));
    EKL_EACH_AXIS (axis)
        CLOSE(total.at[axis], push.at[axis] * volume, 1e-6);
    destroy_system(&system);
}
END_TEST

START_TEST(the_faces_and_a_held_sphere_push_each_other_equally) {
    test_system system = water_box(10, 10, 14, NM);
    make_dense(&system);
    add_salt(&system, 5);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_charge_density(system.lattice, EKL_FACE_Z_LOW, -3e-3));
    add_sphere(&system, ekl_vec(5.2 * NM, 5 * NM, 5.8 * NM), 2.5 * NM);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    charge_spheres(&system, -6);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    settle(&system, 1e-2);
    const double push = vector_of(system.spheres, EKL_PARTICLE_FORCE).z;
    ck_assert_double_gt(push, 0);
    CLOSE(force_on(&system, EKL_FACE_Z_LOW).z + force_on(&system, EKL_FACE_Z_HIGH).z, -push, 0.01);
    destroy_system(&system);
}
END_TEST

START_TEST(what_a_face_gives_off_crosses_every_plane) {
    test_system system = water_box(2, 3, 6, NM);
    make_dense(&system);
    set_reservoirs(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_face_set_ions(system.lattice, EKL_FACE_Z_HIGH, EKL_IONS_CLOSED));
    ekl_species *oxygen = NULL;
    OK(ekl_species_create(system.lattice, "O2", 0, 2e-9, 1, &oxygen));
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_HIGH, oxygen, 0.1));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    settle(&system, 1e-9);
    for (int plane = 0; plane <= 6; plane++)
        CLOSE(flux_of(&system, oxygen, 2, plane), -0.1 * 6 * NM * NM, 1e-6);
    destroy_system(&system);
}
END_TEST

START_TEST(pressure_acts_on_whole_faces_and_salt_at_rest_on_none) {
    test_system system = water_box(3, 4, 5, NM);
    add_salt(&system, 100);
    set_reservoirs(&system, 0, EKL_FLOW_OPEN);
    set_faces(&system, 1, EKL_FLOW_FREE_SLIP);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    for (int face = 0; face < 2; face++)
        OK(ekl_face_set_pressure(system.lattice, face, 1e3));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 5));
    CLOSE(force_on(&system, EKL_FACE_Y_LOW).y, -1e3 * 15 * NM * NM, 1e-9);
    CLOSE(force_on(&system, EKL_FACE_Z_HIGH).z, 1e3 * 12 * NM * NM, 1e-9);
    destroy_system(&system);
}
END_TEST

/* Six cells of water, between faces or walls, and perhaps behind two cells of oxide. */
START_TEST(a_capacitor_has_its_charge_and_its_force) {
    const bool of_walls = _i % 2, has_oxide = _i / 2;
    const int end = of_walls ? 2 : 0, cells = 6 + 2 * end + 2 * has_oxide;
    test_system system = water_box(2, 3, cells, NM);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    const int low = of_walls ? add_slab(&system, 0, end) : EKL_FACE_Z_LOW;
    const int high = of_walls ? add_slab(&system, cells - end, cells) : EKL_FACE_Z_HIGH;
    if (has_oxide)
        OK(ekl_wall_set_relative_permittivity(system.lattice, add_slab(&system, end, end + 2), 4));
    OK(ekl_surface_set_potential(system.lattice, low, 0.3));
    OK(ekl_surface_set_potential(system.lattice, high, 0.1));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    const double field = 0.2 / (NM * (6 + 2 * has_oxide * WATER_RELATIVE_PERMITTIVITY / 4));
    const double charge = WATER_PERMITTIVITY * field * 6 * NM * NM;
    CLOSE(charge_on(&system, low), charge, 1e-6);
    CLOSE(charge_on(&system, high), -charge, 1e-5);
    CLOSE(force_on(&system, high).z, -charge * field / 2, 1e-5);
    destroy_system(&system);
}
END_TEST

START_TEST(measuring_does_not_disturb_the_run) {
    double *velocities[2];
    for (int measures = 0; measures < 2; measures++) {
        test_system system = busy_device(1, true, true);
        OK(ekl_wall_set_relative_permittivity(system.lattice, EKL_FIRST_WALL, 4));
        for (int step = 0; step < 4; step++) {
            if (measures)
                ck_assert(isfinite(current_of(&system, 1, 7) + flow_rate_of(&system, 2, 7) +
                                   charge_on(&system, EKL_FACE_Y_LOW) +
                                   force_on(&system, EKL_FIRST_WALL).x));
            OK(ekl_solver_step(system.solver, 1));
        }
        velocities[measures] = field_of(&system, EKL_FIELD_VELOCITY);
        destroy_system(&system);
    }
    ck_assert_double_eq(largest_difference(velocities[0], velocities[1], 3UL * 14 * 14 * 14), 0);
    free(velocities[0]);
    free(velocities[1]);
}
END_TEST

START_TEST(bad_requests_are_refused) {
    test_system system = busy_device(0, true, false), other = busy_device(0, false, false);
    ekl_solver *solver = system.solver;
    double out[3];
    REFUSED(ekl_solver_get_flow_rate(solver, 3, 0, out), EKL_ERROR_ARGUMENT, "axis is 3");
    REFUSED(ekl_solver_get_flow_rate(solver, 0, 6 * NM, out), EKL_ERROR_ARGUMENT, "0 to 5e-09");
    REFUSED(ekl_solver_get_current(solver, 1, 2.5 * NM, out), EKL_ERROR_ARGUMENT, "2e-09 or 3e-09");
    REFUSED(ekl_solver_get_current(solver, 1, NAN, out), EKL_ERROR_ARGUMENT, "position");
    REFUSED(ekl_solver_get_current(solver, 1, 0, NULL), EKL_ERROR_ARGUMENT, "current is NULL");
    REFUSED(ekl_solver_get_species_flux(solver, other.anion, 0, 0, out), EKL_ERROR_ARGUMENT,
            "lattice");
    REFUSED(ekl_solver_get_surface_force(solver, 0, out), EKL_ERROR_SETUP, "face x- is open");
    REFUSED(ekl_solver_get_surface_force(solver, 2, out), EKL_ERROR_SETUP, "y- is periodic");
    REFUSED(ekl_solver_get_surface_force(solver, 7, out), EKL_ERROR_ARGUMENT, "7");
    REFUSED(ekl_solver_get_electrode_charge(solver, 6, out), EKL_ERROR_SETUP, "no electrode");
    destroy_system(&system);
    destroy_system(&other);
}
END_TEST

/* The concentrations hardly change, so the steady state has to be judged by their response. */
START_TEST(a_weak_field_drives_no_steady_current_through_a_closed_slit) {
    test_system system = water_box(1, 1, 32, NM);
    set_pace(&system, 5e-11, 1);
    add_salt(&system, 0.01);
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){0, 0, 2e3}));
    double first = 0, last = 0;
    OK(ekl_solver_get_current(system.solver, 2, 16 * NM, &first));
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0));
    OK(ekl_solver_get_current(system.solver, 2, 16 * NM, &last));
    AT_MOST(fabs(last / first), 1e-2);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_weak_field_drives_no_steady_current_through_a_closed_slit);
    tcase_add_loop_test(tests, fluxes_add_up_to_the_change_of_the_amount, 0, 6);
    tcase_add_loop_test(tests, fluxes_add_up_round_a_moving_sphere, 0, 2);
    tcase_add_test(tests, fluxes_add_up_over_all_eighteen_links);
    tcase_add_loop_test(tests, every_plane_agrees_in_a_steady_state, 0, 2);
    tcase_add_test(tests, salt_conducts_as_nernst_and_einstein_say);
    tcase_add_test(tests, a_passing_particle_carries_its_charge);
    tcase_add_test(tests, surfaces_bear_the_body_force);
    tcase_add_test(tests, the_faces_and_a_held_sphere_push_each_other_equally);
    tcase_add_test(tests, what_a_face_gives_off_crosses_every_plane);
    tcase_add_test(tests, pressure_acts_on_whole_faces_and_salt_at_rest_on_none);
    tcase_add_loop_test(tests, a_capacitor_has_its_charge_and_its_force, 0, 4);
    tcase_add_test(tests, measuring_does_not_disturb_the_run);
    tcase_add_test(tests, bad_requests_are_refused);
}
