#include "support/colloid.h"
#include "support/surfaces.h"

static const colloid small = {
    .side = 12, .radius = 3 * NM, .charges = 10, .salt = 5, .field = 1e6, .fixed = true};

static void assert_same_field(const test_system *found, const test_system *marched, ekl_field field,
                              double tolerance) {
    const size_t count = found->cells * (field == EKL_FIELD_VELOCITY ? 3 : 1);
    double *a = field_of(found, field), *b = field_of(marched, field);
    AT_MOST(largest_difference(a, b, count), tolerance * largest_magnitude(b, count));
    free(a), free(b);
}

/* ---- Systems, each with a time step at which marching is quick ---- */

static test_system fixed_sphere(ekl_method method) {
    test_system system = water_cube(small.side);
    add_salt(&system, small.salt);
    add_sphere(&system, box_centre(&system), small.radius);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    if (method == EKL_METHOD_LINK_FLUX)
        charge_spheres(&system, small.charges);
    else
        set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.02);
    set_pace(&system, 4e-11, 1);
    start_solver(&system, method);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){small.field, 0, 0}));
    OK(ekl_solver_set_body_force(system.solver, (double[]){0, 1e12, 0}));
    return system;
}

/* A charged grain of low permittivity between reservoirs that differ in every way. */
static test_system device(void) {
    test_system system = water_box(6, 5, 10, NM);
    add_salt(&system, 10);
    set_reservoirs(&system, 2, EKL_FLOW_OPEN);
    set_faces(&system, 0, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_X_LOW, 0.02));
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_LOW, 0.08));
    OK(ekl_face_set_pressure(system.lattice, EKL_FACE_Z_LOW, 1e5));
    OK(ekl_face_set_concentration(system.lattice, EKL_FACE_Z_HIGH, system.cation, 2));
    OK(ekl_face_set_concentration(system.lattice, EKL_FACE_Z_HIGH, system.anion, 2));
    const int grain = add_grain(&system, ekl_vec(3 * NM, 2 * NM, 4 * NM), 2 * NM);
    OK(ekl_surface_set_charge_density(system.lattice, grain, -0.01));
    OK(ekl_wall_set_relative_permittivity(system.lattice, grain, 4));
    set_pace(&system, 3e-11, 0.5);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    return system;
}

/* Acid sites that hold far more protons than the fluid does, and a field along them. */
static test_system acid_slit(void) {
    test_system system = water_column(2, 8, NM);
    ekl_species *proton = NULL;
    add_salt(&system, 10);
    OK(ekl_species_create(system.lattice, "H+", 1, ION_DIFFUSIVITY, 0.1, &proton));
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_regulation(system.lattice, EKL_FACE_Z_LOW, proton, 2e17, -1, 0.1));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    set_pace(&system, 3e-11, 0.5);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 0, 0}));
    return system;
}

/* An ion that only a wall supplies, and that the flow sweeps away at a Peclet number of 200. */
static test_system plume(void) {
    test_system system = water_box(24, 1, 6, NM);
    OK(ekl_species_create(system.lattice, "dye", 1, 1e-11, 0, &system.cation));
    set_reservoirs(&system, 0, EKL_FLOW_OPEN);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_face_set_pressure(system.lattice, EKL_FACE_X_LOW, 5e5));
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_LOW, 0));
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_LOW, system.cation, 1e-3));
    set_pace(&system, 4e-10, 0.5);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    return system;
}

enum { DEVICE = EKL_METHOD_POISSON_BOLTZMANN + 1, ACID_SLIT, PLUME, SYSTEMS };

static test_system system_number(int number) {
    return number == DEVICE      ? device()
           : number == ACID_SLIT ? acid_slit()
           : number == PLUME     ? plume()
                                 : fixed_sphere((ekl_method)number);
}

START_TEST(it_is_the_state_that_steps_lead_to_and_they_leave_it_alone) {
    test_system found = system_number(_i), marched = system_number(_i);
    OK(ekl_solver_step(marched.solver, _i < DEVICE ? 700 : _i == DEVICE ? 2000 : 15000));
    settle(&found, 1e-7);
    ck_assert_double_eq(time_of(&found), 0);
    ck_assert_double_eq(time_step_of(&found), found.time_step);
    for (int round = 0; round < 2; round++) {
        assert_same_field(&found, &marched, EKL_FIELD_VELOCITY, 1e-5);
        assert_same_field(&found, &marched, EKL_FIELD_CHARGE_DENSITY, 1e-5);
        assert_same_field(&found, &marched, EKL_FIELD_POTENTIAL, 1e-5);
        OK(ekl_solver_step(found.solver, 7));
    }
    destroy_system(&found);
    destroy_system(&marched);
}
END_TEST

