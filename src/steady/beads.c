/* One iteration is a step of infinite length, and Anderson's method combines it with those before.
 * The ions are steady in the frame of the beads' mean velocity. */
#include "steady/beads.h"

#include "coupling/beads/ggem.h"
#include "grid/halo.h"
#include "model/occupancy.h"
#include "model/species.h"
#include "steady/anderson.h"

#include <string.h>

enum { DEPTH = 20, PATIENCE = 100 };

/* A cloud weaker than this share of its species' concentration is lost in round-off. */
static const double FAINTEST = 1e-7;

typedef struct {
    ekl_simulation *sim;
    ekl_anderson mixer;
    ekl_unknowns *species;
    double *sound;   /* the last concentrations from which steps could go on, field after field */
    ekl_vec3 *pulls; /* N; on each owned bead in the last iteration */
} search;

static ekl_status allocate(search *job) {
    const size_t count = job->sim->lattice->species_count;
    EKL_ALLOCATE(job->pulls, ekl_ggem_of(job->sim)->beads.owned, "the steady solver");
    EKL_ALLOCATE(job->sound, count * (size_t)job->sim->grid.length, "the steady solver");
    EKL_ALLOCATE(job->species, count, "the steady solver");
    for (size_t j = 0; j < count; j++)
        EKL_TRY(ekl_unknowns_of_field(&job->mixer, &job->species[j]));
    return EKL_OK;
}

static void release(const search *job) {
    for (size_t j = 0; job->species && j < job->sim->lattice->species_count; j++)
        ekl_unknowns_free(&job->species[j]);
    ekl_free(job->species);
    ekl_free(job->sound);
    ekl_free(job->pulls);
}

typedef enum { KEEP, RESTORE } direction;

/* On its way, the search may go far below zero: its first iterate is Debye and Huckel's. */
static void copy_sound(const search *job, direction way) {
    const size_t length = (size_t)job->sim->grid.length;
    for (size_t j = 0; j < job->sim->lattice->species_count; j++) {
        double *kept = job->sound + j * length, *own = job->sim->lattice->species[j]->concentration;
        memcpy(way == KEEP ? kept : own, way == KEEP ? own : kept, length * sizeof *own);
    }
}

/* ---- The beads ---- */

typedef struct {
    ekl_vec3 velocity; /* their mean */
    double change;     /* of what moves them, since the last iteration, over the applied force */
} motion;

/* A weak field's effect is small beside the cloud, so the cloud alone cannot tell when it is found.
 */
static motion read_motion(const search *job) {
    const ekl_simulation *sim = job->sim;
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    motion found = {0};
    double top[2] = {0}; /* change, and applied force */
    for (size_t i = 0; i < ggem->beads.owned; i++) {
        ekl_particle *bead = ggem->pairs.points.particles[i];
        if (bead->fixed == 0)
            bead->velocity = ekl_add(ggem->velocities[i], ggem->slip[i]);
        const ekl_vec3 pull = bead->fixed != 0
                                  ? bead->force
                                  : ekl_scale(ekl_friction_of(sim->lattice, bead), bead->velocity);
        top[0] = fmax(top[0], ekl_norm(ekl_sub(pull, job->pulls[i])));
        top[1] = fmax(top[1], fabs(bead->charge) * ekl_norm(sim->drive.electric_field) +
                                  ekl_norm(bead->external_force));
        job->pulls[i] = pull;
        ekl_accumulate(&found.velocity, 1 / (double)ekl_particle_total(sim->lattice),
                       bead->velocity);
    }
    ekl_comm_reduce(sim->grid.comm, found.velocity.at, 3, top, 2);
    found.change = top[1] > 0 ? top[0] / top[1] : 0;
    return found;
}

static ekl_status find_motion(const search *job, motion *found) {
    ekl_simulation *sim = job->sim;
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    *found = (motion){0};
    EKL_TRY(ekl_ggem_ions_find_forces(sim, ekl_time_of(sim)));
    if (sim->lattice->set_count == 0)
        return EKL_OK;
    EKL_TRY(ekl_ggem_find_forces(sim, ekl_time_of(sim)));
    EKL_TRY(ekl_ggem_solve(sim, &(ekl_stokes_load){.forces = ggem->forces, .flow = ggem->flow}));
    *found = read_motion(job);
    return EKL_OK;
}

