/* A field in the two layouts that a transform of the whole box needs.
 *
 * As planes, each rank has some whole planes across one axis, to transform as it likes. A plane is
 * then read as a row of equal pieces. As lines, each rank has some of those pieces from every
 * plane, to work along that axis. FFTW-MPI turns the one into the other; with one rank they are the
 * same array. A rank may be left without planes or without pieces. */
#ifndef EKL_GRID_SLABS_H
#define EKL_GRID_SLABS_H

#include "grid/tiling.h"

typedef struct {
    int axis;             /* that the planes lie across; the later of the other two is contiguous */
    int64_t row_stride;   /* in a plane of cells */
    int64_t pieces;       /* in a plane; together they have room for its cells */
    int64_t piece_length; /* doubles, and a multiple of two: that keeps planes aligned for FFTW */
} ekl_slab_layout;

typedef struct {
    ekl_slab_layout layout;
    int64_t first_plane, planes; /* this rank's */
    int64_t first_piece, pieces;
    double *as_planes; /* [planes][layout.pieces][piece_length] */
    double *as_lines;  /* [all planes][pieces][piece_length] */
    ekl_move from_blocks;
    struct ekl_transposition *transposition;
} ekl_slabs;

/* How many planes or pieces each rank gets, until they run out. */
static inline int64_t ekl_slab_share(const ekl_grid *grid, int64_t total) {
    return (total + ekl_comm_size(grid->comm) - 1) / ekl_comm_size(grid->comm);
}

/* With all ranks. `slabs` starts zeroed, and is to be freed even after a failure. */
ekl_status ekl_slabs_init(ekl_slabs *slabs, const ekl_grid *grid, ekl_slab_layout layout);

/* The same for a field that is never needed as lines. */
ekl_status ekl_slabs_init_planes(ekl_slabs *slabs, const ekl_grid *grid, ekl_slab_layout layout);
void ekl_slabs_free(ekl_slabs *slabs);
size_t ekl_slabs_bytes(const ekl_slabs *slabs);

/* With all ranks: between a field, whose halos are left alone, and the cells of the planes. */
void ekl_slabs_gather(const ekl_slabs *slabs, const ekl_grid *grid, const double *field);
void ekl_slabs_scatter(const ekl_slabs *slabs, const ekl_grid *grid, double *field);

/* With all ranks. Each leaves rubbish in the layout that it comes from. */
void ekl_slabs_to_lines(const ekl_slabs *slabs, const ekl_grid *grid);
void ekl_slabs_to_planes(const ekl_slabs *slabs, const ekl_grid *grid);

/* One of this rank's planes, counted from its first. */
static inline double *ekl_slab_plane(const ekl_slabs *slabs, int64_t plane) {
    return slabs->as_planes + plane * slabs->layout.pieces * slabs->layout.piece_length;
}

/* How far apart the values of a line are. */
static inline int64_t ekl_slab_line_stride(const ekl_slabs *slabs) {
    return slabs->pieces * slabs->layout.piece_length;
}

/* In the lines: one of this rank's pieces, counted from its first, of any plane of the box. */
static inline double *ekl_slab_piece(const ekl_slabs *slabs, int64_t plane, int64_t piece) {
    return slabs->as_lines + plane * ekl_slab_line_stride(slabs) +
           piece * slabs->layout.piece_length;
}

#endif
