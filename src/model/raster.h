/* A shape on the grid. The box is halved again and again, and each half keeps only the primitives
 * that come near it, so the cost goes with the shape's surface and not with cells * primitives. */
#ifndef EKL_MODEL_RASTER_H
#define EKL_MODEL_RASTER_H

#include "model/lattice.h"

/* With all ranks: sets `solid`, one byte for each cell of the block, to whether the cell's centre
 * is in the shape. `crosses` tells for each axis whether that depends on the axis being periodic.
 */
ekl_status ekl_shape_rasterize(const ekl_lattice *lattice, const ekl_shape *shape, uint8_t *solid,
                               bool crosses[3]);

/* Finds where the shape cuts the links into walls. Gives each facet of the wall the area
 * |n . axis|, with n the shape's normal. The facets along one axis number the integral of |n .
 * axis|, so these areas add up to the integral of n . n = 1. */
ekl_status ekl_shape_measure(const ekl_lattice *lattice, const ekl_shape *shape, int wall);

#endif
