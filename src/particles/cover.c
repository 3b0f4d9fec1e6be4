#include "particles/cover.h"

#include "lb/walls.h"
#include "particles/roster.h"

#define EACH_COVER(cover, body)                                                                    \
    for (const ekl_cover *cover = (body)->covers; (cover) != (body)->covers + (body)->cover_count; \
         (cover)++)

static ekl_vec3 area_of(const ekl_cover *cover) {
    return ekl_scale(ekl_weight(cover->q), ekl_link_vector(cover->q));
}

/* NULL for a wall. */
static const ekl_body *coverer(const ekl_bodies *bodies, const ekl_cover *cover) {
    return cover->occupant > 0 ? ekl_body_with_label(bodies, cover->occupant) : NULL;
}

void ekl_covers_find(const ekl_fluid *fluid, ekl_body *body) {
    const int32_t label = ekl_label_of(body);
    const double core = fmax(body->sphere.radius - 1.5, 0); /* a link is at most sqrt(2) long */
    int64_t steps[EKL_Q];
    EKL_EACH_LINK (q)
        steps[q] = ekl_grid_step(fluid->grid, ekl_c[q]);
    body->cover_count = 0;
    for (size_t i = 0; i < body->held_count; i++) {
        const ekl_held_cell *cell = &body->held[i];
        if (ekl_dot(cell->offset, cell->offset) < core * core)
            continue;
        EKL_EACH_LINK (q) {
            const int32_t occupant = fluid->occupant[cell->index - steps[q]];
            if (occupant != 0 && occupant != label)
                body->covers[body->cover_count++] = (ekl_cover){occupant, q};
        }
    }
    EACH_COVER (cover, body)
        body->link_sums.missing_directions =
            ekl_add(body->link_sums.missing_directions, area_of(cover));
}

/* An even density has no net impulse on a whole surface. So on the missing links, be they listed or
 * behind a mirror, it has the opposite of that on the others. Two bodies take the mean density. */
void ekl_covers_press(const ekl_bodies *bodies) {
    EKL_EACH_BODY (body, bodies) {
        body->sum.linear = ekl_vec(0, 0, 0);
        EACH_COVER (cover, body) {
            const ekl_body *other = coverer(bodies, cover);
            if (other)
                ekl_accumulate(&body->sum.linear, other->ambient_density - body->ambient_density,
                               area_of(cover));
        }
    }
    EKL_TOTAL(bodies, sum.linear);
    EKL_EACH_BODY (body, bodies)
        for (int i = 0; i < 6; i++)
            body->cover_impulse[i] =
                (i < 3 ? body->sum.linear.at[i] : 0) -
                2 * body->ambient_density * body->link_sums.weighted_directions[i];
}

static void press_walls(const ekl_body *body, ekl_vec3 *surface_forces) {
    EACH_COVER (cover, body)
        if (cover->occupant < 0)
            ekl_accumulate(&surface_forces[ekl_surface_occupant(cover->occupant)],
                           -2 * body->ambient_density, area_of(cover));
}

/* What is missing and not listed lies behind a mirror. */
static void press_mirrors(const ekl_fluid *fluid, const ekl_body *body, ekl_vec3 *surface_forces) {
    const ekl_vec3 unlisted = ekl_add(ekl_vec_from(body->link_sums.weighted_directions),
                                      body->link_sums.missing_directions);
    EKL_EACH_AXIS (axis) {
        const int face = 2 * axis + (unlisted.at[axis] > 0);
        if (fluid->faces[face].kind == EKL_FLUID_FREE_SLIP)
            surface_forces[face].at[axis] += 2 * body->ambient_density * unlisted.at[axis];
    }
}

void ekl_covers_press_surfaces(const ekl_fluid *fluid, const ekl_bodies *bodies,
                               ekl_vec3 *surface_forces) {
    EKL_EACH_BODY (body, bodies)
        press_walls(body, surface_forces);
    EKL_EACH_OWN_BODY (body, bodies)
        press_mirrors(fluid, body, surface_forces);
}

double ekl_covers_inflow(const ekl_bodies *bodies, const ekl_body *body) {
    double inflow = 0;
    EACH_COVER (cover, body) {
        const ekl_body *other = coverer(bodies, cover);
        if (other)
            inflow += 3 * ekl_dot(area_of(cover), ekl_add(body->velocity, other->velocity));
    }
    return inflow;
}
