/* Planes of constant x are transformed one by one, and then sheets of constant y along x. Each goes
 * through its thread's scratch, which stays in the cache, under one plan that serves all threads.
 */
#include "grid/spectrum.h"

#include "grid/fft.h"
#include "grid/fft_planner.h"
#include "grid/sweep.h"

#include <fftw3.h>
#include <string.h>

enum { FORWARD, BACKWARD, LINE = 8 };

typedef struct ekl_spectral_plans {
    ekl_fft *plane;
    fftw_plan along_x[2]; /* by direction */
    double *planes;       /* transformed along y and z */
    int threads;
    int64_t scratch_length; /* for each of them */
    double *scratch;
} plans;

static int64_t sheet_length(const ekl_spectral *spectral) {
    return spectral->shape[0] * spectral->row_stride;
}

static ekl_status plan_along_x(void *context) {
    const ekl_spectral *spectral = context;
    plans *own = spectral->plans;
    fftw_complex *from = (fftw_complex *)own->scratch, *to = from + sheet_length(spectral);
    const fftw_iodim64 line = {spectral->shape[0], spectral->row_stride, spectral->row_stride};
    const fftw_iodim64 lines = {spectral->shape[2], 1, 1};
    const unsigned flags = FFTW_ESTIMATE | FFTW_PRESERVE_INPUT;
    own->along_x[FORWARD] = fftw_plan_guru64_dft(1, &line, 1, &lines, from, to, -1, flags);
    own->along_x[BACKWARD] = fftw_plan_guru64_dft(1, &line, 1, &lines, from, to, +1, flags);
    if (own->along_x[FORWARD] && own->along_x[BACKWARD])
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                    "FFTW has no plan for %lld cells; link FFTW3 itself, not a substitute",
                    (long long)spectral->shape[0]);
}

ekl_status ekl_spectral_init(ekl_spectral *spectral, const ekl_grid *grid) {
    memcpy(spectral->shape, grid->shape, sizeof grid->shape);
    EKL_ALLOCATE(spectral->plans, 1, "a transform");
    plans *own = spectral->plans;
    EKL_TRY(ekl_fft_create_complex(grid->shape[1], grid->shape[2], &own->plane));
    spectral->sheets = grid->shape[1] / 2 + 1;
    spectral->row_stride = ekl_fft_row_stride(own->plane);
    spectral->length = spectral->sheets * sheet_length(spectral);

    const int64_t for_planes = 3 * ekl_fft_length(own->plane);
    const int64_t for_sheets = (4 * sheet_length(spectral) + LINE - 1) / LINE * LINE;
    own->threads = ekl_threads_for(grid, (int64_t)ekl_grid_cells(grid));
    own->scratch_length = for_planes > for_sheets ? for_planes : for_sheets;
    EKL_ALLOCATE(own->scratch, own->threads * own->scratch_length, "a transform");
    EKL_ALLOCATE(own->planes, grid->shape[0] * ekl_fft_length(own->plane), "a transform");
    return ekl_fft_with_planner(plan_along_x, spectral);
}

void ekl_spectral_free(ekl_spectral *spectral) {
    plans *own = spectral->plans;
    if (own) {
        ekl_fft_destroy(own->plane);
        ekl_fft_lock();
        fftw_destroy_plan(own->along_x[FORWARD]);
        fftw_destroy_plan(own->along_x[BACKWARD]);
        ekl_fft_unlock();
        ekl_free(own->planes);
        ekl_free(own->scratch);
        ekl_free(own);
    }
    *spectral = (ekl_spectral){0};
}

size_t ekl_spectral_bytes(const ekl_spectral *spectral) {
    const plans *own = spectral->plans;
    return own ? ekl_allocated_bytes(own->planes) + ekl_allocated_bytes(own->scratch) : 0;
}

typedef struct {
    const ekl_spectral *spectral;
    const ekl_grid *grid;
    double *field;
    ekl_complex *spectrum;
} transform;

typedef void stage(const transform *job, int64_t index, double *scratch);

static void run_stage(const transform *job, stage *work, int64_t count) {
    const plans *own = job->spectral->plans;
    const int parts = own->threads < job->grid->cpu.threads ? own->threads : job->grid->cpu.threads;
    EKL_OMP(parallel for schedule(static) num_threads(parts))
    for (int part = 0; part < parts; part++)
        for (int64_t i = count * part / parts; i < count * (part + 1) / parts; i++)
            work(job, i, own->scratch + part * own->scratch_length);
}

