#include "support/systems.h"

static const double two_places[] = {0, 0, 0, 5 * NM, -5 * NM, 105 * NM};

static test_system two_spheres(void) {
    test_system system = water_box(20, 10, 20, NM);
    OK(ekl_particles_create(system.lattice, 2, two_places, 2 * NM, &system.spheres));
    return system;
}

static double second_value(const test_system *system, ekl_particle_property property) {
    double values[2];
    OK(ekl_particles_get(system->spheres, property, values, 2));
    return values[1];
}

START_TEST(a_bad_set_is_refused) {
    test_system system = water_box(20, 10, 20, NM);
    ekl_lattice *lattice = system.lattice;
    BAD_ARGUMENT(ekl_particles_create(lattice, 0, two_places, NM, NULL), "count is 0");
    BAD_ARGUMENT(ekl_particles_create(lattice, 1, NULL, NM, NULL), "positions is NULL");
    BAD_ARGUMENT(ekl_particles_create(lattice, 1, (double[]){0, NAN, 0}, NM, NULL),
                 "position[1] is nan");
    BAD_ARGUMENT(ekl_particles_create(lattice, 1, two_places, -NM, NULL), "radius is -1e-09 m");
    BAD_ARGUMENT(ekl_particles_create(lattice, 1, two_places, 6 * NM, NULL), "1e-08 m long in y");
    REFUSED(ekl_particles_create(lattice, SIZE_MAX, two_places, NM, NULL), EKL_ERROR_ARGUMENT,
            "limit");
    size_t sets = 1;
    OK(ekl_lattice_get_particle_set_count(lattice, &sets));
    ck_assert_uint_eq(sets, 0);
    destroy_system(&system);
}
END_TEST

START_TEST(a_bad_value_changes_no_particle) {
    test_system system = two_spheres();
    ekl_particles *set = system.spheres;
    double values[8] = {NM, 6 * NM};
    BAD_ARGUMENT(ekl_particles_set(set, EKL_PARTICLE_RADIUS, values, 2), "does not fit");
    BAD_ARGUMENT(ekl_particles_set(set, EKL_PARTICLE_POSITION, values, 3), "3 values; give 6");
    BAD_ARGUMENT(ekl_particles_get(set, EKL_PARTICLE_ORIENTATION, values, 6), "give 8");
    BAD_ARGUMENT(ekl_particles_fill(set, EKL_PARTICLE_VELOCITY, values, 1), "give 3");
    BAD_ARGUMENT(ekl_particles_fill(set, EKL_PARTICLE_FORCE, values, 3), "external_force");
    BAD_ARGUMENT(ekl_particles_fill(set, EKL_PARTICLE_ORIENTATION, values, 4), "unit quaternion");
    BAD_ARGUMENT(ekl_particles_fill(set, EKL_PARTICLE_FIXED, (double[]){0.5}, 1), "give 0 or 1");
    BAD_ARGUMENT(ekl_particles_set(set, EKL_PARTICLE_DENSITY, (double[]){1, 0}, 2),
                 "density[1] is 0");
    BAD_ARGUMENT(ekl_particles_fill(set, EKL_PARTICLE_CHARGE, (double[]){INFINITY}, 1),
                 "charge is inf");
    BAD_ARGUMENT(ekl_particles_fill(set, (ekl_particle_property)99, values, 1), "99 is not");
    OK(ekl_particles_get(set, EKL_PARTICLE_RADIUS, values, 2));
    ck_assert(values[0] == 2 * NM && values[1] == 2 * NM);
    OK(ekl_particles_get(set, EKL_PARTICLE_POSITION, values, 6));
    AT_MOST(largest_difference(values, two_places, 6), 0);
    destroy_system(&system);
}
END_TEST

START_TEST(a_sphere_is_like_the_solvent_until_set) {
    test_system system = two_spheres();
    OK(ekl_lattice_set_solvent(system.lattice, EKL_SOLVENT_DENSITY, 800));
    ck_assert_double_eq(second_value(&system, EKL_PARTICLE_DENSITY), 800);
    ck_assert_double_eq(second_value(&system, EKL_PARTICLE_RELATIVE_PERMITTIVITY),
                        WATER_RELATIVE_PERMITTIVITY);
    OK(ekl_particles_set(system.spheres, EKL_PARTICLE_DENSITY, (double[]){1000, 2000}, 2));
    OK(ekl_lattice_set_solvent(system.lattice, EKL_SOLVENT_DENSITY, 900));
    ck_assert_double_eq(second_value(&system, EKL_PARTICLE_DENSITY), 2000);
    destroy_system(&system);
}
END_TEST

START_TEST(charge_and_zeta_replace_each_other) {
    test_system system = two_spheres();
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, 1e-18);
    set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.02);
    ck_assert_double_eq(second_value(&system, EKL_PARTICLE_CHARGE), 0);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, 1e-18);
    ck_assert_double_nan(second_value(&system, EKL_PARTICLE_ZETA));
    destroy_system(&system);
}
END_TEST

START_TEST(fixing_stops_a_sphere_once) {
    test_system system = two_spheres();
    for (int turn = 0; turn < 2; turn++) {
        set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(1, 0, 0));
        set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
        ck_assert_double_eq(vector_of(system.spheres, EKL_PARTICLE_VELOCITY).x, turn);
    }
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_bad_set_is_refused);
    tcase_add_test(tests, a_bad_value_changes_no_particle);
    tcase_add_test(tests, a_sphere_is_like_the_solvent_until_set);
    tcase_add_test(tests, charge_and_zeta_replace_each_other);
    tcase_add_test(tests, fixing_stops_a_sphere_once);
}
