#include "solver/solver.h"

#include "coupling/flow.h"
#include "coupling/reservoirs.h"

#include <string.h>

ekl_status ekl_solver_allocate(ekl_lattice *lattice, ekl_method method, ekl_solver **solver) {
    const ekl_method_steps *steps;
    EKL_TRY(ekl_method_find(method, &steps));
    ekl_solver *created;
    EKL_ALLOCATE(created, 1, "a solver");
    created->method = method;
    created->steps = steps;
    created->sim.lattice = lattice;
    created->sim.grid = lattice->grid;
    created->sim.grid.cpu.threads = ekl_default_threads(ekl_comm_sharers(lattice->grid.comm));
    created->sim.partial_volumes = true;
    created->sim.layer = (ekl_layer){.bends = true, .lag = 0.02, .tolerance = 1e-8};
    created->sim.lag.interval = 1;
    created->sim.near_field.lubrication = true;
    lattice->references++;
    const ekl_status status = steps->create ? steps->create(&created->sim) : EKL_OK;
    if (status == EKL_OK)
        *solver = created;
    else
        ekl_solver_destroy(created);
    return status;
}

ekl_status ekl_solver_create(ekl_lattice *lattice, ekl_method method, ekl_solver **solver) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_solver_create(lattice, method, solver));
    EKL_REQUIRE(solver);
    EKL_TRY(ekl_check_same(lattice->grid.comm, "the method", &method, sizeof method));
    ekl_solver *created;
    EKL_TRY(ekl_solver_allocate(lattice, method, &created));
    const ekl_status status = ekl_solver_update(created);
    if (status != EKL_OK) {
        ekl_solver_destroy(created);
        return status;
    }
    ekl_solver_warn(created);
    *solver = created;
    return EKL_OK;
}

ekl_status ekl_solver_destroy(ekl_solver *solver) {
    if (!solver)
        return EKL_OK;
    if (solver->sim.state)
        solver->steps->destroy(solver->sim.state);
    ekl_simulation_free(&solver->sim);
    ekl_lattice_destroy(solver->sim.lattice);
    ekl_free(solver);
    return EKL_OK;
}

void ekl_solver_invalidate(ekl_solver *solver, ekl_change change) {
    solver->seen[change] = 0; /* no lattice has this revision */
}

void ekl_solver_catch_up(ekl_solver *solver) {
    memcpy(solver->seen, solver->sim.lattice->revision, sizeof solver->seen);
}

void ekl_solver_moved_on(ekl_solver *solver) {
    ekl_lattice_touch(solver->sim.lattice, EKL_CHANGE_PLACEMENT);
    ekl_solver_catch_up(solver);
    solver->forces_are_current = false;
}

ekl_status ekl_solver_resume(ekl_solver *solver) {
    ekl_simulation *sim = &solver->sim;
    const ekl_instruction_set widest = ekl_cpu_detect().instructions;
    solver->was_loaded = true;
    solver->lacks_saved_instructions = sim->grid.cpu.instructions > widest;
    if (solver->lacks_saved_instructions)
        sim->grid.cpu.instructions = widest;
    sim->lattice->is_resuming = true;
    const ekl_status status = solver->steps->adopt(sim, EKL_CHANGE_STRUCTURE);
    sim->lattice->is_resuming = false;
    ekl_solver_catch_up(solver);
    return status;
}

ekl_status ekl_solver_use_time_step(ekl_solver *solver, double time_step) {
    ekl_simulation *sim = &solver->sim;
    const ekl_units units = {sim->lattice->spacing, time_step, sim->lattice->solvent.density};
    if (!isnormal(ekl_unit_force(units)) || !isnormal(ekl_unit_mass(units)))
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "a spacing of %g m with a time_step of %g s is beyond the range of "
                        "numbers; check that every value is in SI units",
                        units.length, units.time);
    if (ekl_solver_has(solver, EKL_HAS_LB_FLUID))
        ekl_flow_set_units(sim, units);
    else
        ekl_use_units(sim, units);
    return EKL_OK;
}

/* Once under way, a step that the solver chose is kept for as long as it is safe. */
static ekl_status settle_time_step(ekl_solver *solver, bool choose_anew) {
    ekl_simulation *sim = &solver->sim;
    const ekl_step_limits limits = solver->steps->limit_step(sim, &solver->scales);
    double time_step = solver->given_time_step;
    if (time_step > limits.longest) /* the margin outweighs the rounding to three digits */
        return EKL_FAIL(EKL_ERROR_UNSTABLE,
                        "a time_step of %g s is unstable because of %s; use at most %.3g s, or "
                        "leave the choice to the solver",
                        time_step, limits.reason, 0.994 * limits.longest);
    if (time_step == 0)
        time_step =
            choose_anew || sim->units.time > limits.safe ? limits.accurate : sim->units.time;
    sim->lag.rate = limits.transport_rate;
    return ekl_solver_use_time_step(solver, time_step);
}

