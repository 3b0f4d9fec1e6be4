/* Nernst and Planck's equation in a periodic box, pseudo-spectral and in conservative form:
 *     dc/dt = D laplace c - div (c (u + D z E)).
 * Lengths are in cells and times in s. The potential is in kT / e, and charges are in the unit of
 * the concentrations. All functions take all ranks, and use the mesh as work space. */
#ifndef EKL_GGEM_SPECTRAL_IONS_H
#define EKL_GGEM_SPECTRAL_IONS_H

#include "ggem/mesh.h"

typedef struct {
    double *concentration; /* borrowed */
    double valence, diffusivity, mean;
    ekl_complex *spectrum; /* of the concentration, and then of its rate of change */
} ekl_spectral_species;

/* Starts zeroed. The caller keeps the first group and the species' properties up to date. */
typedef struct {
    double coupling; /* -laplace psi = coupling * charge */
    double force;    /* on a cell, for a unit charge in a unit field */
    double fluidity; /* laplace u = -fluidity * force, but for the pressure */
    ekl_vec3 applied_field;
    ekl_vec3 stream; /* a uniform flow */

    const ekl_mesh *mesh;
    ekl_spectral_species *species;
    size_t count;
    ekl_complex *beads, *moved_beads; /* their charge, before and after a step */
    ekl_complex *potential;           /* of the ions alone */
    ekl_complex *flow[3];             /* that the ions drive, over the fluidity */
    double *field[3];                 /* of ions and beads, without the applied one */
    double *velocity[3];              /* without the stream */

    /* The largest anywhere. */
    double top_charge, top_field, top_speed;
} ekl_spectral_ions;

/* Free if nothing has changed. The mesh must outlive it. */
ekl_status ekl_spectral_ions_prepare(ekl_spectral_ions *ions, const ekl_mesh *mesh, size_t count);
double ekl_spectral_ions_each_array(const ekl_spectral_ions *ions, ekl_visitor *visit);

/* From the concentrations and `beads`: finds `potential`, `field` and `flow`. */
void ekl_spectral_ions_find_forces(ekl_spectral_ions *ions);

/* Then finds `velocity` and the rates of change. If `is_stirred`, the mesh's spectra come in
 * with a further flow, in the unit of `flow`. */
void ekl_spectral_ions_find_rates(ekl_spectral_ions *ions, bool is_stirred);

/* Uses the rates up, in a step that is implicit in all that is linear about the mean
 * concentrations: diffusion, screening, the applied field and the stream. That part is of second
 * order, and stable for any duration. An infinite one is an iteration towards the steady state. */
void ekl_spectral_ions_advance(const ekl_spectral_ions *ions, double duration);

/* The sum over the cells of their charge times the beads' potential and half their own. */
double ekl_spectral_ions_energy(const ekl_spectral_ions *ions);

#endif
