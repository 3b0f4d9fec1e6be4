/* The state of a ggem run, and the parts of its step. All functions take all ranks.
 *
 * Where further physics joins in:
 * - a force on the beads: add it to `forces`, and its stiffness to pairs.stiffness, in
 *   ekl_ggem_find_forces; a term in the local mobility goes into ggem/local.simd.c;
 * - a force density in the fluid: give its flow as `flow`;
 * - an ambient flow, or any other velocity that needs no force: add it to `slip`; the ions
 *   get a uniform flow as minus the `frame` of ekl_ggem_ions_find_fluxes;
 * - a geometry: see coupling/beads/walls.h. */
#ifndef EKL_COUPLING_BEADS_GGEM_H
#define EKL_COUPLING_BEADS_GGEM_H

#include "coupling/beads/imposed_flow.h"
#include "coupling/beads/ions.h"
#include "coupling/beads/walls.h"
#include "coupling/points/forces.h"
#include "coupling/time_step.h"
#include "ggem/corrections.h"
#include "ggem/poisson.h"
#include "ggem/stokes.h"

typedef struct {
    ekl_kernel kernel;
    double tolerance;
    bool brownian, pair_corrections;
    ekl_imposed_flow imposed;
} ekl_ggem_options;

#define EKL_FINEST_TOLERANCE 1e-10
#define EKL_COARSEST_TOLERANCE 0.1

typedef struct {
    ekl_ggem_options options;
    ekl_point_forces pairs; /* the points, with their contact and DLVO forces */
    ekl_beads beads;        /* the same points and their ghosts, in cells and C */
    ekl_mesh mesh;
    ekl_stokes stokes;
    ekl_corrections corrections;
    ekl_poisson poisson;
    ekl_ggem_ions ions;
    ekl_ggem_walls walls;

    bool has_coulomb;             /* there are charges, and no Debye length */
    bool has_anchors;             /* fixed beads */
    bool is_tuned;                /* for the present radii and options */
    bool has_stokes, has_poisson; /* each is prepared for its request */
    bool is_placed;
    ekl_instruction_set instructions; /* with which it was */

    /* For each bead and ghost, in SI units. The first three are found with the forces. */
    ekl_vec3 *forces;   /* all that a bead passes on to the fluid */
    ekl_vec3 *electric; /* the part of that which is the Coulomb force, with the applied field's */
    ekl_vec3 *slip;     /* the velocity that it has besides */
    ekl_vec3 *scratch, *velocities;
    ekl_complex *const *flow; /* as in ekl_stokes_load, in m/s times viscosity times spacing */
    double rate;              /* one over the longest step that those forces allow */
    double overlap;           /* the deepest, in cells */

    /* For output, in SI units; NULL until it is asked for. */
    double *velocity_field[3], *potential_field, *electric_field[3];
} ekl_ggem;

static inline ekl_ggem *ekl_ggem_of(const ekl_simulation *sim) {
    return sim->state;
}

/* Whether there is a Debye length, in place of Coulomb forces and species. */
static inline bool ekl_ggem_is_screened(const ekl_simulation *sim) {
    return ekl_ggem_of(sim)->pairs.laws.dlvo.kappa > 0;
}

/* In N s/m: the solvers' mobility is one over it. */
static inline double ekl_friction_unit(const ekl_lattice *lattice) {
    return lattice->solvent.viscosity * lattice->spacing;
}

/* ---- setup.c ---- */

ekl_status ekl_ggem_create(ekl_simulation *sim);
void ekl_ggem_destroy(void *state);
double ekl_ggem_bytes(const ekl_ggem *ggem);

/* Checks the system. The work is left to ekl_ggem_place, since options may follow. */
ekl_status ekl_ggem_adopt(ekl_simulation *sim, ekl_change change);

/* Brings the splitting, the beads and both solvers into line with the model. Free if they are. */
ekl_status ekl_ggem_place(const ekl_simulation *sim);

/* ---- motion.c; all but the first need placed beads ---- */

ekl_step_limits ekl_ggem_limits(const ekl_simulation *sim, const ekl_scales *scales);

/* Refuses a net charge that no electrode, species or Debye length takes care of. */
ekl_status ekl_ggem_check_neutral(const ekl_simulation *sim);

/* Finds `forces`, `electric`, `slip` and `rate` at a time (s), and tells the model the forces. */
ekl_status ekl_ggem_find_forces(ekl_simulation *sim, double time);

/* In J, once the forces are found, with the ions' free energy; zero with a Debye length. */
ekl_status ekl_ggem_coulomb_energy(const ekl_simulation *sim, double *energy);

/* Gives `velocities` under a load in N, whose ghosts have their owners' forces. */
ekl_status ekl_ggem_solve(const ekl_simulation *sim, const ekl_stokes_load *load);

/* Moves the model's beads on by `duration` (s), with the forces as found. `draw` keys the noise. */
ekl_status ekl_ggem_move(ekl_simulation *sim, double duration, int64_t draw);

/* ---- corrections.c; both do nothing without pair_corrections ---- */

/* Once the splitting is chosen. It may raise pairs.least_reach. */
ekl_status ekl_ggem_tune_corrections(ekl_ggem *ggem, const ekl_lattice *lattice);

/* Adds to `velocities`. The unit (m/N s) is that of the solvers' mobility. */
ekl_status ekl_ggem_correct(const ekl_simulation *sim, const ekl_stokes_load *load, double unit);

/* ---- fields.c ---- */

ekl_status ekl_ggem_prepare_fields(ekl_simulation *sim);
void ekl_ggem_read_field(const ekl_simulation *sim, ekl_field field, int64_t cell, double *values);

#endif
