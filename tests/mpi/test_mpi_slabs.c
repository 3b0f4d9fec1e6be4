/* Every value is the number of its cell, so each rank knows what it should get. */
#include "mpi/ranks.h"

#include "grid/slabs.h"
#include "model/lattice.h"

/* Of a value of a plane; -1 for padding. */
static double number_at(const ekl_grid *grid, ekl_slab_layout layout, int64_t plane, int64_t i) {
    const int row = layout.axis == 0 ? 1 : 0, column = layout.axis == 2 ? 1 : 2;
    int64_t at[3];
    at[layout.axis] = plane;
    at[row] = i / layout.row_stride;
    at[column] = i % layout.row_stride;
    if (at[row] >= grid->shape[row] || at[column] >= grid->shape[column])
        return -1;
    return (double)((at[0] * grid->shape[1] + at[1]) * grid->shape[2] + at[2]);
}

static double own_number(const ekl_grid *grid, int64_t index) {
    int64_t at[3];
    ekl_grid_coordinates(grid, index, at);
    return (double)ekl_flat_index(grid, at);
}

static void check_lines(const ekl_slabs *slabs, const ekl_grid *grid) {
    const ekl_slab_layout layout = slabs->layout;
    for (int64_t plane = 0; plane < grid->shape[layout.axis]; plane++)
        for (int64_t i = 0; i < ekl_slab_line_stride(slabs); i++) {
            const double number =
                number_at(grid, layout, plane, slabs->first_piece * layout.piece_length + i);
            ck_assert(number < 0 || ekl_slab_piece(slabs, plane, 0)[i] == number);
        }
}

START_TEST(a_field_goes_to_lines_and_back) {
    ekl_lattice *lattice = new_cut_lattice((cut)(_i % CUTS), 5, 11, 9, 1);
    const ekl_grid *grid = &lattice->grid;
    const ekl_box block = {{0, 0, 0}, {grid->size[0], grid->size[1], grid->size[2]}};
    ekl_slabs slabs = {0};
    OK(ekl_slabs_init(&slabs, grid, (ekl_slab_layout){_i / CUTS, 12, 7, 20}));
    ck_assert_double_eq(ekl_comm_sum(grid->comm, (double)slabs.pieces), 7);
    double *field = NULL, *returned = NULL;
    OK(ekl_grid_ensure_field(grid, "a field", &field));
    OK(ekl_grid_ensure_field(grid, "a field", &returned));
    EKL_EACH_INDEX (i, grid, block)
        field[i] = own_number(grid, i);
    ekl_slabs_gather(&slabs, grid, field);
    ekl_slabs_to_lines(&slabs, grid);
    check_lines(&slabs, grid);
    ekl_slabs_to_planes(&slabs, grid);
    ekl_slabs_scatter(&slabs, grid, returned);
    ck_assert_mem_eq(returned, field, (size_t)grid->length * sizeof *field);
    ekl_free(field);
    ekl_free(returned);
    ekl_slabs_free(&slabs);
    ekl_lattice_destroy(lattice);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_field_goes_to_lines_and_back, 0, 3 * CUTS);
}
