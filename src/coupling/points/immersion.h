/* Point particles that are tied to the lattice Boltzmann fluid by friction, through Peskin's
 * window.
 *
 * A collision takes each particle's `push` and leaves the velocity that the particle feels. That
 * gives the next push, whose momentum is under way until the next collision. */
#ifndef EKL_COUPLING_POINTS_IMMERSION_H
#define EKL_COUPLING_POINTS_IMMERSION_H

#include "coupling/points/forces.h"
#include "particles/row_spreading.h"
#include "particles/self_mobility.h"

/* In cells. The window alone is as mobile as a slightly larger sphere, and friction adds to that.
 */
#define EKL_TOP_POINT_RADIUS 1.25

/* It is sim->state, and starts zeroed. */
typedef struct {
    bool is_frozen, has_backflow;
    ekl_vec3 counterforce; /* N, on the whole fluid; it goes with the pushes */

    ekl_change change; /* the worst that the rest has yet to catch up with */
    ekl_point_forces forces;
    ekl_ghosts ghosts;
    ekl_spreading spreading;
    ekl_row_spreading rows;
    ekl_row_force row_force;
    ekl_self_mobility table;
    /* For this rank's particles in the model's order, and then for the ghosts. */
    ekl_vec3 *centres, *pushes, *flow, *self_mobility; /* in lattice units */
    ekl_vec3 *interaction;                             /* N, from other particles and walls */
    ekl_vec3 weight; /* N: gravity and the external forces on all free particles */
    bool any_is_fixed;
} ekl_immersion;

static inline ekl_immersion *ekl_immersion_of(const ekl_simulation *sim) {
    return sim->state;
}

static inline void ekl_immersion_invalidate(const ekl_simulation *sim, ekl_change change) {
    ekl_immersion *state = ekl_immersion_of(sim);
    state->change = change < state->change ? change : state->change;
}

/* All of these take all ranks. This one is free if nothing has changed. */
ekl_status ekl_immersion_catch_up(ekl_simulation *sim);

/* One step of the fluid under the pushes. It leaves `flow`. */
ekl_status ekl_immersion_push_fluid(ekl_simulation *sim);

/* Spreads the pushes to the solutes' flow fields, where coupling/velocity.h looks for a force. */
ekl_status ekl_immersion_spread(ekl_simulation *sim);

/* In SI units. */
ekl_vec3 ekl_immersion_mean_velocity(const ekl_simulation *sim);
ekl_vec3 ekl_immersion_momentum(const ekl_simulation *sim);

double ekl_immersion_each_array(const ekl_immersion *state, ekl_visitor *visit);

/* ---- friction.c ---- */

/* One step of the particles in the `flow`. */
void ekl_immersion_drag_particles(ekl_simulation *sim);

/* Each is half of a steady state of free particles. The first has them hand their whole load to the
 * fluid, and the second gives them the velocities at which they do so in the present `flow`. */
void ekl_immersion_hand_over_loads(ekl_simulation *sim);
void ekl_immersion_take_terminal_velocities(ekl_simulation *sim);

#endif
