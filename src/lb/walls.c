#include "lb/walls.h"

#include "grid/halo.h"

/* Bounce-back keeps a momentum that changes sign from cell to cell and from step to step. Every
 * sudden force stirs it up, and no viscosity damps it. So a link returns this share of what it
 * returned a step ago, in place of what was sent. A steady flow is the same, and no mass is lost.
 */
static const double LINGERING = 1.0 / 16;

/* At a depth of zero, the interpolation has a mode that nothing damps. */
static const double SHALLOWEST = 0.01;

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
        if (ekl_grid_ends_at(fluid->grid, face))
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

static int8_t crossed_face(const ekl_fluid *fluid, int64_t cell, int q) {
    int64_t at[3];
    ekl_grid_coordinates(fluid->grid, cell, at);
    for (int which = 0; which < 2 && q >= EKL_FIRST_DIAGONAL; which++) {
        const int face = ekl_leg(q, which) - 1;
        const ekl_fluid_face_kind kind = fluid->faces[face].kind;
        if (ekl_is_at_end(fluid->grid, at, face) &&
            (kind == EKL_FLUID_FREE_SLIP || kind == EKL_FLUID_OPEN))
            return (int8_t)face;
    }
    return -1;
}

static bool crosses(const ekl_fluid *fluid, const ekl_wall_link *link, ekl_fluid_face_kind kind) {
    return link->crossed >= 0 && fluid->faces[link->crossed].kind == kind;
}

static ekl_wall_link link_into(const ekl_fluid *fluid, int64_t cell, int q, int32_t wall) {
    ekl_wall_link link = {.cell = cell,
                          .surface = ekl_surface_occupant(wall), /* it is its own inverse */
                          .q = (int8_t)q,
                          .crossed = crossed_face(fluid, cell, q)};
    if (link.surface < EKL_FACE_COUNT && q >= EKL_FIRST_DIAGONAL &&
        !crosses(fluid, &link, EKL_FLUID_FREE_SLIP))
        link.along = (int8_t)ekl_leg(q, ekl_leg(q, 0) == 1 + link.surface);
    return link;
}

static ekl_status add_links(const ekl_fluid *fluid, int64_t cell, ekl_wall_links *walls) {
    EKL_EACH_LINK (q) {
        const int32_t wall = obstacle(fluid, cell, q);
        if (!wall)
            continue;
        EKL_RESERVE(walls->links, walls->count + 1, "the links into walls");
        walls->links[walls->count++] = link_into(fluid, cell, q, wall);
    }
    return EKL_OK;
}

ekl_status ekl_wall_links_find(const ekl_fluid *fluid, ekl_wall_links *walls) {
    const ekl_grid *grid = fluid->grid;
    walls->count = 0;
    const int64_t rows = grid->size[0] * grid->size[1];
    EKL_RESERVE(walls->row_starts, rows + 1, "the links into walls");
    for (int64_t row = 0; row < rows; row++) {
        const int64_t first = ekl_grid_index(grid, row / grid->size[1], row % grid->size[1], 0);
        for (int64_t i = first; i < first + grid->size[2]; i++)
            if (fluid->occupant[i] >= 0)
                EKL_TRY(add_links(fluid, i, walls));
        walls->row_starts[row + 1] = walls->count;
    }
    return EKL_OK;
}

/* A wall goes on straight through an open or a free-slip face. In a gap of one cell there is
 * nothing to interpolate from. */
void ekl_wall_link_cut(const ekl_fluid *fluid, ekl_wall_link *link, ekl_depth_finder *depth_of,
                       const void *context) {
    const int q =
        link->crossed < 0 ? link->q : ekl_leg(link->q, ekl_leg(link->q, 0) == 1 + link->crossed);
    const double depth = fmax(depth_of(context, link->cell, q), SHALLOWEST);
    if (!obstacle(fluid, link->cell, ekl_opposite(link->q)))
        link->slope = (float)((1 - 2 * depth) / (1 + 2 * depth));
}

/* What a sliding face takes off a reflected population. The next cell along the face gets as much,
 * so this is mass that the face drags along, and it stops where the fluid does. */
static double drag(const ekl_fluid *fluid, const ekl_wall_link *link) {
    if (!link->along || occupant_along(fluid, link->cell, link->along) != 0)
        return 0;
    return 6 * ekl_weight(link->q) *
           ekl_dot(ekl_link_vector(link->q), fluid->faces[link->surface].velocity);
}

static const size_t *span_of(const ekl_fluid *fluid, const ekl_wall_links *walls, ekl_row row) {
    return walls->row_starts + row.x * fluid->grid->size[1] + row.y;
}

void ekl_wall_links_remember(const ekl_fluid *before, const ekl_wall_links *walls, ekl_row row) {
    const size_t *span = span_of(before, walls, row);
    for (size_t i = span[0]; i < span[1]; i++) {
        ekl_wall_link *link = &walls->links[i];
        link->returned = ekl_population(before, ekl_opposite(link->q), link->cell);
    }
}

/* A collision leaves what is sent along a link in the place of what came back along it. */
void ekl_wall_links_receive(const ekl_fluid *before, const ekl_wall_links *walls, ekl_row row,
                            bool may_slide) {
    const size_t *span = span_of(before, walls, row);
    for (size_t i = span[0]; i < span[1]; i++) {
        ekl_wall_link *link = &walls->links[i];
        const double sent = ekl_population(before, ekl_opposite(link->q), link->cell);
        link->returned +=
            (1 - LINGERING) * (sent - (may_slide ? drag(before, link) : 0) - link->returned);
    }
}

