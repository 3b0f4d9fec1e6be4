/* Planes of constant x are transformed one by one, and then sheets of constant y along x. Each goes
 * through its thread's scratch, which stays in the cache, under one plan that serves all threads.
 */
#include "grid/spectrum.h"

#include "grid/fft.h"
#include "grid/fft_planner.h"
#include "grid/slabs.h"
#include "grid/sweep.h"

#include <fftw3.h>
#include <string.h>

enum { FORWARD, BACKWARD, LINE = 8 };

typedef struct ekl_spectral_plans {
    ekl_fft *plane;
    fftw_plan along_x[2]; /* by direction */
    ekl_slabs slabs;      /* a piece of a plane is a row of a sheet */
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
    spectral->row_stride = ekl_fft_row_stride(own->plane);
    const ekl_slab_layout layout = {0, spectral->row_stride, grid->shape[1] / 2 + 1,
                                    2 * spectral->row_stride};
    EKL_TRY(ekl_slabs_init(&own->slabs, grid, layout));
    spectral->first_sheet = own->slabs.first_piece;
    spectral->sheets = own->slabs.pieces;
    spectral->length = spectral->sheets * sheet_length(spectral);

    const int64_t for_planes = 3 * ekl_fft_length(own->plane);
    const int64_t for_sheets = (4 * sheet_length(spectral) + LINE - 1) / LINE * LINE;
    own->threads = ekl_threads_for(grid, (int64_t)ekl_grid_cells(grid));
    own->scratch_length = for_planes > for_sheets ? for_planes : for_sheets;
    EKL_ALLOCATE(own->scratch, own->threads * own->scratch_length, "a transform");
    return ekl_fft_with_planner(grid->shape[0], plan_along_x, spectral);
}

void ekl_spectral_free(ekl_spectral *spectral) {
    plans *own = spectral->plans;
    if (own) {
        ekl_fft_destroy(own->plane);
        ekl_fft_lock();
        fftw_destroy_plan(own->along_x[FORWARD]);
        fftw_destroy_plan(own->along_x[BACKWARD]);
        ekl_fft_unlock();
        ekl_slabs_free(&own->slabs);
        ekl_free(own->scratch);
        ekl_free(own);
    }
    *spectral = (ekl_spectral){0};
}

size_t ekl_spectral_bytes(const ekl_spectral *spectral) {
    const plans *own = spectral->plans;
    return own ? ekl_slabs_bytes(&own->slabs) + ekl_allocated_bytes(own->scratch) : 0;
}

typedef struct {
    const ekl_spectral *spectral;
    const ekl_grid *grid;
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

static void forward_plane(const transform *job, int64_t plane, double *scratch) {
    const plans *own = job->spectral->plans;
    ekl_fft_forward(own->plane, ekl_slab_plane(&own->slabs, plane), scratch);
}

static void backward_plane(const transform *job, int64_t plane, double *scratch) {
    const plans *own = job->spectral->plans;
    ekl_fft_backward(own->plane, ekl_slab_plane(&own->slabs, plane), scratch);
}

static void forward_sheet(const transform *job, int64_t sheet, double *scratch) {
    const ekl_spectral *spectral = job->spectral;
    const double factor = 1 / (ekl_fft_gain(spectral->plans->plane) * (double)spectral->shape[0]);
    for (int64_t x = 0; x < spectral->shape[0]; x++) {
        const double *from = ekl_slab_piece(&spectral->plans->slabs, x, sheet);
        double *restrict to = scratch + 2 * x * spectral->row_stride;
        for (int64_t i = 0; i < 2 * spectral->shape[2]; i++)
            to[i] = factor * from[i];
    }
    fftw_execute_dft(spectral->plans->along_x[FORWARD], (fftw_complex *)scratch,
                     (fftw_complex *)(job->spectrum + sheet * sheet_length(spectral)));
}

static void backward_sheet(const transform *job, int64_t sheet, double *scratch) {
    const ekl_spectral *spectral = job->spectral;
    fftw_execute_dft(spectral->plans->along_x[BACKWARD],
                     (fftw_complex *)(job->spectrum + sheet * sheet_length(spectral)),
                     (fftw_complex *)scratch);
    for (int64_t x = 0; x < spectral->shape[0]; x++)
        memcpy(ekl_slab_piece(&spectral->plans->slabs, x, sheet),
               scratch + 2 * x * spectral->row_stride,
               (size_t)spectral->shape[2] * sizeof(ekl_complex));
}

void ekl_spectral_forward(const ekl_spectral *spectral, const ekl_grid *grid, const double *field,
                          ekl_complex *spectrum) {
    const transform job = {spectral, grid, spectrum};
    const ekl_slabs *slabs = &spectral->plans->slabs;
    ekl_slabs_gather(slabs, grid, field);
    run_stage(&job, forward_plane, slabs->planes);
    ekl_slabs_to_lines(slabs, grid);
    run_stage(&job, forward_sheet, spectral->sheets);
}

void ekl_spectral_backward(const ekl_spectral *spectral, const ekl_grid *grid,
                           const ekl_complex *spectrum, double *field) {
    const transform job = {spectral, grid, (ekl_complex *)spectrum};
    const ekl_slabs *slabs = &spectral->plans->slabs;
    run_stage(&job, backward_sheet, spectral->sheets);
    ekl_slabs_to_planes(slabs, grid);
    run_stage(&job, backward_plane, slabs->planes);
    ekl_slabs_scatter(slabs, grid, field);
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
