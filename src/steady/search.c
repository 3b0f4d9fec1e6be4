#include "steady/search.h"

#include "coupling/forces.h"
#include "coupling/ions.h"
#include "coupling/reservoirs.h"
#include "coupling/scales.h"
#include "coupling/suspension.h"
#include "grid/comm.h"
#include "steady/flow.h"
#include "steady/ions.h"

enum {
    DEPTH = 5,
    /* Iterations without a halving of the residual, before the solutes move with more caution; and
     * before the search ends, with as many again as the box is long. */
    BOLD_ITERATIONS = 12,
    PATIENCE = 200,
    MOST_BLOW_UPS = 6
};

static const double TOP_CAUTION = 4096;

/* In lattice units. A flow that needs less, and far less than steps have, has run away. */
static const double LEAST_VISCOSITY = 1e-3;

/* Of the flow that the responding solutes would drive if all their force were tangential. */
static const double NEGLIGIBLE = 1e-5;

/* Shares of the solutes that respond: none to speak of, and what is assumed if nothing tells. */
static const double AT_REST = 1e-9, UNKNOWN_SHARE = 1e-3;

/* Of what is left of the solutes' forces by round-off, over their osmotic pressure. */
static const double NOISE = 1e-12;

/* Of the Poisson-Boltzmann equation, in kT, at the start and at the end. What is left of it at the
 * end is a charge that nothing screens, once the potential is solved for again. */
static const double FIRST_TOLERANCE = 1e-9, LAST_TOLERANCE = 1e-13;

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
    int blow_ups;

    double fraction;      /* of the search that is done */
    double last_distance; /* as Anderson's method estimated it */
    double best_residual;
    int64_t best_at, bold_since;
    double overshoot; /* since then: the sum of ln(change / step) */
} search;

static bool has_solutes(const search *job) {
    return job->sim->ions.solutes.count > 0;
}

/* Gives every rank the same status. They can work together again even if that is a failure. */
static ekl_status rally(const search *job, ekl_status status) {
    ekl_comm *comm = job->sim->grid.comm;
    const ekl_status agreed = ekl_comm_leave(comm, status);
    (void)ekl_comm_enter(comm);
    return agreed;
}

/* ---- What changes are measured against ---- */

static double longest_side(const ekl_simulation *sim) {
    const int64_t *n = sim->grid.shape;
    return sim->units.length * fmax((double)n[0], fmax((double)n[1], (double)n[2]));
}

static bool is_chemically_driven(const ekl_lattice *lattice) {
    bool driven = ekl_any_flux(lattice);
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        for (int other = 0; other < face; other++)
            driven |= ekl_reservoirs_differ(lattice, face, other);
    return driven;
}

/* Weak driving moves only a share of the solutes, and currents and flows follow from that share. It
 * is about the voltage over kT / e, and the Peclet number. */
static double responding_share(const search *job) {
    const ekl_simulation *sim = job->sim;
    const double side = longest_side(sim);
    const double voltage = ekl_top_applied_field(sim) * side + ekl_top_voltage(sim->lattice, true);
    double share = voltage / ekl_thermal_voltage(sim->lattice) +
                   job->flow.speed * side / job->scales.fastest_diffusivity;
    if (share < AT_REST || is_chemically_driven(sim->lattice))
        share += UNKNOWN_SHARE;
    return fmin(fmax(share, 10 * NOISE / job->request->tolerance), 1);
}

/* A fluid at rest is measured against what round-off, or a negligible force of the solutes, would
 * make of it. Their pressure acts over the Debye length, or over a cell if nothing screens it. */
static void measure(search *job) {
    const ekl_simulation *sim = job->sim;
    const double stillness = NOISE * ekl_unit_velocity(sim->units);
    if (!has_solutes(job)) {
        ekl_steady_flow_compare(&job->flow, stillness, 0);
        return;
    }
    const double h = sim->units.length, side = longest_side(sim), share = responding_share(job);
    const double screening = job->scales.screening + 1 / (side * side);
    const double reach = job->scales.screening > 0 ? 1 / (screening * side) : 0;
    const double noise = NOISE / job->request->tolerance, pressure = job->scales.osmotic_pressure;
    const double stirring = pressure * (NEGLIGIBLE * share * reach + noise * h);
    ekl_steady_flow_compare(&job->flow, stillness + stirring / sim->lattice->solvent.viscosity,
                            pressure * share);
    ekl_steady_ions_measure(&job->ions, share / job->ions.caution);
}

/* ---- One iteration ---- */

static ekl_status find_forces(const search *job) {
    if (!has_solutes(job))
        return job->request->find_forces(job->request->context);
    ekl_suspension_read(job->sim);
    ekl_ions_diffuse(job->sim);
    ekl_forces_on_bodies(job->sim);
    return EKL_OK;
}

