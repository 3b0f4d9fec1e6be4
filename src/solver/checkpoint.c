/* A solver as records of a checkpoint, after those of its lattice. To add state, add a line to one
 * of these tables, and to doc/files.md. Whatever a method's `adopt` derives needs no record. */
#include "solver/solver.h"

#include "coupling/applied_field.h"
#include "coupling/flow.h"
#include "coupling/layer_forces.h"
#include "model/particles.h"
#include "model/records.h"

#include <ekl/distributed.h>
#include <ekl/files.h>

static const ekl_column option_columns[] = {
    EKL_REALS("given_time_step", ekl_solver, given_time_step, EKL_FROM_ZERO),
    EKL_INTEGER("seed", ekl_solver, sim.seed, EKL_ANY),
    EKL_INTEGER("instruction_set", ekl_solver, sim.grid.cpu.instructions,
                EKL_WITHIN(0, EKL_INSTRUCTIONS_AVX512)),
    EKL_FLAGS("partial_volumes", ekl_solver, sim.partial_volumes),
    EKL_FLAGS("central_flux", ekl_solver, sim.ions.solutes.central),
    EKL_REALS("electric_field", ekl_solver, sim.drive.electric_field, EKL_ANY),
    EKL_REALS("amplitude", ekl_solver, sim.drive.amplitude, EKL_ANY),
    EKL_REALS("frequency", ekl_solver, sim.drive.frequency, EKL_FROM_ZERO),
    EKL_REALS("phase", ekl_solver, sim.drive.phase, EKL_ANY),
    EKL_REALS("body_force", ekl_solver, sim.drive.body_force, EKL_ANY),
};

static const ekl_column clock_columns[] = {
    EKL_INTEGER("step", ekl_clock, step, EKL_WITHIN(0, 0x1p62)),
    EKL_INTEGER("epoch_step", ekl_clock, epoch_step, EKL_WITHIN(0, 0x1p62)),
    EKL_REALS("epoch", ekl_clock, epoch, EKL_FROM_ZERO),
};

static const ekl_column scale_columns[] = {
    EKL_REALS("slowest_diffusivity", ekl_scales, slowest_diffusivity, EKL_FROM_ZERO),
    EKL_REALS("fastest_diffusivity", ekl_scales, fastest_diffusivity, EKL_FROM_ZERO),
    EKL_REALS("top_valence", ekl_scales, top_valence, EKL_FROM_ZERO),
    EKL_REALS("screening", ekl_scales, screening, EKL_FROM_ZERO),
    EKL_REALS("top_screening", ekl_scales, top_screening, EKL_FROM_ZERO),
    EKL_REALS("osmotic_pressure", ekl_scales, osmotic_pressure, EKL_FROM_ZERO),
    EKL_REALS("surface_field", ekl_scales, surface_field, EKL_FROM_ZERO),
    EKL_REALS("smallest_radius", ekl_scales, smallest_radius, EKL_FROM_ZERO),
    EKL_REALS("largest_radius", ekl_scales, largest_radius, EKL_FROM_ZERO),
};

static const ekl_column flow_columns[] = {
    EKL_REALS("body_force", ekl_flow, body_force, EKL_ANY),
    EKL_REALS("pressure_level", ekl_flow, pressure_level, EKL_ANY),
    EKL_REALS("top_speed", ekl_flow, top_speed, EKL_WITHIN(0, EKL_SOUND_SPEED)),
    EKL_FLAGS("is_disturbed", ekl_flow, is_disturbed),
};

static const ekl_column fluid_face_columns[] = {
    EKL_REALS("face_velocity", ekl_fluid_face, velocity, EKL_ANY),
};

static const ekl_column potential_columns[] = {
    EKL_FLAGS("force_multigrid", ekl_simulation, forces_multigrid),
    EKL_FLAGS("has_had_sources", ekl_simulation, potential.has_had_sources),
};

/* The velocities serve to refill the cells that a body leaves when the host moves it. */
static const ekl_column body_columns[] = {
    EKL_REALS("velocity", ekl_body, velocity, EKL_ANY),
    EKL_REALS("spin", ekl_body, spin, EKL_ANY),
    EKL_REALS("fringe_momentum", ekl_body, memory.fringe_momentum, EKL_ANY),
    EKL_REALS("owed_spin", ekl_body, memory.owed_spin, EKL_ANY),
    EKL_REALS("owed_mass", ekl_body, memory.owed_mass, EKL_ANY),
    EKL_REALS("flicker", ekl_body, memory.flicker, EKL_ANY),
};

