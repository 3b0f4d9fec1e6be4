#include "solver/solver.h"

#include "core/timer.h"

static const double REPORT_INTERVAL = 0.1; /* s */
static const double MOST_STEPS = 1e18;

ekl_status ekl_solver_report(const ekl_solver *solver, double fraction, double *due) {
    if (!solver->progress)
        return EKL_OK;
    if (fraction < 1 && ekl_now() < *due)
        return EKL_OK;
    const bool cancels = solver->progress(fraction, solver->progress_context) != 0;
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

ekl_status ekl_solver_step(ekl_solver *solver, int64_t steps) {
    EKL_REQUIRE(solver);
    if (steps < 0)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "steps is %lld; give zero or more", (long long)steps);
    EKL_TRY(ekl_solver_update(solver));
    return take_steps(solver, steps, false);
}

ekl_status ekl_solver_run(ekl_solver *solver, double duration) {
    EKL_REQUIRE(solver);
    EKL_TRY(ekl_check_value("duration", duration, "s", EKL_NON_NEGATIVE));
    EKL_TRY(ekl_solver_update(solver));
    const double steps = duration > 0 ? fmax(round(duration / solver->sim.units.time), 1) : 0;
    if (steps > MOST_STEPS)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "a duration of %g s is %g steps of %g s; give a shorter one", duration,
                        steps, solver->sim.units.time);
    return take_steps(solver, (int64_t)steps, true);
}