static ekl_status set_pace(search *job, double time_step) {
    ekl_steady_flow_set_pace(&job->flow, time_step);
    ekl_anderson_forget(&job->mixer);
    return find_forces(job);
}

/* Replaces the potential's move by the density less itself. */
static void compress_row(const void *context, ekl_row row, ekl_tally *tally) {
    const search *job = context;
    const ekl_fluid *fluid = &job->sim->flow.fluid;
    double *compression = ekl_potential_move(&job->ions)->values;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        compression[i] =
            ekl_is_fluid(fluid, i) ? ekl_fluid_moments(fluid, i).density - compression[i] : 0;
}

/* A step that shows the solutes the fluid's velocity and compression. */
static ekl_status reveal_flow(const search *job) {
    ekl_clear(ekl_potential_move(&job->ions)->values);
    ekl_sweep_block(&job->sim->grid, compress_row, job);
    EKL_TRY(ekl_steady_flow_step(job->sim, false));
    ekl_sweep_block(&job->sim->grid, compress_row, job);
    return EKL_OK;
}

/* A burst ends early if the fluid turns out too fast for its time step. */
static ekl_status run_burst(search *job, bool *is_whole) {
    ekl_simulation *sim = job->sim;
    for (int step = 1; step <= job->flow.burst; step++) {
        EKL_TRY(job->request->report(job->fraction, job->request->context));
        const double pace = ekl_steady_flow_pace(&job->flow, sim->flow.top_speed);
        if (pace < job->shortest_time_step)
            return EKL_FAIL(EKL_ERROR_UNSTABLE, "the flow has run away");
        if (step > 1 && pace < sim->units.time)
            return set_pace(job, pace);
        job->convergence->fluid_steps++;
        EKL_TRY(step == job->flow.burst && has_solutes(job) ? reveal_flow(job)
                                                            : ekl_steady_flow_step(sim, true));
    }
    *is_whole = true;
    return EKL_OK;
}

/* The fluid's pressure leaves out the osmotic one, so it falls where the solutes gather. To wait
 * for it to find that out would make sound. */
static void relieve_row(const void *context, ekl_row row, ekl_tally *tally) {
    const search *job = context;
    const ekl_simulation *sim = job->sim;
    const double factor = -3 * ekl_force_per_gradient(sim);
    (void)tally;
    for (int q = 0; q < EKL_Q; q++) {
        const double share = factor * ekl_weight(q);
        for (int64_t i = row.first; i < row.first + row.count; i++)
            sim->flow.fluid.population[q][i] += share * sim->scratch[i];
    }
}

static ekl_status relax_solutes(search *job) {
    const ekl_steady_ions *ions = &job->ions;
    double reach;
    EKL_TRY(ekl_transport_find_residuals(ions));
    EKL_TRY(ekl_transport_relax(ions));
    ekl_screening_keep_amounts(ions);
    EKL_TRY(ekl_screening_relax(ions, &reach));
    if (!ekl_steady_ions_move(ions, reach, true))
        ekl_anderson_forget(&job->mixer);
    ekl_sweep_block(&job->sim->grid, relieve_row, job);
    return EKL_OK;
}

/* Leaves a correction to be made, unless the distance is infinite. */
static ekl_status iterate(search *job, ekl_mixing *mixing) {
    bool is_whole = false;
    ekl_steady_flow_remember(&job->flow);
    EKL_TRY(run_burst(job, &is_whole));
    if (!is_whole)
        return EKL_OK;
    if (has_solutes(job))
        EKL_TRY(relax_solutes(job));
    measure(job);
    *mixing = ekl_anderson_mix(&job->mixer, job->kinds, job->kind_count);
    return isfinite(mixing->distance)
               ? EKL_OK
               : EKL_FAIL(EKL_ERROR_UNSTABLE, "the state is no longer finite");
}

static ekl_status correct(search *job) {
    ekl_steady_flow_correct(&job->flow);
    if (has_solutes(job)) {
        ekl_steady_ions_correct(&job->ions);
        EKL_TRY(find_forces(job));
    }
    const double pace = ekl_steady_flow_pace(&job->flow, job->sim->flow.top_speed);
    return pace > 1.5 * job->sim->units.time ? set_pace(job, pace) : EKL_OK;
}

/* ---- Starting ---- */

static ekl_status start_afresh(search *job) {
    ekl_steady_flow_calm(&job->flow);
    ekl_anderson_forget(&job->mixer);
    if (has_solutes(job)) {
        EKL_TRY(ekl_equilibrium_start(&job->ions));
        EKL_TRY(ekl_equilibrium_settle(&job->ions, &job->mixer, FIRST_TOLERANCE));
    }
    return find_forces(job);
}

/* The solutes' residuals, were the fluid at rest. It fails if a surface finds nothing to take up.
 */
