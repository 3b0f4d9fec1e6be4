/* Resolved spheres whose double layers stay in equilibrium, with the linear law or the nonlinear
 * one: Bartuschat and Ruede, "A scalable multiphysics algorithm for massively parallel direct
 * numerical simulations of electrophoresis". */
#include "methods/method.h"

#include "core/timer.h"
#include "coupling/applied_field.h"
#include "coupling/bulk.h"
#include "coupling/double_layer.h"
#include "coupling/flow.h"
#include "coupling/ions.h"
#include "coupling/layer_forces.h"
#include "coupling/near_field.h"
#include "coupling/suspension.h"
#include "methods/resolved.h"
#include "model/charge.h"

static ekl_status adopt(ekl_simulation *sim, ekl_change change, const ekl_method_steps *method) {
    sim->ions_in_equilibrium = true;
    sim->layer.cloud.linear = method == &ekl_debye_huckel;
    EKL_TRY(ekl_applied_field_check(sim));
    if (change == EKL_CHANGE_DRIVE)
        return EKL_OK;
    EKL_TRY(ekl_bulk_check(sim->lattice, method->name));
    EKL_TRY(ekl_resolved_check(sim, change));
    EKL_TRY(ekl_resolved_build(sim, change));
    if (change == EKL_CHANGE_STRUCTURE)
        ekl_applied_field_reset(sim);
    sim->layer.is_solved = false;
    sim->potential.medium_is_current = false; /* a charge may have become a zeta potential */
    return ekl_double_layer_build(sim);
}

static ekl_status solve_layer(ekl_simulation *sim, ekl_stopwatch *watch) {
    ekl_ions_follow_bodies(sim);
    EKL_TRY(ekl_double_layer_solve(sim));
    EKL_TRY(ekl_applied_field_solve(sim));
    ekl_lap(watch, EKL_TIMER_POTENTIAL);
    EKL_TRY(ekl_layer_forces_find(sim));
    ekl_bulk_publish_cloud(sim);
    ekl_cancel_residual_charge(sim->lattice); /* so that link-flux can carry on from here */
    ekl_lap(watch, EKL_TIMER_IONS);
    return EKL_OK;
}

static ekl_status find_forces(ekl_simulation *sim) {
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    ekl_suspension_read(sim);
    if (ekl_layer_is_stale(sim))
        EKL_TRY(solve_layer(sim, &watch));
    ekl_layer_forces_apply(sim);
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    return EKL_OK;
}

static ekl_status advance(ekl_simulation *sim) {
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    EKL_TRY(ekl_near_field_find(sim));
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    EKL_TRY(ekl_flow_step(sim));
    ekl_lap(&watch, EKL_TIMER_FLUID);
    EKL_TRY(ekl_suspension_bounce(sim));
    ekl_clash clash;
    EKL_TRY(ekl_suspension_move(sim, 1, &clash));
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    sim->clock.step++;
    return ekl_report_clash(sim, clash);
}

static ekl_status adopt_linear(ekl_simulation *sim, ekl_change change) {
    return adopt(sim, change, &ekl_debye_huckel);
}

static ekl_status adopt_nonlinear(ekl_simulation *sim, ekl_change change) {
    return adopt(sim, change, &ekl_poisson_boltzmann);
}

const ekl_method_steps ekl_debye_huckel = {.name = "debye-huckel",
                                           .features = EKL_HAS_RESOLVED | EKL_HAS_LAYERS,
                                           .fields = EKL_ALL_FIELDS,
                                           .adopt = adopt_linear,
                                           .limit_step = ekl_step_limits_of,
                                           .find_forces = find_forces,
                                           .advance = advance};
const ekl_method_steps ekl_poisson_boltzmann = {.name = "poisson-boltzmann",
                                                .features = EKL_HAS_RESOLVED | EKL_HAS_LAYERS,
                                                .fields = EKL_ALL_FIELDS,
                                                .adopt = adopt_nonlinear,
                                                .limit_step = ekl_step_limits_of,
                                                .find_forces = find_forces,
                                                .advance = advance};
