#include "coupling/points/immersion.h"

#include "coupling/flow.h"
#include "coupling/velocity.h"
#include "langevin/integrator.h"
#include "model/occupancy.h"

static const char *const POINTS = "the point particles";

static const double HALF_WINDOW = 2;

/* A collision adds half of a force to the velocity, and the squared weights add up to 3/8. */
static const double PROMPT_MOBILITY = 27.0 / 512 / 2;

/* A thick lattice fluid rings, for longer as its viscosity grows, and a push that lags would feed
 * that. Half of this is just enough to keep fixed particles stable. */
static const double RINGING = 2;

/* ---- Where the particles are ---- */

/* In the model's order of this rank. */
static size_t place_of(const ekl_lattice *lattice, const ekl_points *points, size_t point) {
    size_t set = 0, before = 0;
    for (size_t id = (size_t)points->ids[point]; id >= lattice->sets[set]->total; set++) {
        id -= lattice->sets[set]->total;
        before += lattice->sets[set]->count;
    }
    return before + (size_t)(points->particles[point] - lattice->sets[set]->members);
}

static ekl_status follow_model(ekl_point_forces *forces, const ekl_simulation *sim) {
    ekl_points *points = &forces->points;
    EKL_TRY(ekl_point_forces_catch_up(forces, sim));
    ekl_points_read_velocities(points);
    for (size_t i = 0; i < points->count; i++)
        EKL_EACH_AXIS (axis)
            points->position[axis][i] = points->particles[i]->position.at[axis];
    forces->change = EKL_CHANGE_STRUCTURE; /* should it fail */
    EKL_TRY(ekl_points_follow(points, sim));
    forces->change = EKL_CHANGE_KINDS;
    return EKL_OK;
}

static ekl_status find_interactions(ekl_immersion *state, const ekl_simulation *sim) {
    ekl_point_forces *forces = &state->forces;
    const ekl_points *points = &forces->points;
    EKL_TRY(follow_model(forces, sim));
    EKL_TRY(ekl_point_forces_find(forces, sim));
    EKL_RESERVE(state->interaction, points->count, POINTS);
    for (size_t i = 0; i < points->count; i++)
        state->interaction[place_of(sim->lattice, points, i)] =
            ekl_vec(points->force[0][i], points->force[1][i], points->force[2][i]);
    return EKL_OK;
}

/* In a snapshot of a Brownian suspension, thermal forces balance those between the particles. */
static ekl_status leave_out_interactions(ekl_immersion *state, const ekl_simulation *sim) {
    EKL_TRY(ekl_points_migrate(sim));
    EKL_RESERVE(state->interaction, ekl_particle_count(sim->lattice), POINTS);
    ekl_clear(state->interaction);
    return EKL_OK;
}

static ekl_status place_windows(ekl_immersion *state, const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    EKL_TRY(ekl_find_spheres(lattice->sets, lattice->set_count, &sim->grid, HALF_WINDOW,
                             &state->ghosts));
    const size_t count = state->ghosts.count;
    ekl_vec3 **const arrays[] = {&state->centres, &state->pushes, &state->flow,
                                 &state->self_mobility};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        EKL_RESERVE(*arrays[i], count, POINTS);
    for (size_t i = 0; i < count; i++)
        state->centres[i] = state->ghosts.spheres[i].centre;
    const ekl_window window = ekl_window_peskin();
    EKL_TRY(ekl_spreading_place(&state->spreading, &sim->grid, &window, state->centres, count, 1));
    return ekl_row_spreading_place(&state->rows, &state->spreading, &sim->grid);
}

static void find_self_mobilities(ekl_immersion *state) {
    const ekl_spreading *spreading = &state->spreading;
    for (size_t i = 0; i < spreading->count; i++)
        state->self_mobility[spreading->stamps[i].point] = ekl_self_mobility_at(
            &state->table, spreading->weights + 3 * (size_t)spreading->width * i);
}

/* ---- What acts on them ---- */

static ekl_vec3 gravity_on(const ekl_simulation *sim, const ekl_particle *particle) {
    return ekl_scale(ekl_buoyant_mass_of(sim->lattice, particle), sim->drive.gravity);
}

/* All but friction, in N. */
static ekl_vec3 load_on(const ekl_simulation *sim, const ekl_particle *particle, size_t place) {
    return ekl_add(ekl_add(gravity_on(sim, particle), particle->external_force),
                   ekl_immersion_of(sim)->interaction[place]);
}

static void read_forces(ekl_immersion *state, ekl_simulation *sim) {
    const double to_lattice = 1 / ekl_unit_force(sim->units);
    ekl_vec3 weight = {0};
    double fixed = 0;
    size_t place = 0;
    EKL_EACH_PARTICLE (particle, sim->lattice) {
        const ekl_vec3 gravity = gravity_on(sim, particle);
        particle->force = ekl_sub(ekl_add(gravity, state->interaction[place]), particle->push);
        state->pushes[place++] = ekl_scale(to_lattice, particle->push);
        fixed += particle->fixed;
        ekl_accumulate(&weight, 1 - particle->fixed, ekl_add(gravity, particle->external_force));
    }
    ekl_comm_reduce(sim->grid.comm, weight.at, 3, &fixed, 1);
    state->weight = weight;
    state->any_is_fixed = fixed > 0;
    ekl_ghosts_spread(&state->ghosts, state->pushes, sizeof(ekl_vec3), sizeof(ekl_vec3));
    sim->flow.balancing_force =
        ekl_scale(to_lattice / sim->flow.wall_free_cells, state->counterforce);
}