static ekl_status find_residuals_at_rest(const search *job) {
    EKL_EACH_AXIS (axis)
        ekl_clear(job->sim->ions.solutes.flow[axis]);
    ekl_clear(ekl_potential_move(&job->ions)->values);
    return rally(job, ekl_transport_find_residuals(&job->ions));
}

/* It changes nothing. */
static ekl_status check_sealed_regions(const search *job) {
    if (!has_solutes(job) || !ekl_any_flux(job->sim->lattice))
        return EKL_OK;
    if (find_residuals_at_rest(job) == EKL_OK)
        EKL_TRY(ekl_transport_check_balance(&job->ions));
    return find_forces(job);
}

/* Finds the reach of a first move, unless there can be none. */
static ekl_status probe(const search *job, double *reach) {
    if (find_residuals_at_rest(job) != EKL_OK)
        return EKL_OK;
    EKL_TRY(ekl_transport_relax(&job->ions));
    return ekl_screening_relax(&job->ions, reach);
}

/* A state that is within one move of steady is a better start than equilibrium. */
static ekl_status start(search *job) {
    ekl_simulation *sim = job->sim;
    const double top_speed = ekl_top_speed(sim) / ekl_unit_velocity(sim->units);
    EKL_TRY(set_pace(job, ekl_steady_flow_pace(&job->flow, top_speed)));
    if (!has_solutes(job))
        return job->request->from_rest ? start_afresh(job) : EKL_OK;
    double reach = INFINITY;
    if (sim->flow.is_disturbed && !job->request->from_rest)
        EKL_TRY(probe(job, &reach));
    if (reach <= EKL_STEADY_STRIDE)
        return find_forces(job);
    EKL_TRY(start_afresh(job));
    return check_sealed_regions(job);
}

/* From forces that were too strong for the time step, or moves that were far too bold. */
static ekl_status recover(search *job) {
    ekl_simulation *sim = job->sim;
    ekl_steady_flow_calm(&job->flow);
    job->flow.best_time_step /= 2;
    job->ions.caution *= 8;
    job->flow.peak_speed = 0;
    job->best_residual = INFINITY;
    const double top_speed = ekl_top_speed(sim) / ekl_unit_velocity(sim->units);
    ekl_steady_flow_set_pace(&job->flow, ekl_steady_flow_pace(&job->flow, top_speed));
    EKL_TRY(start_afresh(job));
    if (++job->blow_ups < MOST_BLOW_UPS)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                    "no steady state was found: the search blew up %d times; "
                    "weaken the driving, use a finer spacing, or run for a duration instead",
                    job->blow_ups);
}

/* ---- The whole ---- */

static ekl_status give_up(const search *job, const char *remedy) {
    return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                    "no steady state within %g after %lld iterations, with a residual of %.3g; %s",
                    job->request->tolerance, (long long)job->convergence->iterations,
                    job->convergence->residual, remedy);
}

/* One estimate can be low by chance, so the residual is the larger of two in a row. */
static void record(search *job, ekl_mixing mixing) {
    ekl_convergence *convergence = job->convergence;
    convergence->residual = fmax(mixing.distance, job->last_distance);
    job->last_distance = mixing.distance;
    job->fraction = fmax(job->fraction, log(convergence->residual) / log(job->request->tolerance));
    if (mixing.step > 0)
        job->overshoot += log(mixing.change / mixing.step);
    if (convergence->residual < job->best_residual / 2) {
        job->best_residual = convergence->residual;
        job->best_at = job->bold_since = convergence->iterations;
        job->overshoot = 0;
    }
}

/* Where the solutes and the flow push each other hard, their moves overshoot, and Anderson's method
 * keeps taking them back. A search that is merely slow has its moves lengthened instead. */
static bool is_too_bold(search *job) {
    if (!has_solutes(job) || job->convergence->iterations < job->bold_since + BOLD_ITERATIONS)
        return false;
    const bool overshoots = job->overshoot >= 0;
    job->bold_since = job->convergence->iterations;
    job->overshoot = 0;
    return overshoots && job->ions.caution < TOP_CAUTION;
}

static ekl_status go_on(search *job, bool has_correction) {
    const int64_t done = job->convergence->iterations, most = job->request->max_iterations;
    const int64_t patience = PATIENCE + llround(longest_side(job->sim) / job->sim->units.length);
    if (done == most)
        return give_up(job, "allow more iterations");
    if (most == 0 && done > job->best_at + patience)
        return give_up(job, "that has stopped falling, so the flow may be unsteady or the "
                            "tolerance below round-off; give max_iterations to go on");
    if (has_correction)
        EKL_TRY(correct(job));
    if (is_too_bold(job)) {
        job->ions.caution *= 2;
        ekl_anderson_forget(&job->mixer);
    }
    return EKL_OK;
}

