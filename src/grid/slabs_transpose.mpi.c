#include "grid/slabs_transpose.h"

#include "core/limits.h"
#include "grid/comm_mpi.h"
#include "grid/fft_planner.h"

#include <fftw3-mpi.h>

struct ekl_transposition {
    fftw_plan to_lines, to_planes;
};

typedef struct {
    const ekl_slabs *slabs;
    const ekl_grid *grid;
    ptrdiff_t total[2], share[2]; /* of planes, and of pieces */
} matrix;

/* It changes the signature of the planner's wisdom, so it must come before the host's is put aside.
 * The host may have called it already, and may again. */
static void start_fftw_mpi(void) {
    ekl_fft_lock();
#ifdef EKL_HAVE_FFTW_THREADS
    (void)fftw_init_threads(); /* FFTW wants these first */
#endif
    fftw_mpi_init();
    ekl_fft_unlock();
}

/* The flags spare FFTW the local transposition of the lines. */
static ekl_status plan_both(void *context) {
    const matrix *m = context;
    const ekl_slabs *slabs = m->slabs;
    ekl_transposition *plans = slabs->transposition;
    const unsigned flags = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;
    EKL_AGREE(m->grid->comm);
    plans->to_lines = fftw_mpi_plan_many_transpose(
        m->total[0], m->total[1], slabs->layout.piece_length, m->share[0], m->share[1],
        slabs->as_planes, slabs->as_lines, m->grid->comm->mpi, flags | FFTW_MPI_TRANSPOSED_OUT);
    plans->to_planes = fftw_mpi_plan_many_transpose(
        m->total[1], m->total[0], slabs->layout.piece_length, m->share[1], m->share[0],
        slabs->as_lines, slabs->as_planes, m->grid->comm->mpi, flags | FFTW_MPI_TRANSPOSED_IN);
    if (plans->to_lines && plans->to_planes)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                    "FFTW has no plan to transpose %td planes over %d ranks; link FFTW3 itself, "
                    "not a substitute",
                    m->total[0], m->grid->comm->size);
}

ekl_status ekl_transposition_create(ekl_slabs *slabs, const ekl_grid *grid) {
    matrix m = {slabs, grid, {grid->shape[slabs->layout.axis], slabs->layout.pieces}, {0}};
    for (int i = 0; i < 2; i++)
        m.share[i] = ekl_slab_share(grid, m.total[i]);
    ptrdiff_t own[2], first[2];
    EKL_TRY(ekl_fft_probe(0));
    start_fftw_mpi();
    const ptrdiff_t length = fftw_mpi_local_size_many_transposed(
        2, m.total, slabs->layout.piece_length, m.share[0], m.share[1], grid->comm->mpi, &own[0],
        &first[0], &own[1], &first[1]);
    /* FFTW hands its counts to MPI as ints. */
    EKL_TRY(ekl_check_rank_limit("values of a transform", (double)length, EKL_MAX_RANK_MESH));
    EKL_ALLOCATE(slabs->as_planes, length, "a transform");
    EKL_ALLOCATE(slabs->as_lines, length, "a transform");
    EKL_ALLOCATE(slabs->transposition, 1, "a transform");
    return ekl_fft_with_planner(m.total[0] + m.total[1] + grid->comm->size, plan_both, &m);
}

void ekl_transposition_destroy(ekl_transposition *transposition) {
    int is_finalized;
    MPI_Finalized(&is_finalized);
    if (transposition && !is_finalized) { /* a plan frees its own communicator */
        ekl_fft_lock();
        fftw_destroy_plan(transposition->to_lines);
        fftw_destroy_plan(transposition->to_planes);
        ekl_fft_unlock();
    }
    ekl_free(transposition);
}

/* One message to each other rank that gets anything. */
static void count_traffic(const ekl_slabs *slabs, const ekl_grid *grid, bool to_lines) {
    const int64_t total = to_lines ? slabs->layout.pieces : grid->shape[slabs->layout.axis];
    const int64_t rows = to_lines ? slabs->planes : slabs->pieces;
    const int64_t kept = to_lines ? slabs->pieces : slabs->planes;
    const int64_t share = ekl_slab_share(grid, total), takers = (total + share - 1) / share;
    ekl_comm_count_traffic(grid->comm, rows ? takers - (kept > 0) : 0,
                           rows * (total - kept) * slabs->layout.piece_length *
                               (int64_t)sizeof(double));
}

void ekl_transpose(const ekl_slabs *slabs, const ekl_grid *grid, bool to_lines) {
    if (ekl_comm_agree(grid->comm, EKL_OK) != EKL_OK)
        return;
    fftw_execute(to_lines ? slabs->transposition->to_lines : slabs->transposition->to_planes);
    count_traffic(slabs, grid, to_lines);
}
