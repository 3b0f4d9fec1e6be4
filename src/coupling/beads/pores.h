/* The state of ekl_pore_geometry, and what drives a flow in it besides the beads. */
#ifndef EKL_COUPLING_BEADS_PORES_H
#define EKL_COUPLING_BEADS_PORES_H

#include "coupling/beads/ggem.h"
#include "coupling/beads/pore_fields.h"
#include "ggem/bead_view.h"
#include "ggem/pore_stokes.h"

typedef struct {
    ekl_marker *markers; /* one for each facet */
    ekl_pore_stokes stokes;
    ekl_pore_fields fields;
    ekl_bead_view view;

    /* What the body force, moving faces and screened walls drive. */
    double *causes, *last_causes; /* all that the fields and this flow depend on */
    bool is_current, is_flowing;
    ekl_vec3 *wall_velocities;
    double *flow[3]; /* in m/s, while it is flowing */
} ekl_pores;

static inline ekl_pores *ekl_pores_of(const ekl_simulation *sim) {
    return ekl_ggem_of(sim)->walls.state;
}

/* ---- pore_drive.c; as `drive`, `find_slip` and `ambient_flow` of ekl_geometry ---- */

ekl_status ekl_pores_drive(const ekl_simulation *sim, double time);
ekl_status ekl_pores_find_slip(const ekl_simulation *sim);
ekl_vec3 ekl_pores_ambient_flow(const ekl_simulation *sim, double time, ekl_vec3 at, double radius);

#endif
