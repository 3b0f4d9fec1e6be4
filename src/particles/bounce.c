/* The surface cuts a link at a fraction d of its length. Central linear interpolation (Ginzburg,
 * Verhaeghe and d'Humieres, Commun. Comput. Phys. 3, 427, 2008) returns
 *     f_back(x) = f_q(x) + k [f_q(x - c) - f_back(x)] - 6 (1 + k) w c.u,   k = (1 - 2d) / (1 + 2d),
 * with values after the collision on the right. In a steady flow it gives the surface the velocity
 *     u + d u' + L (u'' - laplacian(u) / 3)
 * along the link, where L is the magic parameter and Taylor's series has d^2 / 2. The last term is
 * in the cell's own populations, as the odd part that is out of equilibrium. So the link adds
 *     b (1 - odd_rate / 2) (f_q - f_back - 6 w c.j),   b = (1 + k) (d^2 / (2 L) - 1),
 * with values before the collision, which puts d^2 / 2 in the place of L. As with plain
 * bounce-back, the drag does not depend on the lattice viscosity. */
#include "particles/bounce.h"

#include "particles/cover.h"
#include "particles/cut_links.h"
#include "particles/flicker.h"
#include "particles/roster.h"

/* The share of its owed mass that a body gives back in a step: slowly, so as to make no sound. */
static const double REPAYMENT = 0.01;

/* A link's own population relaxes at d + d^2 times the rate of the stress. Below this, a shallow
 * link would be the slowest thing in the flow, so it keeps more than d^2 / 2. */
static const double SLOWEST_RELAXATION = 1.0 / 8;

/* What the links along one direction have in common, looked up once for all of them. */
typedef struct {
    ekl_vec3 c;
    double weight;
    double bending; /* 1 - odd_rate / 2 */
    int64_t step;
    ekl_reals forth, back; /* populations */
} direction;

static void find_directions(const ekl_fluid *fluid, direction directions[EKL_Q]) {
    EKL_EACH_LINK (q)
        directions[q] = (direction){.c = ekl_link_vector(q),
                                    .weight = ekl_weight(q),
                                    .bending = 1 - fluid->odd_rate / 2,
                                    .step = ekl_grid_step(fluid->grid, ekl_c[q]),
                                    .forth = fluid->population[q],
                                    .back = fluid->population[ekl_opposite(q)]};
}

/* What a link gives up for a unit of surface velocity along it. */
static double link_friction(const ekl_body_link *link, const direction *along) {
    return 6 * (1 + link->slope) * along->weight;
}

/* What the motion of the surface takes off a link. */
static double surface_drag(const ekl_body *body, const ekl_body_link *link,
                           const direction *along) {
    return link_friction(link, along) *
           (ekl_dot(along->c, body->velocity) + ekl_dot(link->arm, body->spin));
}

/* A positive bend would feed on what the link returned a step ago, and grow at a low viscosity. So
 * the link also adds this many times the change of f_q - f_back over the step, which is zero in a
 * steady flow. It then reflects no wave stronger than it came. */
static double foresight(const ekl_body_link *link, const direction *along) {
    return link->bend > 0 ? link->bend * along->bending : 0;
}

/* Its part in the mass that a body gives back. Foresight keeps some of that from step to step, so
 * in a steady flow each link has its plain weight, at any viscosity. */
static double refund_weight(const ekl_body_link *link, const direction *along) {
    return along->weight / (1 + foresight(link, along));
}

/* ---- Finding the links ---- */

static ekl_body_link link_from(const ekl_fluid *fluid, const ekl_body *body,
                               const ekl_near_cell *cell, int q, const direction *along) {
    const double d = ekl_cut_fraction(cell->offset, q, body->sphere.radius);
    /* A wall behind the cell has reflected by then, but another body has not. */
    const bool has_room = fluid->occupant[cell->index - along->step] <= 0;
    const double slope = (1 - 2 * d) / (1 + 2 * d);
    const double curvature = fmax(d * d, SLOWEST_RELAXATION - d) / 2;
    return (ekl_body_link){.cell = cell->index,
                           .arm = ekl_cross(cell->offset, along->c),
                           .slope = has_room * slope,
                           .bend =
                               has_room * (1 + slope) * (curvature / ekl_fluid_magic(false, 0) - 1),
                           .q = q};
}

