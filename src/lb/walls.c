#include "lb/walls.h"

#include "grid/halo.h"

static void fill_face(const ekl_fluid *fluid, int face, int32_t *occupant) {
    const ekl_box box = ekl_halo_layer(fluid->grid, face);
    const bool no_slip = fluid->faces[face].kind == EKL_FLUID_NO_SLIP;
    EKL_EACH_INDEX (i, fluid->grid, box)
        occupant[i] =
            no_slip ? ekl_surface_occupant(face) : occupant[i + ekl_inward(fluid->grid, face)];
}

void ekl_occupant_fill_halos(const ekl_fluid *fluid, int32_t *occupant) {
    ekl_halo_exchange_labels(fluid->grid, occupant);
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (fluid->faces[face].kind != EKL_FLUID_PERIODIC)
            fill_face(fluid, face, occupant);
}

static int32_t occupant_along(const ekl_fluid *fluid, int64_t cell, int q) {
    return fluid->occupant[cell + ekl_grid_step(fluid->grid, ekl_c[q])];
}

/* The wall that stops a link, or zero. Two pores that touch only along an edge are not joined. */
static int32_t obstacle(const ekl_fluid *fluid, int64_t cell, int q) {
    if (occupant_along(fluid, cell, q) < 0)
        return occupant_along(fluid, cell, q);
    if (q >= EKL_FIRST_DIAGONAL && occupant_along(fluid, cell, ekl_leg(q, 0)) < 0 &&
        occupant_along(fluid, cell, ekl_leg(q, 1)) < 0)
        return occupant_along(fluid, cell, ekl_leg(q, 0));
    return 0;
}

static int8_t other_face(const ekl_fluid *fluid, int64_t cell, int q, int surface) {
    for (int which = 0; which < 2 && q >= EKL_FIRST_DIAGONAL; which++) {
        const int leg = ekl_leg(q, which), face = leg - 1;
        if (face != surface && occupant_along(fluid, cell, leg) == ekl_surface_occupant(face))
            return (int8_t)face;
    }
    return -1;
}

static ekl_status add_links(const ekl_fluid *fluid, int64_t cell, ekl_wall_links *walls) {
    EKL_EACH_LINK (q) {
        const int32_t wall = obstacle(fluid, cell, q);
        if (!wall)
            continue;
        EKL_RESERVE(walls->links, walls->count + 1, "the links into walls");
        const int32_t surface = ekl_surface_occupant(wall); /* it is its own inverse */
        walls->links[walls->count++] =
            (ekl_wall_link){cell, 0, surface, (int8_t)q, other_face(fluid, cell, q, surface)};
    }
    return EKL_OK;
}

ekl_status ekl_wall_links_find(const ekl_fluid *fluid, ekl_wall_links *walls) {
    const ekl_grid *grid = fluid->grid;
    walls->count = 0;
    for (int64_t x = 0; x < grid->size[0]; x++)
        for (int64_t y = 0; y < grid->size[1]; y++)
            for (int64_t z = 0; z < grid->size[2]; z++)
                if (fluid->occupant[ekl_grid_index(grid, x, y, z)] >= 0)
                    EKL_TRY(add_links(fluid, ekl_grid_index(grid, x, y, z), walls));
    return EKL_OK;
}

/* What a sliding face takes off a reflected population. At an edge both faces count, so that the
 * links of each cell add no mass. */
static double drag(const ekl_fluid *fluid, const ekl_wall_link *link) {
    if (link->surface >= EKL_FACE_COUNT)
        return 0;
    ekl_vec3 velocity = fluid->faces[link->surface].velocity;
    if (link->other_face >= 0)
        velocity = ekl_add(velocity, fluid->faces[link->other_face].velocity);
    return 6 * ekl_weight(link->q) * ekl_dot(ekl_link_vector(link->q), velocity);
}

/* All are read before any is written: the two ends of a blocked diagonal swap their values. */
void ekl_wall_links_reflect(const ekl_fluid *fluid, const ekl_wall_links *walls) {
    EKL_OMP(parallel num_threads(ekl_threads_for(fluid->grid, (int64_t)walls->count))) {
        EKL_OMP(for schedule(static))
        for (size_t i = 0; i < walls->count; i++) {
            ekl_wall_link *link = &walls->links[i];
            link->sent =
                fluid->population[link->q][link->cell + ekl_grid_step(fluid->grid, ekl_c[link->q])];
        }
        EKL_OMP(for schedule(static))
        for (size_t i = 0; i < walls->count; i++) {
            const ekl_wall_link *link = &walls->links[i];
            fluid->population[ekl_opposite(link->q)][link->cell] = link->sent - drag(fluid, link);
        }
    }
}

ekl_vec3 ekl_wall_links_force(const ekl_fluid *fluid, const ekl_wall_links *walls, int surface) {
    ekl_vec3 force = {0};
    for (size_t i = 0; i < walls->count; i++) {
        const ekl_wall_link *link = &walls->links[i];
        if (link->surface != surface || !ekl_is_fluid(fluid, link->cell))
            continue;
        const double returned = fluid->population[ekl_opposite(link->q)][link->cell];
        ekl_accumulate(&force, 2 * returned + drag(fluid, link), ekl_link_vector(link->q));
    }
    return force;
}
