/* The true area of a wall that is known only by its cells.
 *
 * The gradient of a smoothed mask is a local average of the facets' directions. Here that average
 * spreads along the surface and not through space, so the far side of a thin wall or of a narrow
 * gap does not spoil it. It also stops at an edge between two flat sides, which stays sharp. */
#include "grid/halo.h"
#include "model/facets.h"

enum { SIDES = 4, SMOOTHING_PASSES = 12 }; /* a Gaussian with a width of 2.2 cells */

/* What a patch's neighbours need to know of it, and so what goes to other blocks. */
enum { NORMAL = 0, LEVEL_SIDES = 3, IS_FLAT, TRAITS };

typedef struct {
    int64_t cell;
    int face;
    size_t beside[SIDES];  /* the patch across each edge; itself where the surface ends */
    double traits[TRAITS]; /* LEVEL_SIDES has a bit for each side where the surface does not turn */
    ekl_vec3 smoothed;
} patch;

/* A patch for each facet of the block, and then copies of the other blocks' that those touch. */
typedef struct {
    const ekl_lattice *lattice;
    int wall;
    patch *patches;
    size_t own, count;
    double *field; /* for the exchange; NULL if there is only one block */
} mesh;

/* Sides 0 and 1 lie along one tangent, 2 and 3 along the other. */
static int face_of_side(const ekl_facet *facet, int side) {
    return (facet->face / 2 * 2 + 2 + side) % EKL_FACE_COUNT;
}

/* At an edge the surface turns inward, runs on, or turns outward. Finds the cell and the face. */
static patch across_edge(const ekl_lattice *lattice, const ekl_facet *facet, int side) {
    const int32_t *labels = lattice->boundaries.wall_labels;
    const int towards = face_of_side(facet, side);
    const int64_t next = ekl_cell_across(&lattice->grid, facet->cell, towards);
    if (next < 0 || labels[next])
        return (patch){.cell = facet->cell, .face = towards};
    const int64_t below = ekl_cell_across(&lattice->grid, next, facet->face);
    if (labels[below])
        return (patch){.cell = next, .face = facet->face};
    return (patch){.cell = below, .face = towards ^ 1};
}

static ekl_status link_side(mesh *m, size_t i, int side) {
    const ekl_boundaries *boundaries = &m->lattice->boundaries;
    const patch other = across_edge(m->lattice, &boundaries->facets[i], side);
    if (boundaries->wall_labels[other.cell - ekl_inward(&m->lattice->grid, other.face)] != -m->wall)
        return EKL_OK;
    const ekl_facet *facet = ekl_find_facet(boundaries, other.cell, other.face);
    m->patches[i].beside[side] = facet ? (size_t)(facet - boundaries->facets) : m->count;
    if (!facet) {
        EKL_RESERVE(m->patches, m->count + 1, "the normals of a wall");
        m->patches[m->count++] = other;
    }
    return EKL_OK;
}

static ekl_status link_up(mesh *m) {
    const ekl_facet *facets = m->lattice->boundaries.facets;
    EKL_ALLOCATE(m->patches, m->own, "the normals of a wall");
    for (size_t i = 0; i < m->own; i++) {
        m->patches[i] =
            (patch){.cell = facets[i].cell, .face = facets[i].face, .beside = {i, i, i, i}};
        m->patches[i].traits[NORMAL + facets[i].face / 2] = facets[i].face % 2 ? 1 : -1;
        for (int side = 0; side < SIDES && facets[i].surface == m->wall; side++)
            EKL_TRY(link_side(m, i, side));
    }
    if (!m->lattice->grid.comm)
        return EKL_OK;
    return ekl_grid_ensure_field(&m->lattice->grid, "the normals of a wall", &m->field);
}

/* Brings one trait of the copies up to date. A cell has up to six patches, which go in turns. */
static void share(const mesh *m, int trait) {
    for (int face = 0; face < EKL_FACE_COUNT && m->field; face++) {
        for (const patch *p = m->patches; p < m->patches + m->own; p++)
            if (p->face == face)
                m->field[p->cell] = p->traits[trait];
        ekl_halo_exchange(&m->lattice->grid, m->field);
        for (patch *p = m->patches + m->own; p < m->patches + m->count; p++)
            if (p->face == face)
                p->traits[trait] = m->field[p->cell];
    }
}

static int level_sides(const patch *patches, const patch *p) {
    int sides = 0;
    for (int side = 0; side < SIDES; side++)
        sides |= (patches[p->beside[side]].face == p->face) << side;
    return sides;
}

static bool is_level(const patch *p, int side) {
    return (int)p->traits[LEVEL_SIDES] >> side & 1;
}

/* Whether it is one of 2 x 2 facets in a plane. On the staircase of a tilted plane, only those
 * that face along the normal's largest component can be. */
static bool is_flat(const patch *patches, const patch *p) {
    for (int u = 0; u < 2; u++)
        for (int v = 2; v < SIDES; v++)
            if (is_level(p, u) && is_level(p, v) && is_level(&patches[p->beside[u]], v))
                return true;
    return false;
}

static void keep_edges_sharp(const mesh *m) {
    patch *patches = m->patches;
    for (size_t i = 0; i < m->own; i++)
        patches[i].traits[LEVEL_SIDES] = level_sides(patches, &patches[i]);
    share(m, LEVEL_SIDES);
    for (size_t i = 0; i < m->own; i++)
        patches[i].traits[IS_FLAT] = is_flat(patches, &patches[i]);
    share(m, IS_FLAT);
    for (size_t i = 0; i < m->own; i++)
        for (int side = 0; side < SIDES; side++)
            if (patches[i].traits[IS_FLAT] > 0 && !is_level(&patches[i], side) &&
                patches[patches[i].beside[side]].traits[IS_FLAT] > 0)
                patches[i].beside[side] = i;
}

static ekl_vec3 normal_of(const patch *p) {
    return ekl_vec_from(p->traits + NORMAL);
}

static void smooth(const mesh *m) {
    EKL_EACH_AXIS (axis)
        share(m, NORMAL + axis);
    for (patch *p = m->patches; p < m->patches + m->own; p++) {
        p->smoothed = normal_of(p);
        for (int side = 0; side < SIDES; side++)
            p->smoothed = ekl_add(p->smoothed, normal_of(&m->patches[p->beside[side]]));
    }
    for (patch *p = m->patches; p < m->patches + m->own; p++)
        ekl_vec_to(p->smoothed, p->traits + NORMAL);
}

static void set_area(ekl_facet *facet, ekl_vec3 normal) {
    const double length = ekl_norm(normal);
    facet->area = length > 0 ? fabs(normal.at[facet->face / 2]) / length : 1;
}

static ekl_status measure(mesh *m) {
    EKL_TRY(link_up(m));
    keep_edges_sharp(m);
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++)
        smooth(m);
    ekl_facet *facets = m->lattice->boundaries.facets;
    for (size_t i = 0; i < m->own; i++)
        if (facets[i].surface == m->wall)
            set_area(&facets[i], normal_of(&m->patches[i]));
    return EKL_OK;
}

ekl_status ekl_voxels_measure(const ekl_lattice *lattice, int wall) {
    const size_t count = lattice->boundaries.facet_count;
    mesh m = {.lattice = lattice, .wall = wall, .own = count, .count = count};
    const ekl_status status = measure(&m);
    ekl_free(m.patches);
    ekl_free(m.field);
    return status;
}