/* Links between two bodies bounce back half-way, which overrates the film's resistance. A bend on
 * the other links of such a cell would add to that. */
static bool touches_another(const ekl_fluid *fluid, const direction *directions, int32_t label,
                            int64_t cell) {
    bool touches = false;
    EKL_EACH_LINK (q) {
        const int32_t beside = fluid->occupant[cell + directions[q].step];
        touches |= (beside > 0) & (beside != label);
    }
    return touches;
}

static void link_cell(const ekl_fluid *fluid, const direction *directions, ekl_body *body,
                      const ekl_near_cell *cell) {
    const int32_t label = ekl_label_of(body);
    unsigned inward = 0; /* a bit for each link, gathered without a branch */
    EKL_EACH_LINK (q)
        inward |= (unsigned)(fluid->occupant[cell->index + directions[q].step] == label) << q;
    if (!inward)
        return;
    const int odd_axes = ekl_odd_axes(body, cell);
    const bool is_pinched = touches_another(fluid, directions, label, cell->index);
    for (; inward; inward &= inward - 1) {
        const int q = __builtin_ctz(inward);
        if (!ekl_leads_to_this_image(fluid->grid, cell->offset, q))
            continue;
        ekl_body_link *link = &body->links[body->link_count++];
        *link = link_from(fluid, body, cell, q, &directions[q]);
        link->odd_axes = odd_axes;
        link->bend *= !is_pinched;
    }
}

/* The links along one direction share c, so only their arms need be summed one by one. */
typedef struct {
    double count, friction;
    ekl_vec3 arm, friction_arm;
} direction_sums;

static void add_direction(ekl_link_sums *all, const direction *along, const direction_sums *sums) {
    all->count += sums->count;
    all->weight += sums->count * along->weight;
    EKL_EACH_AXIS (i) {
        all->weighted_directions[i] += along->weight * sums->count * along->c.at[i];
        all->weighted_directions[3 + i] += along->weight * sums->arm.at[i];
        EKL_EACH_AXIS (j) {
            all->friction[i][j] += sums->friction * along->c.at[i] * along->c.at[j];
            all->friction[3 + j][i] = all->friction[i][3 + j] +=
                along->c.at[i] * sums->friction_arm.at[j];
        }
    }
}

static void sum_links(const direction *directions, ekl_body *body) {
    direction_sums sums[EKL_Q] = {0};
    ekl_vec3 turning[3] = {0};
    for (size_t i = 0; i < body->link_count; i++) {
        const ekl_body_link *link = &body->links[i];
        const double friction = link_friction(link, &directions[link->q]);
        direction_sums *sum = &sums[link->q];
        sum->count++;
        sum->friction += friction;
        ekl_accumulate(&sum->arm, 1, link->arm);
        ekl_accumulate(&sum->friction_arm, friction, link->arm);
        EKL_EACH_AXIS (axis)
            ekl_accumulate(&turning[axis], friction * link->arm.at[axis], link->arm);
    }
    ekl_link_sums *all = &body->link_sums;
    *all = (ekl_link_sums){0};
    EKL_EACH_LINK (q)
        add_direction(all, &directions[q], &sums[q]);
    EKL_EACH_AXIS (axis)
        ekl_vec_to(turning[axis], &all->friction[3 + axis][3]);
}

static void link_body(const ekl_fluid *fluid, const direction *directions, ekl_body *body) {
    const double reach = body->sphere.radius + 1.42; /* a link is at most sqrt(2) long */
    body->link_count = 0;
    EKL_EACH_CELL (cell, &body->footprint)
        if (ekl_centre_is_inside(cell, reach) && ekl_is_fluid(fluid, cell->index))
            link_cell(fluid, directions, body, cell);
    sum_links(directions, body);
    ekl_covers_find(fluid, body);
}

/* Each line of cells enters a sphere once. The lines along a link of length |c| are |c| to a unit
 * area, and half as many again may end in a mirror image. */
static double most_links(double radius) {
    return 1.5 * (6 + 12 * sqrt(2)) * EKL_PI * (radius + 1.5) * (radius + 1.5);
}

