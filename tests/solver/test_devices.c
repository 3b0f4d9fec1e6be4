/* Awkward geometry, edges between faces, and changes during a run. */
#include "support/surfaces.h"

static test_system salt_box(int nx, int ny, int nz) {
    test_system system = water_box(nx, ny, nz, NM);
    make_dense(&system);
    add_salt(&system, 5);
    return system;
}

static void stir(test_system *system) {
    OK(ekl_solver_set_electric_field(system->solver, (double[]){2e6, -1e6, 3e6}));
    OK(ekl_solver_set_body_force(system->solver, (double[]){3e14, 2e14, -1e14}));
}

static double top_speed_of(const test_system *system) {
    double *velocity = field_of(system, EKL_FIELD_VELOCITY);
    const double speed = largest_magnitude(velocity, 3 * system->cells);
    free(velocity);
    return speed;
}

/* Numbers the pores, whose cells are joined by their faces, by their first cells. */
static double *pores_of(const test_system *system) {
    double *solid = field_of(system, EKL_FIELD_SOLID_FRACTION), *pore = new_values(system->cells);
    const size_t n = (size_t)system->shape[0];
    for (size_t i = 0; i < system->cells; i++)
        pore[i] = (double)i;
    for (size_t pass = 0; pass < system->cells; pass++)
        for (size_t i = 0; i < system->cells; i++)
            for (size_t stride = 1; stride < system->cells; stride *= n) {
                const size_t next = i / stride % n == n - 1 ? i - (n - 1) * stride : i + stride;
                if (solid[i] == 0 && solid[next] == 0)
                    pore[i] = pore[next] = fmin(pore[i], pore[next]);
            }
    free(solid);
    return pore;
}

static double *amounts_by_pore(const test_system *system, const double *pore) {
    double *c = concentration_of(system, system->cation), *amounts = new_values(system->cells);
    for (size_t i = 0; i < system->cells; i++)
        amounts[(size_t)pore[i]] += c[i];
    free(c);
    return amounts;
}

START_TEST(each_pore_keeps_its_ions) {
    test_system system = salt_box(8, 8, 8);
    const int wall = add_rubble(&system, 0.5 + 0.1 * _i, 0);
    OK(ekl_surface_set_charge_density(system.lattice, wall, -1e-3));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    stir(&system);
    double *pore = pores_of(&system), *before = amounts_by_pore(&system, pore);
    OK(ekl_solver_step(system.solver, 300));
    double *after = amounts_by_pore(&system, pore);
    int count = 0;
    for (size_t i = 0; i < system.cells; i++) {
        CLOSE(after[i], before[i], 1e-12);
        count += before[i] > 0;
    }
    ck_assert_int_gt(count, 1);
    free(pore);
    free(before);
    free(after);
    destroy_system(&system);
}
END_TEST

START_TEST(a_moving_particle_among_rubble_loses_no_ions) {
    test_system system = salt_box(12, 12, 12);
    set_faces(&system, 1, _i ? EKL_FLOW_FREE_SLIP : EKL_FLOW_NO_SLIP);
    add_rubble(&system, 0.4, 4.5 * NM);
    add_sphere(&system, ekl_sub(box_centre(&system), along(0, NM)), 2.5 * NM);
    charge_spheres(&system, 5);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, along(0, 0.3));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    stir(&system);
    const double cations = amount_of(system.cation), anions = amount_of(system.anion);
    OK(ekl_solver_run(system.solver, 2 * NM / 0.3));
    CLOSE(amount_of(system.cation), cations, 1e-12);
    CLOSE(amount_of(system.anion), anions, 1e-12);
    destroy_system(&system);
}
END_TEST

