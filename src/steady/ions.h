/* The solutes, the potential and the surface sites on their way to a steady state.
 *
 * The residual is what one ordinary step would change, so the result is that of marching. The move
 * that it leads to is Newton's, less the terms that vanish in equilibrium. With mu = ln c + z psi,
 *     -div(D c grad dmu) = the solute's residual                      (transport.c)
 *     -div(eps grad dpsi) + sum z^2 c dpsi = Poisson's + sum z c dmu  (screening.c)
 *     dc = c (dmu - z dpsi).
 * The potential is an unknown of its own, and meets Poisson's equation only in the end. */
#ifndef EKL_STEADY_IONS_H
#define EKL_STEADY_IONS_H

#include "coupling/simulation.h"
#include "steady/anderson.h"
#include "steady/regions.h"

/* The sites of a facet, or of a particle in this block, linearised. Their log odds of being bound
 * are to change by `compliance` times the sum of `excess` and the relative change of the
 * concentration in `cell`. */
typedef struct {
    size_t solute;
    int64_t cell;
    double share; /* of its particle, or one */
    double amount, bound;
    double excess, compliance;
} ekl_patch;

typedef struct {
    ekl_simulation *sim;
    /* Borrowed: one for each solute, then the potential and the sites. They hold the move. */
    ekl_unknowns *kinds;
    size_t kind_count;

    double time_step; /* s: that of the steps whose steady state is sought */
    double *typical;  /* the root mean square of each solute's concentration; one if that is zero */
    ekl_patch *patches;
    double caution; /* moves by transport are divided by this: one, unless they prove too bold */

    /* For each region; `amounts` has that for one solute after the other. */
    ekl_regions regions;
    double *volumes, *reservoir_contacts, *amounts, *sums[2];
    double stray_charge; /* in each cell of a box that has to be neutral: round-off */

    /* One elliptic problem, posed anew for each solve. Its source is the scratch field. */
    double *conductance[3], *screening;
    ekl_elliptic *solver;
} ekl_steady_ions;

static inline ekl_unknowns *ekl_potential_move(const ekl_steady_ions *ions) {
    return &ions->kinds[ions->kind_count - 2];
}

static inline ekl_unknowns *ekl_sites_move(const ekl_steady_ions *ions) {
    return &ions->kinds[ions->kind_count - 1];
}

/* The change of a concentration for a unit of dmu. A neutral solute's equation is linear, so there
 * any constant will do. */
static inline double ekl_capacity(const ekl_steady_ions *ions, size_t solute, int64_t cell) {
    const ekl_solute *member = &ions->sim->ions.solutes.members[solute];
    return member->valence == 0 ? ions->typical[solute]
                                : member->concentration[cell] + 1e-12 * ions->typical[solute];
}

/* ---- ions.c ---- */

/* Follows the method's find_forces. `ions` has its first three members; this fills in the rest, and
 * the unknowns. It is to be freed even after a failure. */
ekl_status ekl_steady_ions_prepare(ekl_steady_ions *ions, const ekl_anderson *mixer);
void ekl_steady_ions_free(ekl_steady_ions *ions);

/* Solves the problem as it is now posed, from zero. */
ekl_status ekl_steady_ions_solve(const ekl_steady_ions *ions, double tolerance, double *solution);

/* Changes are to be measured against this share of the concentrations, and of kT. */
void ekl_steady_ions_measure(const ekl_steady_ions *ions, double share);

/* Makes the move as far as it can be trusted, and returns whether that was all of it. `reach` is
 * its largest z dpsi; unless it `conducts`, it only shifts the level of mu. It leaves the changes
 * of the unknowns in its place, and that of the total concentration in the scratch field. */
bool ekl_steady_ions_move(const ekl_steady_ions *ions, double reach, bool conducts);

/* Adds the unknowns to the state. */
void ekl_steady_ions_correct(const ekl_steady_ions *ions);

/* In kT: the furthest that one move goes into Boltzmann's exponential. */
#define EKL_STEADY_STRIDE 2.0

/* ---- transport.c ---- */

/* Leaves the change that one step would make to each concentration. The solutes' flow fields hold
 * the velocity, and the potential's move the fluid's compression, both for the present time step.
 */
ekl_status ekl_transport_find_residuals(const ekl_steady_ions *ions);

/* Refuses residuals by which the amount in a sealed region would change for ever. */
ekl_status ekl_transport_check_balance(const ekl_steady_ions *ions);

/* Turns them into moves at a fixed potential. */
ekl_status ekl_transport_relax(const ekl_steady_ions *ions);

/* Poses steady diffusion from the reservoirs, with the capacity of a solute or else a uniform one.
 */
void ekl_transport_pose(const ekl_steady_ions *ions, const size_t *solute);

/* ---- screening.c ---- */

/* The amount of a solute in each region, free and bound. */
void ekl_screening_count(const ekl_steady_ions *ions, size_t solute, double *amounts);

/* Adds to the solutes' moves what restores the amounts of sealed regions, and moves the sites. */
void ekl_screening_keep_amounts(const ekl_steady_ions *ions);

/* Finds the potential's move for those of the solutes, and its reach. */
ekl_status ekl_screening_relax(const ekl_steady_ions *ions, double *reach);

/* ---- equilibrium.c ---- */

/* Forgets all but the amounts: each mu is made uniform, or that of conduction between reservoirs
 * and through the applied field. */
ekl_status ekl_equilibrium_start(const ekl_steady_ions *ions);

/* Solves the Poisson-Boltzmann equation for the present mu, to within `tolerance` (kT) or
 * round-off, and leaves the amounts exact. It uses the mixer, and makes it forget. */
ekl_status ekl_equilibrium_settle(const ekl_steady_ions *ions, ekl_anderson *mixer,
                                  double tolerance);

/* ---- sites.c ---- */

size_t ekl_patch_count(const ekl_simulation *sim);
void ekl_patches_linearise(const ekl_steady_ions *ions);

/* Adds the sites' move to their log odds. The particles' charges follow. */
void ekl_patches_move(const ekl_steady_ions *ions);

#endif