/* Some ranks may have finished a step that others left, and particles may be half-way between
 * them, so all derive everything anew. */
static void recover_from_shortage(ekl_solver *solver) {
    ekl_simulation *sim = &solver->sim;
    if (solver->shortages_seen == ekl_comm_shortages(sim->grid.comm))
        return;
    solver->shortages_seen = ekl_comm_shortages(sim->grid.comm);
    ekl_solver_invalidate(solver, EKL_CHANGE_STRUCTURE);
}

static ekl_status update(ekl_solver *solver, bool choose_time_step) {
    ekl_simulation *sim = &solver->sim;
    recover_from_shortage(solver);
    int change = 0;
    while (change < EKL_CHANGE_KINDS && solver->seen[change] == sim->lattice->revision[change])
        change++;
    if (change == EKL_CHANGE_KINDS)
        return EKL_OK;
    memcpy(sim->grid.periodic, sim->lattice->grid.periodic, sizeof sim->grid.periodic);
    EKL_TRY(solver->steps->adopt(sim, (ekl_change)change));
    sim->flow.pressure_level = ekl_pressure_level(sim->lattice);
    if (change <= EKL_CHANGE_CONTENT)
        solver->scales = ekl_scales_of(sim);
    EKL_TRY(settle_time_step(solver, choose_time_step || sim->clock.step == 0));
    EKL_AGREE(sim->grid.comm);
    ekl_solver_catch_up(solver);
    solver->forces_are_current = false;
    return EKL_OK;
}

ekl_status ekl_solver_update(ekl_solver *solver) {
    return update(solver, false);
}

ekl_status ekl_solver_set_time_step(ekl_solver *solver, double time_step) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_time_step(solver, time_step));
    EKL_TRY(ekl_check_value("time_step", time_step, "s", EKL_NON_NEGATIVE));
    EKL_CHECK_SAME(solver, "time_step", time_step);
    const double before = solver->given_time_step;
    solver->given_time_step = time_step;
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    const ekl_status status = update(solver, true);
    if (status != EKL_OK)
        solver->given_time_step = before;
    return status;
}

ekl_status ekl_solver_get_time_step(ekl_solver *solver, double *time_step) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_get_time_step(solver, time_step));
    EKL_TRY(ekl_solver_update(solver));
    EKL_GIVE(solver, time_step, solver->sim.units.time);
}

ekl_status ekl_solver_evaluate(ekl_solver *solver) {
    EKL_TRY(ekl_solver_update(solver));
    if (solver->forces_are_current)
        return EKL_OK;
    EKL_TRY(solver->steps->find_forces(&solver->sim));
    EKL_AGREE(ekl_solver_comm(solver)); /* or some ranks would step, and others not */
    ekl_solver_catch_up(solver);        /* a method may publish what it has found in the model */
    solver->forces_are_current = true;
    ekl_solver_warn(solver);
    return EKL_OK;
}

/* Reactions change the charges and concentrations for which the time step was chosen. */
static ekl_status follow_reactions(ekl_solver *solver) {
    const int64_t interval = 16;
    const ekl_lattice *lattice = solver->sim.lattice;
    if (solver->sim.clock.step % interval != 0 ||
        !(ekl_any_flux(lattice) || ekl_any_regulation(lattice)))
        return EKL_OK;
    solver->scales = ekl_scales_of(&solver->sim);
    return solver->given_time_step > 0 ? EKL_OK : settle_time_step(solver, false);
}

ekl_status ekl_solver_publish(const ekl_solver *solver, ekl_status status) {
    if (solver->steps->publish)
        solver->steps->publish(&solver->sim);
    return status;
}

ekl_status ekl_solver_advance(ekl_solver *solver) {
    EKL_TRY(ekl_solver_evaluate(solver));
    ekl_solver_warn(solver);
    const ekl_status status = solver->steps->advance(&solver->sim);
    ekl_solver_moved_on(solver);
    if (status == EKL_ERROR_MEMORY) /* its lists may be half made */
        ekl_solver_invalidate(solver, EKL_CHANGE_STRUCTURE);
    ekl_solver_warn(solver);
    return status == EKL_OK ? follow_reactions(solver) : status;
}