static const ekl_column layer_columns[] = {
    EKL_FLAGS("bends", ekl_layer, bends),
    EKL_REALS("lag", ekl_layer, lag, EKL_WITHIN(0, EKL_MAX_LAYER_LAG)),
    EKL_FLAGS("is_solved", ekl_layer, is_solved),
    EKL_REALS("peak", ekl_layer, peak, EKL_FROM_ZERO),
};

static const ekl_column body_layer_columns[] = {
    EKL_REALS("layer_force", ekl_body, layer_force, EKL_ANY),
    EKL_REALS("layer_torque", ekl_body, layer_torque, EKL_ANY),
    EKL_REALS("layer_centre", ekl_body, layer_centre, EKL_ANY),
};

static size_t number_of(const void *members, size_t i) {
    return ((const ekl_body *)members)[i].number;
}

static size_t number_if_own(const void *members, size_t i) {
    return ((const ekl_body *)members)[i].is_ghost ? EKL_NO_PLACE : number_of(members, i);
}

/* Its owner saves a body, and its ghosts load it too. */
static ekl_share body_share(const ekl_archive *archive, const ekl_simulation *sim) {
    return (ekl_share){sim->bodies.count, ekl_particle_total(sim->lattice),
                       ekl_is_loading(archive) ? number_of : number_if_own, sim->bodies.members};
}

/* Before the clock and the fluid are loaded, setting the units has nothing to rescale. */
static ekl_status archive_clock(ekl_archive *archive, ekl_solver *solver) {
    ekl_simulation *sim = &solver->sim;
    static const ekl_column column = EKL_PLAIN("time_step", REAL, double, EKL_ABOVE_ZERO);
    double time_step = sim->units.time;
    ekl_archive_enter(archive, "clock");
    EKL_TRY(ekl_archive_array(archive, &column, &time_step, 1));
    if (ekl_is_loading(archive))
        EKL_TRY(ekl_solver_use_time_step(solver, time_step));
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, clock_columns, &sim->clock, 1));
    if (sim->clock.epoch_step <= sim->clock.step && isfinite(ekl_time_of(sim)))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_FORMAT, "its clock is inconsistent");
}

static ekl_status archive_precision(ekl_archive *archive, ekl_reals *storage) {
    static const ekl_column column = EKL_PLAIN("is_single", INTEGER, bool, EKL_WITHIN(1, 1));
    ekl_archive_enter(archive, "fluid");
    if (!ekl_archive_has(archive, column.record.name, storage->is_single))
        return EKL_OK;
    return ekl_archive_array(archive, &column, &storage->is_single, 1);
}

/* All are found before the memory for all is taken. */
static ekl_status archive_populations(ekl_archive *archive, ekl_simulation *sim) {
    static const ekl_column doubles = EKL_PLAIN("population", REAL, double, EKL_ANY);
    static const ekl_column floats =
        EKL_PLAIN("population", REAL, float, EKL_WITHIN(-FLT_MAX, FLT_MAX));
    ekl_fluid *fluid = &sim->flow.fluid;
    const ekl_column *column = fluid->storage.is_single ? &floats : &doubles;
    for (int q = 0; q < EKL_Q; q++) {
        ekl_archive_enter(archive, "fluid/%d", q);
        EKL_TRY(ekl_archive_expect(archive, column->record, ekl_grid_cells(&sim->grid)));
    }
    if (!fluid->storage.values)
        EKL_TRY(ekl_fluid_allocate(fluid, &sim->grid));
    for (int q = 0; q < EKL_Q; q++) {
        ekl_archive_enter(archive, "fluid/%d", q);
        EKL_TRY(ekl_archive_cells(archive, column, &sim->grid, fluid->population[q].values,
                                  sim->lattice->boundaries.wall_labels));
    }
    return EKL_OK;
}

