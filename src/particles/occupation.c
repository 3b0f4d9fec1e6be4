#include "particles/occupation.h"

#include "lb/walls.h"
#include "particles/roster.h"

#include <string.h>

/* Marks a cell that was held in the last step, and is not yet known to be held in this one. */
static const int32_t RELEASED = INT32_MAX;

/* With the members that have departed, which have cells to give back. */
#define EACH_HOLDER(body, bodies)                                                                  \
    for (ekl_body *body = (bodies)->members;                                                       \
         (body) != (bodies)->members + (bodies)->count + (bodies)->departed; (body)++)

/* Books a cell's fluid to a body's sum (sign +1), or draws it from there (-1). */
static void book(ekl_body *body, const ekl_held_cell *cell, ekl_moments fluid, double sign) {
    const ekl_vec3 slip = ekl_sub(fluid.momentum, ekl_body_velocity_at(body, cell->offset));
    ekl_accumulate(&body->sum.linear, sign, fluid.momentum);
    ekl_accumulate(&body->sum.angular, sign, ekl_cross(cell->offset, slip));
    body->sum.scalar[0] += sign * fluid.density;
}

static ekl_status reserve(ekl_body *body) {
    const double most = ekl_sphere_volume(body->sphere.radius + EKL_HALF_DIAGONAL);
    EKL_RESERVE(body->held, most, "the cells in a particle");
    EKL_RESERVE(body->held_before, most, "the cells in a particle");
    return EKL_OK;
}

static void release(ekl_body *body, int32_t *occupant) {
    ekl_held_cell *spare = body->held_before;
    body->held_before = body->held;
    body->held_before_count = body->held_count;
    body->held = spare;
    body->held_count = 0;
    memset(&body->sum, 0, sizeof body->sum);
    for (size_t i = 0; i < body->held_before_count; i++)
        if (occupant[body->held_before[i].index] > 0) /* else a wall has been put there */
            occupant[body->held_before[i].index] = RELEASED;
}

/* Returns whether any cell was fluid. */
static bool take(const ekl_fluid *fluid, ekl_body *body, int32_t *occupant, bool exchange) {
    bool took_fluid = false;
    EKL_EACH_CELL (cell, &body->footprint) {
        const int32_t before = occupant[cell->index];
        if (!ekl_centre_is_inside(cell, body->sphere.radius) || (before != 0 && before != RELEASED))
            continue;
        occupant[cell->index] = ekl_label_of(body);
        ekl_held_cell *held = &body->held[body->held_count++];
        *held = (ekl_held_cell){cell->index, cell->offset};
        if (before == 0 && exchange)
            book(body, held, ekl_fluid_moments(fluid, cell->index), +1);
        took_fluid |= before == 0;
    }
    return took_fluid;
}

/* A cell that has just come out lies on the surface, and has received populations from the fluid
 * side. They give the even parts, which carry pressure and stress; the odd parts are those of the
 * surface's velocity. Plain equilibrium would drop the stress, and jolt the sphere. */
static void refill(const ekl_fluid *fluid, int64_t cell, ekl_vec3 velocity) {
    const ekl_moments moving = {0, velocity};
    double excess[EKL_Q] = {0}, known_excess = 0, known_weight = 0;
    int senders[EKL_Q] = {0};
    EKL_EACH_LINK (q)
        if (ekl_is_fluid(fluid, cell - ekl_grid_step(fluid->grid, ekl_c[q]))) {
            const int pair = q - (q + 1) % 2;
            excess[pair] += ekl_population(fluid, q, cell) - ekl_equilibrium(q, moving);
            senders[pair]++;
        }
    for (int pair = 1; pair < EKL_Q; pair += 2)
        if (senders[pair]) {
            known_excess += excess[pair] /= senders[pair];
            known_weight += ekl_weight(pair);
        }
    const double density = known_weight > 0 ? known_excess / known_weight : 0;
    for (int q = 0; q < EKL_Q; q++) {
        const int pair = q ? q - (q + 1) % 2 : 0;
        const double even = senders[pair] ? excess[pair] : ekl_weight(q) * density;
        ekl_set_real(fluid->population[q], cell, ekl_equilibrium(q, moving) + even);
    }
}

static void refill_left_cells(const ekl_fluid *fluid, ekl_body *body, bool exchange) {
    for (size_t i = 0; i < body->held_before_count; i++) {
        const ekl_held_cell *cell = &body->held_before[i];
        if (fluid->occupant[cell->index] != RELEASED)
            continue;
        refill(fluid, cell->index, ekl_body_velocity_at(body, cell->offset));
        if (exchange)
            book(body, cell, ekl_fluid_moments(fluid, cell->index), -1);
    }
}

static void open_left_cells(const ekl_body *body, int32_t *occupant) {
    for (size_t i = 0; i < body->held_before_count; i++)
        if (occupant[body->held_before[i].index] == RELEASED)
            occupant[body->held_before[i].index] = 0;
}

static void settle_books(const ekl_bodies *bodies) {
    EKL_EACH_BODY (body, bodies)
        body->sum.scalar[1] = (double)body->held_count;
    EKL_TOTAL(bodies, sum);
    EKL_EACH_BODY (body, bodies) {
        ekl_body_memory *memory = &body->memory;
        memory->fringe_momentum = ekl_add(memory->fringe_momentum, body->sum.linear);
        memory->owed_spin = ekl_add(memory->owed_spin, body->sum.angular);
        memory->owed_mass += body->sum.scalar[0];
        body->held_volume = body->sum.scalar[1];
    }
}

ekl_status ekl_bodies_occupy(const ekl_fluid *fluid, ekl_bodies *bodies, int32_t *occupant,
                             bool exchange) {
    EACH_HOLDER (body, bodies)
        EKL_TRY(reserve(body));
    EACH_HOLDER (body, bodies)
        release(body, occupant);
    double changes = 0;
    bodies->held_cells = 0;
    EACH_HOLDER (body, bodies) {
        changes += take(fluid, body, occupant, exchange);
        changes += body->held_count != body->held_before_count;
        bodies->held_cells += (double)body->held_count;
    }
    ekl_comm_reduce(fluid->grid->comm, &bodies->held_cells, 1, &changes, 1);
    if (changes > 0) {
        ekl_occupant_fill_halos(fluid, occupant);
        EACH_HOLDER (body, bodies)
            refill_left_cells(fluid, body, exchange);
        EACH_HOLDER (body, bodies)
            open_left_cells(body, occupant);
        ekl_occupant_fill_halos(fluid, occupant);
    }
    settle_books(bodies);
    return EKL_OK;
}
