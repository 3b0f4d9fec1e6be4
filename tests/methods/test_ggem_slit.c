/* ggem between two no-slip faces. */
#include "support/channels.h"
#include "support/scratch_files.h"
#include "support/slits.h"
#include "support/starve.h"

#define FRICTION (6 * EKL_PI * WATER_VISCOSITY * NM)
#define CHARGE EKL_ELEMENTARY_CHARGE

/* ---- Mobility ---- */

START_TEST(a_bead_near_a_wall_has_blakes_mobility) {
    const slit_box box = {_i, 48, 24, 1 << _i};
    const wall_mobility found = measure_wall_mobility(box, EKL_KERNEL_RPY, _i ? 1.5 : 22.5);
    CLOSE(found.parallel, mobility_near_wall(1.5).parallel, 0.003);
    CLOSE(found.normal, mobility_near_wall(1.5).normal, 0.003);
}
END_TEST

/* The mesh carries each as a blend of a few sizes. */
START_TEST(beads_of_many_radii_have_it_too) {
    enum { BEADS = 20 };
    const slit_box box = {2, 60, 30, 1.5};
    test_system system = slit_system(box);
    ekl_vec3 places[BEADS], velocities[BEADS] = {ekl_vec(0, 0, FRICTION)};
    double radii[BEADS];
    for (int i = 0; i < BEADS; i++) {
        radii[i] = NM * (1 + 0.05 * i);
        places[i] = ekl_vec(15 * i, 3 * i, 1.5 * radii[i] / NM);
    }
    add_slit_beads(&system, box, places, BEADS);
    OK(ekl_particles_set(system.spheres, EKL_PARTICLE_RADIUS, radii, BEADS));
    start_ggem(&system, EKL_KERNEL_RPY, 1e-4);
    OK(ekl_solver_apply_mobility(system.solver, velocities->at, velocities->at, (size_t)3 * BEADS));
    CLOSE(velocities[0].z, mobility_near_wall(1.5).normal, 0.01);
    destroy_system(&system);
}
END_TEST

START_TEST(two_beads_near_a_wall_have_blakes_coupling) {
    AT_MOST(wall_pair_error((slit_box){_i, 40, 24, 1}, ekl_vec(1, 1, 1.5), ekl_vec(2.5, 2.4, 2.1)),
            0.003);
}
END_TEST

START_TEST(a_bead_in_the_middle_has_faxens_mobility) {
    CLOSE(measure_wall_mobility((slit_box){2, 40, 10, 2}, EKL_KERNEL_RPY, 5).parallel,
          mobility_in_mid_slit(10), 0.003);
}
END_TEST

/* The coarse meshes leave most of it to the local part, and the fine one nothing. */
START_TEST(a_soft_bead_has_one_mobility_on_any_mesh) {
    const wall_mobility fine =
        measure_wall_mobility((slit_box){2, 16, 8, 0.5}, EKL_KERNEL_SOFT, 1.3);
    const wall_mobility coarse =
        measure_wall_mobility((slit_box){0, 16, 8, 2}, EKL_KERNEL_SOFT, 1.3);
    CLOSE(coarse.parallel, fine.parallel, 0.01);
    CLOSE(coarse.normal, fine.normal, 0.01);
}
END_TEST

enum { HEAP = 12, SIZE = 3 * HEAP };

/* Two radii, touching both walls and overlapping each other, with charges that add up to zero. */
static test_system heap_in(slit_box box, ekl_kernel kernel) {
    test_system system = slit_system(box);
    ekl_vec3 places[HEAP];
    double radii[HEAP];
    uint64_t state = 5;
    for (int i = 0; i < HEAP; i++) {
        const double radius = i % 2 ? 1 : 0.8, lift = i < 8 ? 0 : random_between(&state, 0, 2);
        places[i] = ekl_vec(random_between(&state, -2, 2), random_between(&state, -2, 2),
                            i % 3 ? radius + lift : box.width - radius - lift);
        radii[i] = radius * NM;
    }
    add_slit_beads(&system, box, places, HEAP);
    OK(ekl_particles_set(system.spheres, EKL_PARTICLE_RADIUS, radii, HEAP));
    alternate_charges(&system);
    start_ggem(&system, kernel, 1e-4);
    return system;
}

