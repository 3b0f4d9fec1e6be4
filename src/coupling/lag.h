/* Transport at its own pace. Solutes and particles often change so little in a step of the fluid
 * that they may wait for several, under the same forces, and then make them up in one.
 *
 * Concentrations, positions and the potential are always those of one time, so the forces still
 * follow from the state. */
#ifndef EKL_COUPLING_LAG_H
#define EKL_COUPLING_LAG_H

#include "coupling/simulation.h"

#define EKL_LONGEST_INTERVAL 100.0

/* Whether transport catches up in the coming step. */
static inline bool ekl_transport_is_due(const ekl_simulation *sim) {
    return sim->lag.owed + 1 >= sim->lag.interval;
}

/* Whether the last step has left its forces for the coming one. It says so only once. */
bool ekl_lag_take_forces(ekl_simulation *sim);

/* After a change by the host: the forces are found anew, and the coming step catches up. */
void ekl_lag_interrupt(ekl_simulation *sim);

/* With all ranks. One of these follows each step of the fluid. The second returns the number of
 * steps that transport is to make up now; what is too much for one go stays owed. */
void ekl_lag_wait(ekl_simulation *sim);
double ekl_lag_catch_up(ekl_simulation *sim);

#endif
