/* Nothing here needs memory: a count that would is written straight into the model. */
#include "model/particles.h"
#include "particles/cells.h"
#include "support/systems.h"

#include <ekl/limits.h>
#include <stdio.h>

static const double two_places[] = {2 * NM, 2 * NM, 2 * NM, 6 * NM, 6 * NM, 6 * NM};

static test_system two_spheres(void) {
    test_system system = water_cube(8);
    OK(ekl_particles_create(system.lattice, 2, two_places, NM, &system.spheres));
    return system;
}

START_TEST(a_box_has_a_largest_side_and_volume) {
    const int64_t side = EKL_MAX_SIDE, depth = EKL_MAX_CELLS / side / side;
    ekl_lattice *lattice = NULL;
    BAD_ARGUMENT(ekl_lattice_create(1, side + 1, 1, NM, &lattice), "1048577 cells along y");
    BAD_ARGUMENT(ekl_lattice_create(side, side, depth + 1, NM, &lattice), "1126999418470400 cells");
    BAD_ARGUMENT(ekl_lattice_create(INT64_MAX, INT64_MAX, 2, NM, &lattice), "along x");
    ck_assert_ptr_null(lattice);
}

/* A pair across the far corner of the box acts as it does in a small one. */
static double pair_energy_in(int side, int depth) {
    test_system system = water_box(side, side, depth, NM);
    const double far = side * NM - 1.5 * NM, top = depth * NM - NM;
    const double places[] = {far, far, top, NM, NM, 0.5 * NM};
    add_salt(&system, 100);
    OK(ekl_particles_create(system.lattice, 2, places, NM, &system.spheres));
    set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.05);
    start_solver(&system, EKL_METHOD_LANGEVIN);
    double energy;
    OK(ekl_solver_get_potential_energy(system.solver, &energy));
    OK(ekl_solver_step(system.solver, 10));
    AT_MOST(diagnostic_of(&system, EKL_DIAGNOSTIC_MEMORY), 1e6);
    destroy_system(&system);
    return energy;
}

START_TEST(the_largest_box_costs_langevin_nothing) {
    const double expected = pair_energy_in(100, 100);
    ck_assert_double_gt(expected, 0);
    CLOSE(pair_energy_in(10000, 10000), expected, 1e-6);
    CLOSE(pair_energy_in(EKL_MAX_SIDE, EKL_MAX_CELLS / EKL_MAX_SIDE / EKL_MAX_SIDE), expected,
          1e-6);
}

START_TEST(the_last_cell_of_the_largest_box_has_an_index) {
    const int64_t shape[] = {EKL_MAX_SIDE, EKL_MAX_CELLS / EKL_MAX_SIDE / EKL_MAX_SIDE,
                             EKL_MAX_SIDE};
    const int64_t last[] = {shape[0] - 1, shape[1] - 1, shape[2] - 1};
    const ekl_grid grid = ekl_grid_make(shape);
    ck_assert_int_eq(ekl_flat_index(&grid, last), EKL_MAX_CELLS - 1);
    const int64_t index = ekl_grid_index(&grid, last[0], last[1], last[2]);
    ck_assert(index >= EKL_MAX_CELLS && index < grid.length);
    int64_t found[3];
    ekl_grid_coordinates(&grid, index, found);
    EKL_EACH_AXIS (axis)
        ck_assert_int_eq(found[axis], last[axis]);
}

START_TEST(particles_are_counted_before_they_are_read) {
    test_system system = two_spheres();
    ekl_lattice *lattice = system.lattice;
    const size_t too_many = EKL_MAX_PARTICLES - 1;
    const char *words = "1099511627777 particles, and the limit is 1099511627776";
    BAD_ARGUMENT(ekl_particles_create(lattice, too_many, two_places, NM, NULL), words);
    BAD_ARGUMENT(ekl_particles_create_local(lattice, too_many, two_places, NM, NULL), words);
    BAD_ARGUMENT(ekl_particles_create_random(lattice, too_many, (double[]){NM}, 1, 0, 1, NULL),
                 words);
    REFUSED(ekl_particles_create(lattice, EKL_MAX_RANK_PARTICLES, two_places, NM, NULL),
            EKL_ERROR_MEMORY, "one rank would have 2147483649 particles");
    REFUSED(ekl_cells_file(&(ekl_cells){0}, NULL, (size_t)EKL_MAX_RANK_PARTICLES + 1),
            EKL_ERROR_MEMORY, "2147483648 particles and images");
    destroy_system(&system);
}

START_TEST(sets_are_limited) {
    test_system system = two_spheres();
    ekl_lattice full = *system.lattice;
    full.set_count = EKL_MAX_PARTICLE_SETS;
    full.sets = calloc(full.set_count, sizeof(ekl_particles *));
    for (size_t i = 0; i < full.set_count; i++)
        full.sets[i] = system.spheres;
    BAD_ARGUMENT(ekl_particles_create(&full, 1, two_places, NM, NULL), "1048577 particle sets");
    free((void *)full.sets);
    destroy_system(&system);
}

START_TEST(springs_and_walls_are_limited) {
    test_system system = two_spheres();
    ekl_lattice *lattice = system.lattice;
    BAD_ARGUMENT(ekl_lattice_add_springs(lattice, EKL_MAX_SPRINGS + 1, (int64_t[]){0, 1},
                                         EKL_SPRING_HARMONIC, 1, 0, INFINITY),
                 "1099511627777 springs");
    const uint8_t solid[8 * 8 * 8] = {1};
    lattice->boundaries.wall_count = EKL_MAX_WALLS;
    BAD_ARGUMENT(ekl_lattice_add_voxel_wall(lattice, solid, sizeof solid, NULL), "1048577 walls");
    lattice->boundaries.wall_count = 0;
    destroy_system(&system);
}

START_TEST(species_are_limited) {
    test_system system = water_cube(8);
    char name[16];
    for (int i = 0; i < EKL_MAX_SPECIES; i++) {
        (void)snprintf(name, sizeof name, "%d", i);
        OK(ekl_species_create(system.lattice, name, 0, 1e-9, 1, NULL));
    }
    BAD_ARGUMENT(ekl_species_create(system.lattice, "last", 0, 1e-9, 1, NULL), "4097 species");
    destroy_system(&system);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_box_has_a_largest_side_and_volume);
    tcase_add_test(tests, the_largest_box_costs_langevin_nothing);
    tcase_add_test(tests, the_last_cell_of_the_largest_box_has_an_index);
    tcase_add_test(tests, particles_are_counted_before_they_are_read);
    tcase_add_test(tests, sets_are_limited);
    tcase_add_test(tests, springs_and_walls_are_limited);
    tcase_add_test(tests, species_are_limited);
}
