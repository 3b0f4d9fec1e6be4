#include "steady/iteration.h"

#include "coupling/forces.h"
#include "coupling/ions.h"
#include "coupling/reservoirs.h"
#include "coupling/suspension.h"

enum { DEPTH = 5 };

/* In lattice units. A flow that needs less, and far less than steps have, has run away. */
static const double LEAST_VISCOSITY = 1e-3;

/* Of the flow that the responding solutes would drive if all their force were tangential. */
static const double NEGLIGIBLE = 1e-5;

/* Shares of the solutes that respond: none to speak of, and what is assumed if nothing tells. */
static const double AT_REST = 1e-9, UNKNOWN_SHARE = 1e-3;

/* Of what is left of the solutes' forces by round-off, over their osmotic pressure. */
static const double NOISE = 1e-12;

ekl_status ekl_iteration_prepare(ekl_iteration *job) {
    ekl_simulation *sim = job->sim;
    const size_t for_solutes = ekl_has_solutes(job) ? sim->ions.solutes.count + 2 : 0;
    const double bytes = (double)(EKL_FLOW_KINDS - 1 + for_solutes) * 8 * (DEPTH + 2);
    EKL_TRY(ekl_check_memory(ekl_simulation_bytes(sim) + bytes * (double)sim->grid.length,
                             "a steady state on this grid"));
    job->scales = ekl_scales_of(sim);
    job->mixer = (ekl_anderson){.grid = &sim->grid, .depth = DEPTH};
    EKL_ALLOCATE(job->kinds, EKL_FLOW_KINDS + for_solutes, "the steady solver");
    job->kind_count = EKL_FLOW_KINDS + for_solutes;
    job->flow = (ekl_steady_flow){.sim = sim, .kinds = job->kinds};
    job->ions = (ekl_steady_ions){
        .sim = sim, .kinds = job->kinds + EKL_FLOW_KINDS, .kind_count = for_solutes};
    EKL_TRY(ekl_steady_flow_prepare(&job->flow, &job->mixer));
    if (job->request->from_rest)
        job->flow.drift = ekl_vec(0, 0, 0);
    job->shortest_time_step = sim->units.time * fmin(LEAST_VISCOSITY / sim->flow.viscosity, 0.1);
    return ekl_has_solutes(job) ? ekl_steady_ions_prepare(&job->ions, &job->mixer) : EKL_OK;
}

void ekl_iteration_free(ekl_iteration *job) {
    ekl_steady_ions_free(&job->ions);
    for (size_t i = 0; i < job->kind_count; i++)
        ekl_unknowns_free(&job->kinds[i]);
    ekl_free(job->kinds);
}

ekl_status ekl_iteration_rally(const ekl_iteration *job, ekl_status status) {
    ekl_comm *comm = job->sim->grid.comm;
    const ekl_status agreed = ekl_comm_leave(comm, status);
    (void)ekl_comm_enter(comm);
    return agreed;
}

/* ---- What changes are measured against ---- */

static bool is_chemically_driven(const ekl_lattice *lattice) {
    bool driven = ekl_any_flux(lattice);
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        for (int other = 0; other < face; other++)
            driven |= ekl_reservoirs_differ(lattice, face, other);
    return driven;
}

/* Weak driving moves only a share of the solutes, and currents and flows follow from that share. It
 * is about the voltage over kT / e, and the Peclet number. */
static double responding_share(const ekl_iteration *job) {
    const ekl_simulation *sim = job->sim;
    const double side = sim->units.length * ekl_longest_side(&sim->grid);
    const double voltage = ekl_top_applied_field(sim) * side + ekl_top_voltage(sim->lattice, true);
    double share = voltage / ekl_thermal_voltage(sim->lattice) +
                   job->flow.speed * side / job->scales.fastest_diffusivity;
    if (share < AT_REST || is_chemically_driven(sim->lattice))
        share += UNKNOWN_SHARE;
    return fmin(fmax(share, 10 * NOISE / job->request->tolerance), 1);
}

/* A fluid at rest is measured against what round-off, or a negligible force of the solutes, would
 * make of it. Their pressure acts over the Debye length, or over a cell if nothing screens it. */
static void measure(ekl_iteration *job) {
    const ekl_simulation *sim = job->sim;
    const double stillness = NOISE * ekl_unit_velocity(sim->units);
    if (!ekl_has_solutes(job)) {
        ekl_steady_flow_compare(&job->flow, stillness, 0);
        return;
    }
    const double h = sim->units.length, side = h * ekl_longest_side(&sim->grid),
                 share = responding_share(job);
    const double screening = job->scales.screening + 1 / (side * side);
    const double reach = job->scales.screening > 0 ? 1 / (screening * side) : 0;
    const double noise = NOISE / job->request->tolerance, pressure = job->scales.osmotic_pressure;
    const double stirring = pressure * (NEGLIGIBLE * share * reach + noise * h);
    ekl_steady_flow_compare(&job->flow, stillness + stirring / sim->lattice->solvent.viscosity,
                            pressure * share);
    ekl_steady_ions_measure(&job->ions, share / job->ions.caution);
}

