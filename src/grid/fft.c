/* FFTW's estimated plans are two or three times faster for batches of complex transforms, out of
 * place, than for real or two-dimensional ones. So a periodic plane goes in three steps: pairs of
 * columns are transformed as one complex column, their half spectra are separated, and the rows of
 * those are transformed. Other planes take FFTW's real transforms. */
#include "grid/fft.h"

#include "core/memory.h"
#include "core/vec3.h"
#include "grid/fft_planner.h"

#include <fftw3.h>
#include <stdbool.h>
#include <string.h>

enum { FORWARD, BACKWARD, LINE = 8 };

struct ekl_fft {
    ekl_fft_axis rows, columns;
    int64_t stride, length; /* rows of a complex spectrum are twice as far apart */
    bool is_complex;
    fftw_plan down_columns[2], along_rows[2], real[2]; /* by direction */
};

static bool is_periodic(ekl_fft_axis axis) {
    return axis.low == EKL_END_PERIODIC;
}

static fftw_r2r_kind real_kind(ekl_fft_axis axis, int direction) {
    const bool forward = direction == FORWARD;
    if (is_periodic(axis))
        return forward ? FFTW_R2HC : FFTW_HC2R;
    if (axis.low != axis.high)
        return axis.low == EKL_END_EVEN ? FFTW_REDFT11 : FFTW_RODFT11;
    if (axis.low == EKL_END_EVEN)
        return forward ? FFTW_REDFT10 : FFTW_REDFT01;
    return forward ? FFTW_RODFT10 : FFTW_RODFT01;
}

static int64_t spectrum_rows(const ekl_fft *fft) {
    return fft->rows.size / 2 + 1;
}

static int64_t column_pairs(const ekl_fft *fft) {
    return (fft->columns.size + 1) / 2;
}

static bool plan_real(ekl_fft *fft, int direction, double *plane) {
    const fftw_iodim64 axes[] = {{fft->rows.size, fft->stride, fft->stride},
                                 {fft->columns.size, 1, 1}};
    const fftw_r2r_kind kinds[] = {real_kind(fft->rows, direction),
                                   real_kind(fft->columns, direction)};
    fft->real[direction] =
        fftw_plan_guru64_r2r(2, axes, 0, NULL, plane, plane, kinds, FFTW_ESTIMATE);
    return fft->real[direction];
}

static bool plan_complex(ekl_fft *fft, int direction, double *planes) {
    fftw_complex *from = (fftw_complex *)planes, *to = (fftw_complex *)(planes + fft->length);
    const int sign = direction == FORWARD ? FFTW_FORWARD : FFTW_BACKWARD;
    const unsigned flags = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;
    const fftw_iodim64 column = {fft->rows.size, fft->stride / 2, fft->stride / 2};
    const fftw_iodim64 row = {fft->columns.size, 1, 1}, pairs = {column_pairs(fft), 1, 1};
    const fftw_iodim64 rows = {spectrum_rows(fft), fft->stride, fft->stride};
    fft->down_columns[direction] =
        fftw_plan_guru64_dft(1, &column, 1, &pairs, from, to, sign, flags);
    fft->along_rows[direction] = fftw_plan_guru64_dft(1, &row, 1, &rows, from, to, sign, flags);
    return fft->down_columns[direction] && fft->along_rows[direction];
}

typedef struct {
    ekl_fft *fft;
    double *planes; /* two, which show FFTW the alignment */
} planning;

static ekl_status plan_both(void *context) {
    const planning *job = context;
    ekl_fft *fft = job->fft;
    bool planned = true;
    for (int direction = FORWARD; direction <= BACKWARD; direction++)
        planned &= (fft->is_complex ? plan_complex : plan_real)(fft, direction, job->planes);
    if (planned)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                    "FFTW has no plan for %lld by %lld cells; link FFTW3 itself, not a substitute",
                    (long long)fft->rows.size, (long long)fft->columns.size);
}

static ekl_status plan(ekl_fft *fft) {
    planning job = {.fft = fft};
    EKL_ALLOCATE(job.planes, 2 * fft->length, "a transform");
    const ekl_status status =
        ekl_fft_with_planner(fft->rows.size + fft->columns.size, plan_both, &job);
    ekl_free(job.planes);
    return status;
}

static void lay_out(ekl_fft *fft) {
    fft->stride = fft->is_complex ? 2 * column_pairs(fft) : fft->columns.size;
    if (fft->stride % 64 == 0) /* a column would fall into a few of the cache's sets */
        fft->stride += 4;
    const int64_t rows = fft->is_complex ? 2 * spectrum_rows(fft) : fft->rows.size;
    fft->length = (rows * fft->stride + LINE - 1) / LINE * LINE;
}

static ekl_status create(ekl_fft_axis rows, ekl_fft_axis columns, bool is_complex, ekl_fft **fft) {
    ekl_fft *made = NULL;
    EKL_ALLOCATE(made, 1, "a transform");
    *made = (ekl_fft){.rows = rows, .columns = columns, .is_complex = is_complex};
    lay_out(made);
    const ekl_status status = plan(made);
    if (status == EKL_OK)
        *fft = made;
    else
        ekl_fft_destroy(made);
    return status;
}

