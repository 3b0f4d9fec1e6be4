/* The properties of particles, as the host sets and gets them. */
#ifndef EKL_MODEL_PARTICLE_PROPERTIES_H
#define EKL_MODEL_PARTICLE_PROPERTIES_H

#include "model/occupancy.h"

/* Refuses values that no particle of this lattice can be given. */
ekl_status ekl_check_property_values(const ekl_lattice *lattice, ekl_particle_property property,
                                     const double *values, size_t length);

/* With all ranks, after particles were added, moved or resized: sends each to its rank, refuses
 * those in a wall, and lets the solutes make way. */
ekl_status ekl_particles_settle(ekl_particles *particles, ekl_keep keep);

#endif
