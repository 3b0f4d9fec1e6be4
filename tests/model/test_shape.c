#include "devices.h"

enum { NX = 20, NY = 17, NZ = 23 };

/* The distance along a periodic axis to the nearest image. */
static double apart(double a, double b, int period) {
    return fabs(remainder(a - b, period));
}

static bool in_ball(ekl_vec3 p, const double centre[3], double radius) {
    return hypot(hypot(apart(p.x, centre[0] / H, NX), apart(p.y, centre[1] / H, NY)),
                 apart(p.z, centre[2] / H, NZ)) < radius;
}

static void expect_cells(ekl_shape *shape, bool (*solid)(ekl_vec3)) {
    ekl_lattice *lattice = lattice_of(NX, NY, NZ);
    const int wall = add_wall(lattice, shape);
    static int32_t map[NX * NY * NZ];
    OK(ekl_lattice_get_wall_map(lattice, map, COUNT(map)));
    int wrong = 0;
    for (int i = 0; i < COUNT(map); i++) {
        const int x = i / NZ / NY, y = i / NZ % NY, z = i % NZ;
        wrong += map[i] != (solid(ekl_vec(x + 0.5, y + 0.5, z + 0.5)) ? wall : 0);
    }
    ck_assert_int_eq(wrong, 0);
    OK(ekl_lattice_destroy(lattice));
}

static bool in_mixture(ekl_vec3 p) {
    const bool in_box =
        apart(p.x, 18, NX) < 5.1 && apart(p.y, 4, NY) < 3.2 && apart(p.z, 0, NZ) < 7;
    const bool in_tube = hypot(apart(p.x, 19, NX), apart(p.z, 1, NZ)) < 2.8;
    const bool behind_plane = (p.x - 3) + 2 * (p.y - 9) - 0.7 * (p.z - 4) < 0;
    return ((in_box || in_ball(p, AT(-41, 16, 9.3), 6.4)) && !in_tube) ||
           !(behind_plane || in_ball(p, AT(9, 14, 11), 8.1));
}

START_TEST(combinations_act_on_repeated_primitives) {
    ekl_shape *lumps =
        either(box(AT(12.9, 0.8, -7), AT(23.1, 7.2, 7)), sphere(AT(-41, 16, 9.3), 6.4));
    ekl_shape *drilled =
        both(lumps, all_but(cylinder(AT(19, 100, 1), AT(cos(EKL_PI / 2), -3, 0), 2.8, INFINITY)));
    expect_cells(either(drilled, all_but(either(plane(AT(3, 9, 4), AT(1, 2, -0.7)),
                                                sphere(AT(9, 14, 11), 8.1)))),
                 in_mixture);
}
END_TEST

static bool in_fibre(ekl_vec3 p) {
    const ekl_vec3 axis = ekl_vec(2. / 7, 3. / 7, 6. / 7);
    for (int image = 0; image < 125; image++) {
        const int i = image % 5 - 2, j = image / 5 % 5 - 2, k = image / 25 - 2;
        const ekl_vec3 r = ekl_sub(p, ekl_vec(3.1 + i * NX, 4.2 + j * NY, 5.3 + k * NZ));
        if (fabs(ekl_dot(r, axis)) < 35 && ekl_norm(ekl_cross(r, axis)) < 2.2)
            return true;
    }
    return false;
}

START_TEST(a_fibre_longer_than_the_box_winds_round_it) {
    expect_cells(cylinder(AT(3.1, 4.2, 5.3), AT(2, 3, 6), 2.2, 70), in_fibre);
}
END_TEST

static bool in_membrane(ekl_vec3 p) {
    return p.z > 3 && p.z < 9;
}

START_TEST(boxes_may_be_huge_and_leave_no_gap_where_they_meet) {
    expect_cells(box(AT(-1e9, -1e9, 3), AT(1e9, 1e9, 9)), in_membrane);
    expect_cells(either(slab(3.5, 5.5), slab(5.5, 8.5)), in_membrane);
}
END_TEST

