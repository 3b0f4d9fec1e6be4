/* Spheres filed by the cell that holds their centre: what the neighbour list searches.
 *
 * Cells come in levels. The radii of a level are within a factor of two, and its cells fit its
 * largest sphere, so a few large spheres do not crowd the cells of many small ones. Spheres are
 * sorted by the number of their cell, so empty space costs nothing. */
#ifndef EKL_PARTICLES_CELLS_H
#define EKL_PARTICLES_CELLS_H

#include "grid/sphere.h"

enum {
    EKL_CELL_LEVELS = 8,
    EKL_OVERRUN = 16 /* items beyond the end of an array that a vector kernel may touch */
};

/* The box round some centres, and the largest radius. */
typedef struct {
    ekl_vec3 low, high;
    double top_radius;
} ekl_bounds;

static inline ekl_bounds ekl_bounds_of(const ekl_sphere *spheres, size_t count) {
    ekl_bounds bounds = {0};
    if (count > 0)
        bounds.low = bounds.high = spheres[0].centre;
    for (size_t i = 0; i < count; i++) {
        EKL_EACH_AXIS (axis) {
            const double at = spheres[i].centre.at[axis];
            bounds.low.at[axis] = at < bounds.low.at[axis] ? at : bounds.low.at[axis];
            bounds.high.at[axis] = at > bounds.high.at[axis] ? at : bounds.high.at[axis];
        }
        bounds.top_radius =
            spheres[i].radius > bounds.top_radius ? spheres[i].radius : bounds.top_radius;
    }
    return bounds;
}

typedef struct {
    double top_radius; /* zero if the level is empty */
    double cells_per_length;
    int64_t low[3], size[3];
    uint64_t first_cell;
} ekl_cell_level;

typedef struct {
    uint64_t cell;
    uint32_t sphere;
} ekl_filed;

/* Starts zeroed, and keeps its memory from one filing to the next. */
typedef struct {
    ekl_cell_level levels[EKL_CELL_LEVELS];
    double largest;
    size_t count;
    ekl_filed *filed, *spare; /* by cell, and within one by number; `spare` is work space */
} ekl_cells;

/* Radii must be positive. */
ekl_status ekl_cells_file(ekl_cells *cells, const ekl_sphere *spheres, size_t count);

/* The cell that a sphere's centre has, or would have, in its own level. */
uint64_t ekl_cell_of(const ekl_cells *cells, ekl_sphere sphere);

/* A stretch of the filed spheres. */
typedef struct {
    uint32_t begin, end;
} ekl_run;

/* Starts zeroed. */
typedef struct {
    ekl_run *members;
    size_t count, spheres;
    size_t hints[32]; /* where the last search ended, which is mostly near the next */
} ekl_runs;

/* Lists runs that hold every sphere which may overlap one within these bounds. It is fastest if
 * successive calls follow the order of the cells. */
ekl_status ekl_cells_look_round(const ekl_cells *cells, ekl_bounds bounds, ekl_runs *runs);

#endif
