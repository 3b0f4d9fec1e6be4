#include "model/facets.h"

#include "grid/halo.h"
#include "model/cuts.h"
#include "model/occupancy.h"
#include "model/raster.h"

#include <stdlib.h>

static int compare_places(const void *first, const void *second) {
    const ekl_facet *a = first, *b = second;
    return a->cell != b->cell ? (a->cell > b->cell) - (a->cell < b->cell) : a->face - b->face;
}

ekl_facet *ekl_find_facet(const ekl_boundaries *boundaries, int64_t cell, int face) {
    if (!boundaries->facet_count)
        return NULL;
    return bsearch(&(ekl_facet){.cell = cell, .face = face}, boundaries->facets,
                   boundaries->facet_count, sizeof(ekl_facet), compare_places);
}

int64_t ekl_cell_across(const ekl_grid *grid, int64_t cell, int face) {
    if (cell < 0)
        return -1;
    int64_t at[3];
    ekl_grid_coordinates(grid, cell, at);
    int step[3] = {0};
    step[face / 2] = face % 2 ? 1 : -1;
    return ekl_cell_beside(grid, (int32_t[]){(int32_t)at[0], (int32_t)at[1], (int32_t)at[2]}, step);
}

ekl_grid ekl_pattern_grid(const ekl_grid *grid, int surface) {
    ekl_grid layer = *grid;
    if (surface >= EKL_FIRST_WALL)
        return layer;
    const int axis = surface / 2;
    layer.shape[axis] = 1;
    layer.size[axis] = grid->place[axis] == (surface % 2 ? grid->blocks[axis] - 1 : 0);
    layer.offset[axis] = layer.origin = 0;
    layer.stride[1] = layer.size[2];
    layer.stride[0] = layer.size[1] * layer.stride[1];
    layer.length = layer.size[0] * layer.stride[0];
    return layer;
}

static int64_t place_in_pattern(const ekl_grid *grid, const ekl_facet *facet) {
    if (facet->surface >= EKL_FIRST_WALL)
        return facet->cell - ekl_inward(grid, facet->face);
    const ekl_grid layer = ekl_pattern_grid(grid, facet->surface);
    int64_t at[3];
    ekl_grid_coordinates(grid, facet->cell, at);
    at[facet->face / 2] = 0;
    return ekl_grid_index(&layer, at[0], at[1], at[2]);
}

double ekl_given_charge_density(const ekl_lattice *lattice, const ekl_facet *facet) {
    const ekl_surface *surface = ekl_surface_at(&lattice->boundaries, facet->surface);
    return surface->pattern ? surface->pattern[place_in_pattern(&lattice->grid, facet)]
                            : surface->charge_density;
}

/* The number of the surface, or -1 if there is none. */
static int surface_behind(const ekl_lattice *lattice, const int64_t at[3], int64_t cell, int face) {
    const ekl_grid *grid = &lattice->grid;
    const int axis = face / 2;
    if (grid->offset[axis] + at[axis] == (face % 2 ? grid->shape[axis] - 1 : 0) &&
        lattice->boundaries.faces[face].flow != EKL_FLOW_PERIODIC)
        return face;
    const int32_t *labels = lattice->boundaries.wall_labels;
    const int32_t label = labels ? labels[cell - ekl_inward(grid, face)] : 0;
    return label ? -label : -1;
}

static ekl_status list_cell(ekl_lattice *lattice, const int64_t at[3]) {
    ekl_boundaries *boundaries = &lattice->boundaries;
    const int64_t cell = ekl_grid_index(&lattice->grid, at[0], at[1], at[2]);
    if (boundaries->wall_labels && boundaries->wall_labels[cell])
        return EKL_OK;
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        const int surface = surface_behind(lattice, at, cell, face);
        if (surface < 0)
            continue;
        EKL_RESERVE(boundaries->facets, boundaries->facet_count + 1, "the facets of the surfaces");
        ekl_facet *facet = &boundaries->facets[boundaries->facet_count++];
        *facet = (ekl_facet){
            .cell = cell,
            .face = face,
            .surface = surface,
            .area = 1,
            .depth = 0.5,
            .bound = ekl_surface_at(boundaries, surface)->chemistry.regulation.initial_bound};
        facet->given = ekl_given_charge_density(lattice, facet);
    }
    return EKL_OK;
}

static ekl_status list_all(ekl_lattice *lattice) {
    const ekl_grid *grid = &lattice->grid;
    if (!lattice->boundaries.wall_labels && grid->periodic[0] && grid->periodic[1] &&
        grid->periodic[2])
        return EKL_OK;
    int64_t at[3];
    for (at[0] = 0; at[0] < grid->size[0]; at[0]++)
        for (at[1] = 0; at[1] < grid->size[1]; at[1]++)
            for (at[2] = 0; at[2] < grid->size[2]; at[2]++)
                EKL_TRY(list_cell(lattice, at));
    return EKL_OK;
}

/* Both lists are in the same order. */
static void carry_state_over(const ekl_boundaries *before, ekl_boundaries *after) {
    size_t i = 0;
    EKL_EACH_FACET (facet, after) {
        while (i < before->facet_count && compare_places(&before->facets[i], facet) < 0)
            i++;
        if (i < before->facet_count && compare_places(&before->facets[i], facet) == 0 &&
            before->facets[i].surface == facet->surface)
            *facet = before->facets[i];
    }
}

static ekl_status measure(const ekl_lattice *lattice, int first, const ekl_shape *shape) {
    for (int wall = first; wall < ekl_surface_count(&lattice->boundaries); wall++)
        if (ekl_surface_at(&lattice->boundaries, wall)->from_voxels)
            EKL_TRY(ekl_voxels_measure(lattice, wall));
    return shape ? ekl_shape_measure(lattice, shape, first) : EKL_OK;
}

static ekl_status replace(ekl_lattice *lattice, const ekl_boundaries *before, int first,
                          const ekl_shape *shape) {
    EKL_TRY(list_all(lattice));
    carry_state_over(before, &lattice->boundaries);
    EKL_TRY(ekl_cuts_list(lattice, before));
    EKL_TRY(measure(lattice, first, shape));
    EKL_TRY(ekl_room_map(lattice));
    return ekl_lattice_remap(lattice, EKL_KEEP_CONCENTRATIONS);
}

ekl_status ekl_facets_rebuild(ekl_lattice *lattice, int first, const ekl_shape *shape) {
    ekl_boundaries *boundaries = &lattice->boundaries;
    const ekl_boundaries before = *boundaries;
    boundaries->facets = NULL;
    boundaries->cuts = NULL;
    boundaries->room = NULL;
    boundaries->facet_count = boundaries->cut_count = 0;
    const ekl_status status = replace(lattice, &before, first, shape);
    const ekl_boundaries *dropped = status == EKL_OK ? &before : boundaries;
    ekl_free(dropped->facets);
    ekl_free(dropped->cuts);
    ekl_free(dropped->room);
    if (status != EKL_OK)
        *boundaries = before;
    return status;
}
