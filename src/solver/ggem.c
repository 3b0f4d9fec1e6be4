/* The options and results that only ggem has. */
#include "solver/solver.h"

#include "core/timer.h"
#include "coupling/beads/ggem.h"

#include <ekl/ggem.h>

static ekl_status require(const ekl_solver *solver, const char *what) {
    return ekl_solver_require(solver, EKL_HAS_BEADS, what);
}

static ekl_ggem_options *options_of(const ekl_solver *solver) {
    return &ekl_ggem_of(&solver->sim)->options;
}

ekl_status ekl_solver_set_kernel(ekl_solver *solver, ekl_kernel kernel) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_kernel(solver, kernel));
    EKL_TRY(require(solver, "kernel"));
    EKL_TRY(ekl_check_enum("ekl_kernel", (int)kernel, EKL_KERNEL_RPY + 1));
    EKL_CHECK_SAME(solver, "kernel", kernel);
    options_of(solver)->kernel = kernel;
    ekl_solver_invalidate(solver, EKL_CHANGE_CONTENT);
    return EKL_OK;
}

ekl_status ekl_solver_get_kernel(const ekl_solver *solver, ekl_kernel *kernel) {
    EKL_TRY(require(solver, "kernel"));
    EKL_GIVE(solver, kernel, options_of(solver)->kernel);
}

ekl_status ekl_solver_set_tolerance(ekl_solver *solver, double tolerance) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_tolerance(solver, tolerance));
    EKL_TRY(require(solver, "tolerance"));
    if (!(tolerance >= EKL_FINEST_TOLERANCE && tolerance <= EKL_COARSEST_TOLERANCE))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "tolerance is %g; give %g to %g", tolerance,
                        EKL_FINEST_TOLERANCE, EKL_COARSEST_TOLERANCE);
    EKL_CHECK_SAME(solver, "tolerance", tolerance);
    options_of(solver)->tolerance = tolerance;
    ekl_solver_invalidate(solver, EKL_CHANGE_CONTENT);
    return EKL_OK;
}

ekl_status ekl_solver_get_tolerance(const ekl_solver *solver, double *tolerance) {
    EKL_TRY(require(solver, "tolerance"));
    EKL_GIVE(solver, tolerance, options_of(solver)->tolerance);
}

ekl_status ekl_solver_set_brownian(ekl_solver *solver, int enabled) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_brownian(solver, enabled));
    EKL_TRY(ekl_solver_check_switch(solver, EKL_HAS_BEADS, "brownian", enabled));
    options_of(solver)->brownian = enabled != 0;
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    return EKL_OK;
}

ekl_status ekl_solver_get_brownian(const ekl_solver *solver, int *enabled) {
    EKL_TRY(require(solver, "brownian"));
    EKL_GIVE(solver, enabled, options_of(solver)->brownian);
}

ekl_status ekl_solver_set_pair_corrections(ekl_solver *solver, int enabled) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_pair_corrections(solver, enabled));
    EKL_TRY(ekl_solver_check_switch(solver, EKL_HAS_BEADS, "pair_corrections", enabled));
    options_of(solver)->pair_corrections = enabled != 0;
    ekl_solver_invalidate(solver, EKL_CHANGE_CONTENT);
    return EKL_OK;
}

ekl_status ekl_solver_get_pair_corrections(const ekl_solver *solver, int *enabled) {
    EKL_TRY(require(solver, "pair_corrections"));
    EKL_GIVE(solver, enabled, options_of(solver)->pair_corrections);
}

static ekl_status place(ekl_solver *solver) {
    EKL_TRY(ekl_solver_update(solver));
    ekl_stopwatch watch = ekl_stopwatch_start(solver->sim.seconds);
    EKL_TRY(ekl_ggem_place(&solver->sim));
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    return EKL_OK;
}

ekl_status ekl_solver_get_split(ekl_solver *solver, ekl_split_parameter parameter, double *value) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_get_split(solver, parameter, value));
    EKL_REQUIRE(solver);
    EKL_TRY(require(solver, "split"));
    EKL_TRY(ekl_check_enum("ekl_split_parameter", (int)parameter, EKL_SPLIT_SUPPORT + 1));
    EKL_TRY(place(solver));
    const ekl_tuning *tuning = &ekl_ggem_of(&solver->sim)->stokes.split.tuning;
    const double h = solver->sim.lattice->spacing;
    const double values[] = {tuning->alpha / h, tuning->cutoff * h, tuning->width};
    EKL_GIVE(solver, value, values[parameter]);
}

ekl_status ekl_solver_get_wall_iterations(const ekl_solver *solver, int64_t *iterations) {
    EKL_TRY(require(solver, "wall iterations"));
    const ekl_ggem_walls *walls = &ekl_ggem_of(&solver->sim)->walls;
    const bool iterates = walls->geometry && walls->geometry->iterations;
    EKL_GIVE(solver, iterations, iterates ? walls->geometry->iterations(walls->state) : 0);
}

/* ---- Arrays over the beads ---- */

