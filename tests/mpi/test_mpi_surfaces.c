/* Faces and walls of a split lattice, against those of a serial one. */
#include "mpi/rocks.h"

#include "model/facets.h"

#include <ekl/distributed.h>

static void assert_facets_agree(const ekl_lattice *split, const ekl_lattice *serial) {
    EKL_EACH_FACET (facet, &split->boundaries) {
        const int64_t cell = serial_index(&split->grid, &serial->grid, facet->cell);
        const ekl_facet *same = ekl_find_facet(&serial->boundaries, cell, facet->face);
        ck_assert(same && same->surface == facet->surface && same->given == facet->given &&
                  fabs(same->area - facet->area) < 1e-13);
    }
    ck_assert_double_eq(ekl_comm_sum(split->grid.comm, (double)split->boundaries.facet_count),
                        (double)serial->boundaries.facet_count);
}

static void assert_totals_agree(ekl_lattice *const pair[2], int surface) {
    double area[2], charge[2];
    for (int i = 0; i < 2; i++) {
        OK(ekl_surface_get_area(pair[i], surface, &area[i]));
        OK(ekl_surface_get_charge(pair[i], surface, &charge[i]));
    }
    CLOSE(area[0], area[1], 1e-13);
    CLOSE(charge[0], charge[1], 1e-13);
}

static size_t cells_of_surface(int surface) {
    return surface < EKL_FIRST_WALL ? CELLS / (size_t[]){NX, NY, NZ}[surface / 2] : CELLS;
}

static void paint(ekl_lattice *lattice, int surface) {
    double pattern[CELLS], read[CELLS];
    const size_t count = cells_of_surface(surface);
    draw_pattern(pattern);
    OK(ekl_surface_set_charge_pattern(lattice, surface, pattern, count));
    OK(ekl_surface_get_charge_pattern(lattice, surface, read, count));
    ck_assert_mem_eq(read, pattern, count * sizeof *read);
}

static void set_axis(ekl_lattice *lattice, int axis, ekl_face_flow flow) {
    for (int face = 2 * axis; face < 2 * axis + 2; face++)
        OK(ekl_face_set_flow(lattice, (ekl_face)face, flow));
}

static void destroy_both(ekl_lattice *const pair[2]) {
    ekl_lattice_destroy(pair[0]);
    ekl_lattice_destroy(pair[1]);
}

START_TEST(walls_do_not_depend_on_the_cut) {
    ekl_lattice *const pair[2] = {new_box((cut)_i), new_box(NOT_CUT)};
    int32_t maps[2][CELLS];
    for (int i = 0; i < 2; i++) {
        paint(pair[i], add_rock(pair[i]));
        paint(pair[i], add_ball(pair[i], 5.2, 9.9, 3.1, 2.7));
        OK(ekl_lattice_get_wall_map(pair[i], maps[i], CELLS));
    }
    ck_assert_mem_eq(maps[0], maps[1], sizeof maps[0]);
    assert_facets_agree(pair[0], pair[1]);
    assert_totals_agree(pair, EKL_FIRST_WALL);
    assert_totals_agree(pair, EKL_FIRST_WALL + 1);

    /* Only some blocks hold the part of the ball that has wrapped round. */
    REFUSED(ekl_face_set_flow(pair[0], EKL_FACE_Y_LOW, EKL_FLOW_OPEN), EKL_ERROR_SETUP, "sticks");
    for (int i = 0; i < 2; i++)
        set_axis(pair[i], 2, EKL_FLOW_NO_SLIP);
    assert_facets_agree(pair[0], pair[1]);
    for (int i = 0; i < 2; i++) {
        paint(pair[i], EKL_FIRST_WALL);
        set_axis(pair[i], 2, EKL_FLOW_PERIODIC);
    }
    assert_facets_agree(pair[0], pair[1]);
    destroy_both(pair);
}

START_TEST(faces_do_not_depend_on_the_cut) {
    ekl_lattice *const pair[2] = {new_box((cut)_i), new_box(NOT_CUT)};
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        for (int i = 0; i < 2; i++) {
            OK(ekl_face_set_flow(pair[i], (ekl_face)face, EKL_FLOW_NO_SLIP));
            OK(ekl_surface_set_charge_density(pair[i], face, 0.01));
        }
        assert_totals_agree(pair, face);
        paint(pair[0], face);
        paint(pair[1], face);
        assert_totals_agree(pair, face);
    }
    add_ball(pair[0], 5, 1, 1, 3);
    add_ball(pair[1], 5, 1, 1, 3);
    assert_facets_agree(pair[0], pair[1]);
    assert_totals_agree(pair, EKL_FACE_Y_LOW);
    destroy_both(pair);
}

/* The places in a whole array of this rank's cells, in the box or on the high y face. */
static size_t own_places(const ekl_lattice *lattice, bool on_face, int64_t places[CELLS]) {
    int64_t offset[3], size[3];
    OK(ekl_lattice_get_block(lattice, offset, size));
    size_t count = 0;
    for (int64_t x = offset[0]; x < offset[0] + size[0]; x++)
        for (int64_t y = offset[1]; y < offset[1] + size[1]; y++)
            for (int64_t z = offset[2]; z < offset[2] + size[2]; z++)
                if (!on_face || y == NY - 1)
                    places[count++] = (on_face ? x : x * NY + y) * NZ + z;
    return count;
}