static ekl_status converge(search *job) {
    while (true) {
        ekl_mixing mixing = {.distance = INFINITY};
        job->convergence->iterations++;
        const ekl_status status = rally(job, iterate(job, &mixing));
        const bool blew_up = status == EKL_ERROR_UNSTABLE || status == EKL_ERROR_CONVERGENCE;
        if (blew_up)
            mixing = (ekl_mixing){.distance = INFINITY};
        EKL_TRY(blew_up ? recover(job) : status);
        record(job, mixing);
        if (job->convergence->residual <= job->request->tolerance)
            return EKL_OK;
        EKL_TRY(go_on(job, isfinite(mixing.distance)));
    }
}

/* A steady flow does depend a little on the time step, at open faces and through its inertia. So
 * the search ends at the step that is to follow, where one iteration usually confirms it. */
static ekl_status find(search *job, double own_time_step) {
    const ekl_simulation *sim = job->sim;
    EKL_TRY(start(job));
    EKL_TRY(converge(job));
    const double time_step = job->request->choose_time_step(own_time_step, job->request->context);
    const double ratio = time_step / sim->units.time;
    if (ratio == 1 || sim->flow.top_speed * ratio > EKL_STEADY_TOP_SPEED ||
        job->convergence->iterations == job->request->max_iterations)
        return EKL_OK;
    job->flow.best_time_step = job->ions.time_step = time_step;
    job->shortest_time_step = fmin(job->shortest_time_step, time_step / 10);
    job->best_residual = INFINITY;
    EKL_TRY(find_forces(job));
    EKL_TRY(set_pace(job, time_step));
    return converge(job);
}

/* One step of the fluid puts what the faces and the bodies keep of it into the new units. */
static ekl_status finish(search *job, double time_step) {
    const ekl_steady_request *request = job->request;
    ekl_status status = EKL_OK;
    if (has_solutes(job)) {
        status = ekl_equilibrium_settle(&job->ions, &job->mixer, LAST_TOLERANCE);
        EKL_TRY(find_forces(job));
    }
    EKL_TRY(set_pace(job, request->choose_time_step(time_step, request->context)));
    return status == EKL_OK ? ekl_steady_flow_step(job->sim, true) : status;
}

static ekl_status prepare(search *job) {
    ekl_simulation *sim = job->sim;
    const size_t for_solutes = has_solutes(job) ? sim->ions.solutes.count + 2 : 0;
    const double bytes = (double)(EKL_FLOW_KINDS - 1 + for_solutes) * 8 * (DEPTH + 2);
    EKL_TRY(ekl_check_memory(ekl_simulation_bytes(sim) + bytes * (double)sim->grid.length,
                             "a steady state on this grid"));
    EKL_ALLOCATE(job->kinds, EKL_FLOW_KINDS + for_solutes, "the steady solver");
    job->kind_count = EKL_FLOW_KINDS + for_solutes;
    job->flow = (ekl_steady_flow){.sim = sim, .kinds = job->kinds};
    job->ions = (ekl_steady_ions){
        .sim = sim, .kinds = job->kinds + EKL_FLOW_KINDS, .kind_count = for_solutes};
    EKL_TRY(ekl_steady_flow_prepare(&job->flow, &job->mixer));
    if (job->request->from_rest)
        job->flow.drift = ekl_vec(0, 0, 0);
    job->shortest_time_step = sim->units.time * fmin(LEAST_VISCOSITY / sim->flow.viscosity, 0.1);
    return has_solutes(job) ? ekl_steady_ions_prepare(&job->ions, &job->mixer) : EKL_OK;
}

static ekl_status run(search *job) {
    ekl_simulation *sim = job->sim;
    const double time_step = sim->units.time;
    EKL_TRY(prepare(job));
    EKL_AGREE(sim->grid.comm);
    EKL_TRY(check_sealed_regions(job));
    const ekl_status status = rally(job, find(job, time_step)), finished = finish(job, time_step);
    return finished == EKL_OK ? status : finished;
}

ekl_status ekl_steady_search(ekl_simulation *sim, const ekl_steady_request *request,
                             ekl_convergence *convergence) {
    search job = {.sim = sim,
                  .request = request,
                  .convergence = convergence,
                  .scales = ekl_scales_of(sim),
                  .last_distance = INFINITY,
                  .best_residual = INFINITY,
                  .mixer = {.grid = &sim->grid, .depth = DEPTH}};
    *convergence = (ekl_convergence){.residual = INFINITY};
    sim->holds_particles = true;
    const ekl_status status = run(&job);
    sim->holds_particles = false;
    ekl_steady_ions_free(&job.ions);
    for (size_t i = 0; i < job.kind_count; i++)
        ekl_unknowns_free(&job.kinds[i]);
    ekl_free(job.kinds);
    return status;
}
