#include "coupling/beads/ggem.h"

#include "core/timer.h"

#include <string.h>

/* In radii. A step of the solver's choice moves a bead this far by its own force, and one in which
 * it would go farther than the second is split. */
static const double ACCURATE_MOVE = 0.02, LONGEST_MOVE = 0.5;
static const double FREE_WANDER = 0.1; /* the same for thermal motion, with nothing to run into */

/* Euler's step is stable until it relaxes a mode by 2. Hydrodynamics roughly halves the mobility of
 * two close beads against each other, which is then that of one alone. */
static const double MOST_RELAXATION = 1.5;

/* ---- The time step ---- */

/* The most radii a second by which the host's forces, the fields and the walls move a bead. */
static double top_drift(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    const ekl_geometry *geometry = ekl_ggem_of(sim)->walls.geometry;
    const double flow = geometry ? geometry->top_speed(sim) : 0;
    ekl_charge_memo memo = {0};
    double top = 0;
    EKL_EACH_PARTICLE (particle, lattice) {
        const double charge =
            ekl_driven_charge(&ekl_ggem_of(sim)->pairs.laws, sim, particle, &memo);
        const double force = ekl_norm(ekl_applied_force_on(sim, particle)) +
                             fabs(charge) * ekl_top_applied_field(sim);
        const double speed = particle->fixed != 0 ? ekl_norm(particle->velocity)
                                                  : force / ekl_friction_of(lattice, particle);
        top = fmax(top, (speed + flow) / particle->radius);
    }
    return ekl_comm_max(sim->grid.comm, top);
}

ekl_step_limits ekl_ggem_limits(const ekl_simulation *sim, const ekl_scales *scales) {
    const ekl_lattice *lattice = sim->lattice;
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const double h = lattice->spacing, stiffness = ggem->pairs.laws.stiffness;
    const double radius = scales->smallest_radius > 0 ? scales->smallest_radius : h;
    const double diffusivity =
        ekl_thermal_energy(lattice) / (6 * EKL_PI * lattice->solvent.viscosity * radius);
    const double wander = fmin(FREE_WANDER * radius, h / sqrt(stiffness));
    ekl_step_limits limits = {INFINITY, "", INFINITY, wander * wander / (2 * diffusivity), 0};
    ekl_ggem_ions_limit_step(sim, scales, &limits);
    if (ggem->options.brownian && ekl_particle_total(lattice) > 1)
        ekl_limit_step(&limits, "thermal motion, which would carry beads through each other",
                       pow(LONGEST_MOVE * radius, 2) / (2 * diffusivity), INFINITY, INFINITY);
    const double drift = top_drift(sim);
    if (drift > 0)
        ekl_limit_step(&limits, "", INFINITY, INFINITY, ACCURATE_MOVE / drift);
    ekl_limit_step_by_frequency(&limits, sim);
    ekl_imposed_flow_limit_step(sim, &limits);
    limits.safe = 2 * limits.accurate;
    return limits;
}

/* ---- Forces ---- */

ekl_status ekl_ggem_check_neutral(const ekl_simulation *sim) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_beads *beads = &ggem->beads;
    const ekl_charge walls = ggem->walls.charge;
    if (ggem->ions.transport || ekl_ggem_is_screened(sim) || ekl_any_electrode(sim->lattice) ||
        (!ggem->has_coulomb && walls.gross == 0))
        return EKL_OK;
    double totals[2] = {0}; /* net and gross */
    for (size_t i = 0; i < beads->owned; i++) {
        totals[0] += beads->charges[i];
        totals[1] += fabs(beads->charges[i]);
    }
    ekl_comm_reduce(sim->grid.comm, totals, 2, NULL, 0);
    totals[0] += walls.net;
    if (fabs(totals[0]) <= 1e-9 * (totals[1] + walls.gross))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "the box has an excess charge of %g C (%+g e); neutralize it with a species or "
                    "beads of the other sign, or screen the charges with a debye_length",
                    totals[0], totals[0] / EKL_ELEMENTARY_CHARGE);
}