/* Cells that touch only along an edge are no throat. */
START_TEST(a_throat_of_one_cell_conducts_and_a_crack_does_not) {
    test_system system = salt_box(3, 3, 6);
    set_reservoirs(&system, 2, EKL_FLOW_OPEN);
    OK(ekl_face_set_pressure(system.lattice, EKL_FACE_Z_LOW, 1e4));
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_LOW, 0.01));
    uint8_t solid[3][3][6] = {0};
    for (int i = 0; i < 9; i++)
        solid[i / 3][i % 3][2] = solid[i / 3][i % 3][3] = 1;
    solid[1][1][2] = solid[1][1 + _i][3] = 0;
    OK(ekl_lattice_add_voxel_wall(system.lattice, &solid[0][0][0], system.cells, NULL));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 3000));
    /* Against those of a pipe of that section and the box's length. */
    const double conductivity = 10 * EKL_FARADAY_CONSTANT * ION_DIFFUSIVITY / WATER_THERMAL_VOLTAGE;
    const double shares[] = {current_of(&system, 2, 3) / (conductivity * 0.01 * NM / 6),
                             flow_rate_of(&system, 2, 3) /
                                 (0.035 * 1e4 * NM * NM * NM / (6 * WATER_VISCOSITY))};
    for (int i = 0; i < 2; i++)
        ck_assert_msg(_i ? fabs(shares[i]) < 1e-9 : shares[i] > 1 && shares[i] < 6, "%g",
                      shares[i]);
    destroy_system(&system);
}
END_TEST

/* Each pair of faces is periodic, no-slip, free-slip or open. */
static test_system box_of_faces(int code, bool has_salt) {
    test_system system = has_salt ? salt_box(3, 4, 5) : water_box(3, 4, 5, NM);
    EKL_EACH_AXIS (axis) {
        const ekl_face_flow flow = code >> 2 * axis & 3;
        (flow == EKL_FLOW_OPEN ? set_reservoirs : set_faces)(&system, axis, flow);
    }
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    return system;
}

START_TEST(uniform_flow_passes_every_edge_that_allows_it) {
    for (int code = 0; code < 64; code++) {
        ekl_vec3 velocity = ekl_vec(0.03, -0.02, 0.01);
        EKL_EACH_AXIS (axis)
            if ((code >> 2 * axis & 3) % EKL_FLOW_OPEN != EKL_FLOW_PERIODIC)
                velocity.at[axis] = 0;
        test_system system = box_of_faces(code, true);
        for (int face = 0; face < 6; face++)
            if ((code >> 2 * (face / 2) & 3) == EKL_FLOW_NO_SLIP)
                OK(ekl_face_set_velocity(system.lattice, face, velocity.at));
        double *uniform = new_values(3 * system.cells);
        for (size_t i = 0; i < system.cells; i++)
            ekl_vec_to(velocity, uniform + 3 * i);
        OK(ekl_solver_set_field(system.solver, EKL_FIELD_VELOCITY, uniform, 3 * system.cells));
        OK(ekl_solver_step(system.solver, 50));
        double *found = field_of(&system, EKL_FIELD_VELOCITY);
        ck_assert_msg(largest_difference(found, uniform, 3 * system.cells) < 1e-12, "%o", code);
        CLOSE(amount_of(system.cation), 5 * 60 * NM * NM * NM, 1e-12);
        free(found);
        free(uniform);
        destroy_system(&system);
    }
}
END_TEST

/* Two no-slip faces damp it, whatever the other four are. */
START_TEST(a_disturbance_dies_at_every_edge) {
    for (int others = 0; others < 16; others++) {
        const int below = others & ((1 << 2 * _i) - 1);
        const int code = below | EKL_FLOW_NO_SLIP << 2 * _i | (others - below) << 2;
        test_system system = box_of_faces(code, false);
        double *noise = new_values(3 * system.cells);
        uint64_t state = 1;
        for (size_t i = 0; i < 3 * system.cells; i++)
            noise[i] = random_between(&state, -1, 1);
        OK(ekl_solver_set_field(system.solver, EKL_FIELD_VELOCITY, noise, 3 * system.cells));
        for (int steps = 0; steps < 2000 && top_speed_of(&system) > 1e-7; steps += 100)
            OK(ekl_solver_step(system.solver, 100));
        ck_assert_msg(top_speed_of(&system) < 1e-6, "%o: %g", code, top_speed_of(&system));
        free(noise);
        destroy_system(&system);
    }
}
END_TEST

START_TEST(open_faces_are_stable_up_to_the_longest_step_allowed) {
    test_system system = water_cube(6);
    EKL_EACH_AXIS (axis)
        set_faces(&system, axis, EKL_FLOW_OPEN);
    OK(ekl_face_set_pressure(system.lattice, EKL_FACE_X_LOW, 1e3));
    add_rubble(&system, 0.1, 0);
    set_pace(&system, 1e-11, 1.24);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    settle(&system, 1e-8);
    REFUSED(ekl_solver_set_time_step(system.solver, 2e-11), EKL_ERROR_UNSTABLE, "open face");
    destroy_system(&system);
}
END_TEST

