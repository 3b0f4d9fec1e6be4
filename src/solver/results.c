/* The numbers that sum up a run. */
#include "solver/solver.h"

#include "coupling/velocity.h"

ekl_status ekl_solver_get_time(const ekl_solver *solver, double *time) {
    EKL_GIVE(solver, time, ekl_time_of(&solver->sim));
}

ekl_status ekl_solver_get_step_count(const ekl_solver *solver, int64_t *steps) {
    EKL_GIVE(solver, steps, solver->sim.clock.step);
}

ekl_status ekl_solver_mean_flow(ekl_solver *solver, ekl_vec3 *flow) {
    ekl_simulation *sim = &solver->sim;
    if (solver->steps->mean_fluid_velocity)
        return solver->steps->mean_fluid_velocity(sim, flow);
    *flow = ekl_scale(ekl_unit_velocity(sim->units), ekl_mean_velocity(sim));
    return EKL_OK;
}

ekl_status ekl_solver_get_mean_fluid_velocity(ekl_solver *solver, double velocity[3]) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_get_mean_fluid_velocity(solver, velocity));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_FLOW, "mean fluid velocity"));
    EKL_REQUIRE(velocity);
    EKL_TRY(ekl_solver_evaluate(solver));
    ekl_vec3 flow;
    EKL_TRY(ekl_solver_mean_flow(solver, &flow));
    ekl_vec_to(flow, velocity);
    return EKL_OK;
}

ekl_status ekl_solver_get_total_momentum(ekl_solver *solver, double momentum[3]) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_get_total_momentum(solver, momentum));
    EKL_REQUIRE(momentum);
    EKL_TRY(ekl_solver_evaluate(solver));
    const ekl_simulation *sim = &solver->sim;
    ekl_vec_to(solver->steps->total_momentum
                   ? solver->steps->total_momentum(sim)
                   : ekl_scale(ekl_unit_force(sim->units) * sim->units.time, ekl_momentum(sim)),
               momentum);
    return EKL_OK;
}

static double typical_length(const ekl_lattice *lattice, const ekl_scales *scales) {
    const int64_t *n = lattice->grid.shape;
    const double shortest = fmin((double)n[0], fmin((double)n[1], (double)n[2]));
    return scales->largest_radius > 0 ? scales->largest_radius : shortest * lattice->spacing;
}

static double diagnose(const ekl_simulation *sim, ekl_diagnostic diagnostic) {
    const ekl_lattice *lattice = sim->lattice;
    const ekl_scales scales = ekl_scales_of(sim);
    const double viscosity = lattice->solvent.viscosity / lattice->solvent.density;
    const double stirring = ekl_top_speed(sim) * typical_length(lattice, &scales);
    const double slowness = scales.slowest_diffusivity > 0 ? 1 / scales.slowest_diffusivity : 0;
    switch (diagnostic) {
    case EKL_DIAGNOSTIC_DEBYE_LENGTH:
        return scales.screening > 0 ? 1 / sqrt(scales.screening) : INFINITY;
    case EKL_DIAGNOSTIC_BJERRUM_LENGTH:
        return EKL_ELEMENTARY_CHARGE /
               (4 * EKL_PI * ekl_solvent_permittivity(lattice) * ekl_thermal_voltage(lattice));
    case EKL_DIAGNOSTIC_REYNOLDS_NUMBER:
        return stirring / viscosity;
    case EKL_DIAGNOSTIC_PECLET_NUMBER:
        return stirring * slowness;
    case EKL_DIAGNOSTIC_SCHMIDT_NUMBER:
        return viscosity * slowness;
    case EKL_DIAGNOSTIC_MACH_NUMBER:
        return ekl_top_speed(sim) / (EKL_SOUND_SPEED * ekl_unit_velocity(sim->units));
    case EKL_DIAGNOSTIC_MEMORY:
        break;
    }
    return ekl_simulation_bytes(sim);
}

ekl_status ekl_solver_get_diagnostic(ekl_solver *solver, ekl_diagnostic diagnostic, double *value) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_get_diagnostic(solver, diagnostic, value));
    EKL_TRY(ekl_check_enum("ekl_diagnostic", (int)diagnostic, EKL_DIAGNOSTIC_MEMORY + 1));
    EKL_CHECK_SAME(solver, "the diagnostic", diagnostic);
    EKL_TRY(ekl_solver_update(solver));
    double found = diagnose(&solver->sim, diagnostic);
    if (diagnostic == EKL_DIAGNOSTIC_MACH_NUMBER && !ekl_solver_has(solver, EKL_HAS_LB_FLUID))
        found = 0;
    if (solver->steps->diagnose)
        found = solver->steps->diagnose(&solver->sim, diagnostic, found);
    EKL_GIVE(solver, value, found);
}

ekl_status ekl_solver_get_timing(const ekl_solver *solver, ekl_timer timer, double *seconds) {
    EKL_TRY(ekl_check_enum("ekl_timer", (int)timer, EKL_TIMER_PARTICLES + 1));
    EKL_GIVE(solver, seconds, solver->sim.seconds[timer]);
}
