#include "grid/grid.h"

#include "grid/sweep.h"

#include <string.h>

enum { LINE = 8 }; /* doubles in a cache line, and in the widest vector */

ekl_grid ekl_grid_make(const int64_t shape[3]) {
    ekl_grid grid = {.cpu = ekl_cpu_detect()};
    EKL_EACH_AXIS (axis) {
        grid.shape[axis] = grid.size[axis] = shape[axis];
        grid.periodic[axis] = true;
        grid.blocks[axis] = 1;
    }
    ekl_grid_lay_out(&grid);
    return grid;
}

void ekl_grid_lay_out(ekl_grid *grid) {
    /* One spare line holds a row's upper halo cell and the next row's lower one. */
    grid->stride[2] = 1;
    grid->stride[1] = (grid->size[2] + LINE - 1) / LINE * LINE + LINE;
    grid->stride[0] = (grid->size[1] + 2) * grid->stride[1];
    grid->origin = LINE + grid->stride[0] + grid->stride[1];
    grid->length = LINE + (grid->size[0] + 2) * grid->stride[0];
}

void ekl_grid_coordinates(const ekl_grid *grid, int64_t index, int64_t coordinates[3]) {
    int64_t rest = index - ekl_grid_index(grid, -1, -1, -1);
    EKL_EACH_AXIS (axis) {
        coordinates[axis] = rest / grid->stride[axis] - 1;
        rest %= grid->stride[axis];
    }
}

bool ekl_block_has(const ekl_grid *grid, int64_t index) {
    int64_t at[3];
    ekl_grid_coordinates(grid, index, at);
    return ekl_block_spans(grid, 0, at[0]) && ekl_block_spans(grid, 1, at[1]) &&
           ekl_block_spans(grid, 2, at[2]);
}

ekl_status ekl_grid_ensure_field(const ekl_grid *grid, const char *what, double **field) {
    if (!*field)
        EKL_ALLOCATE(*field, grid->length, what);
    return EKL_OK;
}

ekl_status ekl_check_extent(const ekl_grid *grid, ekl_extent extent, const char *name,
                            size_t length, size_t width) {
    if (extent == EKL_WHOLE_BOX)
        return ekl_check_length(name, length, ekl_grid_cells(grid), "cells", width);
    return ekl_check_length(name, length, ekl_block_cells(grid), "cells of this rank", width);
}

static bool holds(const ekl_grid *grid, int axis, int64_t cell) {
    return ekl_block_spans(grid, axis, cell - grid->offset[axis]);
}

void ekl_grid_gather(const ekl_grid *grid, ekl_extent extent, double *values, int width) {
    if (extent == EKL_OWN_BLOCK || !grid->comm)
        return;
    double *value = values;
    for (int64_t x = 0; x < grid->shape[0]; x++)
        for (int64_t y = 0; y < grid->shape[1]; y++)
            for (int64_t z = 0; z < grid->shape[2]; z++, value += width)
                if (!holds(grid, 0, x) || !holds(grid, 1, y) || !holds(grid, 2, z))
                    for (int i = 0; i < width; i++)
                        value[i] = EKL_ELSEWHERE;
    ekl_comm_reduce(grid->comm, values, (size_t)(value - values), NULL, 0);
}

typedef struct {
    const double *from;
    double *to;
    ekl_extent extent;
} transfer;

static void export_row(const void *context, ekl_row row, ekl_tally *tally) {
    const transfer *job = context;
    (void)tally;
    memcpy(job->to + ekl_row_start(row, job->extent), job->from + row.first,
           row.count * sizeof *job->to);
}

static void import_row(const void *context, ekl_row row, ekl_tally *tally) {
    const transfer *job = context;
    (void)tally;
    memcpy(job->to + row.first, job->from + ekl_row_start(row, job->extent),
           row.count * sizeof *job->to);
}

void ekl_grid_export(const ekl_grid *grid, ekl_extent extent, const double *field, double *values) {
    ekl_sweep_block(grid, export_row, &(transfer){field, values, extent});
    ekl_grid_gather(grid, extent, values, 1);
}

void ekl_grid_import(const ekl_grid *grid, ekl_extent extent, double *field, const double *values) {
    ekl_sweep_block(grid, import_row, &(transfer){values, field, extent});
}
