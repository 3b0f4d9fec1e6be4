/* The solver's plain setters and getters. */
#include "solver/solver.h"

#include "coupling/beads/walls.h"
#include <ekl/limits.h>
#include <ekl/points.h>

ekl_status ekl_solver_get_lattice(ekl_solver *solver, ekl_lattice **lattice) {
    EKL_GIVE(solver, lattice, solver->sim.lattice);
}

ekl_status ekl_solver_get_method(const ekl_solver *solver, ekl_method *method) {
    EKL_GIVE(solver, method, solver->method);
}

static ekl_status set_drive(ekl_solver *solver, const char *name, const char *unit,
                            const double values[3], ekl_vec3 *vector) {
    EKL_REQUIRE(values);
    EKL_TRY(ekl_check_values(name, values, 3, unit, EKL_FINITE));
    EKL_TRY(ekl_check_same(ekl_solver_comm(solver), name, values, 3 * sizeof *values));
    *vector = ekl_vec_from(values);
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    return EKL_OK;
}

static ekl_status get_drive(ekl_vec3 vector, double values[3]) {
    EKL_REQUIRE(values);
    ekl_vec_to(vector, values);
    return EKL_OK;
}

ekl_status ekl_solver_set_electric_field(ekl_solver *solver, const double field[3]) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_electric_field(solver, field));
    return set_drive(solver, "electric_field", "V/m", field, &solver->sim.drive.electric_field);
}

ekl_status ekl_solver_get_electric_field(const ekl_solver *solver, double field[3]) {
    EKL_REQUIRE(solver);
    return get_drive(solver->sim.drive.electric_field, field);
}

ekl_status ekl_solver_set_alternating_field(ekl_solver *solver, const double amplitude[3],
                                            double frequency, double phase) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_set_alternating_field(solver, amplitude, frequency, phase));
    EKL_TRY(ekl_check_value("frequency", frequency, "Hz", EKL_NON_NEGATIVE));
    EKL_TRY(ekl_check_value("phase", phase, "rad", EKL_FINITE));
    const double wave[] = {frequency, phase};
    EKL_CHECK_SAME(solver, "the frequency or the phase", wave);
    EKL_TRY(set_drive(solver, "amplitude", "V/m", amplitude, &solver->sim.drive.amplitude));
    solver->sim.drive.frequency = frequency;
    solver->sim.drive.phase = phase;
    return EKL_OK;
}

ekl_status ekl_solver_get_alternating_field(const ekl_solver *solver, double amplitude[3],
                                            double *frequency, double *phase) {
    EKL_REQUIRE(solver);
    EKL_REQUIRE(frequency);
    EKL_REQUIRE(phase);
    EKL_TRY(get_drive(solver->sim.drive.amplitude, amplitude));
    *frequency = solver->sim.drive.frequency;
    *phase = solver->sim.drive.phase;
    return EKL_OK;
}

ekl_status ekl_solver_set_body_force(ekl_solver *solver, const double force[3]) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_body_force(solver, force));
    if (force && ekl_norm(ekl_vec_from(force)) != 0)
        EKL_TRY(ekl_solver_has(solver, EKL_HAS_BEADS)
                    ? ekl_ggem_check_body_force(solver->sim.lattice)
                    : ekl_solver_require(solver, EKL_HAS_BODY_FORCE, "body_force"));
    return set_drive(solver, "body_force", "N/m^3", force, &solver->sim.drive.body_force);
}

ekl_status ekl_solver_get_body_force(const ekl_solver *solver, double force[3]) {
    EKL_REQUIRE(solver);
    return get_drive(solver->sim.drive.body_force, force);
}

ekl_status ekl_solver_set_gravity(ekl_solver *solver, const double gravity[3]) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_gravity(solver, gravity));
    if (gravity && ekl_norm(ekl_vec_from(gravity)) != 0)
        EKL_TRY(ekl_solver_require(solver, EKL_HAS_GRAVITY, "gravity"));
    return set_drive(solver, "gravity", "m/s^2", gravity, &solver->sim.drive.gravity);
}

