/* The states with which a search begins and ends. */
#include "steady/iteration.h"

/* Of the Poisson-Boltzmann equation, in kT, at the start and at the end. What is left of it at the
 * end is a charge that nothing screens, once the potential is solved for again. */
static const double FIRST_TOLERANCE = 1e-9, LAST_TOLERANCE = 1e-13;

/* In s: for the speeds that are known before the fluid has made a step. */
static double first_pace(const ekl_iteration *job) {
    return ekl_steady_flow_pace(&job->flow,
                                ekl_top_speed(job->sim) / ekl_unit_velocity(job->sim->units));
}

static ekl_status start_afresh(ekl_iteration *job) {
    ekl_steady_flow_calm(&job->flow);
    ekl_anderson_forget(&job->mixer);
    if (ekl_has_solutes(job)) {
        EKL_TRY(ekl_equilibrium_start(&job->ions));
        EKL_TRY(ekl_equilibrium_settle(&job->ions, &job->mixer, FIRST_TOLERANCE));
    }
    return ekl_iteration_find_forces(job);
}

/* The solutes' residuals, were the fluid at rest. It fails if a surface finds nothing to take up.
 */
static ekl_status find_residuals_at_rest(const ekl_iteration *job) {
    EKL_EACH_AXIS (axis)
        ekl_clear(job->sim->ions.solutes.flow[axis]);
    ekl_clear(ekl_potential_move(&job->ions)->values);
    return ekl_iteration_rally(job, ekl_transport_find_residuals(&job->ions));
}

ekl_status ekl_iteration_check_regions(const ekl_iteration *job) {
    if (!ekl_has_solutes(job) || !ekl_any_flux(job->sim->lattice))
        return EKL_OK;
    if (find_residuals_at_rest(job) == EKL_OK)
        EKL_TRY(ekl_transport_check_balance(&job->ions));
    return ekl_iteration_find_forces(job);
}

/* Finds the reach of a first move, unless there can be none. */
static ekl_status probe(const ekl_iteration *job, double *reach) {
    if (find_residuals_at_rest(job) != EKL_OK)
        return EKL_OK;
    EKL_TRY(ekl_transport_relax(&job->ions));
    return ekl_screening_relax(&job->ions, reach);
}

ekl_status ekl_iteration_start(ekl_iteration *job) {
    ekl_simulation *sim = job->sim;
    EKL_TRY(ekl_iteration_set_pace(job, first_pace(job)));
    if (!ekl_has_solutes(job))
        return job->request->from_rest ? start_afresh(job) : EKL_OK;
    double reach = INFINITY;
    if (sim->flow.is_disturbed && !job->request->from_rest)
        EKL_TRY(probe(job, &reach));
    if (reach <= EKL_STEADY_STRIDE)
        return ekl_iteration_find_forces(job);
    EKL_TRY(start_afresh(job));
    return ekl_iteration_check_regions(job);
}

ekl_status ekl_iteration_restart(ekl_iteration *job) {
    ekl_steady_flow_calm(&job->flow);
    job->flow.best_time_step /= 2;
    job->ions.caution *= 8;
    job->flow.peak_speed = 0;
    ekl_steady_flow_set_pace(&job->flow, first_pace(job));
    return start_afresh(job);
}

/* One step of the fluid puts what the faces and the bodies keep of it into the new units. */
ekl_status ekl_iteration_finish(ekl_iteration *job, double time_step) {
    const ekl_steady_request *request = job->request;
    ekl_status status = EKL_OK;
    if (ekl_has_solutes(job)) {
        status = ekl_equilibrium_settle(&job->ions, &job->mixer, LAST_TOLERANCE);
        EKL_TRY(ekl_iteration_find_forces(job));
    }
    EKL_TRY(ekl_iteration_set_pace(job, request->choose_time_step(time_step, request->context)));
    return status == EKL_OK ? ekl_steady_flow_step(job->sim, true) : status;
}
