#include "devices.h"
#include "model/facets.h"

/* A lattice with the same faces, and the same solid as one voxel wall. */
static ekl_lattice *as_voxels(const ekl_lattice *original) {
    const int64_t *n = original->grid.shape;
    const size_t cells = ekl_grid_cells(&original->grid);
    int32_t *map = calloc(cells, sizeof *map);
    uint8_t *solid = calloc(cells, 1);
    OK(ekl_lattice_get_wall_map(original, map, cells));
    for (size_t i = 0; i < cells; i++)
        solid[i] = map[i] != 0;
    ekl_lattice *lattice = lattice_of((int)n[0], (int)n[1], (int)n[2]);
    OK(ekl_lattice_add_voxel_wall(lattice, solid, cells, NULL));
    EKL_EACH_AXIS (axis) /* after the wall, which must make no difference */
        if (!original->grid.periodic[axis])
            close_axis(lattice, axis);
    free(map);
    free(solid);
    return lattice;
}

/* The shape, and its voxels, carry the charge of this area. Uses up the lattice. */
static void expect_area(ekl_lattice *lattice, ekl_shape *shape, double area, double tolerance) {
    const int wall = add_wall(lattice, shape);
    ekl_lattice *kinds[] = {lattice, as_voxels(lattice)};
    for (int i = 0; i < 2; i++) {
        OK(ekl_surface_set_charge_density(kinds[i], wall, -5e-3));
        CLOSE(charge_of(kinds[i], wall), -5e-3 * area * H * H, tolerance);
        OK(ekl_lattice_destroy(kinds[i]));
    }
}

static const struct { double radius, tolerance; } rounds[] = {{4, 0.04}, {8, 0.015}, {16, 0.01}};

START_TEST(spheres_and_cavities_have_their_true_area) {
    const double r = rounds[_i].radius, area = 4 * EKL_PI * r * r;
    const int n = (int)(2 * r) + 4;
    expect_area(lattice_of(n, n, n), sphere(AT(0.3, 2.1, -0.15), r), area, rounds[_i].tolerance);
    expect_area(lattice_of(n, n, n), all_but(sphere(AT(r + 2.4, r + 2.2, r + 2.7), r)), area,
                rounds[_i].tolerance);
}
END_TEST

START_TEST(cylinders_have_their_true_area) {
    const double r = rounds[_i].radius, tolerance = rounds[_i].tolerance;
    const int n = (int)(2 * r) + 4;
    expect_area(lattice_of(n, 1, n),
                all_but(cylinder(AT(r + 2.3, 0, r + 2.1), AT(0, 1, 0), r, INFINITY)),
                2 * EKL_PI * r, tolerance);
    ekl_lattice *lattice = lattice_of(2 * n, 2 * n, 8);
    close_axis(lattice, 2);
    expect_area(lattice, cylinder(AT(n + 0.3, n + 0.1, 4), AT(2, 3, 6), r, INFINITY),
                2 * EKL_PI * r * 8 * 7 / 6, 2 * tolerance);
}
END_TEST

static const double slopes[][2] = {{1, 0}, {0.5, 0}, {0.1, 0}, {1, 1}, {0.3, 0.7}, {0.05, 0.2}};

static ekl_lattice *closed_box(void) {
    ekl_lattice *lattice = lattice_of(40, 40, 90);
    EKL_EACH_AXIS (axis)
        close_axis(lattice, axis);
    return lattice;
}

START_TEST(tilted_planes_and_sheets_have_their_true_area) {
    const double normal[] = {slopes[_i][0], slopes[_i][1], 1};
    const double area = 40 * 40 * ekl_norm(ekl_vec_from(normal));
    expect_area(closed_box(), plane(AT(20, 20, 45.013), normal), area, 0.02);
    ekl_shape *sheet =
        both(plane(AT(20, 20, 45.013), normal), all_but(plane(AT(20, 20, 44.013), normal)));
    expect_area(closed_box(), sheet, 2 * area, 0.02);
}
END_TEST

START_TEST(flat_walls_are_exact) {
    expect_area(lattice_of(5, 6, 7), slab(2, 3), 2 * 30, 1e-14);
    expect_area(lattice_of(1, 1, 7), slab(0, 6), 2, 1e-14);
    expect_area(lattice_of(5, 6, 7), plane(AT(0, 0, 2), AT(0, 0, 1)), 2 * 30, 1e-14);
    expect_area(lattice_of(9, 9, 9), box(AT(-1, 2, 2), AT(1, 6, 7)), 2 * (8 + 10 + 20), 1e-14);
}
END_TEST

START_TEST(throats_and_pores_of_one_cell_keep_their_faces) {
    expect_area(lattice_of(3, 3, 3), all_but(box(AT(1, 1, 1), AT(2, 2, 2))), 6, 1e-14);
    expect_area(lattice_of(3, 3, 8), all_but(box(AT(1, 1, -1), AT(2, 2, 9))), 4 * 8, 1e-14);
}
END_TEST