typedef struct {
    const ekl_simulation *sim;
    ekl_vec3 field; /* the applied one */
} force_task;

/* `electric` comes in as the Poisson solver's field. A screened bead and its cloud are neutral, so
 * the applied field moves it without passing a force to the fluid. Returns the top rate. */
static double total_forces(const void *context, size_t first, size_t end) {
    const force_task *task = context;
    const ekl_simulation *sim = task->sim;
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_points *points = &ggem->pairs.points;
    const double h = sim->lattice->spacing, stiffness_unit = ekl_stiffness_unit(sim->lattice);
    const double field_unit = 1 / (ekl_solvent_permittivity(sim->lattice) * h * h);
    ekl_charge_memo memo = {0};
    double rate = 0;
    for (size_t i = first; i < end; i++) {
        ekl_particle *particle = points->particles[i];
        const double mobility = 1 / ekl_friction_of(sim->lattice, particle);
        const ekl_vec3 field = ekl_add(task->field, ekl_scale(field_unit, ggem->electric[i]));
        const double screened = ekl_ggem_is_screened(sim)
                                    ? ekl_driven_charge(&ggem->pairs.laws, sim, particle, &memo)
                                    : 0;
        ggem->electric[i] =
            ekl_scale(ekl_ggem_is_screened(sim) ? 0 : ggem->beads.charges[i], field);
        ggem->slip[i] = ekl_scale(screened * mobility, task->field);
        particle->force = ekl_add(ekl_point_vector(points->force, i),
                                  ekl_add(ggem->electric[i], ekl_weight_of(sim, particle)));
        ggem->forces[i] = particle->fixed != 0 ? (ekl_vec3){0}
                                               : ekl_add(particle->force, particle->external_force);
        const double stiffness =
            particle->fixed != 0 ? 0 : ggem->pairs.stiffness[i] * stiffness_unit;
        const double push = ekl_norm(ggem->forces[i]) / (LONGEST_MOVE * particle->radius);
        rate = isfinite(push) ? fmax(rate, mobility * fmax(stiffness / MOST_RELAXATION, push))
                              : INFINITY;
    }
    return rate;
}

ekl_status ekl_ggem_find_forces(ekl_simulation *sim, double time) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_beads *beads = &ggem->beads;
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    if (ggem->has_coulomb) {
        if (ggem->walls.geometry)
            ekl_ggem_wall_fields(sim, ggem->electric);
        else
            ekl_poisson_fields(&ggem->poisson, ggem->electric);
        if (ggem->ions.transport)
            ggem->ions.transport->add_fields_at_beads(sim, ggem->electric);
    } else {
        memset(ggem->electric, 0, beads->owned * sizeof *ggem->electric);
    }
    ekl_lap(&watch, EKL_TIMER_POTENTIAL);
    EKL_TRY(ekl_point_forces_find(&ggem->pairs, sim));
    const force_task task = {sim, ekl_field_at_time(&sim->drive, time)};
    double maxima[] = {ekl_points_sweep(&ggem->pairs.points, sim, total_forces, &task),
                       ggem->pairs.overlap};
    ekl_comm_reduce(sim->grid.comm, NULL, 0, maxima, 2);
    ggem->rate = maxima[0];
    ggem->overlap = maxima[1];
    EKL_TRY(ekl_imposed_flow_carry_beads(sim));
    if (ggem->walls.geometry)
        EKL_TRY(ekl_ggem_add_ambient_flow(sim, time));
    ekl_ghosts_spread(beads->ghosts, ggem->forces, sizeof(ekl_vec3), sizeof(ekl_vec3));
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    return EKL_OK;
}

static double energy_of_beads(const ekl_simulation *sim) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    double *potentials = (double *)ggem->scratch, sum = 0;
    if (ggem->walls.geometry)
        ekl_ggem_wall_potentials(sim, potentials);
    else
        ekl_poisson_potentials(&ggem->poisson, potentials);
    for (size_t i = 0; i < ggem->beads.owned; i++)
        sum += ggem->beads.charges[i] * potentials[i] / 2;
    return ekl_comm_sum(sim->grid.comm, sum) /
           (ekl_solvent_permittivity(sim->lattice) * sim->lattice->spacing);
}