ekl_status ekl_solver_get_gravity(const ekl_solver *solver, double gravity[3]) {
    EKL_REQUIRE(solver);
    return get_drive(solver->sim.drive.gravity, gravity);
}

ekl_status ekl_solver_set_threads(ekl_solver *solver, int threads) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_threads(solver, threads));
    if (threads < 0 || threads > EKL_MAX_THREADS)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "threads is %d; give 1 to %d, or 0 for the default",
                        threads, EKL_MAX_THREADS);
#ifndef _OPENMP
    if (threads > 1)
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "threads is %d, and this build has no OpenMP; give 1, or rebuild with it",
                        threads);
#endif
    ekl_grid *grid = &solver->sim.grid;
    EKL_AGREE(grid->comm);
    grid->cpu.threads = threads ? threads : ekl_default_threads(ekl_comm_sharers(grid->comm));
    solver->sim.lattice->grid.cpu.threads = grid->cpu.threads; /* a run sweeps the model too */
    return EKL_OK;
}

ekl_status ekl_solver_get_threads(const ekl_solver *solver, int *threads) {
    EKL_GIVE(solver, threads, solver->sim.grid.cpu.threads);
}

ekl_status ekl_solver_set_instruction_set(ekl_solver *solver, ekl_instruction_set set) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_instruction_set(solver, set));
    static const char *const names[] = {"baseline", "AVX2", "AVX-512"};
    EKL_REQUIRE(solver);
    EKL_TRY(ekl_check_enum("ekl_instruction_set", (int)set, EKL_INSTRUCTIONS_AVX512 + 1));
    const ekl_instruction_set widest = ekl_cpu_detect().instructions;
    if (set > widest)
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED, "this processor or build has no %s; use %s",
                        names[set], names[widest]);
    EKL_CHECK_SAME(solver, "instruction_set", set);
    solver->sim.grid.cpu.instructions = set;
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    return EKL_OK;
}

ekl_status ekl_solver_get_instruction_set(const ekl_solver *solver, ekl_instruction_set *set) {
    EKL_GIVE(solver, set, solver->sim.grid.cpu.instructions);
}

ekl_status ekl_solver_set_seed(ekl_solver *solver, uint64_t seed) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_seed(solver, seed));
    EKL_CHECK_SAME(solver, "the seed", seed);
    solver->sim.seed = seed;
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    return EKL_OK;
}

ekl_status ekl_solver_get_seed(const ekl_solver *solver, uint64_t *seed) {
    EKL_GIVE(solver, seed, solver->sim.seed);
}

ekl_status ekl_solver_set_lubrication(ekl_solver *solver, int enabled) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_lubrication(solver, enabled));
    EKL_TRY(ekl_solver_check_switch(solver, EKL_HAS_BODIES, "lubrication", enabled));
    solver->sim.near_field.lubrication = enabled != 0;
    return EKL_OK;
}

ekl_status ekl_solver_get_lubrication(const ekl_solver *solver, int *enabled) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_BODIES, "lubrication"));
    EKL_GIVE(solver, enabled, solver->sim.near_field.lubrication);
}

ekl_status ekl_solver_set_hamaker(ekl_solver *solver, double hamaker) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_set_hamaker(solver, hamaker));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_HAMAKER, "hamaker"));
    EKL_TRY(ekl_check_value("hamaker", hamaker, "J", EKL_NON_NEGATIVE));
    EKL_CHECK_SAME(solver, "hamaker", hamaker);
    solver->sim.near_field.hamaker = hamaker;
    ekl_solver_invalidate(solver, EKL_CHANGE_PLACEMENT); /* the particles reach farther */
    return EKL_OK;
}

ekl_status ekl_solver_get_hamaker(const ekl_solver *solver, double *hamaker) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_HAMAKER, "hamaker"));
    EKL_GIVE(solver, hamaker, solver->sim.near_field.hamaker);
}

ekl_status ekl_solver_set_progress_callback(ekl_solver *solver, ekl_progress_callback callback,
                                            void *context) {
    EKL_REQUIRE(solver);
    solver->progress = callback;
    solver->progress_context = context;
    return EKL_OK;
}