ekl_status ekl_immersion_catch_up(ekl_simulation *sim) {
    ekl_immersion *state = ekl_immersion_of(sim);
    if (state->change == EKL_CHANGE_KINDS)
        return EKL_OK;
    const double magic = ekl_fluid_magic(sim->flow.fluid.is_bgk, sim->flow.viscosity);
    const bool is_misplaced = state->change <= EKL_CHANGE_CONTENT;
    if (is_misplaced) {
        EKL_TRY(state->is_frozen ? leave_out_interactions(state, sim)
                                 : find_interactions(state, sim));
        EKL_TRY(place_windows(state, sim));
    }
    if (is_misplaced || magic != state->table.magic) {
        if (magic != state->table.magic)
            state->table = ekl_self_mobility_of(magic);
        find_self_mobilities(state);
    }
    read_forces(state, sim);
    state->change = EKL_CHANGE_KINDS;
    return EKL_OK;
}

/* ---- A step ---- */

/* The longest step (s) that the springs between the particles allow, as in langevin/integrator.h.
 */
static double longest_for_contacts(const ekl_immersion *state, const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    const ekl_points *points = &state->forces.points;
    const double unit = ekl_thermal_energy(lattice) / (lattice->spacing * lattice->spacing);
    double rate = 0;
    for (size_t i = 0; i < points->count; i++) {
        const ekl_particle *particle = points->particles[i];
        const double spring = unit * state->forces.stiffness[i] / EKL_TOP_RELAXATION;
        if (spring > 0 && particle->fixed == 0)
            rate = fmax(rate, 2 * spring / ekl_friction_of(lattice, particle));
    }
    return 1 / ekl_comm_max(sim->grid.comm, rate);
}

ekl_status ekl_immersion_push_fluid(ekl_simulation *sim) {
    ekl_immersion *state = ekl_immersion_of(sim);
    const double longest =
        state->is_frozen || sim->holds_particles ? INFINITY : longest_for_contacts(state, sim);
    if (sim->units.time > longest)
        return EKL_FAIL(EKL_ERROR_UNSTABLE,
                        "particles are in a contact that is too stiff for a time_step of %.3g s; "
                        "use at most %.3g s, or a wider contact_gap, or start them apart",
                        sim->units.time, longest / 2);
    EKL_TRY(ekl_row_spreading_load(&state->rows, state->pushes));
    EKL_TRY(ekl_flow_step(sim));
    ekl_row_spreading_read(&state->rows, state->flow);
    ekl_ghosts_collect(&state->ghosts, state->flow->at, sizeof(ekl_vec3), 3);
    return EKL_OK;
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

/* ---- Results ---- */

ekl_status ekl_immersion_spread(ekl_simulation *sim) {
    const ekl_immersion *state = ekl_immersion_of(sim);
    double **fields = sim->ions.solutes.flow;
    for (int axis = 2; axis >= 0; axis--) /* the first says that there are all three */
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, "the particles' force", &fields[axis]));
    ekl_spread(&state->spreading, &sim->grid, state->pushes->at, 3, fields, EKL_SPREAD_REPLACE);
    return EKL_OK;
}

/* Of the fluid, with this share of what is under way to it, and of this share of the particles. */
static ekl_vec3 momentum_of(const ekl_simulation *sim, double under_way, double of_particles) {
    const double time = sim->units.time;
    ekl_vec3 sum = {0};
    EKL_EACH_PARTICLE (particle, sim->lattice) {
        ekl_accumulate(&sum, under_way * time, particle->push);
        ekl_accumulate(&sum, of_particles * ekl_mass_of(sim->lattice, particle),
                       particle->velocity);
    }
    sum = ekl_comm_sum_vector(sim->grid.comm, sum);
    ekl_accumulate(&sum, under_way * time, ekl_immersion_of(sim)->counterforce);
    ekl_accumulate(&sum, ekl_unit_force(sim->units) * time, ekl_momentum(sim));
    return sum;
}

ekl_vec3 ekl_immersion_mean_velocity(const ekl_simulation *sim) {
    return ekl_scale(1 / (ekl_fluid_cells(sim) * ekl_unit_mass(sim->units)),
                     momentum_of(sim, 0.5, 0));
}

ekl_vec3 ekl_immersion_momentum(const ekl_simulation *sim) {
    return momentum_of(sim, 1, 1);
}

static double each_array(const ekl_immersion *state, ekl_visitor *visit) {
    return visit(state->centres) + visit(state->pushes) + visit(state->flow) +
           visit(state->self_mobility) + visit(state->interaction) +
           ekl_spreading_each_array(&state->spreading, visit) +
           ekl_row_spreading_each_array(&state->rows, visit) +
           ekl_point_forces_each_array(&state->forces, visit);
}

double ekl_immersion_bytes(const ekl_immersion *state) {
    return each_array(state, ekl_bytes_of) + ekl_ghosts_each_array(&state->ghosts, ekl_bytes_of);
}

void ekl_immersion_free(ekl_immersion *state) {
    each_array(state, ekl_release);
    ekl_ghosts_free(&state->ghosts);
}
