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

static ekl_tally sweep_chunk(const ekl_grid *grid, ekl_rows rows, ekl_row_kernel *kernel,
                             const void *context, int64_t begin, int64_t end) {
    const unsigned mode = ekl_flush_subnormals();
    const int64_t width = rows.high[1] - rows.low[1];
    ekl_tally tally = {0};
    ekl_row row = {
        .x = rows.low[0] + begin / width, .y = rows.low[1] + begin % width, .count = grid->size[2]};
    for (int64_t i = begin; i < end; i++) {
        row.first = ekl_grid_index(grid, row.x, row.y, 0);
        row.flat = (row.x * grid->size[1] + row.y) * row.count;
        row.whole = ekl_flat_index(grid, (int64_t[]){row.x, row.y, 0});
        kernel(context, row, &tally);
        if (++row.y == rows.high[1])
            row.y = rows.low[1], row.x++;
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

void ekl_sweep_rows(const ekl_grid *grid, ekl_rows rows, ekl_row_kernel *kernel,
                    const void *context, ekl_tally *tally) {
    const int64_t count = (rows.high[0] - rows.low[0]) * (rows.high[1] - rows.low[1]);
    const int64_t wanted = (count + MIN_CHUNK_ROWS - 1) / MIN_CHUNK_ROWS;
    const int chunks = wanted < MAX_CHUNKS ? (int)wanted : MAX_CHUNKS;
    if (chunks <= 0)
        return;
    const int useful = ekl_threads_for(grid, count * grid->size[2]);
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
            parts[i] = sweep_chunk(grid, rows, kernel, context, count * i / chunks,
                                   count * (i + 1) / chunks);
    for (int i = 0; i < chunks; i++)
        merge(tally, &parts[i]);
}

ekl_tally ekl_sweep_block(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context) {
    ekl_tally tally = {0};
    ekl_sweep_rows(grid, ekl_all_rows(grid), kernel, context, &tally);
    return tally;
}

ekl_tally ekl_sweep(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context) {
    ekl_tally tally = ekl_sweep_block(grid, kernel, context);
    ekl_comm_reduce(grid->comm, tally.sum, 4, tally.max, 2);
    return tally;
}
