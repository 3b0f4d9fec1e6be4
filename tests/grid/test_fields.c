#include "grid/halo.h"
#include "grid/sweep.h"
#include "support/systems.h"

static const int64_t shapes[][3] = {{1, 1, 1}, {3, 1, 8}, {2, 7, 9}, {23, 29, 31}};

/* Each cell holds its number in a user's array. */
static double *numbered_field(const ekl_grid *grid) {
    double *field = NULL, *numbers = new_values(ekl_grid_cells(grid));
    for (size_t i = 0; i < ekl_grid_cells(grid); i++)
        numbers[i] = (double)i;
    OK(ekl_grid_ensure_field(grid, "a test", &field));
    ekl_grid_import(grid, EKL_WHOLE_BOX, field, numbers);
    free(numbers);
    return field;
}

START_TEST(halos_wrap_round_faces_edges_and_corners) {
    const int64_t *n = shapes[_i];
    const ekl_grid grid = ekl_grid_make(n);
    double *field = numbered_field(&grid);
    ekl_halo_exchange(&grid, field);
    int64_t wrong = 0, seen = 0;
    EKL_EACH_INDEX (i, &grid, ((ekl_box){{-1, -1, -1}, {n[0] + 1, n[1] + 1, n[2] + 1}})) {
        int64_t at[3], number = 0;
        ekl_grid_coordinates(&grid, i, at);
        EKL_EACH_AXIS (axis)
            number = number * n[axis] + (at[axis] + n[axis]) % n[axis];
        wrong += field[i] != (double)number || i != ekl_grid_index(&grid, at[0], at[1], at[2]);
        seen++;
    }
    ck_assert_int_eq(wrong, 0);
    ck_assert_int_eq(seen, (n[0] + 2) * (n[1] + 2) * (n[2] + 2));
    ekl_free(field);
}
END_TEST

static void tally_row(const void *context, ekl_row row, ekl_tally *tally) {
    const double *field = context;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        tally->sum[0] += field[i];
        tally->sum[1] += sin(field[i]);
        tally->max[0] = fmax(tally->max[0], field[i]);
    }
}

START_TEST(a_sweep_meets_each_cell_once_with_any_threads) {
    ekl_grid grid = ekl_grid_make(shapes[_i]);
    double *field = numbered_field(&grid);
    const double cells = (double)ekl_grid_cells(&grid);
    const ekl_tally first = ekl_sweep(&grid, tally_row, field);
    ck_assert_double_eq(first.sum[0], cells * (cells - 1) / 2);
    ck_assert_double_eq(first.max[0], cells - 1);
    for (grid.cpu.threads = 1; grid.cpu.threads < 5; grid.cpu.threads++)
        ck_assert_double_eq(ekl_sweep(&grid, tally_row, field).sum[1], first.sum[1]);
    ekl_free(field);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, halos_wrap_round_faces_edges_and_corners, 0, COUNT(shapes));
    tcase_add_loop_test(tests, a_sweep_meets_each_cell_once_with_any_threads, 0, COUNT(shapes));
}
