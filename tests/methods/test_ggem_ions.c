/* The continuum ions of ggem, against linear theory and Boltzmann's law. */
#include "support/bead_clouds.h"
#include "support/scratch_files.h"

#include <stdio.h>

#define PERMITTIVITY (EKL_VACUUM_PERMITTIVITY * WATER_RELATIVE_PERMITTIVITY)

static const brine SMALL = {10, 20, 1};

START_TEST(a_bead_has_ohshimas_potential) {
    AT_MOST(bead_potential_error((brine){12, 32, 1}), 0.02);
}
END_TEST

START_TEST(two_beads_have_ohshimas_energy) {
    CLOSE(pair_energy_ratio((brine){12, 24, 1}, 2.5), 1, 0.02);
}
END_TEST

START_TEST(a_bead_has_the_electrophoretic_speed_of_linear_theory) {
    CLOSE(measure_bead_speed((brine){20, 30, 0.25}, 0), 0.7578, 0.002);
    CLOSE(measure_bead_speed((brine){20, 30, 2}, 0), 0.2008, 0.01);
    CLOSE(measure_bead_speed((brine){20, 24, 1}, 8), 0.3970, 0.005);
}
END_TEST

/* Over the wave vectors of a cube of salt, and over its volume. */
static double sum_modes(brine salt, double (*term)(ekl_vec3 k, double k2, double kappa2)) {
    double sum = 0;
    for (int x = -20; x <= 20; x++)
        for (int y = -20; y <= 20; y++)
            for (int z = -20; z <= 20; z++) {
                const ekl_vec3 k = ekl_scale(2 * EKL_PI / salt.side, ekl_vec(x, y, z));
                sum += x || y || z ? term(k, ekl_dot(k, k), salt.kappa * salt.kappa) : 0;
            }
    return sum / pow(salt.side, 3);
}

/* The flow along x of a bead and its cloud, and of another 3 radii along x, at the first. */
static double flow_of_pair(ekl_vec3 k, double k2, double kappa2) {
    const double x = 9 * k2 / (4 * EKL_PI), screening = exp(-k2 / 36) * kappa2 / (k2 + kappa2);
    return (1 + x) * exp(-x) * (1 - screening) * (1 + cos(3 * k.x)) * (1 - k.x * k.x / k2) / k2;
}

START_TEST(a_mobility_leaves_out_the_push_of_other_beads) {
    const double charge = 0.05 * EKL_ELEMENTARY_CHARGE;
    test_system system = bead_in(SMALL, 0.05);
    const ekl_vec3 first = vector_of(system.spheres, EKL_PARTICLE_POSITION);
    add_sphere(&system, ekl_add(first, ekl_vec(3 * NM, 0, 0)), NM);
    charge_spheres(&system, 0.05);
    double mobility = 0;
    OK(ekl_solver_find_mobility(system.solver, system.spheres, 1e-4, &mobility, 1));
    CLOSE(mobility, charge * sum_modes(SMALL, flow_of_pair) / (WATER_VISCOSITY * NM), 0.002);
    destroy_system(&system);
}
END_TEST

/* Each mode of the cloud lags by its own relaxation time. */
static double lag_of_cloud(ekl_vec3 k, double k2, double kappa2) {
    return k.y * k.y / k2 * exp(-k2 / 18) * kappa2 / pow(k2 + kappa2, 2);
}

/* In the steady state, and with steps of four relaxation times. */
START_TEST(a_towed_bead_is_held_back_by_its_cloud) {
    const double charges = 0.02, speed = 0.02, relaxation = NM * NM / ION_DIFFUSIVITY;
    test_system system = bead_in((brine){10, 24, 1}, charges);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(0, speed, 0));
    OK(ekl_solver_set_time_step(system.solver, 4 * relaxation));
    OK(_i ? ekl_solver_step(system.solver, 10)
          : ekl_solver_run_to_steady_state(system.solver, 1e-7, 0));
    double force[3];
    OK(ekl_solver_get_electrostatic_forces(system.solver, force, 3));
    const double friction = pow(charges * EKL_ELEMENTARY_CHARGE, 2) *
                            sum_modes(SMALL, lag_of_cloud) / (PERMITTIVITY * ION_DIFFUSIVITY * NM);
    CLOSE(force[1], -speed * friction, 0.02);
    destroy_system(&system);
}
END_TEST