static ekl_status check_array(const ekl_solver *solver, const char *name, size_t length) {
    return ekl_check_length(name, length, ekl_particle_total(solver->sim.lattice), "beads", 3);
}

/* From the order of this rank's beads to a user's array of all. */
static void give(const ekl_beads *beads, const ekl_vec3 *own, double *values, size_t length) {
    for (size_t i = 0; i < length && beads->grid->comm; i++)
        values[i] = EKL_ELSEWHERE;
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(beads)))
    for (size_t i = 0; i < beads->owned; i++)
        ekl_vec_to(own[i], values + 3 * beads->ids[i]);
    ekl_comm_reduce(beads->grid->comm, values, length, NULL, 0);
}

ekl_status ekl_solver_apply_mobility(ekl_solver *solver, const double *forces, double *velocities,
                                     size_t length) {
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_apply_mobility(solver, forces, velocities, length));
    EKL_TRY(require(solver, "mobility"));
    EKL_TRY(check_array(solver, "forces", length));
    if (length == 0)
        return EKL_OK;
    EKL_REQUIRE(forces);
    EKL_REQUIRE(velocities);
    EKL_TRY(ekl_check_values("forces", forces, length, "N", EKL_FINITE));
    EKL_TRY(place(solver));
    const ekl_ggem *ggem = ekl_ggem_of(&solver->sim);
    const ekl_beads *beads = &ggem->beads;
    ekl_stopwatch watch = ekl_stopwatch_start(solver->sim.seconds);
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(beads)))
    for (size_t i = 0; i < beads->owned; i++)
        ggem->scratch[i] = ekl_vec_from(forces + 3 * beads->ids[i]);
    ekl_ghosts_spread(beads->ghosts, ggem->scratch, sizeof(ekl_vec3), sizeof(ekl_vec3));
    EKL_TRY(ekl_ggem_solve(&solver->sim, &(ekl_stokes_load){.forces = ggem->scratch}));
    give(beads, ggem->velocities, velocities, length);
    ekl_lap(&watch, EKL_TIMER_FLUID);
    return EKL_OK;
}

ekl_status ekl_solver_get_settling_velocity(ekl_solver *solver, const double force[3],
                                            double velocity[3]) {
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_get_settling_velocity(solver, force, velocity));
    EKL_TRY(require(solver, "settling velocity"));
    EKL_REQUIRE(force);
    EKL_REQUIRE(velocity);
    EKL_TRY(ekl_check_values("force", force, 3, "N", EKL_FINITE));
    EKL_TRY(ekl_check_same(ekl_solver_comm(solver), "the force", force, 3 * sizeof *force));
    const double total = (double)ekl_particle_total(solver->sim.lattice);
    if (total == 0)
        return EKL_FAIL(EKL_ERROR_SETUP, "there are no beads to settle; add some particles");
    EKL_TRY(place(solver));
    const ekl_ggem *ggem = ekl_ggem_of(&solver->sim);
    ekl_stopwatch watch = ekl_stopwatch_start(solver->sim.seconds);
    for (size_t i = 0; i < ggem->beads.count; i++)
        ggem->scratch[i] = ekl_vec_from(force);
    EKL_TRY(ekl_ggem_solve(&solver->sim, &(ekl_stokes_load){.forces = ggem->scratch}));
    ekl_vec3 mean = {0};
    for (size_t i = 0; i < ggem->beads.owned; i++)
        ekl_accumulate(&mean, 1 / total, ggem->velocities[i]);
    ekl_vec_to(ekl_comm_sum_vector(ekl_solver_comm(solver), mean), velocity);
    ekl_lap(&watch, EKL_TIMER_FLUID);
    return EKL_OK;
}

static ekl_status find_unscreened_forces(ekl_solver *solver) {
    EKL_TRY(ekl_solver_evaluate(solver));
    if (isinf(solver->sim.dlvo.in_use.debye_length))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                    "with a debye_length the electrostatics are part of the DLVO forces; read the "
                    "particles' force, or the potential energy");
}

ekl_status ekl_solver_get_electrostatic_forces(ekl_solver *solver, double *forces, size_t length) {
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_get_electrostatic_forces(solver, forces, length));
    EKL_TRY(require(solver, "electrostatic forces"));
    EKL_TRY(check_array(solver, "forces", length));
    if (length == 0)
        return EKL_OK;
    EKL_REQUIRE(forces);
    EKL_TRY(find_unscreened_forces(solver));
    const ekl_ggem *ggem = ekl_ggem_of(&solver->sim);
    give(&ggem->beads, ggem->electric, forces, length);
    return EKL_OK;
}

ekl_status ekl_solver_get_electrostatic_energy(ekl_solver *solver, double *energy) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_get_electrostatic_energy(solver, energy));
    EKL_TRY(require(solver, "electrostatic energy"));
    EKL_REQUIRE(energy);
    EKL_TRY(find_unscreened_forces(solver));
    return ekl_ggem_coulomb_energy(&solver->sim, energy);
}
