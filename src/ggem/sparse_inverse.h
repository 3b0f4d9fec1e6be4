/* A sparse factor G, with G^T G close to the inverse of the markers' mobility.
 *
 * The markers are put in a random order, and each one's row whitens its velocity given those of the
 * nearest earlier ones (Vecchia's approximation of a Gaussian field). Early markers are far apart,
 * so the rows span every scale, as the levels of a multigrid do. */
#ifndef EKL_GGEM_SPARSE_INVERSE_H
#define EKL_GGEM_SPARSE_INVERSE_H

#include "ggem/markers.h"
#include "grid/ghosts.h"

/* Starts zeroed. */
typedef struct {
    ekl_ghosts ghosts;
    struct ekl_inverse_row *rows;
    ekl_vec3 *given, *sums; /* for each marker and ghost */
} ekl_sparse_inverse;

/* With all ranks, on a periodic grid. The factor does not depend on how that is split. */
ekl_status ekl_sparse_inverse_build(ekl_sparse_inverse *inverse, const ekl_grid *grid,
                                    ekl_kernel kernel, const ekl_marker *markers, size_t count);

/* With all ranks: about the forces that give this rank's markers these velocities. */
void ekl_sparse_inverse_apply(const ekl_sparse_inverse *inverse, const ekl_vec3 *velocities,
                              ekl_vec3 *forces);

double ekl_sparse_inverse_each_array(const ekl_sparse_inverse *inverse, ekl_visitor *visit);

#endif
