/* The options, refusals and warnings of the methods with ions in equilibrium. */
#include "support/layers.h"

#include <stdio.h>

static const layer_case small = {EKL_METHOD_DEBYE_HUCKEL, .side = 12, .radius = 3,
                                 .debye_length = 5, .zeta = 0.01};

START_TEST(options_belong_to_their_methods) {
    test_system system = start_lone_sphere(small, 0);
    ekl_solver *solver = system.solver, *other = NULL;
    ekl_applied_field kind = EKL_APPLIED_FIELD_UNIFORM;
    double value = NAN;
    OK(ekl_solver_get_applied_field(solver, &kind));
    ck_assert_int_eq(kind, EKL_APPLIED_FIELD_INSULATING);
    REFUSED(ekl_solver_set_applied_field(solver, (ekl_applied_field)2), EKL_ERROR_ARGUMENT,
            "ekl_applied_field");
    REFUSED(ekl_solver_set_layer_lag(solver, 0.11), EKL_ERROR_ARGUMENT, "0 to 0.1");
    REFUSED(ekl_solver_set_layer_lag(solver, NAN), EKL_ERROR_ARGUMENT, "layer_lag");
    OK(ekl_solver_get_layer_lag(solver, &value));
    ck_assert(value == 0.02);
    REFUSED(ekl_solver_set_flux(solver, EKL_FLUX_CENTRAL), EKL_ERROR_UNSUPPORTED, "link-flux");
    REFUSED(ekl_solver_set_partial_volumes(solver, 0), EKL_ERROR_UNSUPPORTED, "link-flux");
    REFUSED(ekl_solver_get_current(solver, 0, 0, &value), EKL_ERROR_UNSUPPORTED, "link-flux");
    REFUSED(ekl_solver_get_species_flux(solver, system.anion, 0, 0, &value), EKL_ERROR_UNSUPPORTED,
            "link-flux");
    OK(ekl_solver_create(system.lattice, EKL_METHOD_LINK_FLUX, &other));
    REFUSED(ekl_solver_set_layer_lag(other, 0), EKL_ERROR_UNSUPPORTED, "debye-huckel");
    REFUSED(ekl_solver_set_applied_field(other, kind), EKL_ERROR_UNSUPPORTED, "debye-huckel");
    OK(ekl_solver_destroy(other));
    destroy_system(&system);
}
END_TEST

START_TEST(a_bulk_must_be_a_neutral_salt) {
    test_system system = water_cube(6);
    const ekl_method method = _i ? EKL_METHOD_POISSON_BOLTZMANN : EKL_METHOD_DEBYE_HUCKEL;
    REFUSED(ekl_solver_create(system.lattice, method, &system.solver), EKL_ERROR_SETUP,
            "needs salt");
    OK(ekl_species_create(system.lattice, "K+", +1, ION_DIFFUSIVITY, 1, &system.cation));
    REFUSED(ekl_solver_create(system.lattice, method, &system.solver), EKL_ERROR_SETUP,
            "neutral bulk");
    destroy_system(&system);
}
END_TEST

START_TEST(what_equilibrium_cannot_honour_is_refused) {
    test_system system = start_pore(small, 0.1);
    ekl_lattice *lattice = system.lattice;
    ekl_solver *solver = system.solver;
    REFUSED(ekl_solver_set_applied_field(solver, EKL_APPLIED_FIELD_UNIFORM), EKL_ERROR_UNSUPPORTED,
            "reservoir at 0.1 V");
    OK(ekl_solver_step(solver, 1));
    if (_i == 0)
        OK(ekl_face_set_concentration(lattice, EKL_FACE_X_HIGH, system.anion, 7));
    else if (_i == 1)
        OK(ekl_surface_set_charge_density(lattice, EKL_FACE_X_HIGH, 0));
    else
        OK(ekl_surface_set_flux(lattice, EKL_FIRST_WALL, system.anion, 1e-3));
    const char *words[] = {"one bulk", "no surface charge", "no surface flux"};
    REFUSED(ekl_solver_step(solver, 1), EKL_ERROR_UNSUPPORTED, words[_i]);
    destroy_system(&system);
}
END_TEST

START_TEST(the_time_step_follows_the_voltage_between_reservoirs) {
    test_system system = start_pore(small, 0.01);
    OK(ekl_solver_set_time_step(system.solver, 0));
    const double slow = time_step_of(&system);
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_X_LOW, 100));
    AT_MOST(time_step_of(&system), slow / 10);
    destroy_system(&system);
}
END_TEST

enum { ROOM = 512 };

static void keep_warning(const char *message, void *kept) {
    (void)snprintf(kept, ROOM, "%s", message);
}

START_TEST(a_high_potential_brings_a_warning) {
    layer_case spec = small;
    spec.method = _i ? EKL_METHOD_POISSON_BOLTZMANN : EKL_METHOD_DEBYE_HUCKEL;
    test_system system = start_lone_sphere(spec, 0);
    char warning[ROOM] = "";
    OK(ekl_lattice_set_warning_callback(system.lattice, keep_warning, warning));
    free(field_of(&system, EKL_FIELD_POTENTIAL));
    ck_assert_str_eq(warning, "");
    set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.15);
    free(field_of(&system, EKL_FIELD_POTENTIAL));
    ck_assert_ptr_nonnull(strstr(warning, _i ? "under-resolved" : "use poisson-boltzmann"));
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, options_belong_to_their_methods);
    tcase_add_loop_test(tests, a_bulk_must_be_a_neutral_salt, 0, 2);
    tcase_add_loop_test(tests, what_equilibrium_cannot_honour_is_refused, 0, 3);
    tcase_add_test(tests, the_time_step_follows_the_voltage_between_reservoirs);
    tcase_add_loop_test(tests, a_high_potential_brings_a_warning, 0, 2);
}
