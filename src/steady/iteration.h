/* The iteration that steady/search.h repeats: it relaxes the flow (flow.h) and then the solutes
 * (ions.h), and Anderson's method combines the outcome with those before. All of it needs all
 * ranks. */
#ifndef EKL_STEADY_ITERATION_H
#define EKL_STEADY_ITERATION_H

#include "coupling/scales.h"
#include "steady/flow.h"
#include "steady/ions.h"
#include "steady/search.h"

typedef struct {
    ekl_simulation *sim;
    const ekl_steady_request *request;
    ekl_convergence *convergence;
    ekl_scales scales;
    ekl_anderson mixer;
    ekl_unknowns *kinds; /* the flow's, then the solutes' */
    size_t kind_count;
    ekl_steady_flow flow;
    ekl_steady_ions ions;
    double shortest_time_step; /* s */
    double fraction;           /* of the search that is done */
} ekl_iteration;

static inline bool ekl_has_solutes(const ekl_iteration *job) {
    return job->sim->ions.solutes.count > 0;
}

/* In cells. */
static inline double ekl_longest_side(const ekl_grid *grid) {
    return fmax((double)grid->shape[0], fmax((double)grid->shape[1], (double)grid->shape[2]));
}

/* ---- iteration.c ---- */

/* `job` has its first three members, and this fills in the rest. It is to be freed even after a
 * failure. */
ekl_status ekl_iteration_prepare(ekl_iteration *job);
void ekl_iteration_free(ekl_iteration *job);

/* Gives every rank the same status. They can work together again even if that is a failure. */
ekl_status ekl_iteration_rally(const ekl_iteration *job, ekl_status status);

/* With solutes, from the potential as it is. */
ekl_status ekl_iteration_find_forces(const ekl_iteration *job);

/* Goes on with another time step (s), and the forces for it. */
ekl_status ekl_iteration_set_pace(ekl_iteration *job, double time_step);

/* Leaves a correction to be made, unless it ends early, and then `mixing` is not touched. */
ekl_status ekl_iterate(ekl_iteration *job, ekl_mixing *mixing);
ekl_status ekl_iteration_correct(ekl_iteration *job);

/* ---- start_and_finish.c ---- */

/* Refuses fluxes that would fill or drain a sealed region for ever. It changes nothing. */
ekl_status ekl_iteration_check_regions(const ekl_iteration *job);

/* From the present state if that is within one move of steady, and else from equilibrium. */
ekl_status ekl_iteration_start(ekl_iteration *job);

/* From equilibrium, after forces that were too strong for the time step or moves that were far too
 * bold. */
ekl_status ekl_iteration_restart(ekl_iteration *job);

/* Leaves a state that can be stepped. `time_step` (s) is the one that it came with. */
ekl_status ekl_iteration_finish(ekl_iteration *job, double time_step);

#endif
