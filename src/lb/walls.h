/* Bounce-back at walls and no-slip faces.
 *
 * Where the surface cuts a link at a depth d other than a half, the link returns what it was sent
 * plus k J, with k = (1 - 2d) / (1 + 2d) and J the mass that comes in along the link behind it.
 * That is the central linear interpolation of particles/bounce.c. The cell's resting population
 * gives up as much, so no mass is made, and none leaves one pore for another. */
#ifndef EKL_LB_WALLS_H
#define EKL_LB_WALLS_H

#include "lb/fluid.h"

typedef struct {
    int64_t cell;
    double returned; /* of no use between steps */
    float slope;     /* k */
    int32_t surface;
    int8_t q;       /* from the cell into the wall */
    int8_t crossed; /* the open or free-slip face that it crosses on the way, or -1 */
    int8_t along;   /* the link along a face on which that face drags the fluid, or zero */
} ekl_wall_link;

struct ekl_wall_links {
    ekl_wall_link *links;
    size_t count;
    size_t *row_starts; /* where the links of each row begin, and the count at the end */
    bool meets_bodies;  /* particles may hold cells */
};

/* In an occupant field, walls and no-slip faces are negative, and particles positive. */
static inline int32_t ekl_surface_occupant(int surface) {
    return -1 - surface;
}

/* With all ranks: fills the halos of an occupant field: a no-slip face occupies its own, and any
 * other face that is not periodic repeats the cells inside it. */
void ekl_occupant_fill_halos(const ekl_fluid *fluid, int32_t *occupant);

ekl_status ekl_wall_links_find(const ekl_fluid *fluid, ekl_wall_links *walls);

/* Moves the surface on one of those links from half-way to where `depth_of` says it is. */
typedef double ekl_depth_finder(const void *context, int64_t cell, int q);
void ekl_wall_link_cut(const ekl_fluid *fluid, ekl_wall_link *link, ekl_depth_finder *depth_of,
                       const void *context);

/* The parts of ekl_fluid_step. The first two go before and after the collision of a row, while it
 * is in the cache. The third has to wait until solid cells and faces have sent their rubbish. */
void ekl_wall_links_remember(const ekl_fluid *before, const ekl_wall_links *walls, ekl_row row);
void ekl_wall_links_receive(const ekl_fluid *before, const ekl_wall_links *walls, ekl_row row,
                            bool may_slide);
void ekl_wall_links_reflect(const ekl_fluid *after, const ekl_wall_links *walls);

/* The momentum that one surface took from the fluid of this block in the last step. */
ekl_vec3 ekl_wall_links_force(const ekl_fluid *fluid, const ekl_fluid_force *driving,
                              const ekl_wall_links *walls, int surface);

/* The same for a free-slip face, outward and from one cell. */
double ekl_free_slip_push(const ekl_fluid *fluid, int64_t cell, int face);

#endif
