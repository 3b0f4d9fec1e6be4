/* Point particles with DLVO forces in a lattice Boltzmann fluid: Jung et al., Soft Matter 18, 2157
 * (2022). */
#include "methods/method.h"

#include "core/timer.h"
#include "coupling/flow.h"
#include "coupling/points/immersion.h"
#include "model/records.h"
#include "model/surface.h"
#include "steady/points.h"

/* In lattice units. Friction must not stop the fluid's mean flow in less than a few steps. */
static const double TOP_FRICTION_A_CELL = 0.25;

/* Beyond this lattice viscosity, BGK distorts the near flow enough to make a crowd unstable. */
static const double TOP_BGK_VISCOSITY = 0.2;

static ekl_status create(ekl_simulation *sim) {
    ekl_immersion *state;
    EKL_ALLOCATE(state, 1, "a solver");
    state->has_backflow = true;
    /* A particle that strayed from its block would change the order of sums after a restart. */
    state->forces.points.has_no_skin = sim->grid.comm != NULL;
    state->row_force = ekl_row_force_of(&state->rows);
    sim->flow.point_force = &state->row_force;
    sim->state = state;
    return EKL_OK;
}

static void destroy(void *state) {
    ekl_immersion_each_array(state, ekl_release);
    ekl_free(state);
}

/* A window that reaches into a solid finds it at rest. */
static ekl_status check_surfaces(const ekl_lattice *lattice) {
    for (int i = 0; i < ekl_surface_count(&lattice->boundaries); i++) {
        const ekl_surface *surface = ekl_surface_at(&lattice->boundaries, i);
        if (surface->flow == EKL_FLOW_FREE_SLIP || ekl_norm(surface->velocity) > 0)
            return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                            "%s %s, and point-lb has only no-slip surfaces at rest; use link-flux",
                            ekl_name_of_surface(i).text,
                            surface->flow == EKL_FLOW_FREE_SLIP ? "is free-slip" : "moves");
    }
    return EKL_OK;
}

static ekl_status check_particles(const ekl_lattice *lattice) {
    EKL_EACH_PARTICLE (particle, lattice)
        if (particle->radius > (1 + 1e-9) * EKL_TOP_POINT_RADIUS * lattice->spacing)
            return EKL_FAIL(
                EKL_ERROR_SETUP,
                "particle %zu has a radius of %.3g cells, and point-lb allows %g; use a "
                "spacing of about %.3g m, or link-flux",
                particle->id, particle->radius / lattice->spacing, EKL_TOP_POINT_RADIUS,
                particle->radius);
    return ekl_check_points_do_not_turn(lattice, ekl_point_lb.name);
}

static ekl_status adopt(ekl_simulation *sim, ekl_change change) {
    ekl_lattice *lattice = sim->lattice;
    if (ekl_top_applied_field(sim) > 0)
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "point-lb has no ions for an electric field to drive; set it to zero, or "
                        "use langevin or ggem");
    EKL_TRY(check_surfaces(lattice));
    EKL_TRY(check_particles(lattice));
    EKL_TRY(ekl_point_forces_adopt(&ekl_immersion_of(sim)->forces, sim, change, ekl_point_lb.name));
    ekl_immersion_invalidate(sim, change);
    if (change > EKL_CHANGE_STRUCTURE)
        return EKL_OK;
    EKL_TRY(ekl_check_memory(EKL_Q * (double)sim->grid.length * sizeof(double), "the fluid"));
    EKL_TRY(ekl_flow_build(sim));
    if (!sim->flow.is_disturbed) /* what is there was meant for another solver's fluid */
        EKL_EACH_PARTICLE (particle, lattice)
            particle->push = ekl_vec(0, 0, 0);
    return EKL_OK;
}

static ekl_step_limits limit_step(const ekl_simulation *sim, const ekl_scales *scales) {
    const ekl_lattice *lattice = sim->lattice;
    enum { FRICTION, MASS };
    double sums[2] = {0}, speed = ekl_top_speed(sim);
    (void)scales;
    EKL_EACH_PARTICLE (particle, lattice) {
        const double friction = ekl_friction_of(lattice, particle);
        if (particle->fixed == 0)
            speed = fmax(speed, ekl_norm(ekl_applied_force_on(sim, particle)) / friction);
        sums[FRICTION] += friction;
        sums[MASS] += particle->fixed != 0 ? INFINITY : ekl_mass_of(lattice, particle);
    }
    ekl_comm_reduce(sim->grid.comm, sums, 2, &speed, 1);
    ekl_step_limits limits = ekl_fluid_step_limits(lattice, EKL_PLAIN_VISCOSITY, speed);
    const double bgk_limit = TOP_BGK_VISCOSITY * ekl_viscous_time(lattice);
    if (sim->flow.fluid.is_bgk)
        ekl_limit_step(&limits, "the viscosity with bgk", bgk_limit, bgk_limit, INFINITY);
    const double most = TOP_FRICTION_A_CELL * sim->flow.wall_free_cells * lattice->solvent.density *
                        ekl_cell_volume(lattice);
    if (sums[MASS] > most)
        ekl_limit_step(&limits, "the particles' friction", 2 * most / sums[FRICTION],
                       2 * most / sums[FRICTION], most / sums[FRICTION]);
    if (!ekl_immersion_of(sim)->is_frozen)
        ekl_limit_step_by_springs(&limits, lattice);
    return limits;
}

