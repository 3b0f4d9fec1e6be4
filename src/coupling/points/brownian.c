#include "coupling/points/brownian.h"

#include "langevin/integrator.h"
#include "model/surface.h"

static const double SAFE_OVER_ACCURATE = 2, LEAST_LONGEST_OVER_ACCURATE = 4;
static const double ACCURATE_DRIFT = 0.5; /* of the thermal move in an accurate step */

static bool is_zero(ekl_vec3 vector) {
    return vector.x == 0 && vector.y == 0 && vector.z == 0;
}

static bool has_field(const ekl_simulation *sim) {
    return ekl_top_applied_field(sim) > 0;
}

ekl_status ekl_brownian_check(const ekl_brownian *state, const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    for (int i = 0; i < ekl_surface_count(&lattice->boundaries); i++) {
        const bool moves = !is_zero(ekl_surface_at(&lattice->boundaries, i)->velocity);
        if (moves || (has_field(sim) && ekl_wall_amplitude(&state->forces.laws, lattice, i) != 0))
            return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                            "%s %s, and the solvent of langevin is at rest; use link-flux",
                            ekl_name_of_surface(i).text,
                            moves ? "moves"
                                  : "is charged, so the electric field would drive a flow");
    }
    return ekl_check_points_do_not_turn(lattice, "langevin");
}

/* ---- The time step ---- */

/* Maxima over all particles. The least of a velocity is negated. */
enum { MOBILITY, INVERSE_MASS, SWING, DRIFT, LEAST_DRIFT = DRIFT + 3, MAXIMA = LEAST_DRIFT + 3 };

/* The velocity at which it runs into others, beyond thermal motion. */
static ekl_vec3 drift_of(const ekl_simulation *sim, const ekl_particle *particle, double charge,
                         double clearance) {
    const ekl_lattice *lattice = sim->lattice;
    const double friction = ekl_friction_of(lattice, particle),
                 mass = ekl_mass_of(lattice, particle);
    const double momentum = mass * ekl_norm(particle->velocity);
    if (particle->fixed != 0 || (momentum > friction * clearance &&
                                 momentum * momentum > 100 * mass * ekl_thermal_energy(lattice)))
        return particle->velocity;
    ekl_vec3 force = ekl_applied_force_on(sim, particle);
    ekl_accumulate(&force, charge, sim->drive.electric_field);
    return ekl_scale(1 / friction, force);
}

static void find_maxima(const ekl_brownian *state, const ekl_simulation *sim,
                        double maxima[MAXIMA]) {
    const ekl_lattice *lattice = sim->lattice;
    ekl_charge_memo memo = {0};
    for (int i = 0; i < MAXIMA; i++) /* walls stand still */
        maxima[i] = i < DRIFT || ekl_is_bounded(lattice) ? 0 : -INFINITY;
    EKL_EACH_PARTICLE (particle, lattice) {
        const double charge = ekl_driven_charge(&state->forces.laws, sim, particle, &memo);
        const double mobility = 1 / ekl_friction_of(lattice, particle);
        const ekl_vec3 drift =
            drift_of(sim, particle, charge, state->forces.laws.clearance * lattice->spacing);
        const double own[MAXIMA] = {mobility,
                                    1 / ekl_mass_of(lattice, particle),
                                    fabs(charge) * mobility,
                                    drift.x,
                                    drift.y,
                                    drift.z,
                                    -drift.x,
                                    -drift.y,
                                    -drift.z};
        for (int i = 0; i < MAXIMA; i++)
            maxima[i] = own[i] > maxima[i] ? own[i] : maxima[i];
    }
    ekl_comm_reduce(sim->grid.comm, NULL, 0, maxima, MAXIMA);
}

/* In which thermal motion carries the nimblest particle this far along an axis. */
static double time_to_wander(const ekl_lattice *lattice, const double maxima[MAXIMA],
                             double length) {
    const double kt = ekl_thermal_energy(lattice);
    return fmax(length * length / (2 * kt * maxima[MOBILITY]),
                length / sqrt(kt * maxima[INVERSE_MASS]));
}

