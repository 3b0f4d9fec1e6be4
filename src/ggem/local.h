/* The local part of the mobility, as a sparse matrix. A Brownian step multiplies by it several
 * times, so it is stored. */
#ifndef EKL_GGEM_LOCAL_H
#define EKL_GGEM_LOCAL_H

#include "ggem/beads.h"
#include "ggem/split.h"

enum { EKL_BUNDLE = 8 };

/* The blocks identity * I + dyad * d d of a few of a bead's pairs; spare ones are zero. A product
 * waits for these to come from memory, so it works out the offsets d again. */
typedef struct {
    double identity[EKL_BUNDLE], dyad[EKL_BUNDLE];
    uint32_t sites[EKL_BUNDLE];
} ekl_couplings;

/* A site of the neighbour list, with all that a product needs of it side by side. */
typedef struct {
    ekl_vec3 centre, force;
} ekl_loaded_site;

typedef struct {
    size_t begin, end; /* of its couplings */
    double own;        /* the bead's mobility under its own force */
} ekl_local_row;

/* Starts zeroed. */
typedef struct {
    ekl_local_row *rows; /* one for each owned bead */
    ekl_couplings *couplings;
    ekl_loaded_site *sites;
} ekl_local_mobility;

/* `shares` is [bead][size], from ekl_split_blend. */
ekl_status ekl_local_build(ekl_local_mobility *local, const ekl_split *split,
                           const ekl_beads *beads, const double *shares);

/* Gives the owned beads' velocities, or adds to them, from the forces on beads and ghosts. */
void ekl_local_apply(const ekl_local_mobility *local, const ekl_beads *beads,
                     const ekl_vec3 *forces, bool adds, ekl_vec3 *velocities);

#endif
