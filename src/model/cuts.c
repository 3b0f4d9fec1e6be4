#include "model/cuts.h"

#include "grid/halo.h"
#include "grid/stencil.h"
#include "model/facets.h"

#include <stdlib.h>

/* A cell between two surfaces that all but touch stays open. */
static const double LEAST_ROOM = 0.02;

static int compare_links(const void *first, const void *second) {
    const ekl_cut *a = first, *b = second;
    return a->cell != b->cell ? (a->cell > b->cell) - (a->cell < b->cell) : a->q - b->q;
}

ekl_cut *ekl_find_cut(const ekl_boundaries *boundaries, int64_t cell, int q) {
    if (!boundaries->cut_count)
        return NULL;
    return bsearch(&(ekl_cut){.cell = cell, .q = q}, boundaries->cuts, boundaries->cut_count,
                   sizeof(ekl_cut), compare_links);
}

double ekl_depth_of_link(const ekl_boundaries *boundaries, int64_t cell, int q) {
    if (q < EKL_FIRST_DIAGONAL) {
        const ekl_facet *facet = ekl_find_facet(boundaries, cell, q - 1);
        return facet ? facet->depth : 0.5;
    }
    const ekl_cut *cut = ekl_find_cut(boundaries, cell, q);
    return cut ? cut->depth : 0.5;
}

static ekl_status list_cell(ekl_lattice *lattice, const ekl_boundaries *before, int64_t cell) {
    ekl_boundaries *boundaries = &lattice->boundaries;
    for (int q = EKL_FIRST_DIAGONAL; q < EKL_Q; q++) {
        if (!ekl_is_in_shape(boundaries, cell + ekl_grid_step(&lattice->grid, ekl_c[q])))
            continue;
        EKL_RESERVE(boundaries->cuts, boundaries->cut_count + 1, "the links that walls cut");
        boundaries->cuts[boundaries->cut_count++] =
            (ekl_cut){cell, q, ekl_depth_of_link(before, cell, q)};
    }
    return EKL_OK;
}

ekl_status ekl_cuts_list(ekl_lattice *lattice, const ekl_boundaries *before) {
    const ekl_grid *grid = &lattice->grid;
    if (!lattice->boundaries.wall_labels)
        return EKL_OK;
    EKL_EACH_INDEX (i, grid, ekl_whole_block(grid))
        if (!lattice->boundaries.wall_labels[i])
            EKL_TRY(list_cell(lattice, before, i));
    return EKL_OK;
}

/* ---- Room ---- */

static bool is_square_on(const ekl_facet *facet) {
    return fabs(facet->normal.at[facet->face / 2]) == 1;
}

/* The depths along any one axis add up to the whole volume between the staircase and the true
 * surface. The three axes share it as n_x^2 + n_y^2 + n_z^2 = 1. */
static double fringe_of(const ekl_facet *facet) {
    const double along = facet->normal.at[facet->face / 2];
    return (facet->depth - 0.5) * along * along;
}

/* Takes the facets of one cell. A surface that is square to an axis stretches all that the cell has
 * so far, which makes the corner of a box exact. */
static double room_within(ekl_facet *first, const ekl_facet *end) {
    double room = 1;
    for (ekl_facet *facet = first; facet != end; facet++)
        if (!is_square_on(facet))
            room += facet->fringe = fringe_of(facet);
    EKL_EACH_AXIS (axis) {
        const double section = fmax(room, 0);
        for (ekl_facet *facet = first; facet != end; facet++)
            if (is_square_on(facet) && facet->face / 2 == axis)
                room += facet->fringe = section * fringe_of(facet);
    }
    return fmax(room, LEAST_ROOM);
}

static bool leaves_cell_faces(const ekl_facet *facet) {
    return facet->depth != 0.5 || (ekl_norm(facet->normal) > 0 && !is_square_on(facet));
}

ekl_status ekl_room_map(ekl_lattice *lattice) {
    ekl_boundaries *boundaries = &lattice->boundaries;
    const ekl_grid *grid = &lattice->grid;
    bool is_needed = false;
    EKL_EACH_FACET (facet, boundaries)
        is_needed |= leaves_cell_faces(facet);
    if (!boundaries->wall_labels || !ekl_comm_any(grid->comm, is_needed))
        return EKL_OK;
    EKL_TRY(ekl_grid_ensure_field(grid, "the room beside walls", &boundaries->room));
    for (int64_t i = 0; i < grid->length; i++)
        boundaries->room[i] = 1;
    for (size_t first = 0, end = 0; first < boundaries->facet_count; first = end) {
        ekl_facet *facets = boundaries->facets;
        while (end < boundaries->facet_count && facets[end].cell == facets[first].cell)
            end++;
        boundaries->room[facets[first].cell] = room_within(facets + first, facets + end);
    }
    ekl_halo_exchange(grid, boundaries->room);
    return EKL_OK;
}
