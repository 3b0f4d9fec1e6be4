#include "grid/grid.h"

#include "grid/sweep.h"

enum { LINE = 8 }; /* doubles in a cache line, and in the widest vector */

ekl_grid ekl_grid_make(const int64_t shape[3]) {
    ekl_grid grid = {.cpu = ekl_cpu_detect()};
    EKL_EACH_AXIS (axis) {
        grid.shape[axis] = grid.size[axis] = shape[axis];
        grid.periodic[axis] = true;
    }
    /* One spare line holds a row's upper halo cell and the next row's lower one. */
    grid.stride[2] = 1;
    grid.stride[1] = (shape[2] + LINE - 1) / LINE * LINE + LINE;
    grid.stride[0] = (shape[1] + 2) * grid.stride[1];
    grid.origin = LINE + grid.stride[0] + grid.stride[1];
    grid.length = LINE + (shape[0] + 2) * grid.stride[0];
    return grid;
}

void ekl_grid_coordinates(const ekl_grid *grid, int64_t index, int64_t coordinates[3]) {
    int64_t rest = index - ekl_grid_index(grid, -1, -1, -1);
    EKL_EACH_AXIS (axis) {
        coordinates[axis] = rest / grid->stride[axis] - 1;
        rest %= grid->stride[axis];
    }
}

ekl_status ekl_grid_ensure_field(const ekl_grid *grid, const char *what, double **field) {
    if (!*field)
        EKL_ALLOCATE(*field, grid->length, what);
    return EKL_OK;
}

typedef struct {
    const double *from;
    double *to;
    double factor;
    int width;
} transfer;

static void export_row(const void *context, ekl_row row, ekl_tally *tally) {
    const transfer *job = context;
    (void)tally;
    for (int64_t z = 0; z < row.count; z++)
        job->to[(row.flat + z) * job->width] = job->factor * job->from[row.first + z];
}

static void import_row(const void *context, ekl_row row, ekl_tally *tally) {
    const transfer *job = context;
    (void)tally;
    for (int64_t z = 0; z < row.count; z++)
        job->to[row.first + z] = job->factor * job->from[(row.flat + z) * job->width];
}

void ekl_grid_export(const ekl_grid *grid, const double *field, double factor, double *values,
                     int width) {
    ekl_sweep(grid, export_row, &(transfer){field, values, factor, width});
}

void ekl_grid_import(const ekl_grid *grid, double *field, double factor, const double *values,
                     int width) {
    ekl_sweep(grid, import_row, &(transfer){values, field, factor, width});
}