START_TEST(the_mobility_is_symmetric_and_positive_up_to_contact) {
    test_system system = heap_in((slit_box){_i % 3, 12, 6, _i < 2 ? 1 : 3}, (ekl_kernel)(_i % 2));
    double *m = mobility_matrix(&system, HEAP);
    for (int i = 0; i < SIZE; i++)
        for (int j = 0; j < i; j++)
            AT_MOST(FRICTION * fabs(m[SIZE * i + j] - m[SIZE * j + i]), 1e-11);
    for (int k = 0; k < SIZE; k++) { /* Gauss's pivots */
        ck_assert_double_gt(m[SIZE * k + k], 0);
        for (int i = k + 1; i < SIZE; i++)
            for (int j = k + 1; j < SIZE; j++)
                m[SIZE * i + j] -= m[SIZE * i + k] * m[SIZE * k + j] / m[SIZE * k + k];
    }
    free(m);
    destroy_system(&system);
}
END_TEST

/* ---- Flows ---- */

static test_system lone_bead(slit_box box, double height, ekl_kernel kernel) {
    test_system system = slit_system(box);
    add_slit_beads(&system, box, (ekl_vec3[]){ekl_vec(0.3, 0.2, height)}, 1);
    start_ggem(&system, kernel, 1e-4);
    return system;
}

START_TEST(pressure_and_shear_carry_a_bead) {
    const slit_box box = {_i, 8, 10, 1};
    const double force = 1e13, speed = 0.1, viscous = force * NM * NM / (2 * WATER_VISCOSITY);
    test_system system = lone_bead(box, 3, EKL_KERNEL_RPY);
    OK(ekl_solver_set_brownian(system.solver, 0));
    OK(ekl_solver_set_body_force(system.solver, turned(box, ekl_vec(force, 0, force)).at));
    OK(ekl_face_set_velocity(system.lattice, (ekl_face)(2 * _i + 1),
                             turned(box, ekl_vec(0, speed, 0)).at));
    OK(ekl_solver_step(system.solver, 2));
    const ekl_vec3 expected = turned(box, ekl_vec(viscous * (21 - 1.0 / 3), 0.3 * speed, 0));
    AT_MOST(ekl_norm(ekl_sub(vector_of(system.spheres, EKL_PARTICLE_VELOCITY), expected)), 1e-12);
    CLOSE(mean_flow_of(&system).at[(_i + 1) % 3], viscous * 100 / 6, 0.006);
    CLOSE(mean_flow_of(&system).at[(_i + 2) % 3], speed / 2, 1e-12);
    destroy_system(&system);
}
END_TEST

/* By reciprocity, the net flow is Poiseuille's at the bead. */
START_TEST(a_pulled_bead_drives_a_net_flow) {
    const double force = 1e-12, height = 5.3;
    test_system system = lone_bead((slit_box){2, 10, 12, 0.5}, height, (ekl_kernel)_i);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(force, 0, force));
    const ekl_vec3 flow = mean_flow_of(&system);
    CLOSE(flow.x, force * (height * (12 - height) - _i / 3.0) / (2400 * WATER_VISCOSITY * NM),
          0.003);
    AT_MOST(fabs(flow.z), 0.003 * flow.x);
    destroy_system(&system);
}
END_TEST

START_TEST(a_screened_wall_has_smoluchowskis_flow) {
    test_system system = lone_bead((slit_box){2, 8, 20, 1}, 10, EKL_KERNEL_SOFT);
    for (int face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH; face++)
        OK(ekl_surface_set_potential(system.lattice, face, -0.02));
    OK(ekl_solver_set_debye_length(system.solver, NM));
    OK(ekl_solver_set_brownian(system.solver, 0));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 0, 0}));
    OK(ekl_solver_step(system.solver, 1));
    CLOSE(vector_of(system.spheres, EKL_PARTICLE_VELOCITY).x,
          WATER_PERMITTIVITY * 0.02 * 1e6 / WATER_VISCOSITY, 1e-3);
    destroy_system(&system);
}
END_TEST

/* ---- Charges and ions ---- */

START_TEST(a_charge_feels_its_images) {
    CLOSE(image_force_ratio((slit_box){_i, 48, 8, 1 << _i}, _i ? 1.1 : 6.5), 1, 1e-4);
}
END_TEST

static double coulomb_energy_at(const test_system *system, double *places, int index,
                                double shift) {
    double energy;
    places[index] += shift;
    OK(ekl_particles_set(system->spheres, EKL_PARTICLE_POSITION, places, SIZE));
    places[index] -= shift;
    OK(ekl_solver_get_electrostatic_energy(system->solver, &energy));
    return energy;
}

