/* Advection in the cells that bodies cut.
 *
 * The solute of such a cell fills only its fluid part, so it leaves through the open part of a
 * face. Shifting that fluid part with the body gives the volume that the advected amount fills,
 * and so its concentration; uniform salt that moves with a body then stays exactly uniform. That
 * volume differs from the true new one at second order in the speed. The amount that this
 * misplaces is `unplaced` until displace.h puts it back round the bodies. */
#ifndef EKL_ELECTROKINETICS_CUT_CELLS_H
#define EKL_ELECTROKINETICS_CUT_CELLS_H

#include "electrokinetics/solutes.h"
#include "particles/body.h"

/* Marks a concentration that has to come from the neighbours if the cell is open. */
#define EKL_VACANT (-1.0)

/* In cells a step. A sliver would empty several times in one. */
static inline double ekl_bounded_rate(double rate) {
    const double fastest = 0.99;
    return rate > fastest ? fastest : rate < -fastest ? -fastest : rate;
}

/* Before advection: turns the velocity of covered cells into the rate at which they empty. `frame`
 * is the velocity of the frame that the solutes are advected in. */
void ekl_cut_cells_steer(const ekl_solutes *solutes, const ekl_bodies *bodies,
                         const int32_t *occupant, ekl_vec3 frame);

/* What that makes of the velocity in one cell of a body's footprint. */
ekl_vec3 ekl_cut_cell_rate(const ekl_solutes *solutes, const ekl_body *body,
                           const ekl_near_cell *cell, ekl_vec3 velocity);

/* After advection, before the bodies are mapped anew: turns amounts, which are over the room
 * of their cells, into concentrations. */
void ekl_cut_cells_recover(const ekl_solutes *solutes, const ekl_bodies *bodies,
                           const int32_t *occupant, bool bodies_move, double *scratch);

#endif