START_TEST(a_free_sphere_feels_no_force_and_the_box_keeps_its_momentum) {
    colloid spec = small;
    spec.fixed = false;
    test_system system = start_colloid(spec);
    set_vector(system.spheres, EKL_PARTICLE_POSITION, ekl_vec(0.2 * NM, 3.3 * NM, 7.9 * NM));
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(0, 0.01, 0));
    set_vector(system.spheres, EKL_PARTICLE_ANGULAR_VELOCITY, ekl_vec(0, 0, 1e7));
    const ekl_vec3 momentum = momentum_of(&system);
    settle(&system, 1e-7);
    const double pull = spec.charges * EKL_ELEMENTARY_CHARGE * spec.field;
    AT_MOST(ekl_norm(vector_of(system.spheres, EKL_PARTICLE_FORCE)), 1e-6 * pull);
    AT_MOST(ekl_norm(vector_of(system.spheres, EKL_PARTICLE_TORQUE)), 1e-6 * pull * spec.radius);
    AT_MOST(ekl_norm(ekl_sub(momentum_of(&system), momentum)), 1e-3 * ekl_norm(momentum));
    destroy_system(&system);
}
END_TEST

/* ---- Sealed regions ---- */

/* Two slabs part a periodic column into cells 2 to 7, and 10 round to -1. */
static test_system two_chambers(int *slab) {
    test_system system = water_column(2, 16, NM);
    add_salt(&system, 5);
    *slab = add_slab(&system, 0, 2);
    add_slab(&system, 8, 10);
    return system;
}

static double sum_over(const test_system *system, ekl_species *species, int first, int end) {
    double *c = concentration_of(system, species), sum = 0;
    for (int i = first; i < end; i++)
        sum += c[i];
    free(c);
    return sum;
}

static int cancel_at_once(double fraction, void *context) {
    (void)fraction, (void)context;
    return 1;
}

START_TEST(each_sealed_region_keeps_its_amounts_however_the_search_ends) {
    int slab;
    test_system system = two_chambers(&slab);
    double c[16];
    for (int i = 0; i < 16; i++)
        c[i] = i < 9 ? 1 + i : 40;
    OK(ekl_species_set_concentration(system.cation, c, 16));
    OK(ekl_surface_set_potential(system.lattice, slab, 0.05));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 0, 3e6}));
    OK(ekl_solver_set_progress_callback(system.solver, _i == 2 ? cancel_at_once : NULL, NULL));
    static const ekl_status outcomes[] = {EKL_OK, EKL_ERROR_CONVERGENCE, EKL_CANCELLED};
    ck_assert_int_eq(ekl_solver_run_to_steady_state(system.solver, 1e-2, _i == 1), outcomes[_i]);
    CLOSE(sum_over(&system, system.cation, 2, 8), 33, 1e-13);
    CLOSE(sum_over(&system, system.cation, 10, 16), 240, 1e-13);
    CLOSE(sum_over(&system, system.anion, 2, 8), 30, 1e-13);
    OK(ekl_solver_step(system.solver, 1));
    destroy_system(&system);
}
END_TEST

START_TEST(a_flux_from_one_sealed_region_into_another_has_no_steady_state) {
    test_system system = water_column(2, 10, NM);
    ekl_species *dye = NULL;
    OK(ekl_species_create(system.lattice, "dye", 0, ION_DIFFUSIVITY, 1, &dye));
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    add_slab(&system, 4, 6);
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_LOW, dye, 0.01));
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_HIGH, dye, -0.01));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    REFUSED(ekl_solver_run_to_steady_state(system.solver, 1e-4, 0), EKL_ERROR_SETUP, "sealed");
    CLOSE(sum_over(&system, dye, 0, 4), 4, 1e-13);
    destroy_system(&system);
}
END_TEST