ekl_status ekl_bodies_link(const ekl_fluid *fluid, const ekl_bodies *bodies) {
    EKL_EACH_BODY (body, bodies) {
        EKL_RESERVE(body->links, most_links(body->sphere.radius), "the links into a particle");
        EKL_RESERVE(body->covers, most_links(body->sphere.radius), "the links into a particle");
    }
    direction directions[EKL_Q];
    find_directions(fluid, directions);
    EKL_EACH_BODY_IN_THREADS (i, fluid->grid, bodies)
        link_body(fluid, directions, &bodies->members[i]);
    EKL_TOTAL(bodies, link_sums);
    return EKL_OK;
}

/* ---- Using them ---- */

/* Leaves in `returned` the terms that come from before the collision. */
static void remember(const ekl_fluid *fluid, const direction *directions, ekl_body *body) {
    ekl_vec3 momentum = {0};
    for (size_t i = 0; i < body->link_count; i++) {
        ekl_body_link *link = &body->links[i];
        const direction *along = &directions[link->q];
        if (i == 0 || link->cell != link[-1].cell)
            momentum = ekl_fluid_moments(fluid, link->cell).momentum;
        const double odd =
            ekl_real_at(along->forth, link->cell) - ekl_real_at(along->back, link->cell);
        const double excess = odd - 6 * along->weight * ekl_dot(along->c, momentum);
        link->returned = link->bend * along->bending * excess - foresight(link, along) * odd;
    }
}

void ekl_bodies_remember(const ekl_fluid *fluid, const ekl_bodies *bodies) {
    direction directions[EKL_Q];
    find_directions(fluid, directions);
    EKL_EACH_BODY_IN_THREADS (i, fluid->grid, bodies)
        remember(fluid, directions, &bodies->members[i]);
}

/* What a link returns from a body at rest. The new f_back is foreseen at the body's old velocity.
 */
static double interpolate(const ekl_body *body, const ekl_body_link *link, const direction *along) {
    if (link->slope == 0 && link->bend == 0)
        return link->sent;
    const double arrived = ekl_real_at(along->forth, link->cell);
    const double linear =
        link->sent + link->slope * (arrived - ekl_real_at(along->back, link->cell - along->step));
    const double odd = arrived - linear + surface_drag(body, link, along);
    const double ahead = foresight(link, along);
    return linear + (link->returned + ahead * odd) / (1 + ahead);
}

typedef struct {
    ekl_vec3 force, moment;
} link_impulse;

static inline void add_impulse(const ekl_body_link *link, const direction *along,
                               link_impulse *impulse) {
    ekl_accumulate(&impulse->force, link->sent + link->returned, along->c);
    ekl_accumulate(&impulse->moment, link->sent + link->returned, link->arm);
}

/* Works out what each link would return from a body at rest, and the impulse of that. */
static void gather(const direction *directions, ekl_body *body) {
    link_impulse impulse = {0};
    double sent = 0, inertial[EKL_Q]; /* the part of a population that is quadratic in the speed */
    EKL_EACH_LINK (q) {
        const double along = ekl_dot(directions[q].c, body->velocity);
        inertial[q] = directions[q].weight *
                      (4.5 * along * along - 1.5 * ekl_dot(body->velocity, body->velocity));
    }
    for (size_t i = 0; i < body->link_count; i++) {
        ekl_body_link *link = &body->links[i];
        const direction *along = &directions[link->q];
        link->sent = ekl_real_at(along->forth, link->cell + along->step);
        link->returned = interpolate(body, link, along);
        add_impulse(link, along, &impulse);
        sent += link->sent - inertial[link->q];
    }
    body->sum.linear = impulse.force;
    body->sum.angular = impulse.moment;
    body->sum.scalar[0] = sent;
}

/* Over the weight of the links. */
static double as_density(const ekl_body *body, double mass) {
    return body->link_sums.count > 0 ? mass / body->link_sums.weight : 0;
}

void ekl_bodies_gather(const ekl_fluid *fluid, const ekl_bodies *bodies) {
    direction directions[EKL_Q];
    find_directions(fluid, directions);
    EKL_EACH_BODY_IN_THREADS (i, fluid->grid, bodies)
        gather(directions, &bodies->members[i]);
    EKL_TOTAL(bodies, sum);
    EKL_EACH_BODY (body, bodies) {
        ekl_vec_to(body->sum.linear, body->impulse);
        ekl_vec_to(body->sum.angular, body->impulse + 3);
        body->ambient_density = as_density(body, body->sum.scalar[0]);
    }
    ekl_covers_press(bodies);
    EKL_EACH_BODY (body, bodies)
        for (int i = 0; i < 6; i++)
            body->impulse[i] += body->cover_impulse[i];
}

