/* The solutes' residuals, and the change of mu that would take each away by diffusion. */
#include "steady/ions.h"

#include "coupling/emission.h"
#include "coupling/ions.h"
#include "coupling/suspension.h"
#include "grid/halo.h"
#include "model/species.h"

#include <string.h>

/* A move is only an estimate, so a cycle or two of multigrid will do. */
static const double TOLERANCE = 0.1;

/* In cells a step. A faster flow shortens the step whose change is the residual. */
static const double TOP_SPEED = 0.15;

/* It keeps the problem of a sealed region regular, as this share of the box's slowest rate. */
static const double LEAK = 1e-3;

/* Of the drift, what a move is restrained by. Anderson's method copes with the rest. */
static const double DRIFT_SHARE = 0.8;

/* ---- The residual ---- */

typedef struct {
    const ekl_steady_ions *ions;
    double ratio; /* of the solutes' time step to the fluid's */
} stepping;

static void begin_row(const void *context, ekl_row row, ekl_tally *tally) {
    const stepping *job = context;
    const ekl_solutes *solutes = &job->ions->sim->ions.solutes;
    (void)tally;
    EKL_EACH_AXIS (axis)
        for (int64_t i = row.first; i < row.first + row.count; i++)
            solutes->flow[axis][i] *= job->ratio;
    for (size_t s = 0; s < solutes->count; s++)
        memcpy(job->ions->kinds[s].values + row.first,
               solutes->members[s].concentration + row.first, (size_t)row.count * sizeof(double));
}

/* Sound in the fluid squeezes the solutes too, but dies away by itself. So it is left out. */
static void undo_row(const void *context, ekl_row row, ekl_tally *tally) {
    const stepping *job = context;
    const ekl_solutes *solutes = &job->ions->sim->ions.solutes;
    const double *compression = ekl_potential_move(job->ions)->values;
    (void)tally;
    for (size_t s = 0; s < solutes->count; s++) {
        double *c = solutes->members[s].concentration, *residual = job->ions->kinds[s].values;
        for (int64_t i = row.first; i < row.first + row.count; i++) {
            const double before = residual[i];
            residual[i] = c[i] - before - job->ratio * compression[i] * before;
            c[i] = before;
        }
    }
}

/* The force that diffusion finds goes to fields that are free just now. */
static ekl_status step_and_undo(const stepping *job) {
    ekl_simulation *sim = job->ions->sim;
    ekl_solutes *solutes = &sim->ions.solutes;
    double *velocity[3];
    memcpy(velocity, solutes->flow, sizeof velocity);
    memcpy(solutes->flow, job->ions->conductance, sizeof velocity);
    ekl_ions_diffuse(sim);
    memcpy(solutes->flow, velocity, sizeof velocity);
    EKL_TRY(ekl_emission_feed(sim));
    ekl_sweep_block(&sim->grid, begin_row, job);
    ekl_ions_advect(sim);
    ekl_ions_displace(sim);
    ekl_sweep_block(&sim->grid, undo_row, job);
    EKL_EACH_SOLUTE (solute, solutes)
        ekl_halo_exchange(&sim->grid, solute->concentration);
    return EKL_OK;
}

ekl_status ekl_transport_find_residuals(const ekl_steady_ions *ions) {
    ekl_simulation *sim = ions->sim;
    const double pace = sim->units.time;
    const double speed = sim->flow.top_speed * ions->time_step / pace;
    sim->units.time = ions->time_step * (speed > TOP_SPEED ? TOP_SPEED / speed : 1);
    ekl_suspension_read(sim);
    const ekl_status status = step_and_undo(&(stepping){ions, sim->units.time / pace});
    sim->units.time = pace;
    ekl_suspension_read(sim);
    return status;
}

typedef struct {
    double *size;
    const double *residual;
} sizing;

static void size_row(const void *context, ekl_row row, ekl_tally *tally) {
    const sizing *job = context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        job->size[i] = fabs(job->residual[i]);
}

ekl_status ekl_transport_check_balance(const ekl_steady_ions *ions) {
    const ekl_simulation *sim = ions->sim;
    const ekl_regions *regions = &ions->regions;
    double *net = ions->sums[0], *gross = ions->sums[1];
    for (size_t s = 0; s < sim->ions.solutes.count; s++) {
        ekl_sweep_block(&sim->grid, size_row, &(sizing){sim->scratch, ions->kinds[s].values});
        ekl_regions_integrate(regions, ions->kinds[s].values, net);
        ekl_regions_integrate(regions, sim->scratch, gross);
        for (size_t i = 0; i < regions->count; i++)
            if (ions->reservoir_contacts[i] == 0 &&
                fabs(net[i]) > 1e-3 * gross[i] + 1e-9 * ions->amounts[s * regions->count + i])
                return EKL_FAIL(
                    EKL_ERROR_SETUP,
                    "there is no steady state while surfaces give off \"%s\" into, or "
                    "take it from, a sealed region of %g m^3; balance the fluxes there, "
                    "or run for a duration instead",
                    sim->lattice->species[sim->ions.species[s]]->name,
                    ions->volumes[i] * ekl_cell_volume(sim->lattice));
    }
    return EKL_OK;
}

/* ---- The move ---- */

