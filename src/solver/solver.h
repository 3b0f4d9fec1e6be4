/* The solver handle: a simulation, its method, and what is known to be up to date. */
#ifndef EKL_SOLVER_SOLVER_H
#define EKL_SOLVER_SOLVER_H

#include "coupling/scales.h"
#include "methods/method.h"
#include "steady/search.h"

#include <ekl/solver.h>

/* The ranks compare their clocks only once in `stride` steps. */
typedef struct {
    double stride, steps_left, last_look;
} ekl_pace;

struct ekl_solver {
    ekl_simulation sim;
    ekl_method method;
    const ekl_method_steps *steps;
    double given_time_step; /* zero: the solver chooses */
    ekl_progress_callback progress;
    void *progress_context;
    ekl_pace pace;

    uint64_t seen[EKL_CHANGE_KINDS]; /* the lattice's revisions that the simulation reflects */
    ekl_scales scales;               /* as of the host's last change of content */
    int64_t shortages_seen;          /* see grid/comm.h */
    bool forces_are_current;
    ekl_convergence convergence; /* of the last search for a steady state */
    bool was_loaded, lacks_saved_instructions;
    unsigned warned; /* one bit for each kind of warning given */
};

static inline ekl_comm *ekl_solver_comm(const ekl_solver *solver) {
    return solver ? solver->sim.grid.comm : NULL;
}

/* ekl_check_same for a variable. */
#define EKL_CHECK_SAME(solver, name, variable)                                                     \
    EKL_TRY(ekl_check_same(ekl_solver_comm(solver), name, &(variable), sizeof(variable)))

/* A solver that has not yet looked at its lattice. */
ekl_status ekl_solver_allocate(ekl_lattice *lattice, ekl_method method, ekl_solver **solver);

/* Derives the rest from the state of a checkpoint, and changes none of that. */
ekl_status ekl_solver_resume(ekl_solver *solver);

/* Sets the units that go with a time step (s), without asking whether it is stable. */
ekl_status ekl_solver_use_time_step(ekl_solver *solver, double time_step);

static inline bool ekl_solver_has(const ekl_solver *solver, ekl_feature feature) {
    return solver->steps->features & feature;
}

/* Refuses NULL, and an option or a result, named by `what`, that the method does not have. */
ekl_status ekl_solver_require(const ekl_solver *solver, ekl_feature feature, const char *what);

/* With all ranks, for an option that is on or off: the same, and they must agree on `enabled`. */
ekl_status ekl_solver_check_switch(const ekl_solver *solver, ekl_feature feature, const char *name,
                                   int enabled);

/* Refuses NULL, and a path that is not the same on all ranks. */
ekl_status ekl_solver_check_path(const ekl_solver *solver, const char *path);

/* Makes the next ekl_solver_update act as if the lattice had changed in this way. */
void ekl_solver_invalidate(ekl_solver *solver, ekl_change change);

/* Catches up with what the host has changed, and checks it. Free if that is nothing. */
ekl_status ekl_solver_update(ekl_solver *solver);

/* The same, and then has the potential and the forces for the present time. */
ekl_status ekl_solver_evaluate(ekl_solver *solver);

/* One step. A run of them ends with ekl_solver_publish, which passes the status on. */
ekl_status ekl_solver_advance(ekl_solver *solver);
ekl_status ekl_solver_publish(const ekl_solver *solver, ekl_status status);

/* After the collective call of a run. If memory ran out, some ranks may have finished a step that
 * others left, and their hosts would see different times. It passes the status on. */
ekl_status ekl_solver_align_clocks(ekl_solver *solver, ekl_status status);

/* The first takes the lattice's latest changes for the solver's own. The second follows its moving
 * the system on: its own forces are then stale, and so is any other solver on the lattice. */
void ekl_solver_catch_up(ekl_solver *solver);
void ekl_solver_moved_on(ekl_solver *solver);

/* In m/s, once the forces are found. The method must have a flow. */
ekl_status ekl_solver_mean_flow(ekl_solver *solver, ekl_vec3 *flow);

/* One of the searches that a public call makes. */
typedef struct {
    double tolerance;
    int64_t max_iterations;
    bool from_rest;
    double begin, end; /* of its share of the call's progress */
} ekl_stage;

ekl_status ekl_solver_search(ekl_solver *solver, ekl_stage stage);

ekl_status ekl_check_tolerance(const ekl_solver *solver, double tolerance);
ekl_status ekl_check_axis(int axis);

/* Gives the warnings that are due and have not been given. Cheap enough for every step. */
void ekl_solver_warn(ekl_solver *solver);

/* Calls the progress callback if the run has ended or `*due` has come, and sets the next time.
 * All ranks call it after each step, and `*due` starts as zero. */
ekl_status ekl_solver_report(ekl_solver *solver, double fraction, double *due);

#endif
