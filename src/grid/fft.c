#include "grid/fft.h"

#include "core/memory.h"
#include "core/vec3.h"
#include "grid/fft_planner.h"

#include <fftw3.h>
#include <stdbool.h>

struct ekl_fft {
    ekl_fft_axis rows, columns;
    int64_t row_length;
    bool is_complex;
    fftw_plan forward, backward;
};

static bool is_periodic(ekl_fft_axis axis) {
    return axis.low == EKL_END_PERIODIC;
}

static fftw_r2r_kind real_kind(ekl_fft_axis axis, bool forward) {
    if (is_periodic(axis))
        return forward ? FFTW_R2HC : FFTW_HC2R;
    if (axis.low != axis.high)
        return axis.low == EKL_END_EVEN ? FFTW_REDFT11 : FFTW_RODFT11;
    if (axis.low == EKL_END_EVEN)
        return forward ? FFTW_REDFT10 : FFTW_REDFT01;
    return forward ? FFTW_RODFT10 : FFTW_RODFT01;
}

static fftw_plan plan_direction(const ekl_fft *fft, double *plane, bool forward) {
    const int64_t rows = fft->rows.size, columns = fft->columns.size, length = fft->row_length;
    fftw_complex *spectrum = (fftw_complex *)plane;
    if (!fft->is_complex)
        return fftw_plan_guru64_r2r(
            2, (fftw_iodim64[]){{rows, length, length}, {columns, 1, 1}}, 0, NULL, plane, plane,
            (fftw_r2r_kind[]){real_kind(fft->rows, forward), real_kind(fft->columns, forward)},
            FFTW_ESTIMATE);
    if (forward)
        return fftw_plan_guru64_dft_r2c(
            2, (fftw_iodim64[]){{rows, length, length / 2}, {columns, 1, 1}}, 0, NULL, plane,
            spectrum, FFTW_ESTIMATE);
    return fftw_plan_guru64_dft_c2r(2,
                                    (fftw_iodim64[]){{rows, length / 2, length}, {columns, 1, 1}},
                                    0, NULL, spectrum, plane, FFTW_ESTIMATE);
}

static ekl_status plan_both(void *context) {
    ekl_fft *fft = context;
    double *plane = NULL;
    EKL_ALLOCATE(plane, fft->rows.size * fft->row_length, "a transform");
    fft->forward = plan_direction(fft, plane, true);
    fft->backward = plan_direction(fft, plane, false);
    ekl_free(plane);
    if (fft->forward && fft->backward)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                    "FFTW has no plan for %lld by %lld cells; link FFTW3 itself",
                    (long long)fft->rows.size, (long long)fft->columns.size);
}

ekl_status ekl_fft_create(ekl_fft_axis rows, ekl_fft_axis columns, ekl_fft **fft) {
    ekl_fft *made = NULL;
    EKL_ALLOCATE(made, 1, "a transform");
    *made = (ekl_fft){.rows = rows, .columns = columns};
    made->is_complex = is_periodic(rows) && is_periodic(columns);
    made->row_length = made->is_complex ? columns.size / 2 * 2 + 2 : columns.size;
    const ekl_status status = ekl_fft_with_planner(plan_both, made);
    if (status == EKL_OK)
        *fft = made;
    else
        ekl_fft_destroy(made);
    return status;
}

void ekl_fft_destroy(ekl_fft *fft) {
    if (!fft)
        return;
    ekl_fft_lock();
    fftw_destroy_plan(fft->forward);
    fftw_destroy_plan(fft->backward);
    ekl_fft_unlock();
    ekl_free(fft);
}

int64_t ekl_fft_row_length(const ekl_fft *fft) {
    return fft->row_length;
}

void ekl_fft_forward(const ekl_fft *fft, double *plane) {
    if (fft->is_complex)
        fftw_execute_dft_r2c(fft->forward, plane, (fftw_complex *)plane);
    else
        fftw_execute_r2r(fft->forward, plane, plane);
}

void ekl_fft_backward(const ekl_fft *fft, double *plane) {
    if (fft->is_complex)
        fftw_execute_dft_c2r(fft->backward, (fftw_complex *)plane, plane);
    else
        fftw_execute_r2r(fft->backward, plane, plane);
}

static double period(ekl_fft_axis axis) {
    return (double)axis.size * (is_periodic(axis) ? 1 : 2);
}

double ekl_fft_gain(const ekl_fft *fft) {
    return period(fft->rows) * period(fft->columns);
}

/* Each odd end adds a quarter of a wave to the box. */
static double eigenvalue(ekl_fft_axis axis, int64_t mode) {
    const double shift = 0.5 * ((axis.low == EKL_END_ODD) + (axis.high == EKL_END_ODD));
    const double sine = sin(EKL_PI * ((double)mode + shift) / period(axis));
    return 4 * sine * sine;
}

double ekl_fft_row_eigenvalue(const ekl_fft *fft, int64_t row) {
    return eigenvalue(fft->rows, row);
}

double ekl_fft_column_eigenvalue(const ekl_fft *fft, int64_t column) {
    return eigenvalue(fft->columns, fft->is_complex ? column / 2 : column);
}
