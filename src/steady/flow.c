#include "steady/flow.h"

#include "coupling/flow.h"
#include "coupling/near_field.h"
#include "coupling/suspension.h"
#include "coupling/velocity.h"
#include "grid/comm.h"
#include "model/particles.h"

/* In lattice units. */
static const double LEAST_VISCOSITY = 0.05, TOP_VISCOSITY = 8, TOP_VISCOSITY_IF_OPEN = 1;
static const double SLOW = 0.01, CRUISING = 0.04;
static const double SHARE_OF_CRITICAL =
    0.35;                                  /* of the viscosity; about the quickest, as measured */
static const double BURST_PER_CELL = 0.75; /* long enough for the stress to follow a correction */
enum { SHORTEST_BURST = 15, BODY_UNKNOWNS = 6 };

/* A flow that dies away is measured against this share of its peak. */
static const double FLOOR_OF_PEAK = 1e-3;

/* ---- The pace ---- */

/* In cells: that of the slowest mode of an empty box. */
static double longest_wavelength(const ekl_grid *grid) {
    double wavelength = 0;
    EKL_EACH_AXIS (axis)
        wavelength = fmax(wavelength, (double)grid->shape[axis] * (grid->periodic[axis] ? 1 : 2));
    return wavelength;
}

/* In cells^2: the viscosity times the time in which the solids stop a flow. It is exact for a slit,
 * whose walls have five links to a cell. */
static double pore_area(const ekl_simulation *sim) {
    double links = (double)sim->flow.walls.count;
    EKL_EACH_BODY (body, &sim->bodies)
        links += body->fixed ? (double)body->link_count : 0;
    links = ekl_comm_sum(sim->grid.comm, links);
    return links > 0 ? pow(10 * ekl_fluid_cells(sim) / (EKL_PI * links), 2) : INFINITY;
}

/* More viscosity damps the shear sooner, but lets the pressure even out later. They balance where
 * the longest sound wave is damped about critically, and then both take a time of order L. */
static double best_viscosity(const ekl_simulation *sim) {
    const double k = 2 * EKL_PI / longest_wavelength(&sim->grid);
    const double critical = EKL_SOUND_SPEED * k * fmin(pore_area(sim), 1 / (k * k));
    double top = TOP_VISCOSITY;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (sim->lattice->boundaries.faces[face].flow == EKL_FLOW_OPEN)
            top = TOP_VISCOSITY_IF_OPEN;
    return fmin(fmax(SHARE_OF_CRITICAL * critical, LEAST_VISCOSITY), top);
}

double ekl_steady_flow_pace(const ekl_steady_flow *flow, double top_speed) {
    const double now = flow->sim->units.time;
    if (top_speed >= SLOW && top_speed <= EKL_STEADY_TOP_SPEED)
        return fmin(now, flow->best_time_step);
    return top_speed > 0 ? fmin(now * CRUISING / top_speed, flow->best_time_step)
                         : flow->best_time_step;
}

typedef struct {
    const ekl_simulation *sim;
    double factor;
} kick;

static void kick_row(const void *context, ekl_row row, ekl_tally *tally) {
    const kick *job = context;
    const ekl_simulation *sim = job->sim;
    double *const *local = sim->ions.solutes.flow;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        if (!ekl_is_fluid(&sim->flow.fluid, i))
            continue;
        const ekl_vec3 force =
            ekl_add(sim->flow.balancing_force, ekl_vec(local[0][i], local[1][i], local[2][i]));
        const ekl_vec3 momentum = ekl_scale(job->factor, force);
        EKL_EACH_LINK (q)
            ekl_add_to_real(sim->flow.fluid.population[q], i,
                            3 * ekl_weight(q) * ekl_dot(ekl_link_vector(q), momentum));
        EKL_EACH_AXIS (axis)
            tally->sum[axis] += momentum.at[axis];
    }
}

/* Follows a change to the particles' velocities, which the fringes share. */
static void read_velocities(ekl_simulation *sim) {
    EKL_EACH_BODY (body, &sim->bodies)
        ekl_accumulate(&body->memory.fringe_momentum, -ekl_fringe_mass(body), body->velocity);
    ekl_suspension_read(sim);
    EKL_EACH_BODY (body, &sim->bodies)
        ekl_accumulate(&body->memory.fringe_momentum, ekl_fringe_mass(body), body->velocity);
}

