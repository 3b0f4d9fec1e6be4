#include "particles/cover.h"

#include "lb/walls.h"

#define EACH_COVER(cover, body)                                                                    \
    for (const ekl_cover *cover = (body)->covers; (cover) != (body)->covers + (body)->cover_count; \
         (cover)++)

void ekl_covers_find(const ekl_fluid *fluid, ekl_body *body, int32_t label) {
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
}

/* An even density has no net impulse on a whole surface. So on the missing links, be they listed or
 * behind a mirror, it has the opposite of that on the others. Two bodies take the mean density. */
void ekl_covers_press(const ekl_bodies *bodies, ekl_body *body) {
    for (int i = 0; i < 6; i++)
        body->cover_impulse[i] = -2 * body->ambient_density * body->weighted_directions[i];
    EACH_COVER (cover, body) {
        if (cover->occupant < 0)
            continue;
        const double excess =
            bodies->members[cover->occupant - 1].ambient_density - body->ambient_density;
        EKL_EACH_AXIS (axis)
            body->cover_impulse[axis] += excess * ekl_weight(cover->q) * ekl_c[cover->q][axis];
    }
}

/* What is missing and not listed lies behind a mirror. */
static void press_surfaces(const ekl_fluid *fluid, const ekl_body *body, ekl_vec3 *surface_forces) {
    ekl_vec3 unlisted = ekl_vec_from(body->weighted_directions);
    EACH_COVER (cover, body) {
        const ekl_vec3 area = ekl_scale(ekl_weight(cover->q), ekl_link_vector(cover->q));
        unlisted = ekl_add(unlisted, area);
        if (cover->occupant < 0)
            ekl_accumulate(&surface_forces[ekl_surface_occupant(cover->occupant)],
                           -2 * body->ambient_density, area);
    }
    EKL_EACH_AXIS (axis) {
        const int face = 2 * axis + (unlisted.at[axis] > 0);
        if (fluid->faces[face].kind == EKL_FLUID_FREE_SLIP)
            surface_forces[face].at[axis] += 2 * body->ambient_density * unlisted.at[axis];
    }
}

void ekl_covers_press_surfaces(const ekl_fluid *fluid, const ekl_bodies *bodies,
                               ekl_vec3 *surface_forces) {
    EKL_EACH_BODY (body, bodies)
        press_surfaces(fluid, body, surface_forces);
}

double ekl_covers_inflow(const ekl_bodies *bodies, const ekl_body *body) {
    double inflow = 0;
    EACH_COVER (cover, body) {
        if (cover->occupant < 0)
            continue;
        const ekl_vec3 sum = ekl_add(body->velocity, bodies->members[cover->occupant - 1].velocity);
        inflow += 3 * ekl_weight(cover->q) * ekl_dot(ekl_link_vector(cover->q), sum);
    }
    return inflow;
}