START_TEST(a_strong_cloud_follows_boltzmann) {
    test_system system = bead_in((brine){6, 32, 0.5}, 0.6);
    ekl_species *sulphate;
    OK(ekl_species_create(system.lattice, "SO4--", -2, 1e-9, 2, &sulphate));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-6, 0));
    double *psi = field_of(&system, EKL_FIELD_POTENTIAL), *c = concentration_of(&system, sulphate);
    double least = INFINITY, most = 0;
    for (size_t i = 0; i < system.cells; i++) {
        const double bulk = c[i] * exp(-2 * psi[i] / WATER_THERMAL_VOLTAGE);
        least = fmin(least, bulk);
        most = fmax(most, bulk);
    }
    ck_assert_double_gt(largest_magnitude(c, system.cells), 8 * most);
    CLOSE(least, most, 0.02);
    free(psi), free(c);
    destroy_system(&system);
}
END_TEST

/* ---- Waves along x ---- */

static double phase_at(const test_system *system, size_t cell) {
    return 2 * EKL_PI * cell_centre(system, cell).x / ((double)system->shape[0] * system->spacing);
}

static void set_wave(const test_system *system, ekl_species *species, double mean, double size) {
    double *c = new_values(system->cells);
    for (size_t i = 0; i < system->cells; i++)
        c[i] = mean + size * sin(phase_at(system, i));
    OK(ekl_species_set_concentration(species, c, system->cells));
    free(c);
}

/* With the solver's own step, in a thin box with prime sides and no beads. */
START_TEST(a_wave_of_charge_relaxes_and_drives_a_flow) {
    test_system system = water_box(13, 1, 5, NM);
    add_salt(&system, 20);
    set_wave(&system, system.cation, 20, 1e-4);
    start_solver(&system, EKL_METHOD_GGEM);
    const double k = 2 * EKL_PI / (13 * NM), field = 1e6;
    const double length = diagnostic_of(&system, EKL_DIAGNOSTIC_DEBYE_LENGTH);
    const double rate = ION_DIFFUSIVITY * (k * k + 1 / (length * length));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){0, 0, field}));
    OK(ekl_solver_run(system.solver, 1 / rate));
    double *charge = field_of(&system, EKL_FIELD_CHARGE_DENSITY);
    double *flow = field_of(&system, EKL_FIELD_VELOCITY);
    double *fields = field_of(&system, EKL_FIELD_ELECTRIC_FIELD);
    const double size = EKL_FARADAY_CONSTANT * 1e-4 * exp(-rate * time_of(&system));
    for (size_t i = 0; i < 10; i++) {
        CLOSE(charge[i], size * sin(phase_at(&system, i)), 5e-4);
        CLOSE(flow[3 * i + 2], charge[i] * field / (WATER_VISCOSITY * k * k), 1e-5);
        CLOSE(fields[3 * i], -size * cos(phase_at(&system, i)) / (PERMITTIVITY * k), 5e-4);
    }
    free(charge), free(flow), free(fields);
    destroy_system(&system);
}
END_TEST

