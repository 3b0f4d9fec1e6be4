/* Bad input, runs that blow up, and warnings. */
#include "solver/scene.h"
#include "support/colloid.h"
#include "support/voyage.h"

static const colloid small = {.side = 12, .radius = 3 * NM, .charges = 8, .salt = 1, .field = 1e6};

static void refuse_settings(ekl_solver *solver) {
    BAD_ARGUMENT(ekl_solver_set_electric_field(solver, (double[]){1, NAN, 0}),
                 "electric_field[1] is nan");
    BAD_ARGUMENT(ekl_solver_set_electric_field(solver, NULL), "NULL");
    BAD_ARGUMENT(ekl_solver_set_body_force(solver, (double[]){1, 0, INFINITY}),
                 "body_force[2] is inf");
    BAD_ARGUMENT(ekl_solver_set_alternating_field(solver, (double[]){1, 0, 0}, -5, 0),
                 "frequency is -5");
    BAD_ARGUMENT(ekl_solver_set_alternating_field(solver, (double[]){1, 0, 0}, 5, NAN),
                 "phase is nan");
    BAD_ARGUMENT(ekl_solver_set_alternating_field(solver, (double[]){NAN, 0, 0}, 5, 0),
                 "amplitude[0]");
    BAD_ARGUMENT(ekl_solver_set_time_step(solver, -1e-12), "time_step is -1e-12 s");
    BAD_ARGUMENT(ekl_solver_set_time_step(solver, NAN), "time_step is nan");
    REFUSED(ekl_solver_set_time_step(solver, 1), EKL_ERROR_UNSTABLE, "use at most");
    REFUSED(ekl_solver_set_time_step(solver, 1e-300), EKL_ERROR_SETUP, "SI units");
    BAD_ARGUMENT(ekl_solver_set_threads(solver, -1), "threads is -1");
    BAD_ARGUMENT(ekl_solver_set_flux(solver, (ekl_flux)7), "7 is not an ekl_flux");
    BAD_ARGUMENT(ekl_solver_set_instruction_set(solver, (ekl_instruction_set)7), "7 is not");
}

static void refuse_runs(ekl_solver *solver) {
    BAD_ARGUMENT(ekl_solver_step(solver, -1), "steps is -1");
    BAD_ARGUMENT(ekl_solver_run(solver, -1), "duration is -1 s");
    BAD_ARGUMENT(ekl_solver_run(solver, NAN), "duration is nan");
    BAD_ARGUMENT(ekl_solver_run(solver, 1e30), "give a shorter one");
    BAD_ARGUMENT(ekl_solver_run_to_steady_state(solver, 0, 0), "tolerance is 0");
    BAD_ARGUMENT(ekl_solver_run_to_steady_state(solver, NAN, 0), "tolerance is nan");
    BAD_ARGUMENT(ekl_solver_run_to_steady_state(solver, 0.1, -2), "max_iterations is -2");
}

static void refuse_fields(const test_system *system) {
    ekl_solver *solver = system->solver;
    const size_t n = system->cells;
    double *values = new_values(3 * n);
    BAD_ARGUMENT(ekl_solver_get_field(solver, EKL_FIELD_VELOCITY, values, n), "3 for each");
    BAD_ARGUMENT(ekl_solver_get_field(solver, (ekl_field)-1, values, n), "-1 is not an ekl_field");
    BAD_ARGUMENT(ekl_solver_get_field(solver, EKL_FIELD_PRESSURE, NULL, n), "NULL");
    BAD_ARGUMENT(ekl_solver_set_field(solver, EKL_FIELD_POTENTIAL, values, n),
                 "only velocity and pressure");
    BAD_ARGUMENT(ekl_solver_get_diagnostic(solver, (ekl_diagnostic)99, values), "99 is not");
    BAD_ARGUMENT(ekl_solver_get_timing(solver, (ekl_timer)99, values), "99 is not");
    for (size_t i = 0; i < 3 * n; i++)
        values[i] = 1e4;
    REFUSED(ekl_solver_set_field(solver, EKL_FIELD_VELOCITY, values, 3 * n), EKL_ERROR_UNSTABLE,
            "top speed");
    values[5] = NAN;
    BAD_ARGUMENT(ekl_solver_set_field(solver, EKL_FIELD_PRESSURE, values, n), "pressure[5] is nan");
    free(values);
}

START_TEST(a_refused_call_changes_nothing) {
    scene alone = start_scene((description){0}), pestered = start_scene((description){0});
    OK(ekl_solver_step(alone.system.solver, 5));
    OK(ekl_solver_step(pestered.system.solver, 5));
    refuse_settings(pestered.system.solver);
    refuse_runs(pestered.system.solver);
    refuse_fields(&pestered.system);
    AT_MOST(difference_after(5, &alone, &pestered), 0);
}
END_TEST