/* Each bit of the case makes one face an electrode. The meshes split the sums differently. */
START_TEST(forces_are_the_slopes_of_one_energy_on_any_mesh) {
    double forces[2][SIZE], energies[2], places[SIZE];
    for (int mesh = 0; mesh < 2; mesh++) {
        test_system system = heap_in((slit_box){2, 12, 6, mesh ? 3 : 1}, EKL_KERNEL_RPY);
        for (int side = 0; side < 2; side++)
            OK(_i >> side & 1
                   ? ekl_surface_set_potential(system.lattice, 4 + side, 0.1 - 0.3 * side)
                   : ekl_surface_set_charge_density(system.lattice, 4 + side, side ? 0.01 : -0.01));
        OK(ekl_solver_set_tolerance(system.solver, 1e-7));
        OK(ekl_solver_get_electrostatic_forces(system.solver, forces[mesh], SIZE));
        OK(ekl_particles_get(system.spheres, EKL_PARTICLE_POSITION, places, SIZE));
        energies[mesh] = coulomb_energy_at(&system, places, 0, 0);
        for (int i = SIZE - 2; i < SIZE; i++)
            CLOSE(coulomb_energy_at(&system, places, i, -5e-4 * NM) -
                      coulomb_energy_at(&system, places, i, 5e-4 * NM),
                  forces[mesh][i] * 1e-3 * NM, 1e-3);
        destroy_system(&system);
    }
    AT_MOST(largest_difference(forces[0], forces[1], SIZE),
            1e-6 * largest_magnitude(forces[0], SIZE));
    CLOSE(energies[1], energies[0], 1e-6);
}
END_TEST

/* Averaged over a layer, a bead is a sheet of charge, and Gauss's law gives the field. */
START_TEST(the_field_of_a_charge_ends_on_the_walls) {
    const double density = CHARGE / (64 * NM * NM), share = _i ? 1 : 0.25;
    test_system system = lone_bead((slit_box){2, 8, 12, 0.5}, 6, EKL_KERNEL_SOFT);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, CHARGE);
    OK(_i ? ekl_surface_set_potential(system.lattice, 4, 0.1)
          : ekl_surface_set_charge_density(system.lattice, 4, -share * density));
    OK(ekl_surface_set_charge_density(system.lattice, 5, (share - 1) * density));
    double *field = field_of(&system, EKL_FIELD_ELECTRIC_FIELD);
    double *potential = field_of(&system, EKL_FIELD_POTENTIAL), low = 0, rise = 0;
    for (size_t column = 0; column < 256; column++) {
        low += field[3 * (24 * column + 1) + 2] / 256;
        rise += (potential[24 * column + 2] - potential[24 * column]) / 256;
    }
    CLOSE(low, -share * density / WATER_PERMITTIVITY, 1e-3);
    CLOSE(rise, -low * NM, 1e-3);
    free(field), free(potential);
    destroy_system(&system);
}
END_TEST

START_TEST(charged_faces_drive_electro_osmosis) {
    const slit_result found = simulate_slit_by(EKL_METHOD_GGEM, slit_cases[_i], 64, _i);
    const slit_result expected = slit_theory(slit_cases[_i], 64);
    CLOSE(found.centre_velocity, expected.centre_velocity, 0.005);
    CLOSE(found.mean_velocity, expected.mean_velocity, 0.005);
    CLOSE(found.wall_potential, expected.wall_potential, 0.005);
}
END_TEST

/* An uncharged bead goes with the flow, and the walls keep the ions. */
START_TEST(electro_osmosis_carries_a_bead) {
    test_system system = lone_bead((slit_box){2, 4, 12, 1}, 6.5, (ekl_kernel)_i);
    add_salt(&system, 20);
    for (int face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH; face++)
        OK(ekl_surface_set_charge_density(system.lattice, face, -5e-3));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    OK(ekl_solver_set_brownian(system.solver, 0));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 0, 0}));
    OK(ekl_solver_step(system.solver, 1));
    const double amount = amount_of(system.cation);
    OK(ekl_solver_step(system.solver, 200));
    double *flow = field_of(&system, EKL_FIELD_VELOCITY);
    CLOSE(vector_of(system.spheres, EKL_PARTICLE_VELOCITY).x, flow[18], 0.01);
    CLOSE(amount_of(system.cation), amount, 1e-12);
    free(flow);
    destroy_system(&system);
}
END_TEST

/* ---- Brownian motion ---- */

