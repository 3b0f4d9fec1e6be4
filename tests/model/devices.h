/* What the tests of shapes, boundaries and facets build with. Lengths here are in cells. */
#ifndef EKL_TESTS_DEVICES_H
#define EKL_TESTS_DEVICES_H

#include "model/lattice.h"
#include "support/harness.h"

#include <stdlib.h>

#define H 1e-9
#define AT(x, y, z) ((double[]){(x)*H, (y)*H, (z)*H})

static inline ekl_lattice *lattice_of(int nx, int ny, int nz) {
    ekl_lattice *lattice = NULL;
    OK(ekl_lattice_create(nx, ny, nz, H, &lattice));
    return lattice;
}

static inline void close_axis(ekl_lattice *lattice, int axis) {
    OK(ekl_face_set_flow(lattice, 2 * axis, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_flow(lattice, 2 * axis + 1, EKL_FLOW_NO_SLIP));
}

static inline ekl_shape *sphere(const double centre[3], double radius) {
    ekl_shape *shape = NULL;
    OK(ekl_shape_create_sphere(centre, radius * H, &shape));
    return shape;
}

static inline ekl_shape *box(const double low[3], const double high[3]) {
    ekl_shape *shape = NULL;
    OK(ekl_shape_create_box(low, high, &shape));
    return shape;
}

static inline ekl_shape *slab(double bottom, double top) {
    return box(AT(-INFINITY, -INFINITY, bottom), AT(INFINITY, INFINITY, top));
}

static inline ekl_shape *plane(const double point[3], const double normal[3]) {
    ekl_shape *shape = NULL;
    OK(ekl_shape_create_plane(point, normal, &shape));
    return shape;
}

static inline ekl_shape *cylinder(const double centre[3], const double axis[3], double radius,
                                  double length) {
    ekl_shape *shape = NULL;
    OK(ekl_shape_create_cylinder(centre, axis, radius * H, length * H, &shape));
    return shape;
}

/* These use up the shapes that they are given. */

static inline ekl_shape *combine(ekl_status (*create)(ekl_shape *, ekl_shape *, ekl_shape **),
                                 ekl_shape *first, ekl_shape *second) {
    ekl_shape *shape = NULL;
    OK(create(first, second, &shape));
    OK(ekl_shape_destroy(first));
    OK(ekl_shape_destroy(second));
    return shape;
}

static inline ekl_shape *either(ekl_shape *first, ekl_shape *second) {
    return combine(ekl_shape_create_union, first, second);
}

static inline ekl_shape *both(ekl_shape *first, ekl_shape *second) {
    return combine(ekl_shape_create_intersection, first, second);
}

static inline ekl_shape *all_but(ekl_shape *original) {
    ekl_shape *shape = NULL;
    OK(ekl_shape_create_complement(original, &shape));
    OK(ekl_shape_destroy(original));
    return shape;
}

static inline ekl_status try_wall(ekl_lattice *lattice, ekl_shape *shape, int *wall) {
    const ekl_status status = ekl_lattice_add_wall(lattice, shape, wall);
    OK(ekl_shape_destroy(shape));
    return status;
}

static inline int add_wall(ekl_lattice *lattice, ekl_shape *shape) {
    int wall = 0;
    OK(try_wall(lattice, shape, &wall));
    return wall;
}

static inline int wall_at(const ekl_lattice *lattice, int x, int y, int z) {
    return -lattice->boundaries.wall_labels[ekl_grid_index(&lattice->grid, x, y, z)];
}

static inline double area_of(const ekl_lattice *lattice, int surface) {
    double area = NAN;
    OK(ekl_surface_get_area(lattice, surface, &area));
    return area / (H * H);
}

static inline double charge_of(const ekl_lattice *lattice, int surface) {
    double charge = NAN;
    OK(ekl_surface_get_charge(lattice, surface, &charge));
    return charge;
}

static inline double fluid_cells(ekl_lattice *lattice) {
    double volume = NAN;
    OK(ekl_lattice_get_fluid_volume(lattice, &volume));
    return volume / (H * H * H);
}

#endif
