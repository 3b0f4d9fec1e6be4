#include "support/systems.h"

START_TEST(a_bad_box_is_refused) {
    ekl_lattice *lattice = NULL;
    BAD_ARGUMENT(ekl_lattice_create(4, -4, 4, NM, &lattice), "-4 cells along y");
    BAD_ARGUMENT(ekl_lattice_create(4, 4, 0, NM, &lattice), "0 cells along z");
    BAD_ARGUMENT(ekl_lattice_create(INT64_MAX, 4, 4, NM, &lattice), "give 1 to");
    BAD_ARGUMENT(ekl_lattice_create(4, 4, 4, -NM, &lattice), "spacing is -1e-09 m");
    BAD_ARGUMENT(ekl_lattice_create(4, 4, 4, 0, &lattice), "above zero");
    BAD_ARGUMENT(ekl_lattice_create(4, 4, 4, NAN, &lattice), "spacing is nan");
    BAD_ARGUMENT(ekl_lattice_create(4, 4, 4, NM, NULL), "lattice is NULL");
    ck_assert_ptr_null(lattice);
}
END_TEST

static const double water[] = {WATER_TEMPERATURE, WATER_VISCOSITY, WATER_DENSITY,
                               WATER_RELATIVE_PERMITTIVITY};

START_TEST(the_solvent_is_water_until_set) {
    test_system system = water_cube(2);
    BAD_ARGUMENT(ekl_lattice_set_solvent(system.lattice, _i, 0), "is 0");
    BAD_ARGUMENT(ekl_lattice_set_solvent(system.lattice, _i, INFINITY), "is inf");
    BAD_ARGUMENT(ekl_lattice_set_solvent(system.lattice, (ekl_solvent_property)4, 1), "4 is not");
    OK(ekl_lattice_set_solvent(system.lattice, _i, 5));
    for (int i = 0; i < COUNT(water); i++)
        ck_assert_double_eq(solvent_of(&system, i), i == _i ? 5 : water[i]);
    destroy_system(&system);
}
END_TEST

START_TEST(it_lists_its_parts_in_order) {
    test_system system = water_box(7, 8, 9, 2 * NM);
    add_salt(&system, 1);
    add_sphere(&system, box_centre(&system), 2 * NM);
    int64_t shape[3];
    double spacing = 0;
    size_t species_count = 0, set_count = 0;
    ekl_species *species = NULL;
    ekl_particles *set = NULL;
    OK(ekl_lattice_get_shape(system.lattice, shape));
    OK(ekl_lattice_get_spacing(system.lattice, &spacing));
    OK(ekl_lattice_get_species_count(system.lattice, &species_count));
    OK(ekl_lattice_get_particle_set_count(system.lattice, &set_count));
    OK(ekl_lattice_get_species(system.lattice, 1, &species));
    OK(ekl_lattice_get_particle_set(system.lattice, 0, &set));
    ck_assert_mem_eq(shape, system.shape, sizeof shape);
    ck_assert(spacing == 2 * NM && species_count == 2 && set_count == 1);
    ck_assert(species == system.anion && set == system.spheres);
    BAD_ARGUMENT(ekl_lattice_get_species(system.lattice, 2, &species), "has 2 species");
    BAD_ARGUMENT(ekl_lattice_get_particle_set(system.lattice, 1, &set), "index is 1");
    destroy_system(&system);
}
END_TEST

static double net_charges(const test_system *system) {
    double charge = NAN;
    OK(ekl_lattice_get_net_charge(system->lattice, &charge));
    return charge / EKL_ELEMENTARY_CHARGE;
}

/* The large box has no room for a field, and needs none. */
START_TEST(neutralizing_tops_up_one_species) {
    const int side = _i ? 100000 : 12;
    test_system system = water_cube(side), other = water_cube(2);
    add_salt(&system, 1e-12);
    add_salt(&other, 1);
    add_sphere(&system, ekl_vec(0, 0, 0), 3 * NM);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, 30 * EKL_ELEMENTARY_CHARGE);
    double volume = 0;
    OK(ekl_lattice_get_fluid_volume(system.lattice, &volume));
    CLOSE(volume, (pow(side, 3) - 36 * EKL_PI) * pow(NM, 3), 1e-12);
    CLOSE(net_charges(&system), 30, 1e-12);

    REFUSED(ekl_lattice_neutralize(system.lattice, system.cation), EKL_ERROR_SETUP, "negative");
    BAD_ARGUMENT(ekl_lattice_neutralize(system.lattice, other.anion), "lattice");
    OK(ekl_lattice_neutralize(system.lattice, system.anion));
    CLOSE(amount_of(system.cation), 1e-12 * volume, 1e-12);
    CLOSE(amount_of(system.anion), 1e-12 * volume + 30 / EKL_AVOGADRO_CONSTANT, 1e-12);
    AT_MOST(fabs(net_charges(&system)), 1e-12);
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    destroy_system(&system);
    destroy_system(&other);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_bad_box_is_refused);
    tcase_add_loop_test(tests, the_solvent_is_water_until_set, 0, COUNT(water));
    tcase_add_test(tests, it_lists_its_parts_in_order);
    tcase_add_loop_test(tests, neutralizing_tops_up_one_species, 0, 2);
}
