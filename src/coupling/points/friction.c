/* The friction between point particles and the lattice Boltzmann fluid. */
#include "coupling/points/immersion.h"

/* A collision adds half of a force to the velocity, and the squared weights add up to 3/8. */
static const double PROMPT_MOBILITY = 27.0 / 512 / 2;

/* A thick lattice fluid rings, for longer as its viscosity grows, and a push that lags would feed
 * that. Half of this is just enough to keep fixed particles stable. */
static const double RINGING = 2;

/* All but friction, in N. */
static ekl_vec3 load_on(const ekl_simulation *sim, const ekl_particle *particle, size_t place) {
    return ekl_add(ekl_applied_force_on(sim, particle), ekl_immersion_of(sim)->interaction[place]);
}

/* One particle along one axis, in lattice units. */
typedef struct {
    double velocity, push, load, flow;
    double slip; /* one over the corrected friction: Jung et al.'s Eq. 11 */
    double give; /* of the flow, to a change of the push */
} coupling;

static coupling coupling_of(const ekl_simulation *sim, const ekl_particle *particle, size_t place,
                            double load, int axis) {
    const ekl_immersion *state = ekl_immersion_of(sim);
    const double fluidity = 1 / sim->flow.viscosity, own = state->self_mobility[place].at[axis];
    return (coupling){
        .velocity = particle->velocity.at[axis] / ekl_unit_velocity(sim->units),
        .push = state->pushes[place].at[axis],
        .load = load / ekl_unit_force(sim->units),
        .flow = state->flow[place].at[axis],
        .slip = fluidity * (sim->units.length / (6 * EKL_PI * particle->radius) - own),
        .give = fluidity * own + PROMPT_MOBILITY * (1 + RINGING * sim->flow.viscosity)};
}

/* Friction, integrated exactly over the step (Eq. 13). The flow is taken to give way to a change of
 * the push at once. That leaves steady states alone, and is stable for any mass and friction. */
static coupling relax(coupling c, double mass) {
    if (isinf(mass)) {
        c.push = (c.velocity - c.flow + c.give * c.push) / (c.slip + c.give);
        return c;
    }
    const double share = -expm1(-1 / (c.slip * mass));
    const double terminal = c.flow + c.slip * c.load + c.give * (c.load - c.push);
    const double gain = share * (terminal - c.velocity) / (1 + share * mass * c.give);
    c.velocity += gain;
    c.push = c.load - mass * gain;
    return c;
}

typedef void particle_task(const ekl_simulation *sim, ekl_particle *particle, size_t place);

static void for_each_particle(const ekl_simulation *sim, particle_task *task) {
    size_t first = 0;
    for (size_t n = 0; n < sim->lattice->set_count; first += sim->lattice->sets[n++]->count) {
        const ekl_particles *set = sim->lattice->sets[n];
        EKL_OMP(parallel for schedule(static)
                    num_threads(ekl_threads_for(&sim->grid, 8 * (int64_t)set->count)))
        for (size_t i = 0; i < set->count; i++)
            task(sim, &set->members[i], first + i);
    }
    ekl_immersion_invalidate(sim, EKL_CHANGE_DRIVE);
}

static void drag(const ekl_simulation *sim, ekl_particle *particle, size_t place) {
    const ekl_vec3 load = load_on(sim, particle, place);
    const double mass = particle->fixed != 0
                            ? INFINITY
                            : ekl_mass_of(sim->lattice, particle) / ekl_unit_mass(sim->units);
    EKL_EACH_AXIS (axis) {
        const coupling next = relax(coupling_of(sim, particle, place, load.at[axis], axis), mass);
        particle->push.at[axis] = next.push * ekl_unit_force(sim->units);
        if (particle->fixed == 0)
            particle->velocity.at[axis] = next.velocity * ekl_unit_velocity(sim->units);
    }
    particle->angular_velocity = ekl_vec(0, 0, 0);
}

static void move(const ekl_simulation *sim, ekl_particle *particle, size_t place) {
    (void)place;
    ekl_accumulate(&particle->position, sim->units.time, particle->velocity);
}

static void set_counterforce(ekl_immersion *state) {
    state->counterforce = ekl_scale(state->has_backflow ? -1 : 0, state->weight);
}

void ekl_immersion_drag_particles(ekl_simulation *sim) {
    ekl_immersion *state = ekl_immersion_of(sim);
    for_each_particle(sim, drag);
    set_counterforce(state);
    if (state->is_frozen || sim->holds_particles || !sim->lattice->set_count)
        return;
    for_each_particle(sim, move);
    sim->lattice->fields_lag = true;
    ekl_immersion_invalidate(sim, EKL_CHANGE_PLACEMENT);
}

static void hand_over_load(const ekl_simulation *sim, ekl_particle *particle, size_t place) {
    particle->push = load_on(sim, particle, place);
}

void ekl_immersion_hand_over_loads(ekl_simulation *sim) {
    for_each_particle(sim, hand_over_load);
    set_counterforce(ekl_immersion_of(sim));
}

static void take_terminal_velocity(const ekl_simulation *sim, ekl_particle *particle,
                                   size_t place) {
    EKL_EACH_AXIS (axis) {
        const coupling c = coupling_of(sim, particle, place, particle->push.at[axis], axis);
        particle->velocity.at[axis] = (c.flow + c.slip * c.load) * ekl_unit_velocity(sim->units);
    }
}

void ekl_immersion_take_terminal_velocities(ekl_simulation *sim) {
    for_each_particle(sim, take_terminal_velocity);
}
