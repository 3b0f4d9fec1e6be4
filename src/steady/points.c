/* The fluid is stepped until the particles' mean velocity has stopped drifting, as in Sec. 2.2 of
 * Jung et al. Free particles in a periodic box hand it known forces, so there it starts from its
 * exact response to those, and the steps only confirm that. */
#include "steady/points.h"

#include "coupling/points/immersion.h"
#include "lb/response.h"

enum { WINDOW = 1000, CONFIRMATION = 4, PATIENCE = 20 };

static const double DRIFT_SHARE = 1e-5;
static const double DYING_SHARE = 1e-3; /* of its former size, for a flow that dies away */

static bool is_held(const ekl_simulation *sim) {
    return ekl_is_bounded(sim->lattice) || ekl_immersion_of(sim)->any_is_fixed;
}

static ekl_status check_balance(const ekl_simulation *sim) {
    const ekl_immersion *state = ekl_immersion_of(sim);
    const double volume = sim->flow.wall_free_cells * ekl_cell_volume(sim->lattice);
    ekl_vec3 net = ekl_scale(volume, sim->drive.body_force);
    double gross = 0;
    EKL_EACH_PARTICLE (particle, sim->lattice)
        gross += ekl_norm(particle->external_force) +
                 fabs(ekl_buoyant_mass_of(sim->lattice, particle)) * ekl_norm(sim->drive.gravity);
    gross = ekl_comm_sum(sim->grid.comm, gross);
    ekl_accumulate(&net, state->has_backflow ? 0 : 1, state->weight);
    if (is_held(sim) || ekl_norm(net) <= 1e-10 * gross)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "a net force of %.3g N accelerates the periodic box for ever; turn backflow on "
                    "and remove the body_force, or add a wall or a fixed particle",
                    ekl_norm(net));
}

/* ---- The exact start ---- */

static void density_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_fluid *fluid = context;
    for (int q = 0; q < EKL_Q; q++)
        for (int64_t i = row.first; i < row.first + row.count; i++)
            tally->sum[0] += ekl_population(fluid, q, i);
}

static ekl_status solve_for_flow(ekl_simulation *sim) {
    ekl_flow *flow = &sim->flow;
    const double mass =
        flow->is_disturbed ? ekl_sweep(&sim->grid, density_row, &flow->fluid).sum[0] : 0;
    double **force = sim->ions.solutes.flow;
    ekl_status status = ekl_immersion_spread(sim);
    if (status == EKL_OK)
        status = ekl_fluid_set_steady(&flow->fluid, force, mass / flow->wall_free_cells);
    EKL_EACH_AXIS (axis) {
        ekl_free(force[axis]);
        force[axis] = NULL;
    }
    EKL_TRY(status);
    flow->is_disturbed = true;
    flow->body_force = /* the populations lag by half of it already */
        ekl_scale(sim->units.length / ekl_unit_pressure(sim->units), sim->drive.body_force);
    return EKL_OK;
}

/* Moves fluid and particles together, until they have this momentum (kg m/s). */
static void restore_momentum(ekl_simulation *sim, ekl_vec3 momentum) {
    double mass = 0;
    EKL_EACH_PARTICLE (particle, sim->lattice)
        mass += ekl_mass_of(sim->lattice, particle);
    mass =
        ekl_comm_sum(sim->grid.comm, mass) + sim->flow.wall_free_cells * ekl_unit_mass(sim->units);
    const ekl_vec3 drift = ekl_scale(1 / mass, ekl_sub(momentum, ekl_immersion_momentum(sim)));
    ekl_fluid_add_momentum(&sim->flow.fluid, ekl_scale(1 / ekl_unit_velocity(sim->units), drift));
    EKL_EACH_PARTICLE (particle, sim->lattice)
        ekl_accumulate(&particle->velocity, 1, drift);
}

static ekl_status start_exactly(ekl_simulation *sim) {
    const ekl_vec3 momentum = ekl_immersion_momentum(sim);
    ekl_immersion_hand_over_loads(sim);
    EKL_TRY(ekl_immersion_catch_up(sim));
    EKL_TRY(solve_for_flow(sim));
    EKL_TRY(ekl_immersion_push_fluid(sim));
    ekl_immersion_take_terminal_velocities(sim);
    restore_momentum(sim, momentum);
    return ekl_immersion_catch_up(sim);
}

/* ---- Stepping ---- */

/* In m/s: means over the particles, of which a push counts as the speed that it would give a lone
 * one; and the fluid's top speed, which is all that there is to see without particles. */
typedef struct {
    ekl_vec3 velocity, push;
    double push_size, top_speed;
} reading;

