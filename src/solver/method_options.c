/* The options that only some methods have. */
#include "solver/solver.h"

#include "coupling/applied_field.h"

ekl_status ekl_solver_require(const ekl_solver *solver, ekl_feature feature, const char *what) {
    EKL_REQUIRE(solver);
    return ekl_method_require(solver->steps, feature, what);
}

ekl_status ekl_solver_check_switch(const ekl_solver *solver, ekl_feature feature, const char *name,
                                   int enabled) {
    EKL_TRY(ekl_solver_require(solver, feature, name));
    const bool is_on = enabled != 0;
    return ekl_check_same(ekl_solver_comm(solver), name, &is_on, sizeof is_on);
}

ekl_status ekl_solver_set_precision(ekl_solver *solver, ekl_precision precision) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_precision(solver, precision));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LB_FLUID, "choice of precision"));
    EKL_TRY(ekl_check_enum("ekl_precision", (int)precision, EKL_PRECISION_SINGLE + 1));
    EKL_CHECK_SAME(solver, "precision", precision);
    ekl_fluid *fluid = &solver->sim.flow.fluid;
    if (fluid->storage.is_single == (precision == EKL_PRECISION_SINGLE))
        return EKL_OK;
    EKL_TRY(ekl_fluid_switch_precision(fluid));
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    return EKL_OK;
}

ekl_status ekl_solver_get_precision(const ekl_solver *solver, ekl_precision *precision) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LB_FLUID, "choice of precision"));
    EKL_GIVE(solver, precision,
             solver->sim.flow.fluid.storage.is_single ? EKL_PRECISION_SINGLE
                                                      : EKL_PRECISION_DOUBLE);
}

ekl_status ekl_solver_set_partial_volumes(ekl_solver *solver, int enabled) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_partial_volumes(solver, enabled));
    EKL_TRY(ekl_solver_check_switch(solver, EKL_HAS_LINK_FLUXES, "partial_volumes", enabled));
    const bool before = solver->sim.partial_volumes;
    if (before == (enabled != 0))
        return EKL_OK;
    EKL_TRY(ekl_solver_update(solver)); /* closing cells cannot be undone if this fails later */
    solver->sim.partial_volumes = !before;
    ekl_solver_invalidate(solver, EKL_CHANGE_PLACEMENT);
    const ekl_status status = ekl_solver_update(solver);
    if (status != EKL_OK)
        solver->sim.partial_volumes = before;
    return status;
}

ekl_status ekl_solver_get_partial_volumes(const ekl_solver *solver, int *enabled) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LINK_FLUXES, "partial_volumes"));
    EKL_GIVE(solver, enabled, solver->sim.partial_volumes);
}

ekl_status ekl_solver_set_flux(ekl_solver *solver, ekl_flux flux) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_flux(solver, flux));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LINK_FLUXES, "flux"));
    EKL_TRY(ekl_check_enum("ekl_flux", (int)flux, EKL_FLUX_CENTRAL + 1));
    EKL_CHECK_SAME(solver, "flux", flux);
    solver->sim.ions.solutes.central = flux == EKL_FLUX_CENTRAL;
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    return EKL_OK;
}

ekl_status ekl_solver_get_flux(const ekl_solver *solver, ekl_flux *flux) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LINK_FLUXES, "flux"));
    EKL_GIVE(solver, flux,
             solver->sim.ions.solutes.central ? EKL_FLUX_CENTRAL : EKL_FLUX_SCHARFETTER_GUMMEL);
}

ekl_status ekl_solver_set_transport_lag(ekl_solver *solver, double lag) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_transport_lag(solver, lag));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LINK_FLUXES, "transport_lag"));
    if (!(lag >= 0 && lag <= 1))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "transport_lag is %g; give a share from 0 to 1", lag);
    EKL_CHECK_SAME(solver, "transport_lag", lag);
    solver->sim.lag.share = lag;
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    return EKL_OK;
}

ekl_status ekl_solver_get_transport_lag(const ekl_solver *solver, double *lag) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LINK_FLUXES, "transport_lag"));
    EKL_GIVE(solver, lag, solver->sim.lag.share);
}

ekl_status ekl_solver_get_transport_time(const ekl_solver *solver, double *time) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LINK_FLUXES, "transport_time"));
    EKL_GIVE(solver, time, ekl_transport_time(&solver->sim));
}

ekl_status ekl_solver_set_force_multigrid(ekl_solver *solver, int enabled) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_force_multigrid(solver, enabled));
    EKL_TRY(ekl_solver_check_switch(solver, EKL_HAS_BODIES, "force_multigrid", enabled));
    const bool forces = enabled != 0;
    if (forces != solver->sim.forces_multigrid)
        ekl_solver_invalidate(solver, EKL_CHANGE_STRUCTURE);
    solver->sim.forces_multigrid = forces;
    return EKL_OK;
}

ekl_status ekl_solver_get_force_multigrid(const ekl_solver *solver, int *enabled) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_BODIES, "force_multigrid"));
    EKL_GIVE(solver, enabled, solver->sim.forces_multigrid);
}

ekl_status ekl_solver_set_applied_field(ekl_solver *solver, ekl_applied_field kind) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_applied_field(solver, kind));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LAYERS, "applied_field"));
    EKL_TRY(ekl_check_enum("ekl_applied_field", (int)kind, EKL_APPLIED_FIELD_UNIFORM + 1));
    EKL_CHECK_SAME(solver, "applied_field", kind);
    ekl_layer *layer = &solver->sim.layer;
    const bool before = layer->bends;
    layer->bends = kind == EKL_APPLIED_FIELD_INSULATING;
    const ekl_status status =
        ekl_comm_agree(ekl_solver_comm(solver), ekl_applied_field_check(&solver->sim));
    if (status != EKL_OK)
        layer->bends = before;
    if (layer->bends != before)
        ekl_solver_invalidate(solver, EKL_CHANGE_CONTENT);
    return status;
}

ekl_status ekl_solver_get_applied_field(const ekl_solver *solver, ekl_applied_field *kind) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LAYERS, "applied_field"));
    EKL_GIVE(solver, kind,
             solver->sim.layer.bends ? EKL_APPLIED_FIELD_INSULATING : EKL_APPLIED_FIELD_UNIFORM);
}

ekl_status ekl_solver_set_layer_lag(ekl_solver *solver, double lag) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_layer_lag(solver, lag));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LAYERS, "layer_lag"));
    if (!(lag >= 0 && lag <= EKL_MAX_LAYER_LAG))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "layer_lag is %g; give 0 to %g of a cell", lag,
                        EKL_MAX_LAYER_LAG);
    EKL_CHECK_SAME(solver, "layer_lag", lag);
    solver->sim.layer.lag = lag;
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    return EKL_OK;
}

ekl_status ekl_solver_get_layer_lag(const ekl_solver *solver, double *lag) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LAYERS, "layer_lag"));
    EKL_GIVE(solver, lag, solver->sim.layer.lag);
}