ekl_status ekl_ggem_coulomb_energy(const ekl_simulation *sim, double *energy) {
    double of_ions;
    EKL_TRY(ekl_ggem_ions_free_energy(sim, &of_ions));
    *energy = of_ions + (ekl_ggem_of(sim)->has_coulomb ? energy_of_beads(sim) : 0);
    return EKL_OK;
}

/* ---- Motion ---- */

ekl_status ekl_ggem_solve(const ekl_simulation *sim, const ekl_stokes_load *load) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    EKL_TRY(ggem->walls.geometry ? ekl_ggem_solve_between_walls(sim, load, ggem->velocities)
                                 : ekl_stokes_solve(&ggem->stokes, load, ggem->velocities));
    const double unit = 1 / ekl_friction_unit(sim->lattice);
    for (size_t i = 0; i < ggem->beads.owned; i++)
        ggem->velocities[i] = ekl_scale(unit, ggem->velocities[i]);
    EKL_TRY(ekl_ggem_correct(sim, load, unit));
    return ekl_comm_agree(sim->grid.comm, EKL_OK);
}

typedef struct {
    const ekl_simulation *sim;
    const ekl_ggem *ggem;
    double duration;
} move_task;

static double move_stretch(const void *context, size_t first, size_t end) {
    const move_task *task = context;
    for (size_t i = first; i < end; i++) {
        ekl_particle *particle = task->ggem->pairs.points.particles[i];
        if (particle->fixed == 0)
            particle->velocity = ekl_add(task->ggem->velocities[i], task->ggem->slip[i]);
        particle->angular_velocity = ekl_vec(0, 0, 0);
        ekl_accumulate(&particle->position, task->duration,
                       task->ggem->walls.geometry
                           ? ekl_ggem_keep_inside(task->sim, i, particle->velocity, task->duration)
                           : particle->velocity);
    }
    return 0;
}

/* Before any bead moves, so that the positions stay ones that the grid can take. */
static ekl_status check_moves(const ekl_simulation *sim, double duration) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const double top_speed = 0x1p40 * sim->lattice->spacing / duration;
    bool is_lost = false;
    for (size_t i = 0; i < ggem->beads.owned; i++) {
        const ekl_particle *particle = ggem->pairs.points.particles[i];
        const ekl_vec3 velocity =
            particle->fixed != 0 ? particle->velocity : ekl_add(ggem->velocities[i], ggem->slip[i]);
        is_lost |= !(ekl_norm(velocity) < top_speed);
    }
    if (!ekl_comm_any(sim->grid.comm, is_lost))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_UNSTABLE,
                    "a bead would fly off to infinity after step %lld; use a shorter time_step "
                    "than %.3g s, or weaker forces",
                    (long long)sim->clock.step, sim->units.time);
}

/* In a periodic box the mobility has no divergence, so Euler and Maruyama's step has the right
 * drift, and Fixman's midpoint would add nothing. Between walls the solve includes it. */
ekl_status ekl_ggem_move(ekl_simulation *sim, double duration, int64_t draw) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    const double kt = ggem->options.brownian ? ekl_thermal_energy(sim->lattice) : 0;
    const ekl_stokes_load load = {ggem->forces,
                                  sqrt(2 * kt * ekl_friction_unit(sim->lattice) / duration),
                                  {.seed = sim->seed, .step = draw},
                                  ggem->flow};
    EKL_TRY(ekl_ggem_solve(sim, &load));
    ekl_lap(&watch, EKL_TIMER_FLUID);
    EKL_TRY(check_moves(sim, duration));
    ekl_points_sweep(&ggem->pairs.points, sim, move_stretch, &(move_task){sim, ggem, duration});
    sim->lattice->fields_lag = true;
    ggem->is_placed = false;
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    return EKL_OK;
}
