/* The sheets of force with which the two walls of a slit cancel a periodic flow on them. For each
 * Fourier mode along the walls, their mobility falls into blocks of one and two rows. */
#ifndef EKL_GGEM_SLIT_SHEETS_H
#define EKL_GGEM_SLIT_SHEETS_H

#include "ggem/slit_profiles.h"

/* Starts zeroed; free its modes. */
typedef struct {
    const ekl_layers *layers;
    const ekl_mesh *mesh;
    struct ekl_slit_mode *modes;
    double mean_sheet; /* the mobility of both walls' uniform sheets together */
    double uniform[2]; /* the net force along the walls, and then the mean flow */
    bool are_found;    /* in this solve */
} ekl_slit_sheets;

/* The layers and the mesh must outlive them. */
ekl_status ekl_slit_sheets_prepare(ekl_slit_sheets *sheets, const ekl_layers *layers,
                                   const ekl_mesh *mesh);

/* A solve begins, absorbs any number of forces from the mesh's fields, and then adds the sheets'
 * flow to those fields as often as it likes. The last two take all ranks. */
void ekl_slit_sheets_begin(ekl_slit_sheets *sheets);
void ekl_slit_sheets_absorb(ekl_slit_sheets *sheets, const ekl_plane_flow *profiles);
void ekl_slit_sheets_emit(ekl_slit_sheets *sheets, const ekl_plane_flow *profiles);

#endif
