/* What one step takes across a plane between two layers of cells, in lattice units. The forces must
 * be those of the present time. All ranks take part. */
#ifndef EKL_COUPLING_PLANES_H
#define EKL_COUPLING_PLANES_H

#include "coupling/simulation.h"

typedef struct {
    int axis;
    int64_t above; /* the layer above it, from zero to the number of layers */
} ekl_plane;

/* The mean over the two layers of the sum of their velocities. In a steady flow between walls, each
 * sum is the mass that the populations carry across. */
double ekl_volume_through(const ekl_simulation *sim, ekl_plane plane);

/* Of the lattice's species with this index, as a concentration in one cell. */
ekl_status ekl_amount_through(const ekl_simulation *sim, ekl_plane plane, size_t species,
                              double *amount);

/* As such an amount of unit charges. */
double ekl_body_charge_through(const ekl_simulation *sim, ekl_plane plane);

#endif
