/* Ions and charge at walls that do not lie on cell faces. */
#include "support/scratch_files.h"
#include "support/true_walls.h"

static const ekl_method methods[] = {EKL_METHOD_LINK_FLUX, EKL_METHOD_DEBYE_HUCKEL,
                                     EKL_METHOD_POISSON_BOLTZMANN};

START_TEST(capillary_osmosis_converges_at_second_order) {
    AT_MOST(typical_error(capillary_osmosis_error, 8, (int)methods[_i], 3), 0.022);
    AT_MOST(typical_error(capillary_osmosis_error, 16, (int)methods[_i], 3), 0.022 / 4);
}
END_TEST

START_TEST(slit_osmosis_holds_wherever_the_wall_lies) {
    AT_MOST(typical_error(slit_osmosis_error, 32, _i, 3), 0.02);
}
END_TEST

START_TEST(slit_conducts_through_its_true_width) {
    AT_MOST(typical_error(slit_conductance_error, 12, _i, 3), _i < 2 ? 1e-4 : 5e-3);
}
END_TEST

START_TEST(grain_has_the_conductance_of_rayleigh) {
    AT_MOST(typical_error(grain_conductance_error, 12, 3, 2), 5e-3);
}
END_TEST

START_TEST(capacitance_converges_at_second_order) {
    AT_MOST(typical_error(coaxial_capacitance_error, 8, 0, 4), 6e-3);
    AT_MOST(typical_error(coaxial_capacitance_error, 16, 0, 4), 6e-3 / 4);
    AT_MOST(typical_error(layer_capacitance_error, 32, EKL_METHOD_POISSON_BOLTZMANN, 2), 3e-3);
}
END_TEST

START_TEST(box_leaves_its_exact_volume) {
    test_system system = water_cube(8);
    ekl_shape *cavity = NULL, *solid = NULL;
    OK(ekl_shape_create_box((double[]){1.3 * NM, 1.9 * NM, 2.45 * NM},
                            (double[]){6.6 * NM, 6.2 * NM, 3.3 * NM}, &cavity));
    OK(ekl_shape_create_complement(cavity, &solid));
    OK(ekl_shape_destroy(cavity));
    add_shape(&system, solid);
    double volume = NAN;
    OK(ekl_lattice_get_fluid_volume(system.lattice, &volume));
    CLOSE(volume, 5.3 * 4.3 * 0.85 * NM * NM * NM, 1e-6);
    destroy_system(&system);
}
END_TEST

/* With a free sphere beside the wall, if it has a radius. */
static test_system charged_bore(double surface_charge, double sphere_radius) {
    uint64_t state = 2;
    round_bore bore = bore_of(5, 8, &state);
    test_system system = bore.system;
    OK(ekl_surface_set_charge_density(system.lattice, add_bore_wall(&bore), surface_charge));
    add_salt(&system, 2);
    if (sphere_radius > 0)
        add_sphere(&system, ekl_add(bore.centre, ekl_vec(0, 3 * NM, 16 * NM - 1.5 * sphere_radius)),
                   sphere_radius);
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    return system;
}

START_TEST(equilibrium_is_that_of_boltzmann) {
    test_system system = charged_bore(-2e-3, 0);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    settle(&system, 1e-10);
    OK(ekl_solver_step(system.solver, 50));
    double *c = concentration_of(&system, system.cation),
           *phi = field_of(&system, EKL_FIELD_POTENTIAL);
    double level = 0;
    for (size_t i = 0; i < system.cells; i++) {
        const double activity = c[i] * exp(phi[i] / WATER_THERMAL_VOLTAGE);
        level = level > 0 ? level : activity;
        if (c[i] > 0)
            CLOSE(activity, level, 1e-9);
    }
    AT_MOST(ekl_norm(mean_flow_of(&system)), 1e-10);
    free(c);
    free(phi);
    destroy_system(&system);
}
END_TEST

static test_system passing_sphere(void) {
    test_system system = charged_bore(-2e-3, 7 * NM);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(3e-10, 0, 1e-10));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){2e6, 1e5, 0}));
    return system;
}

START_TEST(amounts_are_kept_while_a_sphere_passes) {
    test_system system = passing_sphere();
    const double cations = amount_of(system.cation), anions = amount_of(system.anion);
    const double start = vector_of(system.spheres, EKL_PARTICLE_POSITION).x;
    OK(ekl_solver_step(system.solver, 600));
    ck_assert_double_gt(vector_of(system.spheres, EKL_PARTICLE_POSITION).x, start + system.spacing);
    CLOSE(amount_of(system.cation), cations, 1e-12);
    CLOSE(amount_of(system.anion), anions, 1e-12);
    destroy_system(&system);
}
END_TEST