/* A dye that barely diffuses changes by minus the flow times its gradient. */
START_TEST(the_flow_of_a_bead_carries_a_solute) {
    test_system system = water_box(20, 20, 20, 0.5 * NM);
    ekl_species *dye;
    OK(ekl_species_create(system.lattice, "dye", 0, 1e-16, 1, &dye));
    add_sphere(&system, ekl_vec(3 * NM, 4.1 * NM, 5.2 * NM), NM);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(1e-12, 0, 0));
    system.time_step = 1e-15;
    start_solver(&system, EKL_METHOD_GGEM);
    set_wave(&system, dye, 1, 0.5);
    double *flow = field_of(&system, EKL_FIELD_VELOCITY), *c = concentration_of(&system, dye);
    OK(ekl_solver_step(system.solver, 1));
    double *after = concentration_of(&system, dye), top = 0;
    for (size_t i = 0; i < system.cells; i++) {
        const double change = -1e-15 * flow[3 * i] * EKL_PI / (10 * NM) * cos(phase_at(&system, i));
        top = fmax(top, fabs(change));
        c[i] += change;
    }
    AT_MOST(largest_difference(after, c, system.cells), 1e-3 * top);
    free(flow), free(c), free(after);
    destroy_system(&system);
}
END_TEST

/* ---- Steps ---- */

START_TEST(amounts_are_conserved) {
    AT_MOST(amount_drift(100), 1e-13);
}
END_TEST

/* Taken whole, a step this long would blow up in so strong a cloud. */
START_TEST(a_long_step_is_split_and_ends_at_the_steady_state) {
    test_system runs[] = {bead_in((brine){6, 16, 1}, 2), bead_in((brine){6, 16, 1}, 2)};
    double *c[2];
    OK(ekl_solver_set_time_step(runs[0].solver, 1e-9));
    for (int i = 0; i < 2; i++) {
        set_scalar(runs[i].spheres, EKL_PARTICLE_FIXED, 1);
        OK(i ? ekl_solver_run_to_steady_state(runs[i].solver, 1e-7, 0)
             : ekl_solver_step(runs[i].solver, 4));
        c[i] = concentration_of(&runs[i], runs[i].anion);
    }
    AT_MOST(largest_difference(c[0], c[1], runs[0].cells),
            1e-3 * largest_magnitude(c[1], runs[0].cells));
    for (int i = 0; i < 2; i++)
        free(c[i]), destroy_system(&runs[i]);
}
END_TEST

START_TEST(a_restart_the_threads_and_output_change_no_bit) {
    enter_scratch_folder();
    test_system system = water_box(32, 30, 36, 0.4 * NM);
    start_ionic_crowd(&system);
    OK(ekl_solver_set_threads(system.solver, 1));
    OK(ekl_solver_step(system.solver, 2));
    OK(ekl_solver_save(system.solver, "half.ekl"));
    ekl_solver *loaded;
    OK(ekl_solver_load("half.ekl", &loaded));
    use_two_threads(loaded);
    OK(ekl_solver_step(loaded, 3));
    OK(ekl_solver_save(loaded, "resumed.ekl"));
    OK(ekl_solver_destroy(loaded));
    for (int step = 0; step < 3; step++) {
        OK(ekl_solver_write_vtk(system.solver, "frame.vti"));
        free(concentration_of(&system, system.anion));
        OK(ekl_solver_step(system.solver, 1));
    }
    OK(ekl_solver_save(system.solver, "whole.ekl"));
    assert_same_files("whole.ekl", "resumed.ekl");
    destroy_system(&system);
    remove_scratch_folder();
}
END_TEST

/* With and without fields on the lattice when ggem first sees it. */
START_TEST(ions_enter_the_beads_and_leave_them_with_their_amounts) {
    test_system system = water_cube(12);
    add_salt(&system, 10);
    add_sphere(&system, box_centre(&system), 3 * NM);
    charge_spheres(&system, 1);
    const double amount = amount_of(system.anion);
    if (_i)
        free(concentration_of(&system, system.anion));
    for (int i = 0; i < 3; i++) {
        OK(ekl_solver_destroy(system.solver));
        start_solver(&system, i == 1 ? EKL_METHOD_LINK_FLUX : EKL_METHOD_GGEM);
        OK(ekl_solver_step(system.solver, 2));
        double *c = concentration_of(&system, system.anion);
        ck_assert_int_eq(c[(6 * 12 + 6) * 12 + 6] > 0, i != 1);
        CLOSE(amount_of(system.anion), amount, 1e-12);
        free(c);
    }
    destroy_system(&system);
}
END_TEST