START_TEST(null_handles_are_refused) {
    double values[3] = {0};
    ekl_solver *solver = NULL;
    BAD_ARGUMENT(ekl_solver_create(NULL, EKL_METHOD_LINK_FLUX, &solver), "lattice is NULL");
    BAD_ARGUMENT(ekl_solver_step(NULL, 1), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_run(NULL, 1), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_run_to_steady_state(NULL, 0.1, 0), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_set_time_step(NULL, 0), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_get_time_step(NULL, values), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_get_time(NULL, values), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_set_body_force(NULL, values), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_get_electric_field(NULL, values), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_get_field(NULL, EKL_FIELD_PRESSURE, values, 1), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_get_total_momentum(NULL, values), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_get_mean_fluid_velocity(NULL, values), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_get_diagnostic(NULL, EKL_DIAGNOSTIC_MEMORY, values), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_get_timing(NULL, EKL_TIMER_FLUID, values), "solver is NULL");
    BAD_ARGUMENT(ekl_solver_set_progress_callback(NULL, NULL, NULL), "solver is NULL");
}
END_TEST

static void refuse_solver(test_system *system, ekl_status status, const char *words) {
    REFUSED(ekl_solver_create(system->lattice, EKL_METHOD_LINK_FLUX, &system->solver), status,
            words);
    ck_assert_ptr_null(system->solver);
}

START_TEST(a_system_that_cannot_run_gets_no_solver) {
    test_system system = water_cube(12);
    BAD_ARGUMENT(ekl_solver_create(system.lattice, (ekl_method)99, &system.solver), "99");
    add_salt(&system, 1);
    add_sphere(&system, box_centre(&system), 0.5 * NM);
    refuse_solver(&system, EKL_ERROR_SETUP, "radius of 5e-10 m");
    set_scalar(system.spheres, EKL_PARTICLE_RADIUS, 3 * NM);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, 7 * EKL_ELEMENTARY_CHARGE);
    refuse_solver(&system, EKL_ERROR_SETUP, "(+7 e)");
    refuse_solver(&system, EKL_ERROR_SETUP, "neutralize");
    add_sphere(&system, ekl_vec(6 * NM, 6 * NM, 21 * NM), 3 * NM);
    OK(ekl_lattice_neutralize(system.lattice, system.anion));
    refuse_solver(&system, EKL_ERROR_SETUP, "overlaps another particle");
    set_vector(system.spheres, EKL_PARTICLE_POSITION, ekl_vec(0, 0, 0));
    OK(ekl_lattice_neutralize(system.lattice, system.anion));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 2));
    destroy_system(&system);
}
END_TEST

START_TEST(a_grid_too_big_for_memory_is_refused) {
    test_system system = water_cube(_i ? 100000 : 20000);
    refuse_solver(&system, EKL_ERROR_MEMORY, "GB");
    add_salt(&system, 1);
    refuse_solver(&system, EKL_ERROR_MEMORY, "fewer cells");
    destroy_system(&system);
}
END_TEST

START_TEST(a_box_charged_under_way_waits_for_its_remedy) {
    test_system system = start_colloid(small);
    OK(ekl_solver_step(system.solver, 2));
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, 5 * EKL_ELEMENTARY_CHARGE);
    for (int attempt = 0; attempt < 2; attempt++)
        REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_SETUP, "(-3 e)");
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    OK(ekl_solver_step(system.solver, 1));
    CLOSE(time_of(&system), 3 * system.time_step, 1e-14);
    destroy_system(&system);
}
END_TEST

/* Limited by the viscosity, by diffusion, and by diffusion round a highly charged sphere. */
START_TEST(the_longest_time_step_that_is_named_works) {
    test_system system = water_cube(14);
    add_salt(&system, 3);
    if (_i > 0)
        OK(ekl_lattice_set_solvent(system.lattice, EKL_SOLVENT_DENSITY, 1e5));
    if (_i > 1) {
        add_sphere(&system, ekl_vec(0.13 * NM, 0.29 * NM, 0.41 * NM), 4 * NM);
        charge_spheres(&system, 30 * (_i - 1));
    }
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 0, 0}));
    REFUSED(ekl_solver_set_time_step(system.solver, 1e-9), EKL_ERROR_UNSTABLE, "1e-09 s");
    const double named = strtod(strstr(ekl_last_error(), "at most") + strlen("at most"), NULL);
    REFUSED(ekl_solver_set_time_step(system.solver, 1.02 * named), EKL_ERROR_UNSTABLE, "at most");
    OK(ekl_solver_set_time_step(system.solver, named));
    OK(ekl_solver_step(system.solver, 300));
    destroy_system(&system);
}
END_TEST