static void paint_own_part(ekl_lattice *lattice, int surface) {
    int64_t places[CELLS];
    double pattern[CELLS], own[CELLS], read[CELLS];
    const size_t count = own_places(lattice, surface < EKL_FIRST_WALL, places);
    draw_pattern(pattern);
    for (size_t i = 0; i < count; i++)
        own[i] = pattern[places[i]];
    OK(ekl_surface_set_local_charge_pattern(lattice, surface, count ? own : NULL, count));
    OK(ekl_surface_get_local_charge_pattern(lattice, surface, count ? read : NULL, count));
    ck_assert_mem_eq(read, own, count * sizeof *own);
}

START_TEST(ranks_can_bring_their_own_parts) {
    ekl_lattice *const pair[2] = {new_box((cut)_i), new_box(NOT_CUT)};
    int64_t places[CELLS];
    uint8_t solid[CELLS], own[CELLS];
    int32_t map[CELLS];
    const size_t count = own_places(pair[0], false, places);
    draw_rock(solid);
    for (size_t i = 0; i < count; i++)
        own[i] = solid[places[i]];
    for (int i = 0; i < 2; i++)
        set_axis(pair[i], 1, EKL_FLOW_NO_SLIP);
    OK(ekl_lattice_add_local_voxel_wall(pair[0], own, count, NULL));
    OK(ekl_lattice_get_local_wall_map(pair[0], map, count));
    for (size_t i = 0; i < count; i++)
        ck_assert_int_eq(map[i], own[i] ? EKL_FIRST_WALL : 0);
    paint_own_part(pair[0], EKL_FIRST_WALL);
    paint_own_part(pair[0], EKL_FACE_Y_HIGH);
    paint(pair[1], add_rock(pair[1]));
    paint(pair[1], EKL_FACE_Y_HIGH);
    assert_facets_agree(pair[0], pair[1]);
    destroy_both(pair);
}

static void assert_disagreements_are_refused(ekl_lattice *lattice, const ekl_species *ion) {
    const int last = world_rank() == world_size() - 1, wall = EKL_FIRST_WALL;
    const ekl_status status = EKL_ERROR_ARGUMENT;
    double area;
    REFUSED(ekl_face_set_flow(lattice, EKL_FACE_X_LOW, (ekl_face_flow)last), status, "disagree");
    REFUSED(ekl_surface_set_charge_density(lattice, wall, last), status, "disagree");
    REFUSED(ekl_surface_set_potential(lattice, wall, last), status, "disagree");
    REFUSED(ekl_surface_set_flux(lattice, wall, ion, last), status, "disagree");
    REFUSED(ekl_surface_set_regulation(lattice, wall, last ? ion : NULL, 1e18, -1, 1), status,
            "disagree");
    REFUSED(ekl_surface_get_area(lattice, last, &area), status, "disagree");
    ekl_shape *ball, *cavity;
    OK(ekl_shape_create_sphere((double[]){H, H, H}, (3 + 0.01 * last) * H, &ball));
    OK(ekl_shape_create_complement(ball, &cavity));
    REFUSED(ekl_lattice_add_wall(lattice, cavity, NULL), status, "disagree on the shape");
    ekl_shape_destroy(ball), ekl_shape_destroy(cavity);
}

START_TEST(a_mistake_on_one_rank_changes_nothing_on_any) {
    ekl_lattice *const pair[2] = {new_box(CUT_FREELY), new_box(NOT_CUT)};
    ekl_species *ion;
    OK(ekl_species_create(pair[0], "H+", 1, 9e-9, 1, &ion));
    for (int i = 0; i < 2; i++)
        paint(pair[i], add_rock(pair[i]));
    const bool is_last = world_rank() == world_size() - 1;
    const size_t count = ekl_block_cells(&pair[0]->grid);
    REFUSED(ekl_lattice_add_local_voxel_wall(pair[0], (uint8_t[CELLS]){1 + is_last}, count, NULL),
            EKL_ERROR_ARGUMENT, "mask is 2");
    REFUSED(ekl_surface_set_local_charge_pattern(pair[0], EKL_FIRST_WALL,
                                                 (double[CELLS]){is_last ? NAN : 0}, count),
            EKL_ERROR_ARGUMENT, "surface_charge");
    if (world_size() > 1)
        assert_disagreements_are_refused(pair[0], ion);
    for (int i = 0; i < 2; i++)
        OK(ekl_particles_create(pair[i], 1, (double[]){5 * H, 7 * H, 0.6 * H}, 1.5 * H, NULL));
    REFUSED(ekl_face_set_flow(pair[0], EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP), EKL_ERROR_SETUP,
            "particle 0");
    for (int i = 0; i < 2; i++)
        add_ball(pair[i], 5, 5.5, 4, 1.2);
    assert_facets_agree(pair[0], pair[1]);
    destroy_both(pair);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, walls_do_not_depend_on_the_cut, 0, CUTS);
    tcase_add_loop_test(tests, faces_do_not_depend_on_the_cut, 0, CUTS);
    tcase_add_loop_test(tests, ranks_can_bring_their_own_parts, 0, CUTS);
    tcase_add_test(tests, a_mistake_on_one_rank_changes_nothing_on_any);
}