static void limit_by_drive(const ekl_simulation *sim, const double maxima[MAXIMA], double fine,
                           double coarse, ekl_step_limits *limits) {
    const double speed =
        ekl_norm(ekl_add(ekl_vec_from(maxima + DRIFT), ekl_vec_from(maxima + LEAST_DRIFT))) +
        maxima[SWING] * ekl_norm(sim->drive.amplitude);
    if (speed > 0)
        ekl_limit_step(limits, "the particles' drift", coarse / speed, INFINITY,
                       ACCURATE_DRIFT * fine / speed);
    ekl_limit_step_by_frequency(limits, sim);
}

/* With nothing to run into, any step is exact; the solver then takes one that suits the radius. */
ekl_step_limits ekl_brownian_limits(const ekl_brownian *state, const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    const ekl_point_laws *laws = &state->forces.laws;
    const double h = lattice->spacing;
    if (lattice->set_count == 0)
        return (ekl_step_limits){
            INFINITY, "", INFINITY,
            .accurate = h * h * lattice->solvent.density / lattice->solvent.viscosity, 0};
    double maxima[MAXIMA];
    find_maxima(state, sim, maxima);
    const double fine =
        h * (laws->stiffness > 0 ? 1 / sqrt(laws->stiffness) : 0.1 * laws->smallest_radius);
    const double coarse = fmax(h * laws->clearance / 2, LEAST_LONGEST_OVER_ACCURATE * fine);
    ekl_step_limits limits = {time_to_wander(lattice, maxima, coarse),
                              "thermal motion, which would carry particles through each other",
                              INFINITY, .accurate = time_to_wander(lattice, maxima, fine), 0};
    limit_by_drive(sim, maxima, fine, coarse, &limits);
    limits.safe = SAFE_OVER_ACCURATE * limits.accurate;
    return limits;
}

/* ---- The arrays ---- */

typedef struct {
    const ekl_brownian *state;
    const ekl_simulation *sim;
    ekl_motion_job motion;
} task;

/* Returns whether any has an external force. */
static double read_stretch(const void *context, size_t first, size_t end) {
    const ekl_brownian *state = ((const task *)context)->state;
    const ekl_simulation *sim = ((const task *)context)->sim;
    ekl_charge_memo memo = {0};
    bool has_external = false;
    for (size_t i = first; i < end; i++) {
        const ekl_particle *particle = state->forces.points.particles[i];
        state->friction[i] = ekl_friction_of(sim->lattice, particle);
        state->inverse_mass[i] = particle->fixed != 0 ? 0 : 1 / ekl_mass_of(sim->lattice, particle);
        EKL_EACH_AXIS (axis)
            state->external[axis][i] = particle->external_force.at[axis];
        has_external |= !is_zero(particle->external_force);
        if (state->is_driven) {
            state->buoyant_mass[i] = ekl_buoyant_mass_of(sim->lattice, particle);
            state->charge[i] = ekl_driven_charge(&state->forces.laws, sim, particle, &memo);
        }
    }
    return has_external;
}

static ekl_status read_particles(ekl_brownian *state, const ekl_simulation *sim) {
    const ekl_points *points = &state->forces.points;
    double **const arrays[] = {&state->friction,    &state->inverse_mass, &state->external[0],
                               &state->external[1], &state->external[2],  &state->buoyant_mass,
                               &state->charge};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        EKL_TRY(ekl_points_reserve(points, arrays[i]));
    state->is_driven = has_field(sim) || !is_zero(sim->drive.gravity);
    state->has_external =
        ekl_points_sweep(points, sim, read_stretch, &(task){state, sim, {.seed = 0}}) > 0;
    state->builds = points->builds;
    return EKL_OK;
}

double ekl_brownian_each_array(const ekl_brownian *state, ekl_visitor *visit) {
    double sum = visit(state->friction) + visit(state->inverse_mass) + visit(state->buoyant_mass) +
                 visit(state->charge);
    EKL_EACH_AXIS (axis)
        sum += visit(state->external[axis]);
    return sum + ekl_point_forces_each_array(&state->forces, visit);
}