static ekl_vec3 step_from(const test_system *system, double height) {
    set_vector(system->spheres, EKL_PARTICLE_POSITION, ekl_vec(0, 0, height * NM));
    OK(ekl_solver_step(system->solver, 1));
    return vector_of(system->spheres, EKL_PARTICLE_VELOCITY);
}

static double normal_mobility(const test_system *system, double height) {
    double velocity[3];
    set_vector(system->spheres, EKL_PARTICLE_POSITION, ekl_vec(0, 0, height * NM));
    OK(ekl_solver_apply_mobility(system->solver, (double[]){0, 0, FRICTION}, velocity, 3));
    return velocity[2];
}

START_TEST(the_noise_and_the_drift_follow_the_mobility) {
    const slit_box box = {2, 32, 16, 4};
    const int samples = 600, of_drift = 40; /* the runs share their noise */
    const double height = 1.6, diffusivity = EKL_BOLTZMANN_CONSTANT * WATER_TEMPERATURE / FRICTION;
    test_system runs[] = {lone_bead(box, 2, EKL_KERNEL_RPY), lone_bead(box, 2, EKL_KERNEL_RPY)};
    omit_drift(&runs[1]);
    double drift = 0, variance = 0;
    for (int i = 0; i < samples; i++) {
        const double noise = step_from(&runs[1], height).z;
        if (i < of_drift)
            drift += (step_from(&runs[0], height).z - noise) / of_drift;
        variance += noise * noise * time_step_of(&runs[1]) / (2 * samples);
    }
    const double rise =
        normal_mobility(&runs[0], height + 0.01) - normal_mobility(&runs[0], height - 0.01);
    CLOSE(drift, diffusivity * rise / (0.02 * NM), 0.01);
    CLOSE(variance, diffusivity * mobility_near_wall(height).normal, 3 * sqrt(2.0 / samples));
    for (int i = 0; i < 2; i++)
        destroy_system(&runs[i]);
}
END_TEST

START_TEST(only_the_drift_keeps_beads_from_piling_up) {
    const wall_crowding found = measure_wall_crowding(1200, 0.04, _i);
    ck_assert_msg((fabs(found.ratio - 1) < 3 * found.error) == _i, "%g +- %g", found.ratio,
                  found.error);
}
END_TEST

START_TEST(no_force_pushes_a_bead_through_a_wall) {
    test_system system = lone_bead((slit_box){2, 8, 6, 2}, 3, (ekl_kernel)_i);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(1e-7, 0, _i ? 1e-6 : -1e-6));
    OK(ekl_solver_set_contact_gap(system.solver, 0.5 * NM));
    OK(ekl_solver_set_time_step(system.solver, 5 * NM * FRICTION / 1e-6));
    OK(ekl_solver_step(system.solver, 6));
    const ekl_vec3 place = ekl_scale(1 / NM, vector_of(system.spheres, EKL_PARTICLE_POSITION));
    ck_assert_double_eq_tol(fabs(place.z - 3), 2.9, 0.1);
    ck_assert_double_gt(place.x, 1);
    destroy_system(&system);
}
END_TEST

/* ---- The rest ---- */

START_TEST(a_restart_and_the_threads_change_no_bit) {
    enter_scratch_folder();
    test_system system = heap_in((slit_box){_i, 24, 12, 1}, (ekl_kernel)_i);
    if (_i)
        add_salt(&system, 10);
    OK(ekl_surface_set_potential(system.lattice, 2 * _i, 0.01));
    OK(ekl_solver_set_body_force(system.solver, (double[]){0, 0, 1e13}));
    OK(ekl_solver_set_tolerance(system.solver, 1e-2));
    OK(ekl_solver_set_threads(system.solver, 1));
    OK(ekl_solver_set_time_step(system.solver, 1e-15));
    OK(ekl_solver_step(system.solver, 1));
    OK(ekl_solver_save(system.solver, "half.ekl"));
    OK(ekl_solver_step(system.solver, 2));
    OK(ekl_solver_save(system.solver, "whole.ekl"));
    OK(ekl_solver_destroy(system.solver));
    OK(ekl_solver_load("half.ekl", &system.solver));
    use_two_threads(system.solver);
    for (int step = 0; step < 2; step++) {
        double energy;
        OK(ekl_solver_write_vtk(system.solver, "frame.vti"));
        OK(ekl_solver_get_electrostatic_energy(system.solver, &energy));
        OK(ekl_solver_step(system.solver, 1));
    }
    OK(ekl_solver_save(system.solver, "resumed.ekl"));
    assert_same_files("whole.ekl", "resumed.ekl");
    destroy_system(&system);
    remove_scratch_folder();
}
END_TEST