static double *plane_at(const ekl_spectral *spectral, int64_t x) {
    return spectral->plans->planes + x * ekl_fft_length(spectral->plans->plane);
}

static void forward_plane(const transform *job, int64_t x, double *scratch) {
    const ekl_spectral *spectral = job->spectral;
    const ekl_fft *fft = spectral->plans->plane;
    const double factor = 1 / (ekl_fft_gain(fft) * (double)spectral->shape[0]);
    double *plane = plane_at(spectral, x);
    for (int64_t y = 0; y < spectral->shape[1]; y++) {
        const double *from = job->field + ekl_grid_index(job->grid, x, y, 0);
        double *restrict to = plane + y * spectral->row_stride;
        for (int64_t z = 0; z < spectral->shape[2]; z++)
            to[z] = factor * from[z];
    }
    ekl_fft_forward(fft, plane, scratch);
}

static void backward_plane(const transform *job, int64_t x, double *scratch) {
    const ekl_spectral *spectral = job->spectral;
    double *plane = plane_at(spectral, x);
    ekl_fft_backward(spectral->plans->plane, plane, scratch);
    for (int64_t y = 0; y < spectral->shape[1]; y++)
        memcpy(job->field + ekl_grid_index(job->grid, x, y, 0), plane + y * spectral->row_stride,
               (size_t)spectral->shape[2] * sizeof *plane);
}

/* Where the planes keep row x of one of this rank's sheets. */
static double *row_at(const ekl_spectral *spectral, int64_t sheet, int64_t x) {
    return plane_at(spectral, x) + 2 * sheet * spectral->row_stride;
}

static void forward_sheet(const transform *job, int64_t sheet, double *scratch) {
    const ekl_spectral *spectral = job->spectral;
    for (int64_t x = 0; x < spectral->shape[0]; x++)
        memcpy(scratch + 2 * x * spectral->row_stride, row_at(spectral, sheet, x),
               (size_t)spectral->shape[2] * sizeof(ekl_complex));
    fftw_execute_dft(spectral->plans->along_x[FORWARD], (fftw_complex *)scratch,
                     (fftw_complex *)(job->spectrum + sheet * sheet_length(spectral)));
}

static void backward_sheet(const transform *job, int64_t sheet, double *scratch) {
    const ekl_spectral *spectral = job->spectral;
    fftw_execute_dft(spectral->plans->along_x[BACKWARD],
                     (fftw_complex *)(job->spectrum + sheet * sheet_length(spectral)),
                     (fftw_complex *)scratch);
    for (int64_t x = 0; x < spectral->shape[0]; x++)
        memcpy(row_at(spectral, sheet, x), scratch + 2 * x * spectral->row_stride,
               (size_t)spectral->shape[2] * sizeof(ekl_complex));
}

void ekl_spectral_forward(const ekl_spectral *spectral, const ekl_grid *grid, const double *field,
                          ekl_complex *spectrum) {
    const transform job = {spectral, grid, (double *)field, spectrum};
    run_stage(&job, forward_plane, spectral->shape[0]);
    run_stage(&job, forward_sheet, spectral->sheets);
}

void ekl_spectral_backward(const ekl_spectral *spectral, const ekl_grid *grid,
                           const ekl_complex *spectrum, double *field) {
    const transform job = {spectral, grid, field, (ekl_complex *)spectrum};
    run_stage(&job, backward_sheet, spectral->sheets);
    run_stage(&job, backward_plane, spectral->shape[0]);
}

void ekl_spectral_sweep(const ekl_spectral *spectral, const ekl_grid *grid, ekl_mode_kernel *kernel,
                        const void *context) {
    const int64_t rows = spectral->shape[0];
    (void)grid; /* without OpenMP */
    EKL_OMP(parallel for schedule(static) num_threads(ekl_threads_for(grid, 2 * spectral->length)))
    for (int64_t row = 0; row < spectral->sheets * rows; row++)
        kernel(context, (ekl_mode_row){row % rows, spectral->first_sheet + row / rows,
                                       spectral->shape[2], row * spectral->row_stride});
}
