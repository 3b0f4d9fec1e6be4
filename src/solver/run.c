#include "solver/solver.h"

#include "core/timer.h"

static const double REPORT_INTERVAL = 0.1, LOOK_INTERVAL = 0.025; /* s */
static const double MOST_STEPS = 1e18;

/* Returns whether a report is due on any rank, and plans the next look from the slowest rank's
 * speed. If no rank has a callback, none is ever due again. */
static bool look_at_clocks(ekl_solver *solver, bool has_ended, double *due) {
    ekl_comm *comm = ekl_solver_comm(solver);
    ekl_pace *pace = &solver->pace;
    const double now = ekl_now();
    double most[] = {solver->progress != NULL, has_ended || now >= *due, now - pace->last_look};
    ekl_comm_reduce(comm, NULL, 0, most, 3);
    const double factor = fmin(LOOK_INTERVAL / most[2], 2);
    const double stride = comm && *due > 0 ? fmax(floor(factor * pace->stride), 1) : 1;
    *pace = (ekl_pace){stride, stride, now};
    if (most[0] == 0)
        *due = INFINITY;
    return most[0] > 0 && most[1] > 0;
}

/* Returns whether the callback of any rank cancels the run. */
static bool call_back(ekl_solver *solver, double fraction) {
    ekl_comm *comm = ekl_solver_comm(solver);
    const bool was_entered = ekl_comm_pause(comm);
    const bool cancels = solver->progress && solver->progress(fraction, solver->progress_context);
    ekl_comm_resume(comm, was_entered);
    solver->pace.last_look = ekl_now();
    return ekl_comm_any(comm, cancels);
}

ekl_status ekl_solver_report(ekl_solver *solver, double fraction, double *due) {
    if (isinf(*due) || (fraction < 1 && *due > 0 && --solver->pace.steps_left > 0))
        return EKL_OK;
    const bool is_due = look_at_clocks(solver, fraction >= 1, due);
    EKL_TRY(ekl_comm_failure(ekl_solver_comm(solver)));
    if (!is_due)
        return EKL_OK;
    (void)ekl_solver_publish(solver, EKL_OK);
    const bool cancels = call_back(solver, fraction);
    *due = ekl_now() + REPORT_INTERVAL;
    if (!cancels || fraction >= 1)
        return EKL_OK;
    return EKL_FAIL(EKL_CANCELLED, "the progress callback stopped the run at %g s, after step %lld",
                    ekl_time_of(&solver->sim), (long long)solver->sim.clock.step);
}

/* If the run is for a duration, a new time step changes the number of steps that are left. */
static ekl_status take_steps(ekl_solver *solver, int64_t steps, bool keeps_duration) {
    double due = 0;
    for (int64_t done = 1; done <= steps; done++) {
        const double time_step = solver->sim.units.time;
        EKL_TRY(ekl_solver_advance(solver));
        const double stretch = time_step / solver->sim.units.time;
        if (keeps_duration && stretch != 1)
            steps = done + llround(fmin((double)(steps - done) * stretch, MOST_STEPS));
        EKL_TRY(ekl_solver_report(solver, (double)done / (double)steps, &due));
    }
    return EKL_OK;
}

ekl_status ekl_solver_align_clocks(ekl_solver *solver, ekl_status status) {
    if (status == EKL_ERROR_MEMORY)
        solver->sim.clock.step =
            (int64_t)ekl_comm_max(ekl_solver_comm(solver), (double)solver->sim.clock.step);
    return status;
}

static ekl_status run_steps(ekl_solver *solver, int64_t steps) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), run_steps(solver, steps));
    if (steps < 0)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "steps is %lld; give zero or more", (long long)steps);
    EKL_CHECK_SAME(solver, "steps", steps);
    EKL_TRY(ekl_solver_update(solver));
    return ekl_solver_publish(solver, take_steps(solver, steps, false));
}

ekl_status ekl_solver_step(ekl_solver *solver, int64_t steps) {
    EKL_REQUIRE(solver);
    return ekl_solver_align_clocks(solver, run_steps(solver, steps));
}

static ekl_status run_for(ekl_solver *solver, double duration) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), run_for(solver, duration));
    EKL_TRY(ekl_check_value("duration", duration, "s", EKL_NON_NEGATIVE));
    EKL_CHECK_SAME(solver, "the duration", duration);
    EKL_TRY(ekl_solver_update(solver));
    const double steps = duration > 0 ? fmax(round(duration / solver->sim.units.time), 1) : 0;
    if (steps > MOST_STEPS)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "a duration of %g s is %g steps of %g s; give a shorter one", duration,
                        steps, solver->sim.units.time);
    return ekl_solver_publish(solver, take_steps(solver, (int64_t)steps, true));
}

ekl_status ekl_solver_run(ekl_solver *solver, double duration) {
    EKL_REQUIRE(solver);
    return ekl_solver_align_clocks(solver, run_for(solver, duration));
}
