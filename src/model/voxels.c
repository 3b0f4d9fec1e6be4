/* The true area of a wall that is known only by its cells.
 *
 * The gradient of a smoothed mask is a local average of the facets' directions. Here that average
 * spreads along the surface and not through space, so the far side of a thin wall or of a narrow
 * gap does not spoil it. It also stops at an edge between two flat sides, which stays sharp. */
#include "model/facets.h"

enum { SIDES = 4, SMOOTHING_PASSES = 12 }; /* a Gaussian with a width of 2.2 cells */

typedef struct {
    size_t beside[SIDES]; /* the facet across each edge; itself where the surface ends */
    ekl_vec3 normal[2];   /* before and after a pass, in turns */
    bool flat;
} patch;

/* Sides 0 and 1 lie along one tangent, 2 and 3 along the other. */
static int face_of_side(const ekl_facet *facet, int side) {
    return (facet->face / 2 * 2 + 2 + side) % EKL_FACE_COUNT;
}

/* At an edge the surface turns inward, runs on, or turns outward. */
static const ekl_facet *across_edge(const ekl_lattice *lattice, const ekl_facet *facet, int side) {
    const ekl_boundaries *boundaries = &lattice->boundaries;
    const int towards = face_of_side(facet, side);
    const int64_t next = ekl_cell_across(&lattice->grid, facet->cell, towards);
    if (next < 0 || boundaries->wall_labels[next])
        return ekl_find_facet(boundaries, facet->cell, towards);
    const int64_t below = ekl_cell_across(&lattice->grid, next, facet->face);
    if (boundaries->wall_labels[below])
        return ekl_find_facet(boundaries, next, facet->face);
    return ekl_find_facet(boundaries, below, towards ^ 1);
}

static void link_up(const ekl_lattice *lattice, int wall, size_t i, patch *patches) {
    const ekl_facet *facets = lattice->boundaries.facets;
    for (int side = 0; side < SIDES; side++) {
        const ekl_facet *other =
            facets[i].surface == wall ? across_edge(lattice, &facets[i], side) : NULL;
        patches[i].beside[side] = other && other->surface == wall ? (size_t)(other - facets) : i;
    }
    patches[i].normal[0].at[facets[i].face / 2] = facets[i].face % 2 ? 1 : -1;
}

/* Whether it is one of 2 x 2 facets in a plane. On the staircase of a tilted plane, only those
 * that face along the normal's largest component can be. */
static bool is_flat(const ekl_facet *facets, const patch *patches, size_t i) {
    for (int u = 0; u < 2; u++)
        for (int v = 2; v < SIDES; v++) {
            const size_t a = patches[i].beside[u], b = patches[i].beside[v];
            if (facets[a].face == facets[i].face && facets[b].face == facets[i].face &&
                facets[patches[a].beside[v]].face == facets[i].face)
                return true;
        }
    return false;
}

static void keep_edges_sharp(const ekl_facet *facets, patch *patches, size_t i) {
    for (int side = 0; side < SIDES; side++) {
        const size_t other = patches[i].beside[side];
        if (patches[i].flat && patches[other].flat && facets[other].face != facets[i].face)
            patches[i].beside[side] = i;
    }
}

static void smooth(patch *patches, size_t i, int from) {
    ekl_vec3 sum = patches[i].normal[from];
    for (int side = 0; side < SIDES; side++)
        sum = ekl_add(sum, patches[patches[i].beside[side]].normal[from]);
    patches[i].normal[!from] = sum;
}

static void set_area(ekl_facet *facet, ekl_vec3 normal) {
    const double length = ekl_norm(normal);
    facet->area = length > 0 ? fabs(normal.at[facet->face / 2]) / length : 1;
}

ekl_status ekl_voxels_measure(const ekl_lattice *lattice, int wall) {
    ekl_facet *facets = lattice->boundaries.facets;
    const size_t count = lattice->boundaries.facet_count;
    patch *patches;
    EKL_ALLOCATE(patches, count, "the normals of a wall");
    for (size_t i = 0; i < count; i++)
        link_up(lattice, wall, i, patches);
    for (size_t i = 0; i < count; i++)
        patches[i].flat = is_flat(facets, patches, i);
    for (size_t i = 0; i < count; i++)
        keep_edges_sharp(facets, patches, i);
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++)
        for (size_t i = 0; i < count; i++)
            smooth(patches, i, pass % 2);
    for (size_t i = 0; i < count; i++)
        if (facets[i].surface == wall)
            set_area(&facets[i], patches[i].normal[SMOOTHING_PASSES % 2]);
    ekl_free(patches);
    return EKL_OK;
}