/* Where push_links leaves its results in the body's sum.linear: the mass that the links lose, that
 * which flows in under the covers, and the links' refund_weight. */
enum { LOST, INFLOW, REFUND_WEIGHT };

static void push_links(const direction *directions, const ekl_bodies *bodies, ekl_body *body) {
    double lost = 0, weight = 0;
    for (size_t i = 0; i < body->link_count; i++) {
        ekl_body_link *link = &body->links[i];
        link->returned -= surface_drag(body, link, &directions[link->q]);
        lost += link->sent - link->returned;
        weight += refund_weight(link, &directions[link->q]);
    }
    body->sum.linear.at[LOST] = lost;
    body->sum.linear.at[INFLOW] = ekl_covers_inflow(bodies, body);
    body->sum.linear.at[REFUND_WEIGHT] = weight;
}

/* Interpolation does not conserve mass. What it loses goes straight back, evenly, like a pressure.
 * A body without links owes it. Leaves the impulse in the body's sum. */
static void reflect(const direction *directions, ekl_body *body) {
    const double lost = body->sum.linear.at[LOST], inflow = body->sum.linear.at[INFLOW];
    const double weight = body->sum.linear.at[REFUND_WEIGHT];
    const double repaid =
        body->link_sums.count > 0 ? inflow + REPAYMENT * body->memory.owed_mass : 0;
    body->memory.owed_mass += inflow - repaid;
    const double density = weight > 0 ? (lost + repaid) / weight : 0;
    link_impulse impulse = {0};
    for (size_t i = 0; i < body->link_count; i++) {
        ekl_body_link *link = &body->links[i];
        const direction *along = &directions[link->q];
        link->returned += density * refund_weight(link, along);
        ekl_set_real(along->back, link->cell, link->returned);
        add_impulse(link, along, &impulse);
    }
    body->sum.linear = impulse.force;
    body->sum.angular = impulse.moment;
}

/* Where a neighbour hides part of the surface, that pressure has a net force, which came too late
 * for this step's velocity. The fringe keeps it for the next, as it does what the iteration
 * in motion.c has left over, so that no momentum is lost. */
static void settle_accounts(ekl_body *body) {
    const link_impulse impulse = {
        ekl_add(body->sum.linear, ekl_vec_from(body->cover_impulse)),
        ekl_add(body->sum.angular, ekl_vec_from(body->cover_impulse + 3))};
    ekl_body_memory *memory = &body->memory;
    const ekl_vec3 received = ekl_add(ekl_add(impulse.force, body->field_force),
                                      ekl_add(memory->fringe_momentum, body->gap_force));
    if (body->fixed)
        body->force = ekl_sub(received, ekl_scale(ekl_fringe_mass(body), body->velocity));
    else
        body->force = ekl_sub(ekl_scale(body->mass, ekl_sub(body->velocity, body->old_velocity)),
                              body->external_force);
    body->torque = ekl_add(ekl_add(impulse.moment, body->field_torque),
                           ekl_add(memory->owed_spin, body->gap_torque));
    memory->fringe_momentum = ekl_sub(received, body->force);
    memory->owed_spin = ekl_vec(0, 0, 0);
}

void ekl_bodies_reflect(const ekl_fluid *fluid, const ekl_bodies *bodies) {
    direction directions[EKL_Q];
    find_directions(fluid, directions);
    EKL_EACH_BODY_IN_THREADS (i, fluid->grid, bodies)
        ekl_listen_for_flicker(&bodies->members[i]);
    EKL_TOTAL(bodies, sum);
    EKL_EACH_BODY_IN_THREADS (i, fluid->grid, bodies) {
        ekl_absorb_flicker(&bodies->members[i]);
        push_links(directions, bodies, &bodies->members[i]);
    }
    EKL_TOTAL(bodies, sum.linear);
    EKL_EACH_BODY_IN_THREADS (i, fluid->grid, bodies)
        reflect(directions, &bodies->members[i]);
    EKL_TOTAL(bodies, sum);
    EKL_EACH_BODY (body, bodies)
        settle_accounts(body);
}
