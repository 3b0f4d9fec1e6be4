/* The electrostatics of ggem between walls of any shape, by the elliptic solver and with the same
 * boundary conditions as on the lattice. All functions but the last take all ranks. */
#ifndef EKL_COUPLING_BEADS_PORE_FIELDS_H
#define EKL_COUPLING_BEADS_PORE_FIELDS_H

#include "coupling/beads/fluid_field.h"
#include "ggem/gathering.h"

/* Starts zeroed, and must stay where it is. */
typedef struct {
    /* The lattice without particles or a fluid. It holds the elliptic problems, none of which
     * starts from an earlier solution, so a checkpoint needs nothing of them. */
    ekl_simulation empty;
    bool is_mapped;

    /* In V. With a Debye length: what bends the applied field round the walls, or drives a current
     * between reservoirs. Without: that of the walls' charges, potentials and polarisation. */
    ekl_fluid_field walls;
    ekl_fluid_field layers; /* in V: the double layers of screened walls; only its potential */

    ekl_gathering charges;
    ekl_fluid_field images; /* what the walls add to the beads' periodic potential */
    double *periodic;       /* that, on the mesh */
    ekl_vec3 *felt;         /* for each of `charges` */
} ekl_pore_fields;

/* Drops what was built for another system. */
void ekl_pore_fields_reset(ekl_pore_fields *fields);
double ekl_pore_fields_bytes(const ekl_pore_fields *fields);

/* Finds `walls` at a time (s), and `layers` unless they are current. */
ekl_status ekl_pore_fields_drive(ekl_pore_fields *fields, const ekl_simulation *sim, double time,
                                 bool has_new_layers);

/* As in ekl_geometry. */
ekl_status ekl_pore_fields_place(ekl_pore_fields *fields, const ekl_simulation *sim);
void ekl_pore_fields_at_beads(const ekl_pore_fields *fields, const ekl_simulation *sim,
                              ekl_vec3 *at_beads);
void ekl_pore_potentials_at_beads(const ekl_pore_fields *fields, const ekl_simulation *sim,
                                  double *potentials);
ekl_status ekl_pore_fields_at_cells(ekl_pore_fields *fields, const ekl_simulation *sim,
                                    double *potential, double *const field[3]);

/* In V/m, at a point of the block: `walls`, with the uniform field of the last drive. */
ekl_vec3 ekl_pore_applied_field(const ekl_pore_fields *fields, ekl_vec3 point);

#endif
