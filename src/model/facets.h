/* Keeping the list of facets in step with the faces and walls. */
#ifndef EKL_MODEL_FACETS_H
#define EKL_MODEL_FACETS_H

#include "model/lattice.h"

/* With all ranks: lists the facets anew after a face or a wall has changed, and remaps the fields.
 * A facet that was there before keeps its state. Voxel walls from number `first` on are measured;
 * if there is a `shape`, wall `first` has just been made of it. A failure changes nothing. */
ekl_status ekl_facets_rebuild(ekl_lattice *lattice, int first, const ekl_shape *shape);

/* With all ranks: sets the areas of a wall's facets from its cells alone. */
ekl_status ekl_voxels_measure(const ekl_lattice *lattice, int wall);

/* In C/m^2: what the user has given for this place. */
double ekl_given_charge_density(const ekl_lattice *lattice, const ekl_facet *facet);

/* NULL if there is none. */
ekl_facet *ekl_find_facet(const ekl_boundaries *boundaries, int64_t cell, int face);

/* The index of the cell behind one face of a cell, as from ekl_cell_beside; -1 for a cell of -1. */
int64_t ekl_cell_across(const ekl_grid *grid, int64_t cell, int face);

/* The cells on which a surface's pattern is given. For a wall that is the grid itself. For a face
 * it is one layer, packed and without a halo, of which a block elsewhere has no cells. */
ekl_grid ekl_pattern_grid(const ekl_grid *grid, int surface);

#endif
