/* The true surface of walls that were made of shapes: where it cuts the links of the cells beside
 * it, and the room that it leaves them. */
#ifndef EKL_MODEL_CUTS_H
#define EKL_MODEL_CUTS_H

#include "model/lattice.h"

/* Lists the diagonal links into such walls. One that was there `before` keeps its depth. */
ekl_status ekl_cuts_list(ekl_lattice *lattice, const ekl_boundaries *before);

/* NULL if there is none. */
ekl_cut *ekl_find_cut(const ekl_boundaries *boundaries, int64_t cell, int q);

/* Of any link of the stencil from a cell of the block: a half, unless a true surface cuts it. */
double ekl_depth_of_link(const ekl_boundaries *boundaries, int64_t cell, int q);

/* With all ranks: derives the facets' fringes, and from them `room`, which must be NULL. */
ekl_status ekl_room_map(ekl_lattice *lattice);

#endif
