/* The surface cuts a link at a fraction d of its length. Central linear interpolation (Ginzburg,
 * Verhaeghe and d'Humieres, Commun. Comput. Phys. 3, 427, 2008) returns
 *     f_back(x) = f_q(x) + k [f_q(x - c) - f_back(x)] - 6 (1 + k) w c.u,   k = (1 - 2d) / (1 + 2d),
 * with values after the collision on the right. Like plain bounce-back (k = 0), it gives a drag
 * that does not depend on the lattice viscosity. */
#include "particles/bounce.h"

#include "core/linear.h"
#include "particles/cut_links.h"
#include "particles/flicker.h"

/* The share of its owed mass that a body gives back in a step: slowly, so as to make no sound. */
static const double REPAYMENT = 0.01;

/* What a link gives up for a unit of surface velocity along it. */
static double link_friction(const ekl_body_link *link) {
    return 6 * (1 + link->slope) * ekl_weight(link->q);
}

/* The impulse and its moment for a unit of population along the link. */
static void link_direction(const ekl_body_link *link, double direction[6]) {
    ekl_vec_to(ekl_link_vector(link->q), direction);
    ekl_vec_to(link->arm, direction + 3);
}

static void add_link(const ekl_fluid *fluid, ekl_body *body, const ekl_near_cell *cell, int q) {
    const double d = ekl_cut_fraction(cell->offset, q, body->sphere.radius);
    const bool has_room = ekl_is_fluid(fluid, cell->index - ekl_grid_step(fluid->grid, ekl_c[q]));
    ekl_body_link *link = &body->links[body->link_count++];
    *link = (ekl_body_link){.cell = cell->index,
                            .arm = ekl_cross(cell->offset, ekl_link_vector(q)),
                            .slope = has_room ? (1 - 2 * d) / (1 + 2 * d) : 0,
                            .q = q,
                            .odd_axes = ekl_odd_axes(body, cell)};
    double direction[6];
    link_direction(link, direction);
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            body->friction[i][j] += link_friction(link) * direction[i] * direction[j];
}

static void link_body(const ekl_fluid *fluid, ekl_body *body, int32_t label) {
    const double reach = body->sphere.radius + 1.5; /* a link is at most sqrt(2) long */
    body->link_count = 0;
    for (int i = 0; i < 36; i++)
        body->friction[i / 6][i % 6] = 0;
    EKL_EACH_CELL (cell, &body->footprint) {
        if (!ekl_centre_is_inside(cell, reach) || !ekl_is_fluid(fluid, cell->index))
            continue;
        EKL_EACH_LINK (q)
            if (fluid->occupant[cell->index + ekl_grid_step(fluid->grid, ekl_c[q])] == label &&
                ekl_leads_to_this_image(fluid->grid, cell->offset, q))
                add_link(fluid, body, cell, q);
    }
}

/* Each line of cells enters a sphere once. The lines along a link of length |c| are |c| to a unit
 * area, and half as many again may end in a mirror image. */
static double most_links(double radius) {
    return 1.5 * (6 + 12 * sqrt(2)) * EKL_PI * (radius + 1.5) * (radius + 1.5);
}

ekl_status ekl_bodies_link(const ekl_fluid *fluid, const ekl_bodies *bodies) {
    EKL_EACH_BODY (body, bodies)
        EKL_RESERVE(body->links, most_links(body->sphere.radius), "the links into a particle");
    EKL_OMP(parallel for schedule(static) num_threads(fluid->grid->cpu.threads) if (bodies->count > 1))
    for (size_t i = 0; i < bodies->count; i++)
        link_body(fluid, &bodies->members[i], (int32_t)i + 1);
    return EKL_OK;
}

static void add_impulse(const ekl_body_link *link, double impulse[6]) {
    double direction[6];
    link_direction(link, direction);
    for (int i = 0; i < 6; i++)
        impulse[i] += (link->sent + link->returned) * direction[i];
}

/* Works out what each link would return from a body at rest, and the impulse of that. */
static void gather(const ekl_fluid *fluid, ekl_body *body, double impulse[6]) {
    for (size_t i = 0; i < body->link_count; i++) {
        ekl_body_link *link = &body->links[i];
        const int64_t step = ekl_grid_step(fluid->grid, ekl_c[link->q]);
        const double *forth = fluid->population[link->q] + link->cell;
        const double *back = fluid->population[ekl_opposite(link->q)] + link->cell;
        link->sent = forth[step];
        link->returned = link->sent;
        if (link->slope != 0)
            link->returned += link->slope * (forth[0] - back[-step]);
        add_impulse(link, impulse);
    }
}

