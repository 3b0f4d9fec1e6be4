/* Keeping the list of facets in step with the faces and walls. */
#ifndef EKL_MODEL_FACETS_H
#define EKL_MODEL_FACETS_H

#include "model/lattice.h"

/* Lists the facets anew after a face or a wall has changed, and remaps the fields. A facet that was
 * there before keeps its state. Voxel walls from number `first` on are measured; if there is a
 * `shape`, wall `first` has just been made of it. A failure changes nothing. */
ekl_status ekl_facets_rebuild(ekl_lattice *lattice, int first, const ekl_shape *shape);

/* Sets the areas of a wall's facets from its cells alone. */
ekl_status ekl_voxels_measure(const ekl_lattice *lattice, int wall);

/* In C/m^2: what the user has given for this place. */
double ekl_given_charge_density(const ekl_lattice *lattice, const ekl_facet *facet);

/* NULL if there is none. */
ekl_facet *ekl_find_facet(const ekl_boundaries *boundaries, int64_t cell, int face);

/* The index of the cell behind one face of a cell, wrapped into the block; -1 beyond a face of the
 * box that is not periodic, and for a cell of -1. */
int64_t ekl_cell_across(const ekl_grid *grid, int64_t cell, int face);

/* Of the whole box. */
static inline size_t ekl_face_cells(const ekl_grid *grid, int face) {
    return ekl_grid_cells(grid) / (size_t)grid->shape[face / 2];
}

#endif
