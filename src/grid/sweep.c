#include "grid/sweep.h"

enum {
    MAX_CHUNKS = 256,
    MIN_CHUNK_ROWS = 8,
    MIN_THREAD_CELLS = 4096 /* below this, waking a thread costs more than it saves */
};

int ekl_threads_for(const ekl_grid *grid, int64_t cells) {
    const int64_t useful = cells < MIN_THREAD_CELLS ? 1 : cells / MIN_THREAD_CELLS;
    return useful < grid->cpu.threads ? (int)useful : grid->cpu.threads;
}

static ekl_tally sweep_rows(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context,
                            int64_t begin, int64_t end) {
    const unsigned mode = ekl_flush_subnormals();
    ekl_tally tally = {0};
    ekl_row row = {.x = begin / grid->size[1], .y = begin % grid->size[1], .count = grid->size[2]};
    for (int64_t i = begin; i < end; i++) {
        row.first = ekl_grid_index(grid, row.x, row.y, 0);
        row.flat = i * row.count;
        row.whole = ekl_flat_index(grid, (int64_t[]){row.x, row.y, 0});
        kernel(context, row, &tally);
        if (++row.y == grid->size[1])
            row.y = 0, row.x++;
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

ekl_tally ekl_sweep_block(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context) {
    const int64_t rows = grid->size[0] * grid->size[1];
    const int64_t wanted = (rows + MIN_CHUNK_ROWS - 1) / MIN_CHUNK_ROWS;
    const int64_t chunks = wanted < MAX_CHUNKS ? wanted : MAX_CHUNKS;
    ekl_tally parts[MAX_CHUNKS], total = {0};
    EKL_OMP(parallel for schedule(static) num_threads(ekl_threads_for(grid, rows * grid->size[2])))
    for (int64_t i = 0; i < chunks; i++)
        parts[i] = sweep_rows(grid, kernel, context, rows * i / chunks, rows * (i + 1) / chunks);
    for (int64_t i = 0; i < chunks; i++)
        merge(&total, &parts[i]);
    return total;
}

ekl_tally ekl_sweep(const ekl_grid *grid, ekl_row_kernel *kernel, const void *context) {
    ekl_tally tally = ekl_sweep_block(grid, kernel, context);
    ekl_comm_reduce(grid->comm, tally.sum, 4, tally.max, 2);
    return tally;
}
