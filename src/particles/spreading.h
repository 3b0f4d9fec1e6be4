/* Spreading values from points to fields, and its adjoint, interpolation. Lengths are in cells.
 *
 * Only the cells of this block take part, and no halo is needed. On a split grid, pass the ghosts
 * of the points within half a window's width of the block too, and add what is interpolated for
 * them to their owners. A window wraps round periodic axes as often as it must; its part beyond any
 * other face is left out. No result depends on the number of threads. */
#ifndef EKL_PARTICLES_SPREADING_H
#define EKL_PARTICLES_SPREADING_H

#include "grid/grid.h"
#include "particles/window.h"

typedef struct {
    int32_t first[3]; /* the window's lowest cell in the whole box */
    uint32_t point;
} ekl_stamp;

/* Points that have been placed on a grid. Starts zeroed, and keeps its memory. */
typedef struct {
    size_t count;
    int width;
    ekl_stamp *stamps; /* sorted in space */
    double *weights;   /* [stamp][axis][width] */
    ekl_stamp *unsorted;
    size_t *tile_ends;
} ekl_spreading;

double ekl_spreading_each_array(const ekl_spreading *spreading, ekl_visitor *visit);

static inline void ekl_spreading_free(const ekl_spreading *spreading) {
    ekl_spreading_each_array(spreading, ekl_release);
}

/* Works out the weights, for any number of the calls below. Positions are finite, count from the
 * corner of the whole box, and need not be wrapped. */
ekl_status ekl_spreading_place(ekl_spreading *spreading, const ekl_grid *grid,
                               const ekl_window *window, const ekl_vec3 *positions, size_t count);

/* fields[c] becomes the sum over points of weight * values[point * components + c]. There are 1 or
 * 3 components. */
void ekl_spread(const ekl_spreading *spreading, const ekl_grid *grid, const double *values,
                int components, double *const *fields);

/* values[point * components + c] becomes the sum over cells of weight * fields[c]. */
void ekl_interpolate(const ekl_spreading *spreading, const ekl_grid *grid, double *const *fields,
                     int components, double *values);

#endif
