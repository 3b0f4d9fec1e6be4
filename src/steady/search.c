/* Repeats the iteration, and watches its progress. */
#include "steady/search.h"

#include "steady/iteration.h"

enum {
    /* Iterations without a halving of the residual, before the solutes move with more caution; and
     * before the search ends, with as many again as the box is long. */
    BOLD_ITERATIONS = 12,
    PATIENCE = 200,
    MOST_BLOW_UPS = 6
};

static const double TOP_CAUTION = 4096;

typedef struct {
    double last_distance; /* as Anderson's method estimated it */
    double best_residual;
    int64_t best_at, bold_since;
    double overshoot; /* since then: the sum of ln(change / step) */
    int blow_ups;
} history;

static ekl_status recover(ekl_iteration *job, history *past) {
    past->best_residual = INFINITY;
    EKL_TRY(ekl_iteration_restart(job));
    if (++past->blow_ups < MOST_BLOW_UPS)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                    "no steady state was found: the search blew up %d times; "
                    "weaken the driving, use a finer spacing, or run for a duration instead",
                    past->blow_ups);
}

static ekl_status give_up(const ekl_iteration *job, const char *remedy) {
    return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                    "no steady state within %g after %lld iterations, with a residual of %.3g; %s",
                    job->request->tolerance, (long long)job->convergence->iterations,
                    job->convergence->residual, remedy);
}

/* One estimate can be low by chance, so the residual is the larger of two in a row. */
static void record(ekl_iteration *job, history *past, ekl_mixing mixing) {
    ekl_convergence *convergence = job->convergence;
    convergence->residual = fmax(mixing.distance, past->last_distance);
    past->last_distance = mixing.distance;
    job->fraction = fmax(job->fraction, log(convergence->residual) / log(job->request->tolerance));
    if (mixing.step > 0)
        past->overshoot += log(mixing.change / mixing.step);
    if (convergence->residual < past->best_residual / 2) {
        past->best_residual = convergence->residual;
        past->best_at = past->bold_since = convergence->iterations;
        past->overshoot = 0;
    }
}

/* Where the solutes and the flow push each other hard, their moves overshoot, and Anderson's method
 * keeps taking them back. A search that is merely slow has its moves lengthened instead. */
static bool is_too_bold(const ekl_iteration *job, history *past) {
    if (!ekl_has_solutes(job) || job->convergence->iterations < past->bold_since + BOLD_ITERATIONS)
        return false;
    const bool overshoots = past->overshoot >= 0;
    past->bold_since = job->convergence->iterations;
    past->overshoot = 0;
    return overshoots && job->ions.caution < TOP_CAUTION;
}

static ekl_status go_on(ekl_iteration *job, history *past, bool has_correction) {
    const int64_t done = job->convergence->iterations, most = job->request->max_iterations;
    const int64_t patience = PATIENCE + llround(ekl_longest_side(&job->sim->grid));
    if (done == most)
        return give_up(job, "allow more iterations");
    if (most == 0 && done > past->best_at + patience)
        return give_up(job, "that has stopped falling, so the flow may be unsteady or the "
                            "tolerance below round-off; give max_iterations to go on");
    if (has_correction)
        EKL_TRY(ekl_iteration_correct(job));
    if (is_too_bold(job, past)) {
        job->ions.caution *= 2;
        ekl_anderson_forget(&job->mixer);
    }
    return EKL_OK;
}

static ekl_status converge(ekl_iteration *job, history *past) {
    while (true) {
        ekl_mixing mixing = {.distance = INFINITY};
        job->convergence->iterations++;
        const ekl_status status = ekl_iteration_rally(job, ekl_iterate(job, &mixing));
        const bool blew_up = status == EKL_ERROR_UNSTABLE || status == EKL_ERROR_CONVERGENCE;
        if (blew_up)
            mixing = (ekl_mixing){.distance = INFINITY};
        EKL_TRY(blew_up ? recover(job, past) : status);
        record(job, past, mixing);
        if (job->convergence->residual <= job->request->tolerance)
            return EKL_OK;
        EKL_TRY(go_on(job, past, isfinite(mixing.distance)));
    }
}

/* A steady flow does depend a little on the time step, at open faces and through its inertia. So
 * the search ends at the step that is to follow, where one iteration usually confirms it. */
static ekl_status find(ekl_iteration *job, double own_time_step) {
    const ekl_simulation *sim = job->sim;
    history past = {.last_distance = INFINITY, .best_residual = INFINITY};
    EKL_TRY(ekl_iteration_start(job));
    EKL_TRY(converge(job, &past));
    const double time_step = job->request->choose_time_step(own_time_step, job->request->context);
    const double ratio = time_step / sim->units.time;
    if (ratio == 1 || sim->flow.top_speed * ratio > EKL_STEADY_TOP_SPEED ||
        job->convergence->iterations == job->request->max_iterations)
        return EKL_OK;
    job->flow.best_time_step = job->ions.time_step = time_step;
    job->shortest_time_step = fmin(job->shortest_time_step, time_step / 10);
    past.best_residual = INFINITY;
    EKL_TRY(ekl_iteration_find_forces(job));
    EKL_TRY(ekl_iteration_set_pace(job, time_step));
    return converge(job, &past);
}

static ekl_status run(ekl_iteration *job) {
    ekl_simulation *sim = job->sim;
    const double time_step = sim->units.time;
    EKL_TRY(ekl_iteration_prepare(job));
    EKL_AGREE(sim->grid.comm);
    EKL_TRY(ekl_iteration_check_regions(job));
    const ekl_status status = ekl_iteration_rally(job, find(job, time_step));
    const ekl_status finished = ekl_iteration_finish(job, time_step);
    return finished == EKL_OK ? status : finished;
}

ekl_status ekl_steady_search(ekl_simulation *sim, const ekl_steady_request *request,
                             ekl_convergence *convergence) {
    ekl_iteration job = {.sim = sim, .request = request, .convergence = convergence};
    *convergence = (ekl_convergence){.residual = INFINITY};
    sim->holds_particles = true;
    const ekl_status status = run(&job);
    sim->holds_particles = false;
    ekl_iteration_free(&job);
    return status;
}
