#include "coupling/velocity.h"

#include "coupling/flow.h"
#include "electrokinetics/advect.h"
#include "particles/roster.h"

static ekl_vec3 offset_from(const ekl_grid *grid, ekl_vec3 centre, int64_t cell) {
    int64_t at[3];
    ekl_grid_coordinates(grid, cell, at);
    ekl_vec3 offset;
    EKL_EACH_AXIS (axis) {
        const double distance = (double)(at[axis] + grid->offset[axis]) + 0.5 - centre.at[axis];
        offset.at[axis] =
            grid->periodic[axis] ? remainder(distance, (double)grid->shape[axis]) : distance;
    }
    return offset;
}

ekl_vec3 ekl_velocity_in(const ekl_simulation *sim, int64_t cell) {
    const ekl_flow *flow = &sim->flow;
    if (!ekl_is_fluid(&flow->fluid, cell)) {
        if (flow->occupant[cell] < 0)
            return ekl_vec(0, 0, 0);
        const ekl_body *body = ekl_body_with_label(&sim->bodies, flow->occupant[cell]);
        return ekl_body_velocity_at(body, offset_from(&sim->grid, body->sphere.centre, cell));
    }
    ekl_vec3 velocity = ekl_fluid_moments(&flow->fluid, cell).momentum;
    ekl_accumulate(&velocity, 0.5, ekl_add(flow->body_force, flow->balancing_force));
    if (sim->ions.solutes.flow[0])
        ekl_accumulate(&velocity, 0.5, ekl_flow_at(&sim->ions.solutes, cell));
    return velocity;
}

static void tally_vector(ekl_vec3 vector, ekl_tally *tally) {
    EKL_EACH_AXIS (axis)
        tally->sum[axis] += vector.at[axis];
}

static void velocity_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        if (ekl_is_fluid(&sim->flow.fluid, i))
            tally_vector(ekl_velocity_in(sim, i), tally);
}

static void momentum_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_fluid *fluid = context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        if (ekl_is_fluid(fluid, i))
            tally_vector(ekl_fluid_moments(fluid, i).momentum, tally);
}

/* Adds the fringes' momentum to `sum`, and returns their mass. */
static double add_fringes(const ekl_simulation *sim, ekl_vec3 *sum) {
    double sums[4] = {0};
    EKL_EACH_OWN_BODY (body, &sim->bodies) {
        EKL_EACH_AXIS (axis)
            sums[axis] += body->memory.fringe_momentum.at[axis];
        sums[3] += ekl_fringe_mass(body);
    }
    ekl_comm_reduce(sim->grid.comm, sums, 4, NULL, 0);
    *sum = ekl_add(*sum, ekl_vec_from(sums));
    return sums[3];
}

ekl_vec3 ekl_mean_velocity(const ekl_simulation *sim) {
    const ekl_tally tally = ekl_sweep(&sim->grid, velocity_row, sim);
    ekl_vec3 sum = ekl_vec_from(tally.sum);
    const double volume = ekl_fluid_cells(sim) + sim->flow.wall_fringe + add_fringes(sim, &sum);
    return ekl_scale(1 / volume, sum);
}

ekl_vec3 ekl_momentum(const ekl_simulation *sim) {
    const ekl_tally tally = ekl_sweep(&sim->grid, momentum_row, &sim->flow.fluid);
    ekl_vec3 sum = ekl_vec_from(tally.sum);
    const double mass = ekl_fluid_cells(sim) + add_fringes(sim, &sum);
    ekl_accumulate(&sum, mass / 2, sim->flow.body_force);
    ekl_vec3 of_bodies = {0};
    EKL_EACH_OWN_BODY (body, &sim->bodies)
        ekl_accumulate(&of_bodies, body->mass, body->velocity);
    return ekl_add(sum, ekl_comm_sum_vector(sim->grid.comm, of_bodies));
}

void ekl_fringes_follow_fluid(const ekl_simulation *sim) {
    EKL_EACH_BODY (body, &sim->bodies) {
        body->memory = (ekl_body_memory){0};
        for (size_t i = 0; i < body->link_count; i++)
            ekl_accumulate(&body->memory.fringe_momentum,
                           ekl_fringe_mass(body) / body->link_sums.count,
                           ekl_fluid_moments(&sim->flow.fluid, body->links[i].cell).momentum);
    }
    EKL_TOTAL(&sim->bodies, memory.fringe_momentum);
}