/* Random voxels have every kind of corner. */
START_TEST(facets_list_each_face_between_fluid_and_solid_once) {
    enum { N = 9 };
    uint8_t solid[N * N * N];
    for (int i = 0; i < COUNT(solid); i++)
        solid[i] = sin(i * i) > 0;
    ekl_lattice *lattice = lattice_of(N, N, N);
    close_axis(lattice, 1);
    OK(ekl_lattice_add_voxel_wall(lattice, solid, COUNT(solid), NULL));
    const ekl_facet *facet = lattice->boundaries.facets;
    for (int i = 0; i < COUNT(solid); i++)
        for (int face = 0; face < EKL_FACE_COUNT && !solid[i]; face++) {
            int at[] = {i / N / N, i / N % N, i % N};
            const int64_t cell = ekl_grid_index(&lattice->grid, at[0], at[1], at[2]);
            at[face / 2] += face % 2 ? 1 : -1;
            const bool outside = at[1] < 0 || at[1] == N;
            if (!outside && !solid[((at[0] + N) % N * N + at[1]) * N + (at[2] + N) % N])
                continue;
            ck_assert(facet->cell == cell && facet->face == face);
            ck_assert_int_eq(facet->surface, outside ? face : EKL_FIRST_WALL);
            ck_assert(facet->area >= 0 && facet->area <= 1);
            facet++;
        }
    ck_assert_ptr_eq(facet, lattice->boundaries.facets + lattice->boundaries.facet_count);
    OK(ekl_lattice_destroy(lattice));
}
END_TEST

START_TEST(state_survives_where_the_facet_does) {
    ekl_lattice *lattice = lattice_of(16, 16, 16);
    ekl_species *proton = NULL;
    OK(ekl_species_create(lattice, "H+", 1, 9e-9, 1, &proton));
    const int ball = add_wall(lattice, sphere(AT(8, 8, 8), 5));
    OK(ekl_surface_set_regulation(lattice, ball, proton, 1e18, -1, 3));
    const size_t count = lattice->boundaries.facet_count;
    EKL_EACH_FACET (facet, &lattice->boundaries) {
        ck_assert_double_eq(facet->bound, 0.25);
        facet->gained = facet->bound = facet->area / (double)facet->cell;
    }
    close_axis(lattice, 2);
    const int floor = add_wall(lattice, slab(0, 8));
    ck_assert_int_eq(wall_at(lattice, 8, 8, 6), ball);
    ck_assert_int_eq(wall_at(lattice, 8, 8, 1), floor);
    ck_assert_double_eq(area_of(lattice, EKL_FACE_Z_LOW), 0);
    size_t kept = 0;
    EKL_EACH_FACET (facet, &lattice->boundaries) {
        const double state = facet->surface == ball ? facet->area / (double)facet->cell : 0;
        ck_assert(facet->gained == state && facet->bound == state);
        kept += facet->surface == ball;
    }
    ck_assert_uint_eq(kept, count / 2);
    OK(ekl_lattice_destroy(lattice));
}
END_TEST

START_TEST(patterns_land_on_their_cells) {
    ekl_lattice *lattice = lattice_of(3, 4, 5);
    double pattern[3 * 4 * 5], read[COUNT(pattern)];
    for (int i = 0; i < COUNT(pattern); i++)
        pattern[i] = i;
    close_axis(lattice, 1);
    OK(ekl_surface_set_charge_pattern(lattice, EKL_FACE_Y_HIGH, pattern, 15));
    CLOSE(charge_of(lattice, EKL_FACE_Y_HIGH), 105 * H * H, 1e-14);
    const int wall = add_wall(lattice, slab(0, 2));
    OK(ekl_surface_set_charge_pattern(lattice, wall, pattern, COUNT(pattern)));
    OK(ekl_surface_get_charge_pattern(lattice, wall, read, COUNT(read)));
    ck_assert_mem_eq(read, pattern, sizeof read);
    const ekl_boundaries *boundaries = &lattice->boundaries;
    const int64_t cell = ekl_grid_index(&lattice->grid, 2, 3, 4);
    ck_assert_double_eq(ekl_find_facet(boundaries, cell, EKL_FACE_Y_HIGH)->given, 2 * 5 + 4);
    ck_assert_double_eq(ekl_find_facet(boundaries, cell, EKL_FACE_Z_HIGH)->given, (2 * 4 + 3) * 5);
    ck_assert_double_eq(ekl_find_facet(boundaries, cell - 2, EKL_FACE_Z_LOW)->given,
                        (2 * 4 + 3) * 5 + 1);
    REFUSED(ekl_surface_set_charge_pattern(lattice, wall, pattern, 15), EKL_ERROR_ARGUMENT, "60");
    OK(ekl_lattice_destroy(lattice));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, spheres_and_cavities_have_their_true_area, 0, COUNT(rounds));
    tcase_add_loop_test(tests, cylinders_have_their_true_area, 0, COUNT(rounds));
    tcase_add_loop_test(tests, tilted_planes_and_sheets_have_their_true_area, 0, COUNT(slopes));
    tcase_add_test(tests, flat_walls_are_exact);
    tcase_add_test(tests, throats_and_pores_of_one_cell_keep_their_faces);
    tcase_add_test(tests, facets_list_each_face_between_fluid_and_solid_once);
    tcase_add_test(tests, state_survives_where_the_facet_does);
    tcase_add_test(tests, patterns_land_on_their_cells);
}
