/* This process's block of the box, and the layout of a field on it.
 *
 * A field is a flat array over the block and a halo one cell deep, with z contiguous. Each row
 * starts on a cache line and is padded, so that a kernel may run whole vectors over its end; what
 * it writes there, the halo included, is rubbish until the next halo exchange. */
#ifndef EKL_GRID_GRID_H
#define EKL_GRID_GRID_H

#include "core/cpu.h"
#include "core/memory.h"
#include "core/vec3.h"

#include <stdbool.h>

/* Face 2 * axis is the low one of an axis, and 2 * axis + 1 the high one. */
enum { EKL_FACE_COUNT = 6 };

typedef struct {
    int64_t shape[3];  /* cells of the whole box */
    int64_t offset[3]; /* where this block starts in it */
    int64_t size[3];   /* cells of this block */
    int64_t stride[3];
    int64_t origin; /* the index of the block's cell (0, 0, 0) */
    int64_t length; /* of a field */
    bool periodic[3];
    ekl_cpu cpu;
} ekl_grid;

/* A periodic box as a single block. */
ekl_grid ekl_grid_make(const int64_t shape[3]);

/* Coordinates count from the block's corner; -1 and size are the halo. */
static inline int64_t ekl_grid_index(const ekl_grid *grid, int64_t x, int64_t y, int64_t z) {
    return grid->origin + x * grid->stride[0] + y * grid->stride[1] + z;
}

/* How far the index moves in a step of `c` cells. */
static inline int64_t ekl_grid_step(const ekl_grid *grid, const int c[3]) {
    return c[0] * grid->stride[0] + c[1] * grid->stride[1] + c[2];
}

/* The inverse of ekl_grid_index. */
void ekl_grid_coordinates(const ekl_grid *grid, int64_t index, int64_t coordinates[3]);

/* Cells in the whole box. */
static inline size_t ekl_grid_cells(const ekl_grid *grid) {
    return (size_t)(grid->shape[0] * grid->shape[1] * grid->shape[2]);
}

/* A zeroed field, unless *field is one already. It is released with ekl_free. */
ekl_status ekl_grid_ensure_field(const ekl_grid *grid, const char *what, double **field);

/* Between a field and a user's array of `width` doubles a cell, multiplying by `factor`. For
 * component i of a vector, pass values + i. */
void ekl_grid_export(const ekl_grid *grid, const double *field, double factor, double *values,
                     int width);
void ekl_grid_import(const ekl_grid *grid, double *field, double factor, const double *values,
                     int width);

#endif
