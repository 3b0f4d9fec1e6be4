#include "grid/sweep.h"

#include <stdatomic.h>

enum {
    MAX_CHUNKS = 256,
    MIN_CHUNK_ROWS = 8,
    MIN_THREAD_CELLS = 4096 /* below this, waking a thread costs more than it saves */
};

int ekl_threads_for(const ekl_grid *grid, int64_t cells) {
    const int64_t useful = cells < MIN_THREAD_CELLS ? 1 : cells / MIN_THREAD_CELLS;
    return useful < grid->cpu.threads ? (int)useful : grid->cpu.threads;
}

/* The kernel is called for the first row of each tile. Most sweeps have tiles of one row. */
typedef struct {
    const ekl_grid *grid;
    ekl_rows rows;
    int64_t tile[2];
    ekl_row_kernel *kernel;
    const void *context;
} sweep;

static int64_t tiles_along(const sweep *job, int axis) {
    return (job->rows.high[axis] - job->rows.low[axis] + job->tile[axis] - 1) / job->tile[axis];
}

static ekl_tally sweep_chunk(const sweep *job, int64_t begin, int64_t end) {
    const unsigned mode = ekl_flush_subnormals();
    const ekl_grid *grid = job->grid;
    const ekl_rows rows = job->rows;
    const int64_t width = tiles_along(job, 1);
    ekl_tally tally = {0};
    int64_t x = rows.low[0] + begin / width * job->tile[0];
    int64_t y = rows.low[1] + begin % width * job->tile[1];
    for (int64_t i = begin; i < end; i++) {
        job->kernel(job->context,
                    (ekl_row){.x = x,
                              .y = y,
                              .count = grid->size[2],
                              .first = ekl_grid_index(grid, x, y, 0),
                              .flat = (x * grid->size[1] + y) * grid->size[2],
                              .whole = ekl_flat_index(grid, (int64_t[]){x, y, 0})},
                    &tally);
        y += job->tile[1];
        if (y >= rows.high[1])
            y = rows.low[1], x += job->tile[0];
    }
    ekl_restore_subnormals(mode);
    return tally;
}

static void merge(ekl_tally *total, const ekl_tally *part) {
    for (int i = 0; i < 4; i++)
        total->sum[i] += part->sum[i];
    for (int i = 0; i < 2; i++)
        total->max[i] = fmax(total->max[i], part->max[i]);
}

/* The chunks of one thread that are still to do, on a cache line of their own. */
typedef struct {
    _Alignas(64) atomic_int next;
    int end;
} share;

/* A thread keeps to its own share, whose cells are near it in memory, and then helps with the rest:
 * solids and other processes make equal shares take unequal times. Returns -1 if all are taken. */
static int take_chunk(share *shares, int count, int own, int *finished) {
    for (; *finished < count; ++*finished) {
        share *from = &shares[(own + *finished) % count];
        const int chunk = atomic_fetch_add_explicit(&from->next, 1, memory_order_relaxed);
        if (chunk < from->end)
            return chunk;
    }
    return -1;
}

static void run(const sweep *job, ekl_tally *tally) {
    const ekl_grid *grid = job->grid;
    const int64_t count = tiles_along(job, 0) * tiles_along(job, 1);
    const int64_t tile_rows = job->tile[0] * job->tile[1];
    const int64_t wanted = tile_rows > 1 ? count : (count + MIN_CHUNK_ROWS - 1) / MIN_CHUNK_ROWS;
    const int chunks = wanted < MAX_CHUNKS ? (int)wanted : MAX_CHUNKS;
    if (chunks <= 0)
        return;
    const int useful =
        ekl_threads_for(grid, (job->rows.high[0] - job->rows.low[0]) *
                                  (job->rows.high[1] - job->rows.low[1]) * grid->size[2]);
    const int threads = useful < chunks ? useful : chunks;
    share shares[MAX_CHUNKS];
    for (int own = 0; own < threads; own++) {
        atomic_init(&shares[own].next, chunks * own / threads);
        shares[own].end = chunks * (own + 1) / threads;
    }
    ekl_tally parts[MAX_CHUNKS];
    EKL_OMP(parallel for schedule(static) num_threads(threads))
    for (int own = 0; own < threads; own++)
        for (int i, finished = 0; (i = take_chunk(shares, threads, own, &finished)) >= 0;)
            parts[i] = sweep_chunk(job, count * i / chunks, count * (i + 1) / chunks);
    for (int i = 0; i < chunks; i++)
        merge(tally, &parts[i]);
}

void ekl_sweep_rows(const ekl_grid *grid, ekl_rows rows, ekl_row_kernel *kernel,
                    const void *context, ekl_tally *tally) {
    run(&(sweep){grid, rows, {1, 1}, kernel, context}, tally);
}

ekl_tally ekl_sweep_block(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context) {
    ekl_tally tally = {0};
    ekl_sweep_rows(grid, ekl_all_rows(grid), kernel, context, &tally);
    return tally;
}

ekl_tally ekl_sweep_tiles(const ekl_grid *grid, int side_x, int side_y, ekl_row_kernel *kernel,
                          const void *context) {
    ekl_tally tally = {0};
    run(&(sweep){grid, ekl_all_rows(grid), {side_x, side_y}, kernel, context}, &tally);
    ekl_comm_reduce(grid->comm, tally.sum, 4, tally.max, 2);
    return tally;
}

void ekl_sweep_planes(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context) {
    run(&(sweep){grid, ekl_all_rows(grid), {1, grid->size[1]}, kernel, context}, &(ekl_tally){0});
}

ekl_tally ekl_sweep(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context) {
    return ekl_sweep_tiles(grid, 1, 1, kernel, context);
}
