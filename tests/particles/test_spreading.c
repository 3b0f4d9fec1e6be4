#include "particles/spreading.h"
#include "support/harness.h"

enum { POINTS = 40 };

/* A box, a block of it, and whether it has faces. */
static const struct {
    int64_t shape[3], offset[3], size[3];
    bool is_closed;
} layouts[] = {
    {{24, 23, 25}, {0, 0, 0}, {24, 23, 25}, false}, {{3, 1, 2}, {0, 0, 0}, {3, 1, 2}, false},
    {{12, 10, 16}, {0, 5, 8}, {6, 5, 8}, false},    {{7, 10, 16}, {5, 0, 0}, {2, 5, 8}, false},
    {{9, 8, 7}, {0, 0, 0}, {9, 8, 7}, true},        {{5, 48, 56}, {0, 0, 0}, {5, 48, 56}, false}};

static ekl_grid block_of(int layout) {
    ekl_grid grid = ekl_grid_make(layouts[layout].size);
    EKL_EACH_AXIS (axis) {
        grid.shape[axis] = layouts[layout].shape[axis];
        grid.offset[axis] = layouts[layout].offset[axis];
        grid.periodic[axis] = !layouts[layout].is_closed;
    }
    return grid;
}

static double peskin(double distance) {
    const double r = fabs(distance);
    if (r < 1)
        return (3 - 2 * r + sqrt(1 + 4 * r - 4 * r * r)) / 8;
    return r < 2 ? (5 - 2 * r - sqrt(-7 + 12 * r - 4 * r * r)) / 8 : 0;
}

static double weight(const ekl_grid *grid, const int64_t cell[3], ekl_vec3 point) {
    double product = 1;
    EKL_EACH_AXIS (axis) {
        const int64_t images = grid->periodic[axis] ? 4 : 0;
        double sum = 0;
        for (int64_t image = -images; image <= images; image++)
            sum += peskin((double)(grid->offset[axis] + cell[axis] + image * grid->shape[axis]) +
                          0.5 - point.at[axis]);
        product *= sum;
    }
    return product;
}

static void scatter_points(const ekl_grid *grid, ekl_vec3 *points, ekl_vec3 *values) {
    for (int i = 0; i < POINTS; i++)
        EKL_EACH_AXIS (axis) {
            points[i].at[axis] = (double)grid->shape[axis] * (0.5 + sin(i * i + 7 * axis * i + 1));
            values[i].at[axis] = cos(i + 3 * axis);
        }
    points[0] = ekl_vec(-1e-25, 0, (double)grid->shape[2]);
    points[1] = ekl_vec(0.5, 1.5, -0.5);
}

START_TEST(both_directions_match_a_direct_sum_with_any_threads) {
    ekl_grid grid = block_of(_i);
    ekl_vec3 points[POINTS], values[POINTS], read[POINTS], wanted[POINTS] = {0};
    scatter_points(&grid, points, values);
    double *fields[3] = {0}, *serial[3] = {0};
    EKL_EACH_AXIS (c) {
        OK(ekl_grid_ensure_field(&grid, "a field", &fields[c]));
        OK(ekl_grid_ensure_field(&grid, "a field", &serial[c]));
        for (int64_t i = 0; i < grid.length; i++)
            fields[c][i] = NAN;
    }
    const ekl_window window = ekl_window_peskin();
    ekl_spreading spreading = {0};
    grid.cpu.threads = 1;
    OK(ekl_spreading_place(&spreading, &grid, &window, points, POINTS));
    ekl_spread(&spreading, &grid, values->at, 3, serial);
    grid.cpu.threads = 3;
    ekl_spread(&spreading, &grid, values->at, 3, fields);
    ekl_interpolate(&spreading, &grid, fields, 3, read->at);

    double error = 0;
    int differences = 0;
    for (int64_t n = 0; n < grid.size[0] * grid.size[1] * grid.size[2]; n++) {
        const int64_t cell[] = {n / grid.size[2] / grid.size[1], n / grid.size[2] % grid.size[1],
                                n % grid.size[2]};
        const int64_t index = ekl_grid_index(&grid, cell[0], cell[1], cell[2]);
        const ekl_vec3 got = ekl_vec(fields[0][index], fields[1][index], fields[2][index]);
        ekl_vec3 sum = {0};
        for (int i = 0; i < POINTS; i++) {
            const double share = weight(&grid, cell, points[i]);
            ekl_accumulate(&sum, share, values[i]);
            ekl_accumulate(&wanted[i], share, got);
        }
        error += ekl_norm(ekl_sub(got, sum));
        differences += got.x != serial[0][index];
    }
    for (int i = 0; i < POINTS; i++)
        error += ekl_norm(ekl_sub(read[i], wanted[i]));
    ck_assert_double_lt(error, 1e-12);
    ck_assert_int_eq(differences, 0);
    EKL_EACH_AXIS (c)
        ekl_free(fields[c]), ekl_free(serial[c]);
    ekl_spreading_free(&spreading);
}
END_TEST

START_TEST(kaisers_window_reads_a_wave_times_its_transform) {
    const int width = _i;
    const double shape = 2.4 * width, k = 2 * EKL_PI / 10;
    ekl_grid grid = ekl_grid_make((int64_t[]){3, 4, 10});
    double *field = NULL, read[POINTS];
    OK(ekl_grid_ensure_field(&grid, "a field", &field));
    for (int64_t n = 0; n < 120; n++)
        field[ekl_grid_index(&grid, n / 40, n / 10 % 4, n % 10)] = cos(k * ((double)n + 0.5));
    ekl_vec3 points[POINTS], values[POINTS];
    scatter_points(&grid, points, values);
    const ekl_window window = ekl_window_kaiser(width, shape);
    ekl_spreading spreading = {0};
    OK(ekl_spreading_place(&spreading, &grid, &window, points, POINTS));
    ekl_interpolate(&spreading, &grid, &field, 1, read);
    for (int i = 0; i < POINTS; i++)
        ck_assert_double_eq_tol(read[i],
                                ekl_kaiser_transform(width, shape, k) * cos(k * points[i].z),
                                50 * exp(-shape) * width + 1e-13);
    ekl_free(field);
    ekl_spreading_free(&spreading);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, both_directions_match_a_direct_sum_with_any_threads, 0,
                        COUNT(layouts));
    tcase_add_loop_test(tests, kaisers_window_reads_a_wave_times_its_transform, 3,
                        EKL_WINDOW_MAX_WIDTH + 1);
}
