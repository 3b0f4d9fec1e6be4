#include "grid/spectrum.h"
#include "support/harness.h"

static const int64_t shapes[][3] = {{8, 6, 10}, {7, 5, 3}, {1, 4, 5}, {4, 1, 1}, {20, 9, 64}};

static double sample(int64_t cell) {
    return sin(1.0 + (double)(cell * cell % 101));
}

static ekl_complex direct_sum(const int64_t shape[3], int64_t x, int64_t y, int64_t z) {
    const int64_t cells = shape[0] * shape[1] * shape[2];
    ekl_complex sum = {0};
    for (int64_t cell = 0; cell < cells; cell++) {
        const int64_t at[] = {cell / shape[2] / shape[1], cell / shape[2] % shape[1],
                              cell % shape[2]};
        const double phase = ekl_wave_number(x, shape[0]) * (double)at[0] +
                             ekl_wave_number(y, shape[1]) * (double)at[1] +
                             ekl_wave_number(z, shape[2]) * (double)at[2];
        sum.re += sample(cell) * cos(phase) / (double)cells;
        sum.im -= sample(cell) * sin(phase) / (double)cells;
    }
    return sum;
}

typedef struct {
    const int64_t *shape;
    const ekl_complex *spectrum;
    double *errors; /* one for each value of the spectrum */
} comparison;

static void compare_row(const void *context, ekl_mode_row row) {
    const comparison *job = context;
    const int64_t z = (row.x + 3 * row.y) % row.count;
    const ekl_complex wanted = direct_sum(job->shape, row.x, row.y, z);
    const ekl_complex got = job->spectrum[row.first + z];
    job->errors[row.first + z] = hypot(got.re - wanted.re, got.im - wanted.im);
}

START_TEST(coefficients_are_fourier_sums_and_the_round_trip_is_exact) {
    ekl_grid grid = ekl_grid_make(shapes[_i]);
    grid.cpu.threads = 2;
    ekl_spectral spectral = {0};
    OK(ekl_spectral_init(&spectral, &grid));
    const size_t cells = ekl_grid_cells(&grid);
    double *field = NULL, *values = ekl_allocate(cells, sizeof *values, "values");
    double *errors = ekl_allocate(spectral.length, sizeof *errors, "errors");
    ekl_complex *spectrum = ekl_allocate(spectral.length, sizeof *spectrum, "a spectrum");
    OK(ekl_grid_ensure_field(&grid, "a field", &field));
    for (size_t i = 0; i < cells; i++)
        values[i] = sample((int64_t)i);
    ekl_grid_import(&grid, EKL_WHOLE_BOX, field, values);

    ekl_spectral_forward(&spectral, &grid, field, spectrum);
    memset(field, 0, (size_t)grid.length * sizeof *field);
    ekl_spectral_backward(&spectral, &grid, spectrum, field);
    ekl_spectral_sweep(&spectral, &grid, compare_row, &(comparison){grid.shape, spectrum, errors});
    ekl_grid_export(&grid, EKL_WHOLE_BOX, field, values);
    double error = 0;
    for (int64_t i = 0; i < spectral.length; i++)
        error += errors[i];
    for (size_t i = 0; i < cells; i++)
        error += fabs(values[i] - sample((int64_t)i)) / (double)cells;
    ck_assert_double_lt(error, 1e-13);

    ekl_free(field), ekl_free(values), ekl_free(errors), ekl_free(spectrum);
    ekl_spectral_free(&spectral);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, coefficients_are_fourier_sums_and_the_round_trip_is_exact, 0,
                        COUNT(shapes));
}
