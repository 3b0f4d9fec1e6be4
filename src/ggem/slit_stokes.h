/* The mobility between two no-slip planes, on a periodic mesh that is padded beyond them.
 *
 * Sheets of force on the walls cancel the periodic flow there, its local part included. That gives
 * M - M_bw M_ww^-1 M_wb, which is symmetric and positive semidefinite. */
#ifndef EKL_GGEM_SLIT_STOKES_H
#define EKL_GGEM_SLIT_STOKES_H

#include "ggem/bead_view.h"
#include "ggem/slit_sheets.h"
#include "ggem/stokes.h"

/* Starts zeroed, and must stay where it is. */
typedef struct {
    const ekl_layers *layers;
    const ekl_mesh *mesh;
    ekl_stokes *stokes; /* NULL without beads */

    /* The profiles for the mobility of each size, for its flow in the fluid if that differs, and
     * for a force density. */
    ekl_plane_flow *of_beads[EKL_MAX_SIZES], *in_fluid[EKL_MAX_SIZES], *of_cells;
    ekl_plane_flow *const *of_sizes; /* the one of the first two that is in use */
    ekl_slit_sheets sheets;
    ekl_hindrance hindrance;
    ekl_bead_view view;
    ekl_vec3 *scales, *scaled; /* for each bead and ghost */
} ekl_slit_stokes;

/* For a new mesh or split. All three must outlive it. */
ekl_status ekl_slit_stokes_prepare(ekl_slit_stokes *slit, const ekl_layers *layers,
                                   const ekl_mesh *mesh, ekl_stokes *stokes);
double ekl_slit_stokes_each_array(const ekl_slit_stokes *slit, ekl_visitor *visit);

/* `shifts` is as in ekl_view_beads. A sphere that overlaps a wall has its mobility at contact. */
ekl_status ekl_slit_stokes_place(ekl_slit_stokes *slit, const ekl_beads *beads,
                                 const ekl_vec3 *shifts);

/* With all ranks: the owned beads' velocities, from the forces on beads and ghosts. */
ekl_status ekl_slit_stokes_multiply(ekl_slit_stokes *slit, const ekl_vec3 *forces,
                                    ekl_vec3 *velocities);

/* With all ranks. Each leaves a flow in the mesh's fields: that of the force density which is in
 * them, or that of forces on the beads. */
ekl_status ekl_slit_stokes_density_flow(ekl_slit_stokes *slit);
ekl_status ekl_slit_stokes_bead_flow(ekl_slit_stokes *slit, const ekl_vec3 *forces);

#endif