ekl_status ekl_fft_create(ekl_fft_axis rows, ekl_fft_axis columns, ekl_fft **fft) {
    const bool is_flat = rows.size == 1 || columns.size == 1;
    return create(rows, columns, is_periodic(rows) && is_periodic(columns) && !is_flat, fft);
}

ekl_status ekl_fft_create_complex(int64_t rows, int64_t columns, ekl_fft **fft) {
    return create((ekl_fft_axis){.size = rows}, (ekl_fft_axis){.size = columns}, true, fft);
}

void ekl_fft_destroy(ekl_fft *fft) {
    if (!fft)
        return;
    ekl_fft_lock();
    for (int direction = FORWARD; direction <= BACKWARD; direction++) {
        fftw_destroy_plan(fft->down_columns[direction]);
        fftw_destroy_plan(fft->along_rows[direction]);
        fftw_destroy_plan(fft->real[direction]);
    }
    ekl_fft_unlock();
    ekl_free(fft);
}

int64_t ekl_fft_row_stride(const ekl_fft *fft) {
    return fft->stride;
}

int64_t ekl_fft_length(const ekl_fft *fft) {
    return fft->length;
}

static int64_t mirror_row(const ekl_fft *fft, int64_t row) {
    return row == 0 ? 0 : fft->rows.size - row;
}

/* From Z = A + iB, the transform of two real columns, to 2A and 2B: A(-k) is the conjugate of A(k).
 */
static void separate(const ekl_fft *fft, const double *paired, double *restrict spectrum) {
    for (int64_t k = 0; k < spectrum_rows(fft); k++) {
        const double *z = paired + k * fft->stride,
                     *mirror = paired + mirror_row(fft, k) * fft->stride;
        double *to = spectrum + 2 * k * fft->stride;
        for (int64_t j = 0; j < 2 * column_pairs(fft); j += 2) {
            to[2 * j] = z[j] + mirror[j];
            to[2 * j + 1] = z[j + 1] - mirror[j + 1];
            to[2 * j + 2] = z[j + 1] + mirror[j + 1];
            to[2 * j + 3] = mirror[j] - z[j];
        }
    }
}

static void combine(const ekl_fft *fft, const double *restrict spectrum, double *paired) {
    for (int64_t k = 0; k < spectrum_rows(fft); k++) {
        double *z = paired + k * fft->stride, *mirror = paired + mirror_row(fft, k) * fft->stride;
        const double *from = spectrum + 2 * k * fft->stride;
        for (int64_t j = 0; j < 2 * column_pairs(fft); j += 2) {
            mirror[j] = from[2 * j] + from[2 * j + 3];
            mirror[j + 1] = from[2 * j + 2] - from[2 * j + 1];
            z[j] = from[2 * j] - from[2 * j + 3];
            z[j + 1] = from[2 * j + 2] + from[2 * j + 1];
        }
    }
}

/* The last of an odd number of columns is paired with zeros. `width` is the doubles in a value. */
static void clear_spare_column(const ekl_fft *fft, double *plane, int64_t rows, int64_t width) {
    if (fft->columns.size % 2)
        for (int64_t row = 0; row < rows; row++)
            memset(plane + (row * fft->stride + fft->columns.size) * width, 0,
                   (size_t)width * sizeof *plane);
}

static void execute(fftw_plan batch, double *from, double *to) {
    fftw_execute_dft(batch, (fftw_complex *)from, (fftw_complex *)to);
}

void ekl_fft_forward(const ekl_fft *fft, double *plane, double *scratch) {
    if (!fft->is_complex) {
        fftw_execute_r2r(fft->real[FORWARD], plane, plane);
        return;
    }
    clear_spare_column(fft, plane, fft->rows.size, 1);
    execute(fft->down_columns[FORWARD], plane, scratch);
    separate(fft, scratch, scratch + fft->length);
    execute(fft->along_rows[FORWARD], scratch + fft->length, plane);
}

void ekl_fft_backward(const ekl_fft *fft, double *plane, double *scratch) {
    if (!fft->is_complex) {
        fftw_execute_r2r(fft->real[BACKWARD], plane, plane);
        return;
    }
    execute(fft->along_rows[BACKWARD], plane, scratch);
    clear_spare_column(fft, scratch, spectrum_rows(fft), 2);
    combine(fft, scratch, scratch + fft->length);
    execute(fft->down_columns[BACKWARD], scratch + fft->length, plane);
}

static double period(ekl_fft_axis axis) {
    return (double)axis.size * (is_periodic(axis) ? 1 : 2);
}

double ekl_fft_gain(const ekl_fft *fft) {
    return period(fft->rows) * period(fft->columns) * (fft->is_complex ? 2 : 1);
}

/* Each odd end adds a quarter of a wave to the box. */
static double eigenvalue(ekl_fft_axis axis, int64_t mode) {
    const double shift = 0.5 * ((axis.low == EKL_END_ODD) + (axis.high == EKL_END_ODD));
    if (is_periodic(axis) && 2 * mode > axis.size) /* the sine is less accurate near pi */
        mode -= axis.size;
    const double sine = sin(EKL_PI * ((double)mode + shift) / period(axis));
    return 4 * sine * sine;
}

double ekl_fft_eigenvalue(const ekl_fft *fft, int64_t index) {
    const int64_t value = fft->is_complex ? index / 2 : index;
    return eigenvalue(fft->rows, value / fft->stride) +
           eigenvalue(fft->columns, value % fft->stride);
}