/* A particle may hold either cell. */
static bool has_fluid_behind(const ekl_fluid *fluid, const ekl_wall_link *link) {
    return (fluid->occupant[link->cell] |
            occupant_along(fluid, link->cell, ekl_opposite(link->q))) == 0;
}

/* What the links along one direction have in common, as fields. */
typedef struct {
    ekl_reals back, arrived, departed;
} direction;

static void reflect(const ekl_fluid *after, const ekl_wall_links *walls, size_t first, size_t end) {
    const size_t ahead = 32; /* links; nearly every one misses the cache */
    direction directions[EKL_Q];
    EKL_EACH_LINK (q) {
        const ekl_reals back = after->population[ekl_opposite(q)];
        directions[q] = (direction){back, after->population[q],
                                    ekl_reals_from(back, -ekl_grid_step(after->grid, ekl_c[q]))};
    }
    for (size_t i = first; i < end; i++) {
        const ekl_wall_link *link = &walls->links[i],
                            *later = i + ahead < walls->count ? link + ahead : link;
        __builtin_prefetch(ekl_reals_from(directions[later->q].back, later->cell).values, 1);
        if (later->slope != 0) {
            __builtin_prefetch(ekl_reals_from(directions[later->q].arrived, later->cell).values);
            __builtin_prefetch(ekl_reals_from(directions[later->q].departed, later->cell).values);
            __builtin_prefetch(ekl_reals_from(after->population[0], later->cell).values, 1);
        }
        const direction *along = &directions[link->q];
        double returned = link->returned;
        if (link->slope != 0 && (!walls->meets_bodies || has_fluid_behind(after, link))) {
            const double added = link->slope * (ekl_real_at(along->arrived, link->cell) -
                                                ekl_real_at(along->departed, link->cell));
            returned += (1 - LINGERING) * added;
            ekl_add_to_real(after->population[0], link->cell, -added);
        }
        ekl_set_real(along->back, link->cell, returned);
    }
}

/* The first link from number i on that starts a cell. */
static size_t start_of_cell(const ekl_wall_links *walls, size_t i) {
    while (i > 0 && i < walls->count && walls->links[i].cell == walls->links[i - 1].cell)
        i++;
    return i < walls->count ? i : walls->count;
}

/* The links of a cell share its resting population, so they stay with one thread. */
void ekl_wall_links_reflect(const ekl_fluid *after, const ekl_wall_links *walls) {
    const size_t batch = 2048;
    EKL_OMP(parallel for schedule(static) num_threads(ekl_threads_for(after->grid, (int64_t)walls->count)))
    for (size_t i = 0; i < walls->count; i += batch)
        reflect(after, walls, start_of_cell(walls, i), start_of_cell(walls, i + batch));
}

/* Where two surfaces meet, each bears the part of a link that is normal to it. */
static int bearer(const ekl_fluid *fluid, const ekl_wall_link *link, int axis) {
    if (crosses(fluid, link, EKL_FLUID_FREE_SLIP) && link->crossed / 2 == axis)
        return link->crossed;
    const int32_t beside =
        fluid->occupant[link->cell + ekl_c[link->q][axis] * fluid->grid->stride[axis]];
    return beside < 0 ? ekl_surface_occupant(beside) : link->surface;
}

/* A wall goes on beyond an open face, so the pressure there does not push it along. */
static double impulse(const ekl_fluid *fluid, const ekl_wall_link *link, int axis) {
    double returned = ekl_population(fluid, ekl_opposite(link->q), link->cell);
    if (crosses(fluid, link, EKL_FLUID_OPEN) && link->crossed / 2 == axis)
        returned -= ekl_weight(link->q) * fluid->faces[link->crossed].density;
    return (2 * returned + drag(fluid, link)) * ekl_c[link->q][axis];
}

/* The k J of a steady flow. What the cell has sent may be in the halo, and lost. */
static double interpolated(const ekl_fluid *fluid, const ekl_fluid_force *driving,
                           const ekl_wall_link *link) {
    if (link->slope == 0 || !has_fluid_behind(fluid, link))
        return 0;
    return link->slope * (ekl_population(fluid, link->q, link->cell) -
                          ekl_fluid_foresee(fluid, driving, link->cell, ekl_opposite(link->q)));
}

ekl_vec3 ekl_wall_links_force(const ekl_fluid *fluid, const ekl_fluid_force *driving,
                              const ekl_wall_links *walls, int surface) {
    ekl_vec3 force = {0};
    for (size_t i = 0; i < walls->count; i++) {
        const ekl_wall_link *link = &walls->links[i];
        EKL_EACH_AXIS (axis)
            if (ekl_is_fluid(fluid, link->cell) && bearer(fluid, link, axis) == surface)
                force.at[axis] += impulse(fluid, link, axis) -
                                  interpolated(fluid, driving, link) * ekl_c[link->q][axis];
    }
    return force;
}

double ekl_free_slip_push(const ekl_fluid *fluid, int64_t cell, int face) {
    double push = 0;
    EKL_EACH_LINK (q)
        if (ekl_c[q][face / 2] == ekl_c[1 + face][face / 2] && ekl_is_fluid(fluid, cell) &&
            occupant_along(fluid, cell, q) == 0)
            push += 2 * ekl_population(fluid, ekl_opposite(q), cell);
    return push;
}
