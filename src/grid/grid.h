/* This process's block of the box, and the layout of a field on it.
 *
 * A field is a flat array over the block and a halo one cell deep, with z contiguous. Each row
 * starts on a cache line and is padded, so that a kernel may run whole vectors over its end; what
 * it writes there, the halo included, is rubbish until the next halo exchange. */
#ifndef EKL_GRID_GRID_H
#define EKL_GRID_GRID_H

#include "core/cpu.h"
#include "core/memory.h"
#include "grid/comm.h"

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
    ekl_comm *comm;          /* borrowed; NULL if this is the only block */
    int blocks[3], place[3]; /* see grid/blocks.h */
    int64_t padding[3];      /* see ekl_grid_padded */
} ekl_grid;

/* A periodic box as a single block. */
ekl_grid ekl_grid_make(const int64_t shape[3]);

/* Derives the strides, the origin and the length from the size. */
void ekl_grid_lay_out(ekl_grid *grid);

/* If not, the block is its own neighbour along a periodic axis. */
static inline bool ekl_grid_is_split(const ekl_grid *grid, int axis) {
    return grid->blocks[axis] > 1;
}

/* Whether this face of the block is part of a face of the box that is not periodic. */
static inline bool ekl_grid_ends_at(const ekl_grid *grid, int face) {
    const int axis = face / 2;
    return !grid->periodic[axis] && grid->place[axis] == (face % 2 ? grid->blocks[axis] - 1 : 0);
}

/* The same for that face of one of its cells. */
static inline bool ekl_is_at_end(const ekl_grid *grid, const int64_t at[3], int face) {
    return at[face / 2] == (face % 2 ? grid->size[face / 2] - 1 : 0) &&
           ekl_grid_ends_at(grid, face);
}

/* Whether another block lies beyond this face of the block. */
static inline bool ekl_grid_is_cut_at(const ekl_grid *grid, int face) {
    return ekl_grid_is_split(grid, face / 2) && !ekl_grid_ends_at(grid, face);
}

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

static inline bool ekl_block_spans(const ekl_grid *grid, int axis, int64_t coordinate) {
    return coordinate >= 0 && coordinate < grid->size[axis];
}

/* Whether the cell with this index is the block's own, and not in its halo. */
bool ekl_block_has(const ekl_grid *grid, int64_t index);

/* Where a cell of the block is in a packed array of the whole box. */
static inline int64_t ekl_flat_index(const ekl_grid *grid, const int64_t at[3]) {
    int64_t flat = 0;
    EKL_EACH_AXIS (axis)
        flat = flat * grid->shape[axis] + grid->offset[axis] + at[axis];
    return flat;
}

/* Cells in the whole box. */
static inline size_t ekl_grid_cells(const ekl_grid *grid) {
    return (size_t)(grid->shape[0] * grid->shape[1] * grid->shape[2]);
}

static inline size_t ekl_block_cells(const ekl_grid *grid) {
    return (size_t)(grid->size[0] * grid->size[1] * grid->size[2]);
}

/* A zeroed field, unless *field is one already. It is released with ekl_free. */
ekl_status ekl_grid_ensure_field(const ekl_grid *grid, const char *what, double **field);

/* What a user's array covers. One of the whole box is the same on every rank. */
typedef enum { EKL_WHOLE_BOX, EKL_OWN_BLOCK } ekl_extent;

/* That of an array with `width` values for each cell. */
ekl_status ekl_check_extent(const ekl_grid *grid, ekl_extent extent, const char *name,
                            size_t length, size_t width);

/* With all ranks: completes an array in which each has filled in the cells of its own block. */
void ekl_grid_gather(const ekl_grid *grid, ekl_extent extent, double *values, int width);

/* Between a field and a user's array. The first gathers. */
void ekl_grid_export(const ekl_grid *grid, ekl_extent extent, const double *field, double *values);
void ekl_grid_import(const ekl_grid *grid, ekl_extent extent, double *field, const double *values);

#endif