/* To the fluid and all particles. */
static void add_velocity(ekl_simulation *sim, ekl_vec3 velocity) {
    ekl_fluid_add_momentum(&sim->flow.fluid, velocity);
    EKL_EACH_PARTICLE (particle, sim->lattice)
        ekl_accumulate(&particle->velocity, ekl_unit_velocity(sim->units), velocity);
    read_velocities(sim);
}

/* The momentum lags behind the velocity by half of the force, which goes with the square of the
 * time step. A box that nothing holds takes the recoil of that. */
void ekl_steady_flow_set_pace(const ekl_steady_flow *flow, double time_step) {
    ekl_simulation *sim = flow->sim;
    const double ratio = time_step / sim->units.time;
    ekl_units units = sim->units;
    units.time = time_step;
    ekl_flow_set_units(sim, units);
    ekl_suspension_read(sim);
    if (ratio == 1 || !sim->flow.is_disturbed || !sim->ions.solutes.flow[0])
        return;
    const ekl_tally given = ekl_sweep(&sim->grid, kick_row, &(kick){sim, ratio * (1 - ratio) / 2});
    if (isfinite(flow->mass))
        add_velocity(sim, ekl_scale(-1 / flow->mass, ekl_vec_from(given.sum)));
}

/* ---- Setting up ---- */

static double mass_of(const ekl_simulation *sim) {
    double mass = ekl_is_bounded(sim->lattice) ? INFINITY : 0;
    EKL_EACH_OWN_BODY (body, &sim->bodies)
        mass += body->fixed ? INFINITY : body->mass + ekl_fringe_mass(body);
    return ekl_comm_sum(sim->grid.comm, mass) + ekl_fluid_cells(sim);
}

ekl_status ekl_steady_flow_prepare(ekl_steady_flow *flow, const ekl_anderson *mixer) {
    const ekl_simulation *sim = flow->sim;
    flow->best_time_step = sim->units.time * best_viscosity(sim) / sim->flow.viscosity;
    /* Odd, so that what alternates from step to step does not pass for steady. */
    flow->burst = (int)fmax(BURST_PER_CELL * longest_wavelength(&sim->grid), SHORTEST_BURST) | 1;
    flow->mass = mass_of(sim);
    flow->drift = ekl_scale(ekl_unit_velocity(sim->units) / flow->mass, ekl_momentum(sim));
    for (int kind = 0; kind <= EKL_FLOW_DENSITY; kind++)
        EKL_TRY(ekl_unknowns_of_field(mixer, &flow->kinds[kind]));
    return ekl_unknowns_of_list(mixer, BODY_UNKNOWNS * ekl_particle_count(sim->lattice),
                                &flow->kinds[EKL_FLOW_BODIES]);
}

static void calm_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_steady_flow *flow = context;
    const ekl_moments drift = {0, ekl_scale(1 / ekl_unit_velocity(flow->sim->units), flow->drift)};
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        ekl_fluid_set_equilibrium(&flow->sim->flow.fluid, i, drift);
}

void ekl_steady_flow_calm(const ekl_steady_flow *flow) {
    ekl_simulation *sim = flow->sim;
    ekl_sweep_block(&sim->grid, calm_row, flow);
    sim->flow.is_disturbed = true;
    sim->flow.body_force = ekl_vec(0, 0, 0);
    sim->flow.top_speed = ekl_norm(flow->drift) / ekl_unit_velocity(sim->units);
    EKL_EACH_PARTICLE (particle, sim->lattice)
        if (particle->fixed == 0) {
            particle->velocity = flow->drift;
            particle->angular_velocity = ekl_vec(0, 0, 0);
        }
    ekl_suspension_read(sim);
    ekl_fringes_follow_fluid(sim);
}

ekl_status ekl_steady_flow_step(ekl_simulation *sim, bool keeps_forces) {
    EKL_TRY(ekl_near_field_find(sim));
    sim->flow.keeps_force = keeps_forces;
    const ekl_status status = ekl_flow_step(sim);
    sim->flow.keeps_force = false;
    return status == EKL_OK ? ekl_suspension_bounce(sim) : status;
}

/* ---- The unknowns ---- */

/* Replaces each unknown by the present value less itself. Tallies the squares of the momentum and
 * of the density. */
static void subtract_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_steady_flow *flow = context;
    const ekl_fluid *fluid = &flow->sim->flow.fluid;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        const ekl_moments now =
            ekl_is_fluid(fluid, i) ? ekl_fluid_moments(fluid, i) : (ekl_moments){0};
        EKL_EACH_AXIS (axis)
            flow->kinds[axis].values[i] = now.momentum.at[axis] - flow->kinds[axis].values[i];
        double *density = flow->kinds[EKL_FLOW_DENSITY].values + i;
        *density = now.density - *density;
        tally->sum[0] += ekl_dot(now.momentum, now.momentum);
        tally->sum[1] += now.density * now.density;
    }
}

