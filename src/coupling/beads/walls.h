/* What ggem does between walls of any shape, and what it asks of the solvers for one geometry.
 * All functions take all ranks.
 *
 * The mesh is periodic, and padded beyond the faces that are not. A geometry gives the mobility
 * alone: the noise is its root by Lanczos's method, and the drift a random finite difference. */
#ifndef EKL_COUPLING_BEADS_WALLS_H
#define EKL_COUPLING_BEADS_WALLS_H

#include "coupling/simulation.h"
#include "ggem/lanczos.h"
#include "ggem/periodic_stokes.h"
#include "model/charge.h"

/* In the units of ggem/radial.h, but for velocities that need no force, which are in m/s. */
typedef struct {
    bool (*fits)(const ekl_lattice *lattice);
    size_t size; /* of its state, which starts zeroed */
    void (*release)(void *state);
    double (*bytes)(const void *state);

    /* For a new mesh, tuning or system, after the periodic solvers. There may be no beads. */
    ekl_status (*prepare)(const ekl_simulation *sim);

    /* The first takes the place of ekl_stokes_place, with shifts as in ekl_view_beads. The second
     * gives the owned beads' velocities from the forces on beads and ghosts. */
    ekl_status (*place)(const ekl_simulation *sim, const ekl_vec3 *shifts);
    ekl_status (*multiply)(const ekl_simulation *sim, const ekl_vec3 *forces, ekl_vec3 *velocities);

    /* Each leaves a flow in the mesh's fields: that of the beads' `forces`, or that of the force
     * density which is in those fields. */
    ekl_status (*bead_flow)(const ekl_simulation *sim);
    ekl_status (*density_flow)(const ekl_simulation *sim);

    /* What the body force, moving faces and screened walls drive at a time (s): round a sphere, or
     * at a point; and at most, at any time. */
    ekl_vec3 (*ambient_flow)(const ekl_simulation *sim, double time, ekl_vec3 at, double radius);
    double (*top_speed)(const ekl_simulation *sim);

    /* Of the beads' charges, with no charge or potential on the walls. The first three take the
     * place of those of ggem/poisson.h, and the last fills fields of the lattice. Where no
     * electrode grounds the box, the mean is zero, and a uniform background keeps it neutral. */
    ekl_status (*place_charges)(const ekl_simulation *sim);
    void (*fields)(const ekl_simulation *sim, ekl_vec3 *fields);
    void (*potentials)(const ekl_simulation *sim, double *potentials);
    ekl_status (*cell_potential)(const ekl_simulation *sim, double *potential,
                                 double *const field[3]);

    /* Of the walls' own charges and potentials, where there are no species: in V, and V/m. */
    double (*wall_potential)(const ekl_simulation *sim, ekl_vec3 at, ekl_vec3 *field);

    /* ---- The rest may be NULL. ---- */

    /* As `multiply`, with the load's noise, which then needs no root. */
    ekl_status (*sample)(const ekl_simulation *sim, const ekl_stokes_load *load,
                         ekl_vec3 *velocities);
    /* Where the ambient flow and the walls' potential have no closed form. The first solves for
     * them at a time (s), once the beads are placed; with a Debye length, that potential bends the
     * applied field. The second replaces the beads' `slip`, and may raise the `rate`. */
    ekl_status (*drive)(const ekl_simulation *sim, double time);
    ekl_status (*find_slip)(const ekl_simulation *sim);
    int (*iterations)(const void *state); /* of the last solve for a flow */
} ekl_geometry;

extern const ekl_geometry ekl_slit_geometry, ekl_pore_geometry;

/* Starts zeroed. */
typedef struct {
    const ekl_geometry *geometry; /* NULL in a periodic box */
    void *state;
    bool is_prepared;
    ekl_grid grid;     /* the mesh's */
    ekl_charge charge; /* on all of them */

    ekl_lanczos lanczos;
    ekl_vec3 *probes, *answers; /* for each bead and ghost */
    bool omits_drift;           /* for the test which shows that it is needed */
} ekl_ggem_walls;

/* ---- walls.c ---- */

/* Refuses a box in which nothing would balance one. */
ekl_status ekl_ggem_check_body_force(const ekl_lattice *lattice);

/* Picks the geometry, or refuses the faces and walls. */
ekl_status ekl_ggem_walls_adopt(ekl_simulation *sim, ekl_change change);
void ekl_ggem_walls_free(ekl_ggem_walls *walls);
double ekl_ggem_walls_bytes(const ekl_ggem_walls *walls);

/* For the tunings as chosen, in a periodic box too. A new padding leaves the solvers unprepared. */
ekl_status ekl_ggem_prepare_mesh(const ekl_simulation *sim);

/* In V: that of a surface, as the DLVO forces have it; zero without a Debye length. */
double ekl_surface_zeta(const ekl_simulation *sim, int surface);

/* The geometry's `fields`, and the walls' own. */
void ekl_ggem_wall_fields(const ekl_simulation *sim, ekl_vec3 *fields);

/* Its `potentials`, and twice the walls' own, since the energy takes half of each. */
void ekl_ggem_wall_potentials(const ekl_simulation *sim, double *potentials);

/* Adds the ambient flow to the beads' `slip`. */
ekl_status ekl_ggem_add_ambient_flow(const ekl_simulation *sim, double time);

/* The flow of the beads and the ambient one at the cells, in m/s. */
ekl_status ekl_ggem_flow_between_walls(const ekl_simulation *sim, double time,
                                       double *const flow[3]);

/* Fills the cleared fields for output, but for the ions' part. */
ekl_status ekl_ggem_fields_between_walls(const ekl_simulation *sim);

/* In m/s, over the cells of the fluid. */
ekl_status ekl_ggem_mean_flow_between_walls(ekl_simulation *sim, ekl_vec3 *flow);

/* ---- wall_motion.c ---- */

/* As ekl_stokes_solve, for a load without a `flow`. With noise, it adds the drift that goes with
 * that, and the beads must then be placed anew. */
ekl_status ekl_ggem_solve_between_walls(const ekl_simulation *sim, const ekl_stokes_load *load,
                                        ekl_vec3 *velocities);

/* The velocity (m/s) with which an owned bead stays on its side of every wall for `duration` (s).
 */
ekl_vec3 ekl_ggem_keep_inside(const ekl_simulation *sim, size_t bead, ekl_vec3 velocity,
                              double duration);

#endif
