/* The preconditioner: one multigrid cycle, in single precision.
 *
 * A coarse cell joins two cells along each axis, or one at the end of an odd axis, down to a single
 * cell. Every level has the same seven-point form as the problem.
 *
 * Levels, colours and arithmetic are those of the whole box, however it is split. Each rank
 * coarsens its own tile. Where tiles are small, or would cut through coarse cells, the level is
 * first moved to other tiles. Every rank has every level, if only with a tile of no cells. */
#ifndef EKL_ELECTROSTATICS_MULTIGRID_H
#define EKL_ELECTROSTATICS_MULTIGRID_H

#include "electrostatics/elliptic.h"
#include "grid/sweep.h"
#include "grid/tiling.h"

enum { EKL_BULK_RUN = 8 };

typedef struct ekl_level {
    ekl_tiling tiling;
    ekl_grid grid; /* of this rank's tile, which knows no neighbours */
    ekl_parcel sent[EKL_FACE_COUNT], received[EKL_FACE_COUNT]; /* by the face that they leave */
    float *conductance[3]; /* with halos; zero through a face of the box that is not periodic */
    float *screening;      /* held faces are a part of it */
    float *source, *solution;
    /* Most of a box is usually plain liquid, where no conductance has to be read. For each run of
     * EKL_BULK_RUN cells: whether all their faces have the bulk's. */
    bool *in_bulk;
    float bulk_conductance;
    struct ekl_level *coarser, *moved; /* at most one of them */
    ekl_move move;
} ekl_level;

static inline ekl_level *ekl_next_level(const ekl_level *level) {
    return level->moved ? level->moved : level->coarser;
}

/* On failure, *finest is still to be destroyed. */
ekl_status ekl_multigrid_create(const ekl_grid *grid, ekl_level **finest);
void ekl_multigrid_destroy(ekl_level *finest);
size_t ekl_multigrid_bytes(const ekl_level *finest);

void ekl_multigrid_set_cpu(ekl_level *finest, ekl_cpu cpu);

/* The rest need all ranks. This fills the halos that the stencil reads: no edges or corners. */
void ekl_multigrid_exchange(const ekl_level *level, float *field);

/* Derives all else from the finest level's coefficients. It returns whether, on this rank, any
 * screening acts on a cell that has a conductance, and so fixes the level of the solution. */
bool ekl_multigrid_coarsen(ekl_level *finest);

/* Approximates the finest level's solution from its source, by a symmetric positive operator. */
void ekl_multigrid_cycle(const ekl_level *finest);

#endif
