/* Which cells a sphere reaches, and how much of each it covers. Lengths are in cells. */
#ifndef EKL_GRID_SPHERE_H
#define EKL_GRID_SPHERE_H

#include "grid/grid.h"

typedef struct {
    ekl_vec3 centre; /* need not lie in a periodic box */
    double radius;
} ekl_sphere;

static inline double ekl_sphere_area(double radius) {
    return 4 * EKL_PI * radius * radius;
}

static inline double ekl_sphere_volume(double radius) {
    return 4 * EKL_PI / 3 * radius * radius * radius;
}

typedef struct {
    int64_t index;
    ekl_vec3 offset;       /* of the cell's centre from the sphere's */
    double covered;        /* the share of the cell's volume that lies in the sphere */
    float face_covered[6]; /* and of each of its faces */
    int32_t at[3];         /* coordinates in the block */
    bool nearest;          /* for the caller: no other sphere's surface is closer */
} ekl_near_cell;

/* A cell comes up once for each periodic image that reaches it. */
typedef struct {
    ekl_near_cell *cells;
    size_t count;
} ekl_footprint;

#define EKL_EACH_CELL(cell, footprint)                                                             \
    for (ekl_near_cell *cell = (footprint)->cells;                                                 \
         (cell) != (footprint)->cells + (footprint)->count; (cell)++)

/* A cell whose centre is farther than this from the surface is not cut by it: sqrt(3) / 2. */
#define EKL_HALF_DIAGONAL 0.8660254037844387

/* Makes room for the cells within `reach` of a point. */
ekl_status ekl_footprint_reserve(ekl_footprint *footprint, double reach);

/* Lists the cells whose centres are within `margin` of the sphere, for which there must be room.
 * The covered volumes are exact, so they add up to 4 pi R^3 / 3 wherever the sphere is. */
void ekl_footprint_map(const ekl_grid *grid, ekl_sphere sphere, double margin,
                       ekl_footprint *footprint);

static inline bool ekl_centre_is_inside(const ekl_near_cell *cell, double radius) {
    return ekl_dot(cell->offset, cell->offset) < radius * radius;
}

/* The area of the sphere's surface in a cell, from the flux of r out of the covered part. */
static inline double ekl_area_in_cell(const ekl_near_cell *cell, double radius) {
    if (cell->covered == 0 || cell->covered == 1)
        return 0;
    double flux = 3 * cell->covered;
    for (int face = 0; face < 6; face++)
        flux -= cell->face_covered[face] * (0.5 + (face % 2 ? 1 : -1) * cell->offset.at[face / 2]);
    return fmax(flux / radius, 0);
}

/* The share of a cell that the sphere takes from the solutes. */
static inline double ekl_excluded(const ekl_near_cell *cell, double radius, bool whole_cells) {
    return whole_cells ? ekl_centre_is_inside(cell, radius) : cell->covered;
}

/* What is left of a cell's fluid fraction. A sliver counts as closed: it would hold next to
 * nothing, at a concentration that is mostly round-off. */
static inline double ekl_fraction_left(double fraction, double excluded) {
    return fraction - excluded < 1e-4 ? 0 : fraction - excluded;
}

/* The index of the cell a step `c` away; -1 beyond a face of the box that is not periodic. It is
 * wrapped into the block where that is its own neighbour, and in the halo where another is. */
static inline int64_t ekl_cell_beside(const ekl_grid *grid, const int32_t at[3], const int c[3]) {
    int64_t index = grid->origin;
    EKL_EACH_AXIS (axis) {
        int64_t i = at[axis] + c[axis];
        if (i < 0 || i >= grid->size[axis]) {
            if (ekl_grid_ends_at(grid, 2 * axis + (i > 0)))
                return -1;
            if (!ekl_grid_is_split(grid, axis))
                i += i < 0 ? grid->size[axis] : -grid->size[axis];
        }
        index += i * grid->stride[axis];
    }
    return index;
}

#endif
