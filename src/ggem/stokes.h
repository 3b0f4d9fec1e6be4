/* The split Stokes solver: the beads' mobility times forces, and their Brownian velocities.
 *
 * The local part is that of unbounded fluid, and the global part that of a periodic box. Walls add
 * their reflection to the sum: see ggem/slit_stokes.h and ggem/pore_stokes.h. */
#ifndef EKL_GGEM_STOKES_H
#define EKL_GGEM_STOKES_H

#include "ggem/lanczos.h"
#include "ggem/local.h"
#include "ggem/periodic_stokes.h"

/* Starts zeroed, and must stay where it is. */
typedef struct {
    ekl_split split;
    ekl_periodic_stokes periodic;
    ekl_local_mobility local;
    ekl_lanczos lanczos;

    const ekl_beads *beads;
    double *shares; /* [bead][size] */
    ekl_vec3 *noise;
} ekl_stokes;

/* With all ranks, after ekl_split_choose. The mesh must outlive it. */
ekl_status ekl_stokes_prepare(ekl_stokes *stokes, const ekl_mesh *mesh);

/* For beads that have moved or changed. They must stay as they are while it is used. */
ekl_status ekl_stokes_place(ekl_stokes *stokes, const ekl_beads *beads);

/* With all ranks: gives the owned beads' velocities. The array has room for the ghosts too. */
ekl_status ekl_stokes_solve(ekl_stokes *stokes, const ekl_stokes_load *load, ekl_vec3 *velocities);

static inline ekl_blend ekl_stokes_blend(const ekl_stokes *stokes, size_t bead) {
    return (ekl_blend){stokes->beads->radii[bead],
                       stokes->shares + bead * stokes->split.size_count};
}

double ekl_stokes_each_array(const ekl_stokes *stokes, ekl_visitor *visit);

#endif