START_TEST(a_lid_drives_no_net_flow_across_a_cavity) {
    test_system system = water_box(6, 1, 6, NM);
    set_faces(&system, 0, EKL_FLOW_NO_SLIP);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_X_HIGH,
                         _i ? EKL_FLOW_FREE_SLIP : EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_velocity(system.lattice, EKL_FACE_Z_HIGH, along(0, 0.1).at));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    settle(&system, 1e-10);
    ck_assert_double_gt(top_speed_of(&system), 0.03);
    for (int plane = 0; plane <= 6; plane++)
        ck_assert_double_lt(fabs(flow_rate_of(&system, 0, plane)), 1e-9 * 0.1 * NM * NM);
    destroy_system(&system);
}
END_TEST

START_TEST(unlike_reservoirs_at_one_pressure_drive_no_flow) {
    test_system system = salt_box(3, 1, 8);
    set_faces(&system, 0, EKL_FLOW_NO_SLIP);
    set_reservoirs(&system, 2, EKL_FLOW_OPEN);
    OK(ekl_face_set_concentration(system.lattice, EKL_FACE_Z_LOW, system.cation, 10));
    OK(ekl_face_set_concentration(system.lattice, EKL_FACE_Z_LOW, system.anion, 10));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    settle(&system, 1e-6);
    const double osmotic = 10 * EKL_FARADAY_CONSTANT * WATER_THERMAL_VOLTAGE;
    ck_assert_double_lt(top_speed_of(&system), 1e-6 * osmotic * 9 * NM / (64 * WATER_VISCOSITY));
    destroy_system(&system);
}
END_TEST

static void make_slit(test_system *system, bool with_wall) {
    if (with_wall)
        add_slab(system, 0, 2);
    else
        set_faces(system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(system->lattice, with_wall ? EKL_FIRST_WALL : EKL_FACE_Z_LOW, 0));
    if (with_wall)
        OK(ekl_surface_set_charge_density(system->lattice, add_slab(system, 7, 8), -2e-3));
    else
        OK(ekl_surface_set_charge_density(system->lattice, EKL_FACE_Z_HIGH, -2e-3));
}

START_TEST(a_device_built_during_a_run_ends_like_one_built_before) {
    double rates[2], currents[2];
    for (int late = 0; late < 2; late++) {
        test_system system = salt_box(2, 2, 8);
        if (!late)
            make_slit(&system, _i);
        start_solver(&system, EKL_METHOD_LINK_FLUX);
        OK(ekl_solver_set_electric_field(system.solver, along(0, 1e6).at));
        OK(ekl_solver_set_body_force(system.solver, along(0, 1e11).at));
        OK(ekl_solver_step(system.solver, 11));
        if (late)
            make_slit(&system, _i);
        settle(&system, 1e-8);
        rates[late] = flow_rate_of(&system, 0, 0);
        currents[late] = current_of(&system, 0, 0);
        destroy_system(&system);
    }
    CLOSE(rates[1], rates[0], 1e-6);
    CLOSE(currents[1], currents[0], 1e-6);
}
END_TEST

START_TEST(faces_can_be_made_periodic_again) {
    test_system system = salt_box(2, 3, 4);
    set_reservoirs(&system, 2, EKL_FLOW_NO_SLIP);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 3));
    OK(ekl_face_reset(system.lattice, EKL_FACE_Z_LOW));
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_SETUP, "z- is periodic");
    OK(ekl_face_reset(system.lattice, EKL_FACE_Z_HIGH));
    OK(ekl_solver_set_body_force(system.solver, along(2, 1e12).at));
    OK(ekl_solver_step(system.solver, 10));
    const double speed =
        1e12 * 10 * time_step_of(&system) / solvent_of(&system, EKL_SOLVENT_DENSITY);
    CLOSE(flow_rate_of(&system, 2, 0), speed * 6 * NM * NM, 1e-10);
    CLOSE(flux_of(&system, system.anion, 2, 0), 5 * speed * 6 * NM * NM, 1e-10);
    destroy_system(&system);
}
END_TEST