/* Backward Euler in the links' friction, which is stable however light the body is. */
static void accelerate(ekl_body *body, const double impulse[6]) {
    const double mass = body->mass + ekl_fringe_mass(body);
    const double inertia = 0.4 * body->mass * body->sphere.radius * body->sphere.radius;
    double matrix[6][6], motion[6];
    for (int i = 0; i < 36; i++)
        matrix[i / 6][i % 6] = body->friction[i / 6][i % 6];
    EKL_EACH_AXIS (a) {
        matrix[a][a] += mass;
        matrix[3 + a][3 + a] += inertia;
        motion[a] = body->mass * body->velocity.at[a] + body->memory.fringe_momentum.at[a] +
                    impulse[a] + body->field_force.at[a] + body->external_force.at[a];
        motion[3 + a] = inertia * body->spin.at[a] + body->memory.owed_spin.at[a] + impulse[3 + a] +
                        body->field_torque.at[a] + body->external_torque.at[a];
    }
    ekl_solve_positive_definite(6, &matrix[0][0], motion);
    body->velocity = ekl_vec_from(motion);
    body->spin = ekl_vec_from(motion + 3);
}

/* Interpolation does not conserve mass. What it loses goes straight back, evenly, like a pressure.
 */
static void reflect(const ekl_fluid *fluid, ekl_body *body, double impulse[6]) {
    double missing = REPAYMENT * body->memory.owed_mass, weights = 0;
    body->memory.owed_mass -= missing;
    for (size_t i = 0; i < body->link_count; i++) {
        ekl_body_link *link = &body->links[i];
        link->returned -= link_friction(link) * (ekl_dot(ekl_link_vector(link->q), body->velocity) +
                                                 ekl_dot(link->arm, body->spin));
        missing += link->sent - link->returned;
        weights += ekl_weight(link->q);
    }
    for (size_t i = 0; i < body->link_count; i++) {
        ekl_body_link *link = &body->links[i];
        link->returned += missing / weights * ekl_weight(link->q);
        fluid->population[ekl_opposite(link->q)][link->cell] = link->returned;
        add_impulse(link, impulse);
    }
}

/* Where a neighbour hides part of the surface, that pressure has a net force, which came too late
 * for this step's velocity. The fringe keeps it for the next, so that no momentum is lost. */
static void settle_accounts(ekl_body *body, ekl_vec3 old_velocity, const double impulse[6]) {
    ekl_body_memory *memory = &body->memory;
    const ekl_vec3 received =
        ekl_add(ekl_add(ekl_vec_from(impulse), body->field_force), memory->fringe_momentum);
    if (body->fixed)
        body->force = ekl_sub(received, ekl_scale(ekl_fringe_mass(body), body->velocity));
    else
        body->force = ekl_sub(ekl_scale(body->mass, ekl_sub(body->velocity, old_velocity)),
                              body->external_force);
    body->torque =
        ekl_add(ekl_add(ekl_vec_from(impulse + 3), body->field_torque), memory->owed_spin);
    memory->fringe_momentum = ekl_sub(received, body->force);
    memory->owed_spin = ekl_vec(0, 0, 0);
}

static void bounce(const ekl_fluid *fluid, ekl_body *body) {
    const ekl_vec3 old_velocity = body->velocity;
    double impulse_at_rest[6] = {0}, impulse[6] = {0};
    gather(fluid, body, impulse_at_rest);
    if (!body->fixed)
        accelerate(body, impulse_at_rest);
    ekl_absorb_flicker(body);
    reflect(fluid, body, impulse);
    settle_accounts(body, old_velocity, impulse);
}

void ekl_bodies_bounce(const ekl_fluid *fluid, const ekl_bodies *bodies) {
    EKL_OMP(parallel for schedule(static) num_threads(fluid->grid->cpu.threads) if (bodies->count > 1))
    for (size_t i = 0; i < bodies->count; i++)
        bounce(fluid, &bodies->members[i]);
}