/* ---- Moving ---- */

static task task_of(const ekl_brownian *state, const ekl_simulation *sim, double duration,
                    int64_t draw) {
    const ekl_points *points = &state->forces.points;
    task made = {state,
                 sim,
                 {.friction = state->friction,
                  .inverse_mass = state->inverse_mass,
                  .stiffness = state->forces.stiffness,
                  .ids = points->ids,
                  .stiffness_unit = ekl_stiffness_unit(sim->lattice),
                  .thermal_energy = ekl_thermal_energy(sim->lattice),
                  .time_step = duration,
                  .seed = sim->seed,
                  .draw = draw}};
    EKL_EACH_AXIS (axis) {
        made.motion.position[axis] = points->position[axis];
        made.motion.velocity[axis] = points->velocity[axis];
        made.motion.force[axis] = points->force[axis];
        made.motion.external[axis] = state->has_external ? state->external[axis] : NULL;
    }
    return made;
}

static double fly(const void *context, size_t first, size_t end) {
    const task *job = context;
    EKL_PICK(job->sim->grid.cpu, ekl_langevin_fly)(&job->motion, first, end);
    return 0;
}

static double land(const void *context, size_t first, size_t end) {
    const task *job = context;
    const ekl_brownian *state = job->state;
    for (int axis = 0; axis < 3 && state->is_driven; axis++)
        for (size_t i = first; i < end; i++)
            state->forces.points.force[axis][i] +=
                state->buoyant_mass[i] * state->gravity.at[axis] +
                state->charge[i] * state->field.at[axis];
    return EKL_PICK(job->sim->grid.cpu, ekl_langevin_land)(&job->motion, first, end);
}

/* Finds the forces at `time`, and gives the kick that ends a step of this duration. */
static ekl_status arrive(ekl_brownian *state, const ekl_simulation *sim, double duration,
                         double time) {
    EKL_TRY(ekl_point_forces_find(&state->forces, sim));
    state->gravity = sim->drive.gravity;
    state->field = ekl_field_at_time(&sim->drive, time);
    state->instructions = sim->grid.cpu.instructions;
    const task job = task_of(state, sim, duration, 0);
    double maxima[] = {ekl_points_sweep(&state->forces.points, sim, land, &job),
                       state->forces.overlap};
    ekl_comm_reduce(sim->grid.comm, NULL, 0, maxima, 2);
    state->rate = maxima[0];
    state->overlap = maxima[1];
    return EKL_OK;
}

/* A host that only steers with velocities and external forces changes no other force. */
ekl_status ekl_brownian_catch_up(ekl_brownian *state, const ekl_simulation *sim) {
    const ekl_change change = state->forces.change;
    if (change == EKL_CHANGE_KINDS)
        return EKL_OK;
    EKL_TRY(ekl_point_forces_catch_up(&state->forces, sim));
    EKL_TRY(read_particles(state, sim));
    if (change == EKL_CHANGE_DRIVE && state->instructions == sim->grid.cpu.instructions &&
        is_zero(ekl_sub(state->gravity, sim->drive.gravity)) &&
        is_zero(ekl_sub(state->field, ekl_driving_field(sim))))
        return EKL_OK;
    EKL_TRY(arrive(state, sim, 0, ekl_time_of(sim)));
    ekl_points_write(&state->forces.points, sim);
    return EKL_OK;
}

ekl_status ekl_brownian_move(ekl_brownian *state, const ekl_simulation *sim, double duration,
                             double end, int64_t draw) {
    ekl_points *points = &state->forces.points;
    const task job = task_of(state, sim, duration, draw);
    ekl_points_sweep(points, sim, fly, &job);
    EKL_TRY(ekl_points_follow(points, sim));
    if (state->builds != points->builds)
        EKL_TRY(read_particles(state, sim));
    return arrive(state, sim, duration, end);
}