START_TEST(a_closed_face_cuts_a_shape_off) {
    ekl_lattice *lattice = lattice_of(12, 12, 12);
    close_axis(lattice, 2);
    const int wall = add_wall(lattice, sphere(AT(0, 6, 0), 4));
    ck_assert_int_eq(wall_at(lattice, 11, 6, 0), wall);
    ck_assert_int_eq(wall_at(lattice, 0, 6, 11), 0);
    REFUSED(ekl_face_set_flow(lattice, EKL_FACE_X_LOW, EKL_FLOW_NO_SLIP), EKL_ERROR_SETUP,
            "set the faces before");
    ck_assert(lattice->grid.periodic[0]);
    ck_assert_int_eq(wall_at(lattice, -1, 6, 0), wall);
    close_axis(lattice, 1);
    OK(ekl_lattice_destroy(lattice));
}
END_TEST

static const double *grain(int i, double centre[3]) {
    centre[0] = i * 0.8191725134 * NX * H;
    centre[1] = i * 0.6710436067 * NY * H;
    centre[2] = i * 0.5497004779 * NZ * H;
    return centre;
}

enum { GRAINS = 300 };

static bool in_grains(ekl_vec3 p) {
    for (int i = 0; i < GRAINS; i++)
        if (in_ball(p, grain(i, (double[3]){0}), 1.1))
            return true;
    return false;
}

START_TEST(a_union_of_many_spheres_holds_the_cells_of_each) {
    ekl_shape *pack = sphere(AT(0, 0, 0), 1.1);
    for (int i = 1; i < GRAINS; i++) {
        ekl_shape *next = sphere(grain(i, (double[3]){0}), 1.1);
        pack = i % 2 ? either(pack, next) : either(next, pack);
    }
    expect_cells(pack, in_grains);
}
END_TEST

START_TEST(depth_does_not_overflow_the_stack) {
    ekl_shape *shape = slab(3, 9), *part = slab(4, 5), *next = NULL;
    for (int i = 0; i < 200000; i++) { /* no assertion here: Check logs each one */
        if ((i < 500 ? ekl_shape_create_union(shape, part, &next)
                     : ekl_shape_create_complement(shape, &next)) != EKL_OK)
            ck_abort_msg("%s", ekl_last_error());
        ekl_shape_destroy(shape);
        shape = next;
    }
    OK(ekl_shape_destroy(part));
    expect_cells(shape, in_membrane);
}
END_TEST

START_TEST(bad_shapes_are_refused) {
    ekl_shape *shape = NULL;
    const double *zero = AT(0, 0, 0), *one = AT(1, 1, 1);
    REFUSED(ekl_shape_create_sphere(zero, 0, &shape), EKL_ERROR_ARGUMENT, "radius");
    REFUSED(ekl_shape_create_sphere(AT(0, NAN, 0), H, &shape), EKL_ERROR_ARGUMENT, "centre[1]");
    REFUSED(ekl_shape_create_plane(one, zero, &shape), EKL_ERROR_ARGUMENT, "normal");
    REFUSED(ekl_shape_create_box(one, zero, &shape), EKL_ERROR_ARGUMENT, "low bound");
    REFUSED(ekl_shape_create_box(zero, AT(1, 1, NAN), &shape), EKL_ERROR_ARGUMENT, "in z");
    REFUSED(ekl_shape_create_cylinder(zero, one, H, NAN, &shape), EKL_ERROR_ARGUMENT, "length");
    REFUSED(ekl_shape_create_union(NULL, NULL, &shape), EKL_ERROR_ARGUMENT, "first");
    ck_assert_ptr_null(shape);
    OK(ekl_shape_destroy(NULL));

    ekl_lattice *lattice = lattice_of(4, 4, 4);
    REFUSED(try_wall(lattice, cylinder(zero, one, 1, 1e9), NULL), EKL_ERROR_ARGUMENT, "images");
    OK(ekl_lattice_destroy(lattice));

    ekl_shape *doubled = NULL;
    for (shape = sphere(zero, 1); ekl_shape_create_union(shape, shape, &doubled) == EKL_OK;
         shape = doubled)
        OK(ekl_shape_destroy(shape));
    ck_assert_ptr_nonnull(strstr(ekl_last_error(), "primitives"));
    OK(ekl_shape_destroy(shape));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, combinations_act_on_repeated_primitives);
    tcase_add_test(tests, a_fibre_longer_than_the_box_winds_round_it);
    tcase_add_test(tests, boxes_may_be_huge_and_leave_no_gap_where_they_meet);
    tcase_add_test(tests, a_closed_face_cuts_a_shape_off);
    tcase_add_test(tests, a_union_of_many_spheres_holds_the_cells_of_each);
    tcase_add_test(tests, depth_does_not_overflow_the_stack);
    tcase_add_test(tests, bad_shapes_are_refused);
}