START_TEST(a_run_that_blows_up_stops) {
    test_system system = start_colloid(small);
    if (_i == 0)
        OK(ekl_solver_set_body_force(system.solver, (double[]){1e16, 0, 0}));
    if (_i == 1)
        OK(ekl_solver_set_body_force(system.solver, (double[]){1e300, 0, 0}));
    if (_i == 2)
        set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(1e-6, 0, 0));
    if (_i == 3)
        set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_TORQUE, ekl_vec(1e300, 0, 0));
    if (_i == 4)
        OK(ekl_solver_set_electric_field(system.solver, (double[]){1e12, 0, 0}));
    for (int attempt = 0; attempt < 2; attempt++)
        REFUSED(ekl_solver_step(system.solver, 1000), EKL_ERROR_UNSTABLE, "time_step");
    ck_assert(isfinite(amount_of(system.anion)));
    ck_assert(isfinite(ekl_norm(vector_of(system.spheres, EKL_PARTICLE_POSITION))));
    destroy_system(&system);
}
END_TEST

START_TEST(the_central_flux_stops_before_a_concentration_is_negative) {
    colloid spec = small;
    spec.charges = 60;
    test_system system = start_colloid(spec);
    OK(ekl_solver_set_time_step(system.solver, 1e-11));
    OK(ekl_solver_set_flux(system.solver, EKL_FLUX_CENTRAL));
    REFUSED(ekl_solver_step(system.solver, 1000), EKL_ERROR_UNSTABLE, "Scharfetter-Gummel");
    OK(ekl_solver_set_flux(system.solver, EKL_FLUX_SCHARFETTER_GUMMEL));
    OK(ekl_solver_step(system.solver, 100));
    destroy_system(&system);
}
END_TEST

typedef struct {
    const char *words;
    int with_words, all;
} warnings;

static void count_warning(const char *message, void *context) {
    warnings *count = context;
    count->all++;
    count->with_words += strstr(message, count->words) != NULL;
}

static const struct {
    colloid spec;
    double speed;
    const char *words;
} doubtful[] = {
    {{.side = 8, .radius = 2 * NM, .salt = 100}, 0, "Debye length of 9.62e-10 m"},
    {{.side = 8, .radius = 1.5 * NM, .salt = 1}, 0, "radius of 1.5e-09 m"},
    {{.side = 8, .radius = 2 * NM, .salt = 1}, 2, "Mach number"},
    {{.side = 8, .radius = 2 * NM, .salt = 1, .field = 2e7}, 0, "electric field of 2e+07 V/m"},
    {{.side = 24, .radius = 2 * NM, .salt = 1, .charges = 40}, 0, "between neighbouring cells"}};

/* The callback comes after the solver, so the warning has to wait for it. */
START_TEST(each_warning_comes_once) {
    test_system system = start_colloid(doubtful[_i].spec);
    warnings count = {.words = doubtful[_i].words};
    OK(ekl_lattice_set_warning_callback(system.lattice, count_warning, &count));
    set_uniform_flow(&system, ekl_vec(doubtful[_i].speed, 0, 0));
    if (doubtful[_i].spec.charges > 0)
        OK(ekl_solver_set_time_step(system.solver, 1e-11));
    OK(ekl_solver_step(system.solver, 5));
    ck_assert_int_eq(count.with_words, 1);
    ck_assert_int_eq(count.all, 1);
    destroy_system(&system);
}
END_TEST

START_TEST(a_sound_system_gets_no_warning) {
    colloid spec = table_one;
    spec.side = 24;
    test_system system = start_colloid(spec);
    warnings count = {.words = ""};
    OK(ekl_lattice_set_warning_callback(system.lattice, count_warning, &count));
    OK(ekl_solver_step(system.solver, 50));
    ck_assert_int_eq(count.all, 0);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_refused_call_changes_nothing);
    tcase_add_test(tests, null_handles_are_refused);
    tcase_add_test(tests, a_system_that_cannot_run_gets_no_solver);
    tcase_add_loop_test(tests, a_grid_too_big_for_memory_is_refused, 0, 2);
    tcase_add_test(tests, a_box_charged_under_way_waits_for_its_remedy);
    tcase_add_loop_test(tests, the_longest_time_step_that_is_named_works, 0, 4);
    tcase_add_loop_test(tests, a_run_that_blows_up_stops, 0, 5);
    tcase_add_test(tests, the_central_flux_stops_before_a_concentration_is_negative);
    tcase_add_loop_test(tests, each_warning_comes_once, 0, COUNT(doubtful));
    tcase_add_test(tests, a_sound_system_gets_no_warning);
}
