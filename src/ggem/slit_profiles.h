/* The flow on the low wall of a slit from a force in each layer of the mesh, for each Fourier mode
 * along the wall. */
#ifndef EKL_GGEM_SLIT_PROFILES_H
#define EKL_GGEM_SLIT_PROFILES_H

#include "ggem/layers.h"
#include "ggem/periodic_stokes.h"
#include "ggem/wall_flow.h"

/* Profiles are [row][layer][column]. */
static inline int64_t ekl_profile_row(const ekl_layers *layers, int64_t row, int64_t layer) {
    return (row * layers->count + layer) * layers->columns;
}

/* Beads of one size, as a solver spreads them; all zero for a force density. */
typedef struct {
    const ekl_periodic_stokes *stokes;
    double radius;
    bool is_in_fluid; /* for their flow at a point, and not for their mobility */
} ekl_force_source;

/* Allocates and fills *profiles, unless they are there. */
ekl_status ekl_slit_profiles_tabulate(const ekl_layers *layers, ekl_force_source source,
                                      ekl_plane_flow **profiles);

#endif