START_TEST(a_host_can_drive_an_electrode_at_every_step) {
    const double amplitude = 0.05, frequency = 1e8;
    double charges[2];
    for (int by_host = 0; by_host < 2; by_host++) {
        test_system system = salt_box(1, 1, 12);
        set_faces(&system, 2, EKL_FLOW_NO_SLIP);
        const int electrode = _i ? add_slab(&system, 0, 2) : EKL_FACE_Z_LOW;
        OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_HIGH, 0));
        OK(ekl_surface_set_alternating_potential(system.lattice, electrode, by_host ? 0 : amplitude,
                                                 frequency, 0));
        set_pace(&system, 2e-11, 1);
        start_solver(&system, EKL_METHOD_LINK_FLUX);
        for (int step = 0; step < 200; step++) {
            OK(ekl_solver_step(system.solver, 1));
            const double voltage = amplitude * sin(2 * EKL_PI * frequency * time_of(&system));
            if (by_host)
                OK(ekl_surface_set_potential(system.lattice, electrode, voltage));
        }
        charges[by_host] = charge_on(&system, electrode);
        destroy_system(&system);
    }
    CLOSE(charges[1], charges[0], 1e-10);
}
END_TEST

START_TEST(the_time_step_follows_a_rising_voltage) {
    test_system system = salt_box(1, 1, 12);
    set_reservoirs(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_face_set_ions(system.lattice, EKL_FACE_Z_LOW, EKL_IONS_CLOSED));
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_LOW, 0));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    for (int step = 0; step < 4000; step++) {
        OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_LOW, fmin(1e-3 * step, 0.5)));
        OK(ekl_solver_step(system.solver, 1));
    }
    ck_assert_double_gt(charge_on(&system, EKL_FACE_Z_LOW), 0);
    destroy_system(&system);
}
END_TEST

START_TEST(contradictions_are_refused_when_the_solver_is_made) {
    test_system system = salt_box(4, 4, 4);
    ekl_lattice *lattice = system.lattice;
#define NO_SOLVER(words)                                                                           \
    REFUSED(ekl_solver_create(lattice, EKL_METHOD_LINK_FLUX, &system.solver), EKL_ERROR_SETUP,     \
            words)
    OK(ekl_face_set_flow(lattice, EKL_FACE_X_LOW, EKL_FLOW_OPEN));
    NO_SOLVER("face x- is open to the flow but closed to ions");
    OK(ekl_face_set_ions(lattice, EKL_FACE_X_LOW, EKL_IONS_RESERVOIR));
    NO_SOLVER("face x+ is periodic and face x- is not");
    OK(ekl_face_set_flow(lattice, EKL_FACE_X_HIGH, EKL_FLOW_NO_SLIP));
    OK(ekl_surface_set_charge_density(lattice, EKL_FACE_X_LOW, 1e-3));
    NO_SOLVER("no surface has a fixed potential");
    OK(ekl_face_set_flow(lattice, EKL_FACE_X_LOW, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_ions(lattice, EKL_FACE_X_LOW, EKL_IONS_CLOSED));
    NO_SOLVER("excess charge");
    OK(ekl_lattice_neutralize(lattice, system.anion));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_pore_keeps_its_ions, 0, 3);
    tcase_add_loop_test(tests, a_moving_particle_among_rubble_loses_no_ions, 0, 2);
    tcase_add_loop_test(tests, a_throat_of_one_cell_conducts_and_a_crack_does_not, 0, 2);
    tcase_add_test(tests, uniform_flow_passes_every_edge_that_allows_it);
    tcase_add_loop_test(tests, a_disturbance_dies_at_every_edge, 0, 3);
    tcase_add_test(tests, open_faces_are_stable_up_to_the_longest_step_allowed);
    tcase_add_loop_test(tests, a_lid_drives_no_net_flow_across_a_cavity, 0, 2);
    tcase_add_test(tests, unlike_reservoirs_at_one_pressure_drive_no_flow);
    tcase_add_loop_test(tests, a_device_built_during_a_run_ends_like_one_built_before, 0, 2);
    tcase_add_test(tests, faces_can_be_made_periodic_again);
    tcase_add_loop_test(tests, a_host_can_drive_an_electrode_at_every_step, 0, 2);
    tcase_add_test(tests, the_time_step_follows_a_rising_voltage);
    tcase_add_test(tests, contradictions_are_refused_when_the_solver_is_made);
}