START_TEST(restart_is_exact) {
    test_system system = passing_sphere(), loaded = {.cells = system.cells};
    OK(ekl_solver_step(system.solver, 20));
    OK(ekl_solver_save(system.solver, "bore.ekl"));
    OK(ekl_solver_load("bore.ekl", &loaded.solver));
    ck_assert(force_on(&loaded, EKL_FIRST_WALL).x == force_on(&system, EKL_FIRST_WALL).x);
    OK(ekl_solver_step(system.solver, 20));
    OK(ekl_solver_step(loaded.solver, 20));
    double *straight = field_of(&system, EKL_FIELD_VELOCITY),
           *resumed = field_of(&loaded, EKL_FIELD_VELOCITY);
    AT_MOST(largest_difference(straight, resumed, 3 * system.cells), 0);
    free(straight);
    free(resumed);
    destroy_system(&system);
    destroy_system(&loaded);
}
END_TEST

/* The same cells, as voxels. */
static test_system staircase_of(const test_system *smooth) {
    test_system system = water_box((int)smooth->shape[0], (int)smooth->shape[1],
                                   (int)smooth->shape[2], smooth->spacing);
    int32_t *walls = (int32_t *)new_values(system.cells);
    uint8_t *solid = (uint8_t *)new_values(system.cells);
    OK(ekl_lattice_get_wall_map(smooth->lattice, walls, system.cells));
    for (size_t i = 0; i < system.cells; i++)
        solid[i] = walls[i] != 0;
    OK(ekl_lattice_add_voxel_wall(system.lattice, solid, system.cells, NULL));
    free(walls);
    free(solid);
    return system;
}

static ekl_vec3 first_push_on_sphere(test_system *system, ekl_vec3 centre) {
    add_sphere(system, centre, 7 * NM);
    set_scalar(system->spheres, EKL_PARTICLE_FIXED, 1);
    add_salt(system, 2);
    start_solver(system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system->solver, 1));
    const ekl_vec3 force = vector_of(system->spheres, EKL_PARTICLE_FORCE);
    destroy_system(system);
    return force;
}

START_TEST(uneven_room_is_no_osmotic_gradient) {
    uint64_t state = 2;
    round_bore bore = bore_of(5, 8, &state);
    add_bore_wall(&bore);
    test_system stairs = staircase_of(&bore.system);
    const ekl_vec3 centre = ekl_add(bore.centre, ekl_vec(0, 2 * NM, 3 * NM));
    const ekl_vec3 difference =
        ekl_sub(first_push_on_sphere(&bore.system, centre), first_push_on_sphere(&stairs, centre));
    const double osmotic = 4 * EKL_FARADAY_CONSTANT * WATER_THERMAL_VOLTAGE * pow(7 * NM, 2);
    AT_MOST(ekl_norm(difference), 1e-9 * osmotic);
}
END_TEST

START_TEST(the_fields_of_volume_account_for_the_amounts) {
    test_system system = charged_bore(-2e-3, 6 * NM);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 3));
    double *solid = field_of(&system, EKL_FIELD_SOLID_FRACTION);
    double *volume = field_of(&system, EKL_FIELD_FLUID_VOLUME);
    double *c = concentration_of(&system, system.cation), amount = 0, total = 0, expected = NAN;
    const double cell = pow(system.spacing, 3);
    for (size_t i = 0; i < system.cells; i++) {
        ck_assert(solid[i] >= 0 && solid[i] <= 1);
        ck_assert_double_eq_tol(1 - solid[i], fmin(volume[i] / cell, 1), 1e-14);
        amount += c[i] * volume[i];
        total += volume[i];
    }
    ck_assert(largest_magnitude(volume, system.cells) > 1.1 * cell);
    CLOSE(amount, amount_of(system.cation), 1e-12);
    OK(ekl_lattice_get_fluid_volume(system.lattice, &expected));
    CLOSE(total, expected, 1e-12);
    free(solid), free(volume), free(c);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    tcase_add_loop_test(tests, capillary_osmosis_converges_at_second_order, 0, COUNT(methods));
    tcase_add_loop_test(tests, slit_osmosis_holds_wherever_the_wall_lies, 0, 3);
    tcase_add_loop_test(tests, slit_conducts_through_its_true_width, 0, 3);
    tcase_add_test(tests, grain_has_the_conductance_of_rayleigh);
    tcase_add_test(tests, capacitance_converges_at_second_order);
    tcase_add_test(tests, box_leaves_its_exact_volume);
    tcase_add_test(tests, equilibrium_is_that_of_boltzmann);
    tcase_add_test(tests, amounts_are_kept_while_a_sphere_passes);
    tcase_add_test(tests, the_fields_of_volume_account_for_the_amounts);
    tcase_add_test(tests, restart_is_exact);
    tcase_add_test(tests, uneven_room_is_no_osmotic_gradient);
}
