/* The options that impose a flow on ggem. */
#include "solver/solver.h"

#include "coupling/beads/ggem.h"

#include <string.h>

static const struct {
    const char *name, *unit;
    size_t offset, length;
} parts[] = {
    [EKL_IMPOSED_VELOCITY] = {"imposed_velocity", "m/s", offsetof(ekl_imposed_flow, velocity), 3},
    [EKL_IMPOSED_GRADIENT] = {"velocity_gradient", "1/s", offsetof(ekl_imposed_flow, gradient), 9},
    [EKL_IMPOSED_WAVES] = {"shear_waves", "m/s", offsetof(ekl_imposed_flow, waves), 9}};

static ekl_status check_call(const ekl_solver *solver, ekl_imposed_part part, const double *values,
                             size_t length) {
    EKL_TRY(ekl_check_enum("ekl_imposed_part", (int)part, sizeof parts / sizeof *parts));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_BEADS, parts[part].name));
    EKL_REQUIRE(values);
    return ekl_check_length(parts[part].name, length, 3, "axes", parts[part].length / 3);
}

ekl_status ekl_solver_set_imposed_flow(ekl_solver *solver, ekl_imposed_part part,
                                       const double *values, size_t length) {
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_set_imposed_flow(solver, part, values, length));
    EKL_TRY(check_call(solver, part, values, length));
    EKL_TRY(ekl_check_values(parts[part].name, values, length, parts[part].unit, EKL_FINITE));
    ekl_imposed_flow *in_use = &ekl_ggem_of(&solver->sim)->options.imposed, flow = *in_use;
    memcpy((char *)&flow + parts[part].offset, values, length * sizeof *values);
    EKL_TRY(ekl_imposed_flow_check(&solver->sim, &flow));
    EKL_CHECK_SAME(solver, parts[part].name, flow);
    *in_use = flow;
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    return EKL_OK;
}

ekl_status ekl_solver_get_imposed_flow(const ekl_solver *solver, ekl_imposed_part part,
                                       double *values, size_t length) {
    EKL_TRY(check_call(solver, part, values, length));
    memcpy(values, (const char *)&ekl_ggem_of(&solver->sim)->options.imposed + parts[part].offset,
           length * sizeof *values);
    return EKL_OK;
}
