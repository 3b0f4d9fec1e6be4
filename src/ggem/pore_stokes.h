/* The mobility between walls of any shape.
 *
 * Beads and markers together have the periodic mobility, with its global and its local part. Forces
 * on the markers cancel the whole flow there, which leaves the beads M_bb - M_bw M_ww^-1 M_wb. That
 * is symmetric and positive semidefinite wherever they are, and cancelling a sample of the periodic
 * noise in the same way gives noise with that covariance. */
#ifndef EKL_GGEM_PORE_STOKES_H
#define EKL_GGEM_PORE_STOKES_H

#include "ggem/wall_forces.h"

/* Starts zeroed, and must stay where it is. */
typedef struct {
    ekl_wall_forces walls;
    ekl_gathering all; /* this rank's beads, and then its markers */
    ekl_stokes stokes;
    size_t bead_count;
    ekl_vec3 *forces, *velocities; /* for each of `all` */
    ekl_vec3 mean_flow;            /* of the whole mesh, in the last solve */

    ekl_vec3 *driven, driven_mean; /* the markers' forces and the mean flow of the last drive */
    ekl_complex *spectra[3];       /* of a force density's flow */
} ekl_pore_stokes;

/* With all ranks, after ekl_wall_forces_prepare. The request is for the beads alone, and may have
 * no radii. */
ekl_status ekl_pore_stokes_prepare(ekl_pore_stokes *pores, const ekl_mesh *mesh,
                                   ekl_split_request request);

/* With all ranks. The beads are on the grid without its padding. `shifts` is NULL, or moves each a
 * little out of its place. */
ekl_status ekl_pore_stokes_place(ekl_pore_stokes *pores, const ekl_beads *beads,
                                 const ekl_vec3 *shifts);

/* With all ranks: the owned beads' velocities. It reads no forces of ghosts. */
ekl_status ekl_pore_stokes_solve(ekl_pore_stokes *pores, const ekl_stokes_load *load,
                                 ekl_vec3 *velocities);

/* With all ranks. Each leaves a flow in the mesh's fields: that of forces on the beads; of the
 * force density which is in those fields; or of a uniform one, and a velocity for each marker. */
ekl_status ekl_pore_stokes_bead_flow(ekl_pore_stokes *pores, const ekl_vec3 *forces);
ekl_status ekl_pore_stokes_density_flow(ekl_pore_stokes *pores);
ekl_status ekl_pore_stokes_drive(ekl_pore_stokes *pores, ekl_vec3 density,
                                 const ekl_vec3 *wall_velocities);

/* With all ranks: adds the velocities that the last drive gives the owned beads, times a factor. */
ekl_status ekl_pore_stokes_carry(ekl_pore_stokes *pores, double factor, ekl_vec3 *velocities);

double ekl_pore_stokes_each_array(const ekl_pore_stokes *pores, ekl_visitor *visit);

#endif