static reading read_speeds(const ekl_simulation *sim) {
    const double share = 1 / fmax((double)ekl_particle_total(sim->lattice), 1);
    reading found = {.top_speed = sim->flow.top_speed * ekl_unit_velocity(sim->units)};
    EKL_EACH_PARTICLE (particle, sim->lattice) {
        const double mobility = share / ekl_friction_of(sim->lattice, particle);
        ekl_accumulate(&found.velocity, share, particle->velocity);
        ekl_accumulate(&found.push, mobility, particle->push);
        found.push_size += mobility * ekl_norm(particle->push);
    }
    ekl_comm *comm = sim->grid.comm;
    return (reading){ekl_comm_sum_vector(comm, found.velocity),
                     ekl_comm_sum_vector(comm, found.push), ekl_comm_sum(comm, found.push_size),
                     found.top_speed};
}

static double change_between(reading a, reading b) {
    return fmax(fmax(ekl_norm(ekl_sub(a.velocity, b.velocity)), ekl_norm(ekl_sub(a.push, b.push))),
                fabs(a.top_speed - b.top_speed));
}

/* What a change is measured against. A box that nothing holds may drift as a whole, which counts
 * only for the round-off that it brings. */
static double size_of(const ekl_simulation *sim, reading speeds) {
    return fmax(speeds.push_size, (is_held(sim) ? 1 : DRIFT_SHARE) * speeds.top_speed);
}

/* In steps: how long the present drift may yet last. Momentum has to diffuse across the box, and to
 * leave through fixed particles if there are no walls. */
static double slowest_time(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    double side = 0, friction = 0;
    EKL_EACH_AXIS (axis)
        side = fmax(side, (double)sim->grid.shape[axis] * (sim->grid.periodic[axis] ? 0.5 : 1));
    EKL_EACH_PARTICLE (particle, lattice)
        friction += particle->fixed * ekl_friction_of(lattice, particle);
    friction = ekl_comm_sum(sim->grid.comm, friction) * sim->units.time / ekl_unit_mass(sim->units);
    const double leaving =
        friction > 0 && !ekl_is_bounded(lattice) ? sim->flow.wall_free_cells / friction : 0;
    return fmax(WINDOW, side * side / (EKL_PI * EKL_PI * sim->flow.viscosity) + leaving);
}

static ekl_status take_step(ekl_simulation *sim, ekl_convergence *convergence) {
    EKL_TRY(ekl_immersion_push_fluid(sim));
    ekl_immersion_drag_particles(sim);
    convergence->fluid_steps = ++convergence->iterations;
    return ekl_immersion_catch_up(sim);
}

static ekl_status give_up(const ekl_steady_request *request, const ekl_convergence *convergence) {
    return EKL_FAIL(
        EKL_ERROR_CONVERGENCE,
        "no steady state after %lld steps: the residual is %.3g, above the tolerance of "
        "%g; allow more iterations, a larger tolerance or a longer time_step",
        (long long)convergence->iterations, convergence->residual, request->tolerance);
}

static ekl_status march(ekl_simulation *sim, const ekl_steady_request *request, int window,
                        ekl_convergence *convergence) {
    const double horizon = slowest_time(sim);
    double least = 0, best = INFINITY, best_step = 0, fraction = 0;
    do {
        EKL_TRY(take_step(sim, convergence));
        const reading before = read_speeds(sim);
        for (int step = 0; step < window; step++) {
            if (request->max_iterations && convergence->iterations >= request->max_iterations)
                return give_up(request, convergence);
            EKL_TRY(take_step(sim, convergence));
            EKL_TRY(request->report(fraction, request->context));
        }
        const reading now = read_speeds(sim);
        const double change = change_between(before, now);
        least = fmax(least, DYING_SHARE * size_of(sim, before));
        convergence->residual =
            change > 0 ? change / window * horizon / fmax(size_of(sim, now), least) : 0;
        if (convergence->residual < best)
            best = convergence->residual, best_step = (double)convergence->iterations;
        if ((double)convergence->iterations > best_step + PATIENCE * horizon ||
            (convergence->iterations == request->max_iterations && best > request->tolerance))
            return give_up(request, convergence);
        fraction = fmax(fraction, log(best) / log(request->tolerance));
        window = WINDOW;
    } while (convergence->residual > request->tolerance);
    return EKL_OK;
}

static ekl_status search(ekl_simulation *sim, const ekl_steady_request *request,
                         ekl_convergence *convergence) {
    if (is_held(sim))
        return march(sim, request, WINDOW, convergence);
    EKL_TRY(start_exactly(sim));
    return march(sim, request, CONFIRMATION, convergence);
}

ekl_status ekl_steady_points_search(ekl_simulation *sim, const ekl_steady_request *request,
                                    ekl_convergence *convergence) {
    EKL_TRY(check_balance(sim));
    *convergence = (ekl_convergence){.residual = INFINITY};
    sim->holds_particles = true;
    const ekl_status status = search(sim, request, convergence);
    sim->holds_particles = false;
    return status;
}