/* A solver keeps its map of solids, and the kernels that go with it, when faces open again. */
static ekl_status archive_fluid(ekl_archive *archive, ekl_simulation *sim) {
    static const ekl_column column = EKL_PLAIN("has_solids", INTEGER, bool, EKL_WITHIN(0, 1));
    ekl_flow *flow = &sim->flow;
    bool has_solids = flow->occupant != NULL;
    EKL_TRY(archive_precision(archive, &flow->fluid.storage));
    EKL_TRY(archive_populations(archive, sim));
    ekl_archive_enter(archive, "fluid");
    EKL_TRY(ekl_archive_array(archive, &column, &has_solids, 1));
    if (has_solids && !flow->point_force && !sim->lattice->fluid_fraction)
        return EKL_FAIL(EKL_ERROR_FORMAT, "it has solids, and no fields");
    if (has_solids && !flow->occupant)
        EKL_ALLOCATE(flow->occupant, sim->grid.length, "the map of solids");
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, fluid_face_columns, flow->fluid.faces, EKL_FACE_COUNT));
    return EKL_ARCHIVE_TABLE(archive, flow_columns, flow, 1);
}

/* The next iterative solution starts from these values. */
static ekl_status archive_potential(ekl_archive *archive, ekl_simulation *sim) {
    static const ekl_column column = EKL_PLAIN("values", REAL, double, EKL_ANY);
    static const ekl_column older = EKL_PLAIN("older", REAL, double, EKL_ANY);
    ekl_archive_enter(archive, "potential");
    if (ekl_archive_has(archive, column.record.name, sim->potential.values != NULL))
        EKL_TRY(ekl_archive_field(archive, &column, &sim->grid, &sim->potential.values));
    if (ekl_archive_has(archive, older.record.name, sim->potential.older != NULL))
        EKL_TRY(ekl_archive_field(archive, &older, &sim->grid, &sim->potential.older));
    return EKL_ARCHIVE_TABLE(archive, potential_columns, sim, 1);
}

/* What is kept from the last solution until the layer is stale. */
static ekl_status archive_layer_forces(ekl_archive *archive, ekl_simulation *sim) {
    static const ekl_column driving = EKL_PLAIN("driving", REAL, double, EKL_ANY);
    static const ekl_column force = EKL_PLAIN("force", REAL, double, EKL_ANY);
    const size_t count = (size_t)ekl_driving_count(sim->lattice);
    EKL_RESERVE(sim->layer.driving, count, "the driving");
    EKL_TRY(ekl_archive_array(archive, &driving, sim->layer.driving, count));
    EKL_EACH_AXIS (axis) {
        ekl_archive_enter(archive, "layer/%d", axis);
        EKL_TRY(ekl_archive_field(archive, &force, &sim->grid, &sim->ions.solutes.flow[axis]));
    }
    ekl_archive_enter(archive, "bodies");
    EKL_TRY(EKL_ARCHIVE_SHARE(archive, body_layer_columns, sim->bodies.members,
                              body_share(archive, sim)));
    if (ekl_is_loading(archive))
        ekl_layer_resume(sim);
    return EKL_OK;
}

static ekl_status archive_layer(ekl_archive *archive, ekl_simulation *sim) {
    static const ekl_column bending = EKL_PLAIN("bending", REAL, double, EKL_ANY);
    ekl_layer *layer = &sim->layer;
    ekl_archive_enter(archive, "layer");
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, layer_columns, layer, 1));
    EKL_TRY(ekl_applied_field_check(sim));
    if ((layer->is_solved && layer->bends) ||
        ekl_archive_has(archive, bending.record.name, layer->current.potential != NULL))
        EKL_TRY(ekl_archive_field(archive, &bending, &sim->grid, &layer->current.potential));
    return layer->is_solved ? archive_layer_forces(archive, sim) : EKL_OK;
}

/* They decide how far ghosts reach, so they are loaded before there are any. */
static ekl_status archive_near_field(ekl_archive *archive, ekl_simulation *sim) {
    static const ekl_column options[] = {
        EKL_FLAGS("lubrication", ekl_near_field, lubrication),
        EKL_REALS("hamaker", ekl_near_field, hamaker, EKL_FROM_ZERO),
    };
    ekl_archive_enter(archive, "near_field");
    return EKL_ARCHIVE_TABLE(archive, options, &sim->near_field, 1);
}

