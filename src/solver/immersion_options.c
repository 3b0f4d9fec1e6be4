/* The options of point-lb. */
#include "solver/solver.h"

#include "coupling/points/immersion.h"

#include <ekl/points.h>

ekl_status ekl_solver_set_frozen(ekl_solver *solver, int enabled) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_frozen(solver, enabled));
    EKL_TRY(ekl_solver_check_switch(solver, EKL_HAS_IMMERSION, "frozen particles", enabled));
    ekl_immersion_of(&solver->sim)->is_frozen = enabled != 0;
    ekl_solver_invalidate(solver, EKL_CHANGE_CONTENT);
    return EKL_OK;
}

ekl_status ekl_solver_get_frozen(const ekl_solver *solver, int *enabled) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_IMMERSION, "frozen particles"));
    EKL_GIVE(solver, enabled, ekl_immersion_of(&solver->sim)->is_frozen);
}

ekl_status ekl_solver_set_backflow(ekl_solver *solver, int enabled) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_backflow(solver, enabled));
    EKL_TRY(ekl_solver_check_switch(solver, EKL_HAS_IMMERSION, "choice of backflow", enabled));
    ekl_immersion_of(&solver->sim)->has_backflow = enabled != 0;
    return EKL_OK;
}

ekl_status ekl_solver_get_backflow(const ekl_solver *solver, int *enabled) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_IMMERSION, "choice of backflow"));
    EKL_GIVE(solver, enabled, ekl_immersion_of(&solver->sim)->has_backflow);
}

ekl_status ekl_solver_set_collision(ekl_solver *solver, ekl_collision_rule rule) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_collision(solver, rule));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_IMMERSION, "choice of collision"));
    EKL_TRY(ekl_check_enum("ekl_collision_rule", (int)rule, EKL_COLLISION_BGK + 1));
    EKL_CHECK_SAME(solver, "collision", rule);
    ekl_flow *flow = &solver->sim.flow;
    if (flow->fluid.is_bgk == (rule == EKL_COLLISION_BGK))
        return EKL_OK;
    flow->fluid.is_bgk = !flow->fluid.is_bgk;
    if (flow->is_disturbed)
        ekl_fluid_rescale(&flow->fluid, 1, 1, flow->viscosity);
    else
        ekl_fluid_set_viscosity(&flow->fluid, flow->viscosity);
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    return EKL_OK;
}

ekl_status ekl_solver_get_collision(const ekl_solver *solver, ekl_collision_rule *rule) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_IMMERSION, "choice of collision"));
    EKL_GIVE(solver, rule, solver->sim.flow.fluid.is_bgk ? EKL_COLLISION_BGK : EKL_COLLISION_TRT);
}
