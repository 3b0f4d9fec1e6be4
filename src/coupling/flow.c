#include "coupling/flow.h"

#include "coupling/reservoirs.h"
#include "model/cuts.h"
#include "particles/bounce.h"

static ekl_fluid_face_kind kind_of(ekl_face_flow flow) {
    static const ekl_fluid_face_kind kinds[] = {[EKL_FLOW_PERIODIC] = EKL_FLUID_PERIODIC,
                                                [EKL_FLOW_NO_SLIP] = EKL_FLUID_NO_SLIP,
                                                [EKL_FLOW_FREE_SLIP] = EKL_FLUID_FREE_SLIP,
                                                [EKL_FLOW_OPEN] = EKL_FLUID_OPEN};
    return kinds[flow];
}

/* Tallies the cells that are free of walls. */
static void mark_walls_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    const int32_t *labels = sim->lattice->boundaries.wall_labels;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        if (labels && labels[i])
            sim->flow.occupant[i] = ekl_surface_occupant(-labels[i]);
        else
            tally->sum[0]++;
    }
}

static double depth_of(const void *boundaries, int64_t cell, int q) {
    return ekl_depth_of_link(boundaries, cell, q);
}

static void follow_true_surfaces(ekl_simulation *sim) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    ekl_flow *flow = &sim->flow;
    for (size_t i = 0; i < flow->walls.count && boundaries->room; i++)
        ekl_wall_link_cut(&flow->fluid, &flow->walls.links[i], depth_of, boundaries);
    flow->walls.meets_bodies = sim->lattice->set_count > 0;
    double fringe = 0;
    EKL_EACH_FACET (facet, boundaries)
        fringe += facet->fringe;
    flow->wall_fringe = ekl_comm_sum(sim->grid.comm, fringe);
}

ekl_status ekl_flow_build(ekl_simulation *sim) {
    ekl_flow *flow = &sim->flow;
    if (!flow->fluid.storage.values)
        EKL_TRY(ekl_fluid_allocate(&flow->fluid, &sim->grid));
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        flow->fluid.faces[face].kind = kind_of(sim->lattice->boundaries.faces[face].flow);
    flow->wall_free_cells = (double)ekl_grid_cells(&sim->grid);
    const bool has_bodies = sim->lattice->set_count && !flow->point_force;
    if (!flow->occupant && !has_bodies && !ekl_is_bounded(sim->lattice))
        return EKL_OK;

    if (!flow->occupant)
        EKL_ALLOCATE(flow->occupant, sim->grid.length, "the map of solids");
    flow->fluid.occupant = flow->occupant;
    flow->wall_free_cells = ekl_sweep(&sim->grid, mark_walls_row, sim).sum[0];
    ekl_occupant_fill_halos(&flow->fluid, flow->occupant);
    EKL_TRY(ekl_wall_links_find(&flow->fluid, &flow->walls));
    follow_true_surfaces(sim);
    return EKL_OK;
}

static void rescale(ekl_simulation *sim, ekl_units units, double viscosity) {
    const double velocity = ekl_unit_velocity(sim->units) / ekl_unit_velocity(units);
    const double pressure = ekl_unit_pressure(sim->units) / ekl_unit_pressure(units);
    ekl_fluid_rescale(&sim->flow.fluid, velocity, pressure, viscosity);
    sim->flow.body_force = ekl_scale(velocity, sim->flow.body_force);
    sim->flow.top_speed *= velocity;
    EKL_EACH_BODY (body, &sim->bodies) {
        body->memory.fringe_momentum = ekl_scale(velocity, body->memory.fringe_momentum);
        body->memory.owed_spin = ekl_scale(velocity, body->memory.owed_spin);
        body->memory.flicker = ekl_scale(velocity, body->memory.flicker);
        body->memory.owed_mass *= pressure;
    }
}

void ekl_flow_set_units(ekl_simulation *sim, ekl_units units) {
    const double viscosity =
        sim->lattice->solvent.viscosity / units.density / ekl_unit_diffusivity(units);
    if (units.time == sim->units.time && units.density == sim->units.density &&
        viscosity == sim->flow.viscosity)
        return;
    if (sim->flow.is_disturbed)
        rescale(sim, units, viscosity);
    else
        ekl_fluid_set_viscosity(&sim->flow.fluid, viscosity);
    sim->flow.viscosity = viscosity;
    sim->layer.is_solved = false; /* its forces are in lattice units */
    ekl_use_units(sim, units);
}

/* In Pa. An open face is given the whole pressure, and the fluid's has no osmotic part. */
static double solvent_pressure(const ekl_lattice *lattice, int face) {
    const double excess = ekl_reservoir_total(lattice, face) - ekl_ambient_total(lattice);
    return lattice->boundaries.faces[face].pressure -
           EKL_FARADAY_CONSTANT * ekl_thermal_voltage(lattice) * excess;
}

/* Only differences of pressure reach the populations, whatever its level. */
static void drive_faces(ekl_simulation *sim) {
    const ekl_surface *faces = sim->lattice->boundaries.faces;
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        ekl_fluid_face *to = &sim->flow.fluid.faces[face];
        to->velocity = ekl_scale(1 / ekl_unit_velocity(sim->units), faces[face].velocity);
        if (faces[face].flow == EKL_FLOW_OPEN)
            to->density = 3 * (solvent_pressure(sim->lattice, face) - sim->flow.pressure_level) /
                          ekl_unit_pressure(sim->units);
    }
}

/* The velocity includes half of the force, and must not jump when the force does. The fringes are
 * fluid, so they are pushed too. */
static void apply_body_force(ekl_simulation *sim) {
    const ekl_vec3 force =
        ekl_scale(sim->units.length / ekl_unit_pressure(sim->units), sim->drive.body_force);
    const ekl_vec3 lag = ekl_scale(0.5, ekl_sub(sim->flow.body_force, force));
    if (ekl_dot(lag, lag) > 0)
        ekl_fluid_add_momentum(&sim->flow.fluid, lag);
    EKL_EACH_BODY (body, &sim->bodies)
        ekl_accumulate(&body->memory.fringe_momentum, ekl_fringe_mass(body), ekl_add(force, lag));
    sim->flow.body_force = force;
}

ekl_fluid_force ekl_flow_driving(const ekl_simulation *sim) {
    double *const *local = sim->ions.solutes.flow;
    return (ekl_fluid_force){ekl_add(sim->flow.body_force, sim->flow.balancing_force),
                             {local[0], local[1], local[2]},
                             sim->ions_in_equilibrium || sim->flow.keeps_force,
                             sim->flow.point_force};
}

ekl_status ekl_flow_step(ekl_simulation *sim) {
    ekl_flow *flow = &sim->flow;
    drive_faces(sim);
    apply_body_force(sim);
    const ekl_fluid_force force = ekl_flow_driving(sim);
    flow->is_disturbed = true;
    ekl_bodies_remember(&flow->fluid, &sim->bodies);
    flow->top_speed = ekl_fluid_step(&flow->fluid, &force, &flow->walls);
    if (flow->top_speed < EKL_SOUND_SPEED)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_UNSTABLE,
                    "the run blew up in step %lld: the fluid reached %g m/s, Mach %.3g on the "
                    "lattice; start a new solver with a time_step below %g s, or weaker driving",
                    (long long)sim->clock.step + 1, flow->top_speed * ekl_unit_velocity(sim->units),
                    flow->top_speed / EKL_SOUND_SPEED, sim->units.time / 2);
}

double ekl_fluid_cells(const ekl_simulation *sim) {
    return sim->flow.wall_free_cells - sim->bodies.held_cells;
}