/* ---- The ions ---- */

typedef struct {
    double *concentration, *values;
    double mean;
} species_task;

/* `values` comes in as the concentration before the iteration. Tallies the cloud's square. */
static void take_change_row(const void *context, ekl_row row, ekl_tally *tally) {
    const species_task *job = context;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        job->values[i] = job->concentration[i] - job->values[i];
        tally->sum[0] += (job->concentration[i] - job->mean) * (job->concentration[i] - job->mean);
    }
}

static void correct_row(const void *context, ekl_row row, ekl_tally *tally) {
    const species_task *job = context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        job->concentration[i] += job->values[i];
}

/* Gives the estimated distance from the steady state, relative to the clouds. */
static ekl_status relax_ions(search *job, ekl_vec3 frame, double *distance) {
    ekl_simulation *sim = job->sim;
    const ekl_grid *grid = &sim->grid;
    ekl_species *const *species = sim->lattice->species;
    const size_t count = sim->lattice->species_count;
    const double cells = (double)ekl_grid_cells(grid);
    EKL_TRY(ekl_ggem_ions_find_fluxes(sim, frame));
    if (!ekl_ggem_of(sim)->ions.have_failed)
        copy_sound(job, KEEP);
    for (size_t j = 0; j < count; j++)
        memcpy(job->species[j].values, species[j]->concentration,
               (size_t)grid->length * sizeof(double));
    EKL_TRY(ekl_ggem_ions_advance(sim, INFINITY));
    for (size_t j = 0; j < count; j++) {
        const double mean = ekl_species_amount(species[j]) / ekl_fluid_volume(sim->lattice);
        const species_task task = {species[j]->concentration, job->species[j].values, mean};
        job->species[j].scale = fmax(sqrt(ekl_sweep(grid, take_change_row, &task).sum[0]),
                                     FAINTEST * mean * sqrt(cells));
    }
    *distance = ekl_anderson_mix(&job->mixer, job->species, count).distance;
    for (size_t j = 0; j < count; j++) {
        ekl_sweep_block(grid, correct_row,
                        &(species_task){species[j]->concentration, job->species[j].values, 0});
        ekl_halo_exchange(grid, species[j]->concentration);
    }
    return EKL_OK;
}

static ekl_status check_result(ekl_simulation *sim) {
    EKL_TRY(ekl_ggem_ions_find_fluxes(sim, ekl_vec(0, 0, 0)));
    return ekl_ggem_ions_check(sim);
}

static ekl_status iterate(search *job, const ekl_steady_request *request, ekl_convergence *state) {
    double best = INFINITY, distance = job->sim->lattice->species_count ? INFINITY : 0;
    for (int64_t last_gain = 0;;) {
        motion beads;
        EKL_TRY(find_motion(job, &beads));
        state->iterations++;
        state->residual = distance > 0 ? fmax(distance, beads.change) : distance;
        if (state->residual <= request->tolerance)
            return check_result(job->sim);
        if (state->residual < 0.9 * best) {
            best = state->residual;
            last_gain = state->iterations;
        }
        if (request->max_iterations ? state->iterations >= request->max_iterations
                                    : state->iterations > last_gain + PATIENCE)
            return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                            "no steady state after %lld iterations: the residual is %.3g, above "
                            "the tolerance of %g; allow more, or use a finer spacing or a looser "
                            "tolerance, or run for a duration",
                            (long long)state->iterations, state->residual, request->tolerance);
        EKL_TRY(request->report(fmax(log(best) / log(request->tolerance), 0), request->context));
        EKL_TRY(relax_ions(job, beads.velocity, &distance));
    }
}

ekl_status ekl_steady_beads(ekl_simulation *sim, const ekl_steady_request *request,
                            ekl_convergence *convergence) {
    EKL_TRY(ekl_check_steady_driving(sim));
    *convergence = (ekl_convergence){0};
    search job = {sim, .mixer = {.grid = &sim->grid, .depth = DEPTH}};
    const ekl_status allocated = allocate(&job);
    ekl_status status = ekl_comm_agree(sim->grid.comm, allocated);
    if (allocated == EKL_OK && status == EKL_OK) {
        copy_sound(&job, KEEP);
        status = iterate(&job, request, convergence);
        if (status != EKL_OK)
            copy_sound(&job, RESTORE);
    }
    release(&job);
    return status;
}