typedef struct {
    const ekl_steady_ions *ions;
    const size_t *solute;
    double leak, longest_wave[3]; /* wavenumbers; zero along an axis of one cell */
} posing;

static double weight_in(const posing *job, int64_t cell) {
    return job->solute
               ? ekl_capacity(job->ions, *job->solute, cell) / job->ions->typical[*job->solute]
               : 1;
}

/* Of mu, over the link up an axis. Over D, it is the speed at which an ion drifts. */
static double fall_along(const posing *job, int64_t cell, int axis) {
    const ekl_solutes *solutes = &job->ions->sim->ions.solutes;
    const double z = solutes->members[*job->solute].valence, *psi = solutes->potential;
    const int64_t above = cell + solutes->grid->stride[axis];
    if (z == 0 || solutes->fluid_fraction[above] == 0)
        return 0;
    const double here = ekl_capacity(job->ions, *job->solute, cell),
                 there = ekl_capacity(job->ions, *job->solute, above);
    const double contrast = (here - there) / (here + there);
    return (fabs(contrast) < 0.1 ? 2 * contrast : log(here / there)) +
           z * (psi[cell] - psi[above] + solutes->applied_field.at[axis]);
}

/* The move ignores flow and drift, which turn a wave at the rate u k while diffusion damps it at D
 * k^2. Where the first is much the larger, the move is made that of a finite time. Returns the
 * inverse of that, over D. */
static double restraint_in(const posing *job, int64_t cell) {
    const ekl_solutes *solutes = &job->ions->sim->ions.solutes;
    const double per_speed = 1 / solutes->members[*job->solute].diffusivity;
    double rate = 0;
    EKL_EACH_AXIS (axis) {
        const double peclet =
            DRIFT_SHARE * fabs(per_speed * solutes->flow[axis][cell] + fall_along(job, cell, axis));
        if (peclet <= job->longest_wave[axis] || job->longest_wave[axis] == 0)
            continue;
        const double k = fmin(fmax(peclet / 2, job->longest_wave[axis]), 2);
        rate += fmax(k * (peclet - k), 0);
    }
    return rate;
}

static void pose_row(const void *context, ekl_row row, ekl_tally *tally) {
    const posing *job = context;
    const ekl_steady_ions *ions = job->ions;
    const double *fraction = ions->regions.fraction;
    double *const *widening = ions->sim->ions.solutes.widening;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        const double here = weight_in(job, i);
        EKL_EACH_AXIS (axis) {
            const int64_t above = i + ions->sim->grid.stride[axis];
            const double open = fraction[i] < fraction[above] ? fraction[i] : fraction[above];
            ions->conductance[axis][i] = open > 0 ? open * sqrt(here * weight_in(job, above)) : 0;
            if (widening[axis])
                ions->conductance[axis][i] *= widening[axis][i];
        }
        const double rate = job->leak + (job->solute ? restraint_in(job, i) : 0);
        ions->screening[i] = fraction[i] > 0 ? fraction[i] * here * rate : 1;
    }
}

void ekl_transport_pose(const ekl_steady_ions *ions, const size_t *solute) {
    const ekl_grid *grid = &ions->sim->grid;
    const ekl_boundaries *boundaries = &ions->sim->lattice->boundaries;
    posing job = {.ions = ions, .solute = solute, .leak = INFINITY};
    EKL_EACH_AXIS (axis) {
        const double k = (grid->periodic[axis] ? 2 : 1) * EKL_PI / (double)grid->shape[axis];
        job.longest_wave[axis] = grid->shape[axis] > 1 ? k : 0;
        job.leak = fmin(job.leak, LEAK * k * k);
    }
    ekl_sweep_block(grid, pose_row, &job);
    EKL_EACH_FACET (facet, boundaries)
        if (ekl_surface_at(boundaries, facet->surface)->ions == EKL_IONS_RESERVOIR)
            ions->screening[facet->cell] +=
                2 * ions->regions.fraction[facet->cell] * weight_in(&job, facet->cell);
}

typedef struct {
    const ekl_steady_ions *ions;
    size_t solute;
} relaxing;

static void source_row(const void *context, ekl_row row, ekl_tally *tally) {
    const relaxing *job = context;
    const ekl_steady_ions *ions = job->ions;
    const double *residual = ions->kinds[job->solute].values;
    const double factor = 1 / (ions->sim->ions.solutes.members[job->solute].diffusivity *
                               ions->typical[job->solute] * ions->caution);
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        ions->sim->scratch[i] = factor * ions->regions.fraction[i] * residual[i];
}

static void move_row(const void *context, ekl_row row, ekl_tally *tally) {
    const relaxing *job = context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        job->ions->kinds[job->solute].values[i] *= ekl_capacity(job->ions, job->solute, i);
}

ekl_status ekl_transport_relax(const ekl_steady_ions *ions) {
    const ekl_grid *grid = &ions->sim->grid;
    for (size_t s = 0; s < ions->sim->ions.solutes.count; s++) {
        ekl_transport_pose(ions, &s);
        ekl_sweep_block(grid, source_row, &(relaxing){ions, s});
        EKL_TRY(ekl_steady_ions_solve(ions, TOLERANCE, ions->kinds[s].values));
        ekl_sweep_block(grid, move_row, &(relaxing){ions, s});
    }
    return EKL_OK;
}