/* ---- One iteration ---- */

ekl_status ekl_iteration_find_forces(const ekl_iteration *job) {
    if (!ekl_has_solutes(job))
        return job->request->find_forces(job->request->context);
    ekl_suspension_read(job->sim);
    ekl_ions_diffuse(job->sim);
    ekl_forces_on_bodies(job->sim);
    return EKL_OK;
}

ekl_status ekl_iteration_set_pace(ekl_iteration *job, double time_step) {
    ekl_steady_flow_set_pace(&job->flow, time_step);
    ekl_anderson_forget(&job->mixer);
    return ekl_iteration_find_forces(job);
}

/* Replaces the potential's move by the density less itself. */
static void compress_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_iteration *job = context;
    const ekl_fluid *fluid = &job->sim->flow.fluid;
    double *compression = ekl_potential_move(&job->ions)->values;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        compression[i] =
            ekl_is_fluid(fluid, i) ? ekl_fluid_moments(fluid, i).density - compression[i] : 0;
}

/* A step that shows the solutes the fluid's velocity and compression. */
static ekl_status reveal_flow(const ekl_iteration *job) {
    ekl_clear(ekl_potential_move(&job->ions)->values);
    ekl_sweep_block(&job->sim->grid, compress_row, job);
    EKL_TRY(ekl_steady_flow_step(job->sim, false));
    ekl_sweep_block(&job->sim->grid, compress_row, job);
    return EKL_OK;
}

/* A burst ends early if the fluid turns out too fast for its time step. */
static ekl_status run_burst(ekl_iteration *job, bool *is_whole) {
    ekl_simulation *sim = job->sim;
    for (int step = 1; step <= job->flow.burst; step++) {
        EKL_TRY(job->request->report(job->fraction, job->request->context));
        const double pace = ekl_steady_flow_pace(&job->flow, sim->flow.top_speed);
        if (pace < job->shortest_time_step)
            return EKL_FAIL(EKL_ERROR_UNSTABLE, "the flow has run away");
        if (step > 1 && pace < sim->units.time)
            return ekl_iteration_set_pace(job, pace);
        job->convergence->fluid_steps++;
        EKL_TRY(step == job->flow.burst && ekl_has_solutes(job) ? reveal_flow(job)
                                                                : ekl_steady_flow_step(sim, true));
    }
    *is_whole = true;
    return EKL_OK;
}

/* The fluid's pressure leaves out the osmotic one, so it falls where the solutes gather. To wait
 * for it to find that out would make sound. */
static void relieve_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_iteration *job = context;
    const ekl_simulation *sim = job->sim;
    const double factor = -3 * ekl_force_per_gradient(sim);
    (void)tally;
    for (int q = 0; q < EKL_Q; q++) {
        const double share = factor * ekl_weight(q);
        for (int64_t i = row.first; i < row.first + row.count; i++)
            ekl_add_to_real(sim->flow.fluid.population[q], i, share * sim->scratch[i]);
    }
}

static ekl_status relax_solutes(ekl_iteration *job) {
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

ekl_status ekl_iterate(ekl_iteration *job, ekl_mixing *mixing) {
    bool is_whole = false;
    ekl_steady_flow_remember(&job->flow);
    EKL_TRY(run_burst(job, &is_whole));
    if (!is_whole)
        return EKL_OK;
    if (ekl_has_solutes(job))
        EKL_TRY(relax_solutes(job));
    measure(job);
    *mixing = ekl_anderson_mix(&job->mixer, job->kinds, job->kind_count);
    return isfinite(mixing->distance)
               ? EKL_OK
               : EKL_FAIL(EKL_ERROR_UNSTABLE, "the state is no longer finite");
}

ekl_status ekl_iteration_correct(ekl_iteration *job) {
    ekl_steady_flow_correct(&job->flow);
    if (ekl_has_solutes(job)) {
        ekl_steady_ions_correct(&job->ions);
        EKL_TRY(ekl_iteration_find_forces(job));
    }
    const double pace = ekl_steady_flow_pace(&job->flow, job->sim->flow.top_speed);
    return pace > 1.5 * job->sim->units.time ? ekl_iteration_set_pace(job, pace) : EKL_OK;
}
