#include "support/systems.h"

START_TEST(a_bad_species_is_refused) {
    test_system system = water_cube(2);
    ekl_lattice *lattice = system.lattice;
    add_salt(&system, 1);
    BAD_ARGUMENT(ekl_species_create(lattice, "", 1, 1e-9, 1, NULL), "empty");
    BAD_ARGUMENT(ekl_species_create(lattice, NULL, 1, 1e-9, 1, NULL), "name is NULL");
    BAD_ARGUMENT(ekl_species_create(lattice, "K+", 1, 1e-9, 1, NULL), "\"K+\" already");
    BAD_ARGUMENT(ekl_species_create(lattice, "N\xE4", 1, 1e-9, 1, NULL), "UTF-8");
    BAD_ARGUMENT(ekl_species_create(lattice, "A", 1, 0, 1, NULL), "diffusivity is 0 m^2/s");
    BAD_ARGUMENT(ekl_species_create(lattice, "A", 1, NAN, 1, NULL), "diffusivity is nan");
    BAD_ARGUMENT(ekl_species_create(lattice, "A", 1, 1e-9, -1, NULL),
                 "concentration is -1 mol/m^3");
    BAD_ARGUMENT(ekl_species_create(NULL, "A", 1, 1e-9, 1, NULL), "lattice is NULL");
    ck_assert_str_eq(ekl_last_error(), "lattice is NULL; pass a valid pointer");
    size_t count = 0;
    OK(ekl_lattice_get_species_count(lattice, &count));
    ck_assert_uint_eq(count, 2);
    destroy_system(&system);
}
END_TEST

START_TEST(a_bad_value_changes_nothing) {
    test_system system = water_cube(2);
    add_salt(&system, 3);
    double c[8] = {[6] = -1}, diffusivity = 0, bulk = 0;
    BAD_ARGUMENT(ekl_species_set_concentration(system.anion, c, 7), "7 values; give 8");
    BAD_ARGUMENT(ekl_species_get_concentration(system.anion, c, 9), "9 values; give 8");
    BAD_ARGUMENT(ekl_species_set_concentration(system.anion, c, 8), "concentration[6] is -1");
    BAD_ARGUMENT(ekl_species_fill_concentration(system.anion, NAN), "is nan");
    BAD_ARGUMENT(ekl_species_set_bulk_concentration(system.anion, -2), "is -2");
    BAD_ARGUMENT(ekl_species_set_diffusivity(system.anion, -2), "is -2");
    OK(ekl_species_get_diffusivity(system.anion, &diffusivity));
    OK(ekl_species_get_bulk_concentration(system.anion, &bulk));
    ck_assert(diffusivity == ION_DIFFUSIVITY && bulk == 3);
    CLOSE(amount_of(system.anion), 24 * pow(NM, 3), 1e-14);
    destroy_system(&system);
}
END_TEST

START_TEST(it_keeps_a_copy_of_its_name) {
    test_system system = water_cube(2);
    char given[] = "SO₄²⁻ %s";
    ekl_species *sulfate = NULL;
    OK(ekl_species_create(system.lattice, given, -2, 1e-9, 0, &sulfate));
    given[0] = 'X';
    const char *name = NULL;
    int valence = 0;
    OK(ekl_species_get_name(sulfate, &name));
    OK(ekl_species_get_valence(sulfate, &valence));
    ck_assert_str_eq(name, "SO₄²⁻ %s");
    ck_assert_int_eq(valence, -2);
    destroy_system(&system);
}
END_TEST

START_TEST(concentrations_are_per_volume_of_fluid) {
    test_system system = water_box(9, 10, 11, NM);
    add_salt(&system, 1);
    add_sphere(&system, ekl_vec(2.5 * NM, 4.5 * NM, 7.5 * NM), 2 * NM);
    double *given = new_values(system.cells);
    for (size_t i = 0; i < system.cells; i++)
        given[i] = 1 + (double)i;
    OK(ekl_species_set_concentration(system.anion, given, system.cells));
    double *c = concentration_of(&system, system.anion);
    const size_t centre = (2 * 10 + 4) * 11 + 7;
    ck_assert_double_eq(c[centre], 0);
    ck_assert_double_eq(c[centre + 2], given[centre + 2]); /* half covered */
    ck_assert_double_eq(c[system.cells - 1], given[system.cells - 1]);
    const double displaced = given[centre] * 32 * EKL_PI / 3;
    CLOSE(amount_of(system.anion), (990.0 * 991 / 2 - displaced) * pow(NM, 3), 1e-9);
    free(given), free(c);
    destroy_system(&system);
}
END_TEST

/* Before there are fields, and after. */
START_TEST(growing_a_sphere_keeps_concentrations_and_moving_it_amounts) {
    test_system system = water_cube(10);
    add_salt(&system, 2);
    if (_i)
        free(concentration_of(&system, system.anion));
    add_sphere(&system, ekl_vec(0, 0, 0), 2 * NM);
    set_scalar(system.spheres, EKL_PARTICLE_RADIUS, 3 * NM);
    const double amount = amount_of(system.anion);
    CLOSE(amount, 2 * (1000 - 36 * EKL_PI) * pow(NM, 3), 1e-6);
    set_vector(system.spheres, EKL_PARTICLE_POSITION, ekl_vec(4.3 * NM, 5.1 * NM, -3.7 * NM));
    CLOSE(amount_of(system.anion), amount, 1e-14);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_bad_species_is_refused);
    tcase_add_test(tests, a_bad_value_changes_nothing);
    tcase_add_test(tests, it_keeps_a_copy_of_its_name);
    tcase_add_test(tests, concentrations_are_per_volume_of_fluid);
    tcase_add_loop_test(tests, growing_a_sphere_keeps_concentrations_and_moving_it_amounts, 0, 2);
}