static ekl_status archive_bodies(ekl_archive *archive, ekl_simulation *sim) {
    static const ekl_column forces[] = {EKL_REALS("surface_force", ekl_vec3, at, EKL_ANY)};
    const int surfaces = sim->lattice->set_count ? ekl_surface_count(&sim->lattice->boundaries) : 0;
    if (sim->ions_in_equilibrium)
        EKL_TRY(archive_layer(archive, sim));
    ekl_archive_enter(archive, "near_field");
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, forces, sim->near_field.surface_forces, (size_t)surfaces));
    ekl_archive_enter(archive, "bodies");
    return EKL_ARCHIVE_SHARE(archive, body_columns, sim->bodies.members, body_share(archive, sim));
}

static ekl_status archive_solver(ekl_archive *archive, ekl_solver *solver) {
    ekl_simulation *sim = &solver->sim;
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, option_columns, solver, 1));
    ekl_archive_enter(archive, "scales");
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, scale_columns, &solver->scales, 1));
    EKL_TRY(archive_clock(archive, solver));
    if (ekl_solver_has(solver, EKL_HAS_LB_FLUID))
        EKL_TRY(archive_fluid(archive, sim));
    if (ekl_solver_has(solver, EKL_HAS_BODIES)) {
        EKL_TRY(archive_potential(archive, sim));
        EKL_TRY(archive_near_field(archive, sim));
    }
    if (solver->steps->archive)
        EKL_TRY(solver->steps->archive(archive, sim));
    if (ekl_is_loading(archive))
        EKL_TRY(ekl_solver_resume(solver));
    return ekl_solver_has(solver, EKL_HAS_BODIES) ? archive_bodies(archive, sim) : EKL_OK;
}

typedef struct {
    ekl_lattice *lattice;
    ekl_solver *solver;
    ekl_method method;
    const int *blocks;
} checkpoint;

static ekl_status describe(ekl_archive *archive, void *state) {
    static const ekl_column columns[] = {
        EKL_INTEGER("method", checkpoint, method, EKL_WITHIN(0, INT32_MAX))};
    checkpoint *whole = state;
    EKL_TRY(ekl_archive_lattice(archive, whole->blocks, &whole->lattice));
    ekl_archive_enter(archive, "solver");
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, columns, whole, 1));
    if (ekl_is_loading(archive))
        EKL_TRY(ekl_solver_allocate(whole->lattice, whole->method, &whole->solver));
    return archive_solver(archive, whole->solver);
}

ekl_status ekl_solver_save(ekl_solver *solver, const char *path) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_save(solver, path));
    EKL_TRY(ekl_solver_check_path(solver, path));
    const ekl_status status = ekl_solver_update(solver);
    if (status != EKL_OK)
        return EKL_FAIL(status, "nothing was saved, since the system cannot run as it is: %s",
                        ekl_last_error());
    return ekl_archive_save(ekl_solver_comm(solver), path, describe,
                            &(checkpoint){solver->sim.lattice, solver, solver->method, NULL});
}

static ekl_status check_loading(const char *path, ekl_solver **solver) {
    EKL_REQUIRE(path);
    EKL_REQUIRE(solver);
    return EKL_OK;
}

static ekl_status load(ekl_comm *comm, const int blocks[3], const char *path, ekl_solver **solver) {
    const ekl_status checked = check_loading(path, solver);
    if (checked != EKL_OK)
        return ekl_comm_leave(comm, checked);
    checkpoint whole = {.blocks = blocks};
    const ekl_status status = ekl_archive_load(comm, path, describe, &whole);
    ekl_lattice_destroy(whole.lattice); /* the solver has its own reference */
    if (status == EKL_OK)
        *solver = whole.solver;
    else
        ekl_solver_destroy(whole.solver);
    return status;
}

ekl_status ekl_solver_load(const char *path, ekl_solver **solver) {
    return load(NULL, NULL, path, solver);
}

ekl_status ekl_solver_load_distributed(int64_t communicator, const int blocks[3], const char *path,
                                       ekl_solver **solver) {
    ekl_comm *comm;
    EKL_TRY(ekl_comm_open(communicator, &comm));
    const ekl_status status = load(comm, blocks, path, solver);
    ekl_comm_close(comm);
    return status;
}
