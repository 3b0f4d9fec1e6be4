#include "electrokinetics/stress.h"

#include "electrokinetics/advect.h"
#include "particles/nearby.h"

typedef struct {
    double number, charge;
} content;

/* What a body covers counts as ambient solution. Where the region round it ends in cut cells, as in
 * a narrow gap, uniform salt would otherwise press on it from one side only. */
static content content_of(const ekl_stress *stress, int64_t cell) {
    const ekl_solutes *solutes = stress->solutes;
    const double open = ekl_uncovered(solutes->fluid_fraction, solutes->room, cell);
    content sum = {stress->ambient * (1 - open), 0};
    EKL_EACH_SOLUTE (solute, solutes) {
        const double amount = solute->concentration[cell] * open;
        sum.number += amount;
        sum.charge += solute->valence * amount;
    }
    return sum;
}

/* The solutes' part has the form of the central flux, which it equals in open fluid. Beside a wall
 * the potential shows the wall's charge too, so there the body's own is used. */
static ekl_vec3 force_density(const ekl_stress *stress, int64_t cell, uint32_t walled,
                              double own_charge) {
    const ekl_solutes *solutes = stress->solutes;
    const double *psi = solutes->potential + cell;
    const content here = content_of(stress, cell);
    double laplacian = 0;
    for (int q = 1; q < EKL_FIRST_DIAGONAL; q++)
        laplacian += psi[ekl_grid_step(solutes->grid, ekl_c[q])] - *psi;
    const double other_charge = walled ? own_charge : -laplacian / stress->coupling - here.charge;

    ekl_vec3 force = {0};
    _Pragma("GCC unroll 18") EKL_EACH_LINK (q) {
        const int64_t step = ekl_grid_step(solutes->grid, ekl_c[q]);
        const content there = walled >> q & 1 ? here : content_of(stress, cell + step);
        const double drop = *psi - psi[step] + ekl_dot(ekl_link_vector(q), solutes->applied_field);
        const double along =
            here.number - there.number + ((here.charge + there.charge) / 2 + other_charge) * drop;
        ekl_accumulate(&force, ekl_link_weight(q) / 2 * along, ekl_link_vector(q));
    }
    return ekl_scale(solutes->force_per_gradient, force);
}

typedef struct {
    ekl_vec3 force, torque, held_friction;
} load;

/* A uniform sphere feels no torque from pressure or field: only the friction in its cells has one.
 */
static load load_on(const ekl_stress *stress, const ekl_body *body, ekl_footprint part) {
    const double charge_density = body->charge / ekl_sphere_volume(body->sphere.radius);
    ekl_vec3 force = {0}, torque = {0}, held_friction = {0};
    EKL_EACH_CELL (cell, &part) {
        const uint32_t walled = cell->nearest
                                    ? ekl_walled_links(stress->solutes->grid, stress->occupant,
                                                       stress->solutes->nearby, cell)
                                    : 0;
        if (!cell->nearest || stress->occupant[cell->index] < 0 || (walled && cell->covered == 0))
            continue;
        force = ekl_add(force,
                        force_density(stress, cell->index, walled, charge_density * cell->covered));
        if (stress->solutes->count == 0)
            continue;
        const ekl_vec3 friction = ekl_flow_at(stress->solutes, cell->index);
        if (stress->occupant[cell->index] == 0) {
            force = ekl_sub(force, friction);
        } else {
            held_friction = ekl_add(held_friction, friction);
            torque = ekl_add(torque, ekl_cross(cell->offset, friction));
        }
    }
    return (load){force, torque, held_friction};
}

/* The parts are the same for any number of threads, and so is the rounding. */
void ekl_stress_on_body(const ekl_stress *stress, ekl_body *body, int threads) {
    enum { PARTS = 8 };
    const ekl_footprint whole = body->footprint;
    load loads[PARTS] = {0};
    (void)threads;
    EKL_OMP(parallel for schedule(static) num_threads(threads))
    for (size_t i = 0; i < PARTS; i++) {
        const size_t first = whole.count * i / PARTS, end = whole.count * (i + 1) / PARTS;
        if (end > first)
            loads[i] = load_on(stress, body, (ekl_footprint){whole.cells + first, end - first});
    }
    body->field_force = body->field_torque = body->held_friction = ekl_vec(0, 0, 0);
    for (size_t i = 0; i < PARTS; i++) {
        body->field_force = ekl_add(body->field_force, loads[i].force);
        body->field_torque = ekl_add(body->field_torque, loads[i].torque);
        body->held_friction = ekl_add(body->held_friction, loads[i].held_friction);
    }
}
