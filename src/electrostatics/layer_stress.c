#include "electrostatics/layer_stress.h"

#include "grid/stencil.h"
#include "particles/nearby.h"

/* A potential's differences over the faces of a cell. */
typedef struct {
    double charge;
    ekl_vec3 field;
} differences;

static void add_drop(const ekl_layer_stress *stress, int q, double drop, differences *sum) {
    sum->charge += drop / stress->coupling;
    ekl_accumulate(&sum->field, drop / 2, ekl_link_vector(q));
}

/* Links in `walled` count as flat. */
static differences differences_of(const ekl_layer_stress *stress, const double *potential,
                                  ekl_vec3 applied, uint32_t walled) {
    differences sum = {0};
    for (int q = 1; q < EKL_FIRST_DIAGONAL; q++) {
        if (walled >> q & 1)
            continue;
        const double drop = *potential - potential[ekl_grid_step(stress->grid, ekl_c[q])] +
                            ekl_dot(ekl_link_vector(q), applied);
        add_drop(stress, q, drop, &sum);
    }
    return sum;
}

/* With the field on the fluid's side of a wall, the wall's charge stays out of the region. */
static differences layer_differences(const ekl_layer_stress *stress, int64_t cell,
                                     uint32_t walled) {
    differences sum = differences_of(stress, stress->psi + cell, ekl_vec(0, 0, 0), walled);
    for (int q = 1; q < EKL_FIRST_DIAGONAL && walled; q++)
        if (walled >> q & 1)
            add_drop(stress, q, stress->drop_to_wall(stress->context, cell, q - 1), &sum);
    return sum;
}

static double room_of(const ekl_layer_stress *stress, int64_t cell) {
    return stress->room ? stress->room[cell] : 1;
}

/* Over the cell's room. */
static ekl_cloud_state cloud_in(const ekl_layer_stress *stress, int64_t cell) {
    const double fraction = stress->fluid_fraction[cell] / room_of(stress, cell);
    if (fraction == 0)
        return (ekl_cloud_state){0};
    const ekl_cloud_state state = ekl_cloud_at(stress->cloud, stress->psi[cell]);
    return (ekl_cloud_state){.charge = fraction * state.charge,
                             .pressure = fraction * state.pressure};
}

/* rho E - grad Pi of the cloud. In this form it vanishes in open fluid for the linear law. */
static ekl_vec3 cloud_force(const ekl_layer_stress *stress, int64_t cell, ekl_cloud_state here,
                            uint32_t walled) {
    ekl_vec3 force = {0};
    for (int q = 1; q < EKL_FIRST_DIAGONAL; q++) {
        if (walled >> q & 1)
            continue;
        const int64_t beside = cell + ekl_grid_step(stress->grid, ekl_c[q]);
        const ekl_cloud_state there = cloud_in(stress, beside);
        const double along =
            here.pressure - there.pressure +
            (here.charge + there.charge) / 2 * (stress->psi[cell] - stress->psi[beside]);
        ekl_accumulate(&force, along / 2, ekl_link_vector(q));
    }
    return force;
}

typedef struct {
    double charge;
    ekl_vec3 force, torque;
} load;

static void add_cell(const ekl_layer_stress *stress, const ekl_near_cell *cell, load *sum) {
    const uint32_t walled = ekl_walled_links(stress->grid, stress->occupant, stress->nearby, cell);
    const int64_t i = cell->index;
    const ekl_cloud_state cloud = cloud_in(stress, i);
    const differences layer = layer_differences(stress, i, walled);
    const differences applied =
        stress->phi ? differences_of(stress, stress->phi + i, stress->applied_field, walled)
                    : (differences){0, stress->applied_field};
    const double own = layer.charge - room_of(stress, i) * cloud.charge;

    ekl_vec3 force = cloud_force(stress, i, cloud, walled);
    ekl_accumulate(&force, own + applied.charge, layer.field);
    ekl_accumulate(&force, layer.charge, applied.field);
    ekl_accumulate(&sum->force, stress->force_per_gradient, force);
    EKL_EACH_AXIS (axis)
        sum->force.at[axis] -= stress->fluid_force[axis][i];
    ekl_accumulate(&sum->torque, stress->force_per_gradient * own,
                   ekl_cross(cell->offset, applied.field));
    sum->charge += own;
}

void ekl_layer_stress_on_body(const ekl_layer_stress *stress, ekl_body *body) {
    load sum = {0};
    EKL_EACH_CELL (cell, &body->footprint)
        if (cell->nearest && stress->occupant[cell->index] >= 0)
            add_cell(stress, cell, &sum);
    body->sum.linear = sum.force;
    body->sum.angular = sum.torque;
    body->sum.scalar[0] = sum.charge;
}