START_TEST(faces_may_change_between_steps) {
    const slit_box box = {2, 8, 8, 1};
    test_system system = lone_bead(box, 2, EKL_KERNEL_RPY);
    add_salt(&system, 10);
    double *before = mobility_matrix(&system, 1);
    for (int turn = 0; turn < 2; turn++) {
        OK(ekl_solver_step(system.solver, 1));
        set_faces(&system, 2, turn ? EKL_FLOW_NO_SLIP : EKL_FLOW_PERIODIC);
    }
    set_vector(system.spheres, EKL_PARTICLE_POSITION, ekl_vec(0.3 * NM, 0.2 * NM, 2 * NM));
    double *after = mobility_matrix(&system, 1);
    AT_MOST(largest_difference(before, after, 9), 0);
    free(before), free(after);
    destroy_system(&system);
}
END_TEST

START_TEST(faces_that_it_cannot_honour_are_refused) {
    test_system system = lone_bead((slit_box){2, 8, 8, 1}, 2, EKL_KERNEL_SOFT);
    OK(ekl_surface_set_charge_density(system.lattice, 4, 1e-3));
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_SETUP, "excess charge");
    OK(ekl_surface_set_charge_density(system.lattice, 4, 0));
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_HIGH, EKL_FLOW_FREE_SLIP));
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_UNSUPPORTED, "z+ is free-slip");
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_HIGH, EKL_FLOW_OPEN));
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_UNSUPPORTED, "ggem");
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_solver_set_body_force(system.solver, (double[]){1, 0, 0}));
    set_faces(&system, 2, EKL_FLOW_PERIODIC);
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_UNSUPPORTED, "body_force");
    destroy_system(&system);
}
END_TEST

START_TEST(a_mean_flow_without_memory_is_an_error) {
    test_system system = lone_bead((slit_box){2, 4, 6, 1}, 3, EKL_KERNEL_SOFT);
    double energy, flow[3];
    OK(ekl_solver_get_potential_energy(system.solver, &energy));
    starve_at(0);
    watch_allocations(true);
    const ekl_status status = ekl_solver_get_mean_fluid_velocity(system.solver, flow);
    watch_allocations(false);
    starve_at(NO_ALLOCATION);
    ck_assert_int_eq(status, EKL_ERROR_MEMORY);
    ck_assert(isfinite(mean_flow_of(&system).x));
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_mean_flow_without_memory_is_an_error);
    tcase_add_loop_test(tests, a_bead_near_a_wall_has_blakes_mobility, 0, 3);
    tcase_add_test(tests, beads_of_many_radii_have_it_too);
    tcase_add_loop_test(tests, two_beads_near_a_wall_have_blakes_coupling, 0, 3);
    tcase_add_test(tests, a_bead_in_the_middle_has_faxens_mobility);
    tcase_add_test(tests, a_soft_bead_has_one_mobility_on_any_mesh);
    tcase_add_loop_test(tests, the_mobility_is_symmetric_and_positive_up_to_contact, 0, 4);
    tcase_add_loop_test(tests, pressure_and_shear_carry_a_bead, 0, 3);
    tcase_add_loop_test(tests, a_pulled_bead_drives_a_net_flow, 0, 2);
    tcase_add_test(tests, a_screened_wall_has_smoluchowskis_flow);
    tcase_add_loop_test(tests, a_charge_feels_its_images, 0, 3);
    tcase_add_loop_test(tests, forces_are_the_slopes_of_one_energy_on_any_mesh, 0, 4);
    tcase_add_loop_test(tests, the_field_of_a_charge_ends_on_the_walls, 0, 2);
    tcase_add_loop_test(tests, charged_faces_drive_electro_osmosis, 0, 3);
    tcase_add_loop_test(tests, electro_osmosis_carries_a_bead, 0, 2);
    tcase_add_test(tests, the_noise_and_the_drift_follow_the_mobility);
    tcase_add_loop_test(tests, only_the_drift_keeps_beads_from_piling_up, 0, 2);
    tcase_add_loop_test(tests, no_force_pushes_a_bead_through_a_wall, 0, 2);
    tcase_add_loop_test(tests, a_restart_and_the_threads_change_no_bit, 0, 2);
    tcase_add_test(tests, faces_may_change_between_steps);
    tcase_add_test(tests, faces_that_it_cannot_honour_are_refused);
}