/* A step ends with the next forces, so there is work here only if the host has changed something.
 */
static ekl_status find_forces(ekl_simulation *sim) {
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    const ekl_status status = ekl_immersion_catch_up(sim);
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    return status;
}

static ekl_status advance(ekl_simulation *sim) {
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    EKL_TRY(ekl_immersion_push_fluid(sim));
    ekl_lap(&watch, EKL_TIMER_FLUID);
    ekl_immersion_drag_particles(sim);
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    sim->clock.step++;
    return find_forces(sim);
}

static ekl_status archive(ekl_archive *archive, ekl_simulation *sim) {
    static const ekl_column columns[] = {
        EKL_FLAGS("frozen", ekl_immersion, is_frozen),
        EKL_FLAGS("backflow", ekl_immersion, has_backflow),
        EKL_REALS("counterforce", ekl_immersion, counterforce, EKL_ANY)};
    static const ekl_column collision[] = {EKL_FLAGS("bgk", ekl_fluid, is_bgk)};
    static const ekl_column push[] = {EKL_REALS("push", ekl_particle, push, EKL_ANY)};
    EKL_TRY(ekl_point_forces_archive(archive, sim));
    ekl_archive_enter(archive, "immersion");
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, columns, ekl_immersion_of(sim), 1));
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, collision, &sim->flow.fluid, 1));
    ekl_fluid_set_viscosity(&sim->flow.fluid, sim->flow.viscosity);
    for (size_t n = 0; n < sim->lattice->set_count; n++) {
        const ekl_particles *set = sim->lattice->sets[n];
        ekl_archive_enter(archive, "immersion/%zu", n);
        EKL_TRY(EKL_ARCHIVE_SHARE(archive, push, set->members, ekl_share_of_set(set)));
    }
    return EKL_OK;
}

static ekl_status mean_flow(ekl_simulation *sim, ekl_vec3 *flow) {
    *flow = ekl_immersion_mean_velocity(sim);
    return EKL_OK;
}

/* Frozen particles have no neighbour list until this asks for one. */
static ekl_status potential_energy(ekl_simulation *sim, double *energy) {
    ekl_point_forces *forces = &ekl_immersion_of(sim)->forces;
    EKL_TRY(ekl_point_forces_catch_up(forces, sim));
    EKL_TRY(ekl_point_forces_find(forces, sim));
    return ekl_point_forces_energy(forces, sim, energy);
}

static double diagnose(const ekl_simulation *sim, ekl_diagnostic diagnostic, double value) {
    if (diagnostic == EKL_DIAGNOSTIC_MEMORY)
        return value + ekl_immersion_each_array(ekl_immersion_of(sim), ekl_bytes_of);
    return diagnostic == EKL_DIAGNOSTIC_DEBYE_LENGTH ? sim->dlvo.in_use.debye_length : value;
}

const ekl_method_steps ekl_point_lb = {
    .name = "point-lb",
    .features = EKL_HAS_IMMERSION | EKL_HAS_LB_FLUID | EKL_HAS_FLOW | EKL_HAS_BODY_FORCE |
                EKL_HAS_DLVO | EKL_HAS_HAMAKER | EKL_HAS_GRAVITY | EKL_HAS_STEADY_STATE,
    .fields = 1 << EKL_FIELD_VELOCITY | 1 << EKL_FIELD_PRESSURE,
    .adopt = adopt,
    .limit_step = limit_step,
    .find_forces = find_forces,
    .advance = advance,
    .create = create,
    .destroy = destroy,
    .archive = archive,
    .search = ekl_steady_points_search,
    .prepare_fields = ekl_immersion_spread,
    .mean_fluid_velocity = mean_flow,
    .total_momentum = ekl_immersion_momentum,
    .potential_energy = potential_energy,
    .diagnose = diagnose,
};
