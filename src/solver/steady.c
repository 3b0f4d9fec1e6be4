/* The handle's side of steady/search.h. */
#include "solver/solver.h"

#include <ekl/steady.h>

typedef struct {
    ekl_solver *solver;
    ekl_stage stage;
    double due;
} watcher;

/* During the search, a callback that reads the solver must find nothing to bring up to date. */
static ekl_status find_forces(void *context) {
    ekl_solver *solver = ((watcher *)context)->solver;
    const ekl_status status = solver->steps->find_forces(&solver->sim);
    ekl_solver_catch_up(solver);
    return status;
}

static ekl_status report(double fraction, void *context) {
    watcher *watch = context;
    const double span = watch->stage.end - watch->stage.begin;
    return ekl_solver_report(watch->solver, watch->stage.begin + span * fmin(fraction, 0.99),
                             &watch->due);
}

/* The speeds and the charges may be others than the solver chose its step for. */
static double choose_time_step(double before, void *context) {
    ekl_solver *solver = ((watcher *)context)->solver;
    solver->scales = ekl_scales_of(&solver->sim);
    const ekl_step_limits limits = solver->steps->limit_step(&solver->sim, &solver->scales);
    return solver->given_time_step == 0 && before > limits.safe ? limits.accurate : before;
}

ekl_status ekl_solver_search(ekl_solver *solver, ekl_stage stage) {
    EKL_CHECK_SAME(solver, "the tolerance", stage.tolerance);
    EKL_CHECK_SAME(solver, "max_iterations", stage.max_iterations);
    EKL_TRY(ekl_solver_evaluate(solver));
    if (!solver->steps->search)
        EKL_TRY(ekl_check_steady_state_exists(&solver->sim, stage.tolerance));
    watcher watch = {solver, stage, 0};
    const ekl_steady_request request = {stage.tolerance, stage.max_iterations, stage.from_rest,
                                        find_forces,     choose_time_step,     report,
                                        &watch};
    const ekl_status status = (solver->steps->search ? solver->steps->search : ekl_steady_search)(
        &solver->sim, &request, &solver->convergence);
    ekl_solver_moved_on(solver);
    EKL_TRY(status);
    EKL_TRY(ekl_solver_evaluate(solver));
    return ekl_solver_report(solver, stage.end, &watch.due);
}

/* Floats stop changing short of the steady state, which would pass for any tolerance. */
ekl_status ekl_check_tolerance(const ekl_solver *solver, double tolerance) {
    const double finest_for_floats = 1e-6;
    if (!(tolerance > 0 && tolerance < 1))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "tolerance is %g; give a number between 0 and 1",
                        tolerance);
    if (solver->sim.flow.fluid.storage.is_single && tolerance < finest_for_floats)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "tolerance is %g, too fine for single precision; give at least %g, or use "
                        "double precision",
                        tolerance, finest_for_floats);
    return EKL_OK;
}

ekl_status ekl_solver_run_to_steady_state(ekl_solver *solver, double tolerance,
                                          int64_t max_iterations) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_STEADY_STATE, "steady state"));
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_run_to_steady_state(solver, tolerance, max_iterations));
    EKL_TRY(ekl_check_tolerance(solver, tolerance));
    if (max_iterations < 0)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "max_iterations is %lld; give zero or more",
                        (long long)max_iterations);
    return ekl_solver_search(solver, (ekl_stage){tolerance, max_iterations, false, 0, 1});
}

ekl_status ekl_solver_get_convergence(const ekl_solver *solver, int64_t *iterations,
                                      int64_t *fluid_steps, double *residual) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_STEADY_STATE, "steady state"));
    EKL_REQUIRE(iterations);
    EKL_REQUIRE(fluid_steps);
    EKL_REQUIRE(residual);
    *iterations = solver->convergence.iterations;
    *fluid_steps = solver->convergence.fluid_steps;
    *residual = solver->convergence.iterations ? solver->convergence.residual : INFINITY;
    return EKL_OK;
}
