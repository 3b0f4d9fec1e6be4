/* Solids from which walls are made. Lengths are in m, in the coordinates of the box.
 *
 * A shape never changes and belongs to no lattice. The caller destroys each one that it makes, in
 * any order: a combination keeps its parts alive, and a wall needs its shape no longer.
 *
 * A primitive repeats along each periodic axis on which it is bounded, so what sticks out of one
 * face comes back in through the other. Combinations act on the repeated primitives. */
#ifndef EKL_SHAPE_H
#define EKL_SHAPE_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ekl_shape ekl_shape;

/* The half-space behind a plane. The normal has any length, and points out of the solid. */
EKL_API ekl_status ekl_shape_create_plane(const double point[3], const double normal[3],
                                          ekl_shape **shape);

/* A box along the axes. A bound may be infinite. */
EKL_API ekl_status ekl_shape_create_box(const double low[3], const double high[3],
                                        ekl_shape **shape);

/* A solid sphere. Its complement is a cavity. */
EKL_API ekl_status ekl_shape_create_sphere(const double centre[3], double radius,
                                           ekl_shape **shape);

/* It reaches length / 2 from the centre both ways along `axis`. The length may be INFINITY. */
EKL_API ekl_status ekl_shape_create_cylinder(const double centre[3], const double axis[3],
                                             double radius, double length, ekl_shape **shape);

/* What lies in either shape. */
EKL_API ekl_status ekl_shape_create_union(ekl_shape *first, ekl_shape *second, ekl_shape **shape);

/* What lies in both shapes. */
EKL_API ekl_status ekl_shape_create_intersection(ekl_shape *first, ekl_shape *second,
                                                 ekl_shape **shape);

/* What lies outside the original. */
EKL_API ekl_status ekl_shape_create_complement(ekl_shape *original, ekl_shape **shape);

/* NULL is harmless. */
EKL_API ekl_status ekl_shape_destroy(ekl_shape *shape);

#ifdef __cplusplus
}
#endif
#endif
