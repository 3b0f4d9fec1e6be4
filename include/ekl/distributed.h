/* A lattice that is spread over the ranks of an MPI communicator, one block of cells to a rank.
 *
 * Every other function works on it too. All ranks call each function that changes or computes
 * something, in the same order and with the same arguments, and arrays cover the whole system.
 * All then get the same status and message. The functions here give a rank its own part instead.
 * They work on any lattice; a serial one is a single block. See doc/mpi.md. */
#ifndef EKL_DISTRIBUTED_H
#define EKL_DISTRIBUTED_H

#include "particles.h"
#include "solver.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ekl_lattice_create on all ranks of the communicator with this Fortran handle; <ekl/mpi.h> takes
 * an MPI_Comm instead. The library duplicates it, and never initialises or finalises MPI. `blocks`
 * is NULL, or the number of blocks along each axis, with zero for any. EKL_ERROR_UNSUPPORTED in a
 * build without MPI, and EKL_ERROR_SETUP if the box cannot be cut into that many blocks. */
EKL_API ekl_status ekl_lattice_create_distributed(int64_t communicator, const int blocks[3],
                                                  int64_t nx, int64_t ny, int64_t nz,
                                                  double spacing, ekl_lattice **lattice);

/* ekl_solver_load in the same way. The checkpoint may be from any number of ranks. */
EKL_API ekl_status ekl_solver_load_distributed(int64_t communicator, const int blocks[3],
                                               const char *path, ekl_solver **solver);

/* With all ranks: a new, periodic box of water with the cells, the ranks and the blocks of another.
 * The two share a communicator, so their calls must not overlap. The caller destroys it. */
EKL_API ekl_status ekl_lattice_create_alike(const ekl_lattice *model, ekl_lattice **lattice);

/* ---- One rank may call these alone ---- */

/* This process's rank and the number of ranks: 0 and 1 on a serial lattice. */
EKL_API ekl_status ekl_lattice_get_rank(const ekl_lattice *lattice, int *rank, int *ranks);

/* The first cell of this rank's block, and its cells along each axis. */
EKL_API ekl_status ekl_lattice_get_block(const ekl_lattice *lattice, int64_t offset[3],
                                         int64_t size[3]);

/* What this rank has sent to single ranks so far, and the reductions over all that it has joined.
 */
EKL_API ekl_status ekl_lattice_get_traffic(const ekl_lattice *lattice, int64_t *messages,
                                           int64_t *bytes, int64_t *reductions);

/* How many particles this rank owns: those in or just beside its block. A step, or setting
 * positions, may change the owners. An array for no particles may be NULL. */
EKL_API ekl_status ekl_particles_get_local_count(const ekl_particles *particles, size_t *count);

/* Their ids, which rise. An id is a particle's place in the whole set. */
EKL_API ekl_status ekl_particles_get_local_ids(const ekl_particles *particles, int64_t *ids,
                                               size_t length);

/* ekl_particles_get for those particles, in that order. */
EKL_API ekl_status ekl_particles_get_local(const ekl_particles *particles,
                                           ekl_particle_property property, double *values,
                                           size_t length);

/* ---- All ranks call these, each with its own array ---- */

/* One set of the spheres that the ranks bring, which may be none and may lie anywhere. Ids count
 * through those of rank 0, then those of rank 1, and so on. The rest is as ekl_particles_create. */
EKL_API ekl_status ekl_particles_create_local(ekl_lattice *lattice, size_t count,
                                              const double *positions, double radius,
                                              ekl_particles **particles);

/* ekl_particles_set for the particles that this rank owns, in the order of their ids. */
EKL_API ekl_status ekl_particles_set_local(ekl_particles *particles, ekl_particle_property property,
                                           const double *values, size_t length);

/* ekl_lattice_add_voxel_wall, from one byte for each cell of the block. */
EKL_API ekl_status ekl_lattice_add_local_voxel_wall(ekl_lattice *lattice, const uint8_t *solid,
                                                    size_t length, int *wall);

/* ekl_lattice_get_wall_map, for each cell of the block. */
EKL_API ekl_status ekl_lattice_get_local_wall_map(const ekl_lattice *lattice, int32_t *walls,
                                                  size_t length);

/* In C/m^2. For a wall, one value for each cell of the block. For a face, one for each cell of the
 * block that lies on it: a rank whose block does not has none, and may pass NULL. */
EKL_API ekl_status ekl_surface_set_local_charge_pattern(ekl_lattice *lattice, int surface,
                                                        const double *densities, size_t length);
EKL_API ekl_status ekl_surface_get_local_charge_pattern(const ekl_lattice *lattice, int surface,
                                                        double *densities, size_t length);

/* In mol/m^3, for each cell of the block. */
EKL_API ekl_status ekl_species_set_local_concentration(ekl_species *species, const double *values,
                                                       size_t length);
EKL_API ekl_status ekl_species_get_local_concentration(ekl_species *species, double *values,
                                                       size_t length);

/* ekl_solver_set_field and ekl_solver_get_field, for each cell of the block. */
EKL_API ekl_status ekl_solver_set_local_field(ekl_solver *solver, ekl_field field,
                                              const double *values, size_t length);
EKL_API ekl_status ekl_solver_get_local_field(ekl_solver *solver, ekl_field field, double *values,
                                              size_t length);

/* Shares a failure of the host's own, such as bad input on one rank. Each rank passes EKL_OK, or a
 * status with its message, and all get those of the lowest rank that has failed. A rank may skip
 * calls on its way here: they then fail on the other ranks. Not for use in a callback. */
EKL_API ekl_status ekl_lattice_agree(ekl_lattice *lattice, ekl_status status, const char *message);

#ifdef __cplusplus
}
#endif
#endif
