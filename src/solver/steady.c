/* Marching to a steady state. The state is compared at even intervals; once the changes shrink by
 * a factor r each time, what is still to come is r / (1 - r) times the last one. */
#include "solver/solver.h"

#include "coupling/emission.h"
#include "coupling/velocity.h"
#include "model/particles.h"
#include "model/species.h"

enum { INTERVALS_PER_RELAXATION = 4, SHORTEST_INTERVAL = 20, DEFAULT_INTERVALS = 2000 };

/* A flow that dies away is measured against this share of its peak. */
static const double FLOOR_OF_PEAK = 1e-3;

typedef struct {
    const ekl_simulation *sim;
    double *snapshot;  /* for each cell: the velocity, then the concentrations */
    size_t species;    /* the one in hand */
    double peak_flow2; /* of the sum of squared velocities */
} watcher;

static double *snapshot_of(const watcher *watch, ekl_row row, int64_t z) {
    return watch->snapshot + (size_t)(row.flat + z) * (3 + watch->sim->lattice->species_count);
}

static void compare(double value, double *before, ekl_tally *tally) {
    tally->sum[0] += (value - *before) * (value - *before);
    tally->sum[1] += value * value;
    *before = value;
}

static void compare_flow_row(const void *context, ekl_row row, ekl_tally *tally) {
    const watcher *watch = context;
    for (int64_t z = 0; z < row.count; z++) {
        const ekl_vec3 velocity = ekl_velocity_in(watch->sim, row.first + z);
        EKL_EACH_AXIS (axis)
            compare(velocity.at[axis], snapshot_of(watch, row, z) + axis, tally);
    }
}

static void compare_species_row(const void *context, ekl_row row, ekl_tally *tally) {
    const watcher *watch = context;
    const double *c = watch->sim->lattice->species[watch->species]->concentration + row.first;
    for (int64_t z = 0; z < row.count; z++)
        compare(c[z], snapshot_of(watch, row, z) + 3 + watch->species, tally);
}

/* A voltage below kT / e moves only that share of the ions, and the current follows that share. The
 * floor keeps the measure above the noise of an iterated potential. */
static double responding_share(const ekl_simulation *sim) {
    const int64_t *n = sim->grid.shape;
    const double side = sim->units.length * fmax((double)n[0], fmax((double)n[1], (double)n[2]));
    const double voltage = ekl_top_applied_field(sim) * side + ekl_top_voltage(sim->lattice, false);
    return voltage > 0 ? fmin(fmax(voltage / ekl_thermal_voltage(sim->lattice), 1e-3), 1) : 1;
}

/* The largest relative change since the last call. Speeds of 1e-12 cells a step are round-off. */
static double change_since_snapshot(watcher *watch) {
    const ekl_grid *grid = &watch->sim->grid;
    const ekl_tally flow = ekl_sweep(grid, compare_flow_row, watch);
    watch->peak_flow2 = fmax(watch->peak_flow2, flow.sum[1]);
    const double floor2 = fmax(FLOOR_OF_PEAK * FLOOR_OF_PEAK * watch->peak_flow2,
                               1e-24 * (double)ekl_grid_cells(grid));
    double change2 = flow.sum[0] / fmax(flow.sum[1], floor2);
    const double share = responding_share(watch->sim);
    for (watch->species = 0; watch->species < watch->sim->lattice->species_count;
         watch->species++) {
        const ekl_tally c = ekl_sweep(grid, compare_species_row, watch);
        change2 = fmax(change2, c.sum[1] > 0 ? c.sum[0] / (share * share * c.sum[1]) : 0);
    }
    return sqrt(change2);
}

/* Even, so that nothing that alternates from step to step is taken for a change. */
static int64_t interval_of(const ekl_solver *solver) {
    const ekl_simulation *sim = &solver->sim;
    double wavelength = 0, diffusivity = sim->flow.viscosity;
    EKL_EACH_AXIS (axis)
        wavelength =
            fmax(wavelength, (double)sim->grid.shape[axis] * (sim->grid.periodic[axis] ? 1 : 2));
    if (sim->ions.solutes.count)
        diffusivity = fmin(diffusivity,
                           solver->scales.slowest_diffusivity / ekl_unit_diffusivity(sim->units));
    const double relaxation = wavelength * wavelength / (4 * EKL_PI * EKL_PI * diffusivity);
    return 2 *
           (int64_t)fmin(fmax(relaxation / INTERVALS_PER_RELAXATION, SHORTEST_INTERVAL) / 2, 1e14);
}

static double still_to_come(double change, double previous, double tolerance) {
    if (change < 1e-3 * tolerance)
        return change;
    return change < previous ? change * fmax(change / (previous - change), 1) : INFINITY;
}

static ekl_status march(ekl_solver *solver, watcher *watch, double tolerance, int64_t max_steps) {
    const int64_t interval = interval_of(solver);
    if (max_steps == 0)
        max_steps = DEFAULT_INTERVALS * interval;
    change_since_snapshot(watch);
    double previous = 0, fraction = 0, due = 0;
    for (int64_t done = 1; done <= max_steps; done++) {
        EKL_TRY(ekl_solver_advance(solver));
        if (done % interval == 0) {
            EKL_TRY(ekl_solver_evaluate(solver));
            const double change = change_since_snapshot(watch);
            const double distance = still_to_come(change, previous, tolerance);
            if (distance <= tolerance)
                return ekl_solver_report(solver, 1, &due);
            fraction = fmax(fraction, log(distance) / log(tolerance));
            previous = change;
        }
        EKL_TRY(ekl_solver_report(solver, fraction, &due));
    }
    return EKL_FAIL(
        EKL_ERROR_CONVERGENCE,
        "no steady state within %g after %lld steps: the state is compared every %lld, "
        "and last changed by %.3g; allow more steps, or check that the driving is balanced",
        tolerance, (long long)max_steps, (long long)interval, previous > 0 ? previous : 1);
}

/* Solutes see held particles from their common frame, in which nothing else may stand still. */
static ekl_status check_steady_state_exists(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    if (ekl_top_frequency(sim) > 0)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "driving at %g Hz has no steady state; run for a duration instead",
                        ekl_top_frequency(sim));
    bool some_move = false, some_stand = ekl_is_bounded(lattice);
    EKL_EACH_PARTICLE (particle, lattice) {
        const bool moves = particle->fixed == 0 || ekl_norm(particle->velocity) > 0;
        some_move |= moves;
        some_stand |= !moves;
    }
    if (some_move && some_stand && sim->ions.solutes.count)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "solutes have no steady state while particles move past walls or fixed "
                        "particles; fix them all, or run for a duration instead");
    return ekl_emission_check_balance(lattice);
}

ekl_status ekl_solver_run_to_steady_state(ekl_solver *solver, double tolerance, int64_t max_steps) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_BODIES, "steady state"));
    if (!(tolerance > 0 && tolerance < 1))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "tolerance is %g; give a number between 0 and 1",
                        tolerance);
    if (max_steps < 0)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "max_steps is %lld; give zero or more",
                        (long long)max_steps);
    EKL_TRY(ekl_solver_evaluate(solver));
    ekl_simulation *sim = &solver->sim;
    EKL_TRY(check_steady_state_exists(sim));
    watcher watch = {.sim = sim};
    EKL_ALLOCATE(watch.snapshot, ekl_grid_cells(&sim->grid) * (3 + sim->lattice->species_count),
                 "a snapshot of the state");
    sim->holds_particles = true;
    const ekl_status status = march(solver, &watch, tolerance, max_steps);
    sim->holds_particles = false;
    ekl_free(watch.snapshot);
    return status;
}
