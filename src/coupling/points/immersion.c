#include "coupling/points/immersion.h"

#include "coupling/flow.h"
#include "coupling/velocity.h"
#include "langevin/integrator.h"
#include "model/occupancy.h"

static const char *const POINTS = "the point particles";

static const double HALF_WINDOW = 2;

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
        state->interaction[place_of(sim->lattice, points, i)] = ekl_point_vector(points->force, i);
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
    EKL_TRY(ekl_spreading_place(&state->spreading, &sim->grid, &window, state->centres, count));
    return ekl_row_spreading_place(&state->rows, &state->spreading, &sim->grid);
}

static void find_self_mobilities(ekl_immersion *state) {
    const ekl_spreading *spreading = &state->spreading;
    for (size_t i = 0; i < spreading->count; i++)
        state->self_mobility[spreading->stamps[i].point] = ekl_self_mobility_at(
            &state->table, spreading->weights + 3 * (size_t)spreading->width * i);
}

/* ---- What acts on them ---- */

static void read_forces(ekl_immersion *state, ekl_simulation *sim) {
    const double to_lattice = 1 / ekl_unit_force(sim->units);
    ekl_vec3 weight = {0};
    double fixed = 0;
    size_t place = 0;
    EKL_EACH_PARTICLE (particle, sim->lattice) {
        const ekl_vec3 gravity = ekl_weight_of(sim, particle);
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

/* ---- A step of the fluid ---- */

/* The longest step (s) that the springs between the particles allow, as in langevin/integrator.h.
 */
static double longest_for_contacts(const ekl_immersion *state, const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    const ekl_points *points = &state->forces.points;
    const double unit = ekl_stiffness_unit(lattice);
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

/* ---- Results ---- */

ekl_status ekl_immersion_spread(ekl_simulation *sim) {
    const ekl_immersion *state = ekl_immersion_of(sim);
    double **fields = sim->ions.solutes.flow;
    for (int axis = 2; axis >= 0; axis--) /* the first says that there are all three */
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, "the particles' force", &fields[axis]));
    ekl_spread(&state->spreading, &sim->grid, state->pushes->at, 3, fields);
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

double ekl_immersion_each_array(const ekl_immersion *state, ekl_visitor *visit) {
    return visit(state->centres) + visit(state->pushes) + visit(state->flow) +
           visit(state->self_mobility) + visit(state->interaction) +
           ekl_ghosts_each_array(&state->ghosts, visit) +
           ekl_spreading_each_array(&state->spreading, visit) +
           ekl_row_spreading_each_array(&state->rows, visit) +
           ekl_point_forces_each_array(&state->forces, visit);
}