/* The same for the velocity of each free particle, and that of its equator. Sums their squares,
 * and counts the particles. */
static void subtract_bodies(const ekl_steady_flow *flow, double sums[2]) {
    const double unit = ekl_unit_velocity(flow->sim->units);
    double *value = flow->kinds[EKL_FLOW_BODIES].values;
    EKL_EACH_PARTICLE (particle, flow->sim->lattice) {
        for (int i = 0; i < BODY_UNKNOWNS && particle->fixed == 0; i++) {
            const double now = i < 3 ? particle->velocity.at[i]
                                     : particle->angular_velocity.at[i - 3] * particle->radius;
            value[i] = now / unit - value[i];
            sums[0] += now * now / (unit * unit);
        }
        sums[1]++;
        value += BODY_UNKNOWNS;
    }
}

void ekl_steady_flow_remember(ekl_steady_flow *flow) {
    for (int kind = 0; kind < EKL_FLOW_KINDS; kind++)
        ekl_clear(flow->kinds[kind].values);
    ekl_sweep_block(&flow->sim->grid, subtract_row, flow);
    subtract_bodies(flow, (double[2]){0});
}

void ekl_steady_flow_compare(ekl_steady_flow *flow, double least_speed, double least_pressure) {
    const ekl_grid *grid = &flow->sim->grid;
    const double cells = (double)ekl_grid_cells(grid), unit = ekl_unit_velocity(flow->sim->units);
    const ekl_tally squares = ekl_sweep(grid, subtract_row, flow);
    double bodies[2] = {0};
    subtract_bodies(flow, bodies);
    ekl_comm_reduce(grid->comm, bodies, 2, NULL, 0);

    flow->speed = unit * sqrt(squares.sum[0] / cells);
    flow->peak_speed = fmax(flow->peak_speed, flow->speed);
    const double speed =
        fmax(flow->speed, fmax(FLOOR_OF_PEAK * flow->peak_speed, least_speed)) / unit;
    EKL_EACH_AXIS (axis)
        flow->kinds[axis].scale = speed * sqrt(cells);
    const double density =
        fmax(speed / EKL_SOUND_SPEED, 3 * least_pressure / ekl_unit_pressure(flow->sim->units));
    flow->kinds[EKL_FLOW_DENSITY].scale = sqrt(squares.sum[1] + density * density * cells);
    flow->kinds[EKL_FLOW_BODIES].scale = sqrt(bodies[0] + speed * speed * bodies[1]);
}

/* The stress is left to follow within the next burst. To add that of a steady flow would save few
 * iterations, and is unstable for the flicker (see particles/flicker.h). */
static void add_moments_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_steady_flow *flow = context;
    const double *x = flow->kinds[0].values, *y = flow->kinds[1].values, *z = flow->kinds[2].values;
    const double *density = flow->kinds[EKL_FLOW_DENSITY].values;
    (void)tally;
    for (int q = 0; q < EKL_Q; q++) {
        const double weight = ekl_weight(q);
        const ekl_vec3 c = ekl_scale(3 * weight, ekl_link_vector(q));
        const ekl_reals f = flow->sim->flow.fluid.population[q];
        for (int64_t i = row.first; i < row.first + row.count; i++)
            ekl_add_to_real(f, i, weight * density[i] + c.x * x[i] + c.y * y[i] + c.z * z[i]);
    }
}

static void correct_bodies(const ekl_steady_flow *flow) {
    ekl_simulation *sim = flow->sim;
    const double unit = ekl_unit_velocity(sim->units);
    const double *value = flow->kinds[EKL_FLOW_BODIES].values;
    EKL_EACH_PARTICLE (particle, sim->lattice) {
        ekl_accumulate(&particle->velocity, unit, ekl_vec_from(value));
        ekl_accumulate(&particle->angular_velocity, unit / particle->radius,
                       ekl_vec_from(value + 3));
        value += BODY_UNKNOWNS;
    }
    read_velocities(sim);
}

void ekl_steady_flow_correct(ekl_steady_flow *flow) {
    ekl_sweep_block(&flow->sim->grid, add_moments_row, flow);
    correct_bodies(flow);
}