/* ---- What cannot be done ---- */

START_TEST(what_cannot_go_with_ions_is_refused) {
    test_system system = bead_in(SMALL, 0.1);
    OK(ekl_solver_set_debye_length(system.solver, NM));
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_SETUP, "leave out one or the other");
    OK(ekl_solver_set_debye_length(system.solver, 0));
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, 1.1 * EKL_ELEMENTARY_CHARGE);
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_SETUP, "(+1 e)");
    OK(ekl_lattice_neutralize(system.lattice, system.anion));
    REFUSED(ekl_solver_run_to_steady_state(system.solver, 1e-9, 2), EKL_ERROR_CONVERGENCE,
            "after 2 iterations");
    OK(ekl_solver_step(system.solver, 1));
    set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.01);
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_UNSUPPORTED, "give its charge");
    destroy_system(&system);
}
END_TEST

enum { LOG_SIZE = 2000 };

static void log_warning(const char *message, void *log) {
    const size_t used = strlen(log);
    (void)snprintf((char *)log + used, LOG_SIZE - used, "%s\n", message);
}

START_TEST(an_unresolved_cloud_is_reported) {
    static const struct {
        brine salt;
        double charges;
        const char *words;
    } cases[] = {{{6, 18, 1}, 1, ""},
                 {{12, 12, 2}, 0.01, "the Debye length is only 0.5"},
                 {{12, 12, 0.3}, 1, "kT of an ion's energy"},
                 {{6, 18, 0.25}, 4, "it is not clipped"}};
    char log[LOG_SIZE] = "";
    test_system system = bead_in(cases[_i].salt, cases[_i].charges);
    OK(ekl_lattice_set_warning_callback(system.lattice, log_warning, log));
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-4, 0));
    ck_assert_msg(_i ? strstr(log, cases[_i].words) != NULL : !*log, "the warnings are: %s", log);
    destroy_system(&system);
}
END_TEST

START_TEST(a_cloud_far_beyond_the_mesh_is_an_error) {
    test_system system = bead_in((brine){12, 12, 0.3}, 30);
    REFUSED(ekl_solver_step(system.solver, 1000), EKL_ERROR_UNSTABLE, "cannot resolve the ions");
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_bead_has_ohshimas_potential);
    tcase_add_test(tests, two_beads_have_ohshimas_energy);
    tcase_add_test(tests, a_bead_has_the_electrophoretic_speed_of_linear_theory);
    tcase_add_test(tests, a_mobility_leaves_out_the_push_of_other_beads);
    tcase_add_loop_test(tests, a_towed_bead_is_held_back_by_its_cloud, 0, 2);
    tcase_add_test(tests, a_strong_cloud_follows_boltzmann);
    tcase_add_test(tests, a_wave_of_charge_relaxes_and_drives_a_flow);
    tcase_add_test(tests, the_flow_of_a_bead_carries_a_solute);
    tcase_add_test(tests, amounts_are_conserved);
    tcase_add_test(tests, a_long_step_is_split_and_ends_at_the_steady_state);
    tcase_add_test(tests, a_restart_the_threads_and_output_change_no_bit);
    tcase_add_loop_test(tests, ions_enter_the_beads_and_leave_them_with_their_amounts, 0, 2);
    tcase_add_test(tests, what_cannot_go_with_ions_is_refused);
    tcase_add_loop_test(tests, an_unresolved_cloud_is_reported, 0, 4);
    tcase_add_test(tests, a_cloud_far_beyond_the_mesh_is_an_error);
}