START_TEST(a_surface_takes_up_what_can_reach_it_and_no_more) {
    test_system system = water_column(2, 10, NM);
    ekl_species *food = NULL;
    OK(ekl_species_create(system.lattice, "food", 0, ION_DIFFUSIVITY, 0, &food));
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_face_set_ions(system.lattice, EKL_FACE_Z_HIGH, EKL_IONS_RESERVOIR));
    OK(ekl_face_set_concentration(system.lattice, EKL_FACE_Z_HIGH, food, 1));
    const double most = ION_DIFFUSIVITY / (10 * NM);
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_LOW, food, -most / 2));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    settle(&system, 1e-8);
    CLOSE(sum_over(&system, food, 0, 10), 7.5, 1e-6);
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_LOW, food, -2 * most));
    REFUSED(ekl_solver_run_to_steady_state(system.solver, 1e-4, 0), EKL_ERROR_SETUP, "take up");
    destroy_system(&system);
}
END_TEST

START_TEST(a_flow_that_nothing_resists_has_no_steady_state) {
    test_system system = water_column(2, 4, NM);
    set_faces(&system, 2, EKL_FLOW_OPEN);
    OK(ekl_face_set_pressure(system.lattice, EKL_FACE_Z_LOW, 1e3));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    REFUSED(ekl_solver_run_to_steady_state(system.solver, 1e-4, 0), EKL_ERROR_SETUP, "pressure");
    destroy_system(&system);
}
END_TEST

/* ---- The search itself ---- */

typedef struct {
    int64_t iterations, fluid_steps;
    double residual;
} convergence;

static convergence convergence_of(const test_system *system) {
    convergence got;
    OK(ekl_solver_get_convergence(system->solver, &got.iterations, &got.fluid_steps,
                                  &got.residual));
    return got;
}

START_TEST(iterations_do_not_grow_with_the_box) {
    convergence found[2];
    for (int i = 0; i < 2; i++) {
        test_system system = water_box(20 << 2 * i, 1, 20 << 2 * i, NM);
        add_salt(&system, 1);
        const int rod = add_grain(&system, box_centre(&system), (3 << 2 * i) * NM);
        OK(ekl_surface_set_charge_density(system.lattice, rod, -2e-3));
        OK(ekl_lattice_neutralize(system.lattice, system.cation));
        start_solver(&system, EKL_METHOD_LINK_FLUX);
        OK(ekl_solver_set_electric_field(system.solver, (double[]){1e5, 0, 0}));
        ck_assert(isinf(convergence_of(&system).residual));
        settle(&system, 1e-4);
        found[i] = convergence_of(&system);
        AT_MOST(found[i].residual, 1e-4);
        destroy_system(&system);
    }
    ck_assert_int_le(found[1].iterations, 2 * found[0].iterations);
    ck_assert_int_le(found[1].fluid_steps, 6 * found[0].fluid_steps);
}
END_TEST

START_TEST(a_second_search_starts_from_the_first) {
    test_system system = start_colloid(small);
    settle(&system, 1e-6);
    settle(&system, 1e-4);
    ck_assert_int_le(convergence_of(&system).iterations, 3);
    destroy_system(&system);
}
END_TEST

START_TEST(threads_do_not_change_a_bit) {
    colloid spec = small;
    spec.side = 22;
    test_system systems[2] = {start_colloid(spec), start_colloid(spec)};
    for (int i = 0; i < 2; i++) {
        if (ekl_solver_set_threads(systems[i].solver, 1 + i) != EKL_OK) /* no OpenMP */
            OK(ekl_solver_set_threads(systems[i].solver, 1));
        settle(&systems[i], 0.05);
    }
    assert_same_field(&systems[0], &systems[1], EKL_FIELD_VELOCITY, 0);
    destroy_system(&systems[0]);
    destroy_system(&systems[1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, it_is_the_state_that_steps_lead_to_and_they_leave_it_alone, 0,
                        SYSTEMS);
    tcase_add_test(tests, a_free_sphere_feels_no_force_and_the_box_keeps_its_momentum);
    tcase_add_loop_test(tests, each_sealed_region_keeps_its_amounts_however_the_search_ends, 0, 3);
    tcase_add_test(tests, a_flux_from_one_sealed_region_into_another_has_no_steady_state);
    tcase_add_test(tests, a_surface_takes_up_what_can_reach_it_and_no_more);
    tcase_add_test(tests, a_flow_that_nothing_resists_has_no_steady_state);
    tcase_add_test(tests, iterations_do_not_grow_with_the_box);
    tcase_add_test(tests, a_second_search_starts_from_the_first);
    tcase_add_test(tests, threads_do_not_change_a_bit);
}
