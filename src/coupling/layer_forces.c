#include "coupling/layer_forces.h"

#include "coupling/applied_field.h"
#include "coupling/charges.h"
#include "coupling/forces.h"
#include "coupling/medium.h"
#include "coupling/potential.h"
#include "coupling/suspension.h"
#include "electrokinetics/advect.h"
#include "electrostatics/layer_stress.h"
#include "model/facets.h"

/* What drives the layer, as numbers: the applied field, then each surface's potential. */
static double driving(const ekl_simulation *sim, int number) {
    if (number < 3)
        return ekl_driving_field(sim).at[number];
    return ekl_surface_potential(ekl_surface_at(&sim->lattice->boundaries, number - 3),
                                 ekl_time_of(sim));
}

bool ekl_layer_is_stale(const ekl_simulation *sim) {
    const ekl_layer *layer = &sim->layer;
    bool stale = !layer->is_solved;
    for (int i = 0; !stale && i < ekl_driving_count(sim->lattice); i++)
        stale = layer->driving[i] != driving(sim, i);
    EKL_EACH_BODY (body, &sim->bodies)
        stale |= ekl_norm(ekl_sub(body->sphere.centre, body->layer_centre)) > layer->lag;
    return ekl_comm_any(sim->grid.comm, stale);
}

void ekl_layer_resume(const ekl_simulation *sim) {
    ekl_potential_extend(sim);
    if (sim->layer.bends)
        ekl_applied_field_extend(sim);
}

typedef struct {
    const ekl_simulation *sim;
    ekl_vec3 uniform;
    double force_per_gradient;
} pushing;

/* Tallies the total, and the cloud's largest capacity. */
static void push_fluid_row(const void *context, ekl_row row, ekl_tally *tally) {
    const pushing *job = context;
    const ekl_simulation *sim = job->sim;
    ekl_vec3 total = {0};
    double capacity = tally->max[0];
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        ekl_vec3 force = {0};
        if (sim->lattice->fluid_fraction[i] > 0) {
            const ekl_cloud_state cloud = ekl_cloud_at(&sim->layer.cloud, sim->potential.values[i]);
            force = ekl_scale(job->force_per_gradient * cloud.charge,
                              ekl_field_in_fluid(sim, job->uniform, i));
            capacity = cloud.capacity > capacity ? cloud.capacity : capacity;
        }
        EKL_EACH_AXIS (axis)
            sim->ions.solutes.flow[axis][i] = force.at[axis];
        total = ekl_add(total, force);
    }
    EKL_EACH_AXIS (axis)
        tally->sum[axis] += total.at[axis];
    tally->max[0] = capacity;
}

/* Over a whole link, at the slope on the fluid's side. */
static double drop_to_wall(const void *context, int64_t cell, int face) {
    const ekl_simulation *sim = context;
    const ekl_facet *facet = ekl_find_facet(&sim->lattice->boundaries, cell, face);
    const ekl_surface *surface = ekl_surface_at(&sim->lattice->boundaries, facet->surface);
    if (ekl_is_electrode(surface))
        return ekl_tie_to_electrode(sim->lattice, cell, face) *
               (sim->potential.values[cell] - ekl_held_potential(sim, surface));
    return -ekl_drop_from_facet(sim, facet) / facet->depth;
}

static void push_bodies(const ekl_simulation *sim, const pushing *job) {
    double *const *force = sim->ions.solutes.flow;
    const ekl_layer_stress stress = {.grid = &sim->grid,
                                     .cloud = &sim->layer.cloud,
                                     .psi = sim->potential.values,
                                     .fluid_fraction = sim->lattice->fluid_fraction,
                                     .room = sim->lattice->boundaries.room,
                                     .phi = sim->layer.bends ? sim->layer.current.potential : NULL,
                                     .applied_field = job->uniform,
                                     .fluid_force = {force[0], force[1], force[2]},
                                     .occupant = sim->flow.occupant,
                                     .nearby = sim->ions.solutes.nearby,
                                     .drop_to_wall = drop_to_wall,
                                     .context = sim,
                                     .coupling = ekl_poisson_coupling(sim->lattice),
                                     .force_per_gradient = job->force_per_gradient};
    EKL_EACH_BODY_IN_THREADS (i, &sim->grid, &sim->bodies)
        ekl_layer_stress_on_body(&stress, &sim->bodies.members[i]);
    EKL_TOTAL(&sim->bodies, sum);
    EKL_EACH_BODY (body, &sim->bodies) {
        body->layer_force = body->sum.linear;
        body->layer_torque = body->sum.angular;
        body->layer_centre = body->sphere.centre;
        body->charge = ekl_holds_zeta(body) ? body->sum.scalar[0] : body->charge;
    }
    EKL_EACH_OWN_PAIR (particle, body, sim)
        if (ekl_holds_zeta(body))
            particle->charge = body->charge / ekl_charge_as_concentration(sim->lattice, 1);
}

ekl_status ekl_layer_forces_find(ekl_simulation *sim) {
    ekl_layer *layer = &sim->layer;
    EKL_RESERVE(layer->driving, ekl_driving_count(sim->lattice), "the driving");
    const pushing job = {sim, ekl_uniform_field(sim), ekl_force_per_gradient(sim)};
    const ekl_tally on_fluid = ekl_sweep(&sim->grid, push_fluid_row, &job);
    layer->crowding = on_fluid.max[0] / layer->cloud.strength;
    push_bodies(sim, &job);
    if (!ekl_is_bounded(sim->lattice)) /* what the tolerance and the nonlinear law leave over */
        ekl_balance_by_charge(sim, offsetof(ekl_body, layer_force), ekl_vec_from(on_fluid.sum));
    for (int i = 0; i < ekl_driving_count(sim->lattice); i++)
        layer->driving[i] = driving(sim, i);
    layer->is_solved = true;
    return EKL_OK;
}

void ekl_layer_forces_apply(const ekl_simulation *sim) {
    EKL_EACH_BODY (body, &sim->bodies) {
        body->sum.linear = body->sum.angular = ekl_vec(0, 0, 0);
        for (size_t i = 0; i < body->held_count; i++) {
            const ekl_vec3 force = ekl_flow_at(&sim->ions.solutes, body->held[i].index);
            body->sum.linear = ekl_add(body->sum.linear, force);
            body->sum.angular = ekl_add(body->sum.angular, ekl_cross(body->held[i].offset, force));
        }
    }
    EKL_TOTAL(&sim->bodies, sum);
    EKL_EACH_BODY (body, &sim->bodies) {
        body->field_force = ekl_add(body->layer_force, body->sum.linear);
        body->field_torque = ekl_add(body->layer_torque, body->sum.angular);
    }
}
