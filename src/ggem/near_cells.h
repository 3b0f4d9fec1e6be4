/* The local parts of the flow and the potential, at the cells round the beads. */
#ifndef EKL_GGEM_NEAR_CELLS_H
#define EKL_GGEM_NEAR_CELLS_H

#include "ggem/poisson.h"
#include "ggem/stokes.h"

/* `offset` leads from the bead to the centre of the cell with this index. */
typedef void ekl_cell_visitor(const void *context, size_t bead, int64_t index, ekl_vec3 offset);

/* Those of the block within the cutoff of a bead or ghost, once for each image. */
void ekl_visit_cells(const ekl_beads *beads, size_t bead, double cutoff, ekl_cell_visitor *visit,
                     const void *context);

/* Each adds to the block's cells what the global solvers leave out. `forces` covers the ghosts. */
void ekl_add_local_flow(const ekl_stokes *stokes, const ekl_vec3 *forces, double *const flow[3]);
void ekl_add_local_potential(const ekl_poisson *poisson, double *potential, double *const field[3]);

/* That of any charges, such as images, on their own grid, and with no regard to its mean. */
void ekl_paint_local_potential(const ekl_poisson *poisson, const ekl_beads *charges,
                               double *potential, double *const field[3]);

#endif
