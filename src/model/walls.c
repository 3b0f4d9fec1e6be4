/* Adding walls, and the field that says which of them holds each cell. */
#include "grid/halo.h"
#include "grid/sweep.h"
#include "model/capacity.h"
#include "model/clearance.h"
#include "model/facets.h"
#include "model/occupancy.h"
#include "model/raster.h"
#include "model/shape.h"
#include "model/surface.h"

#include <ekl/distributed.h>
#include <string.h>

void ekl_fill_wall_halos(ekl_lattice *lattice) {
    const ekl_grid *grid = &lattice->grid;
    int32_t *labels = lattice->boundaries.wall_labels;
    if (!labels)
        return;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        EKL_EACH_INDEX (i, grid, ekl_halo_layer(grid, face))
            labels[i] = 0;
    ekl_halo_exchange_labels(grid, labels);
    for (int i = 0; i < lattice->boundaries.wall_count; i++)
        if (lattice->boundaries.walls[i].pattern)
            ekl_halo_exchange(grid, lattice->boundaries.walls[i].pattern);
}

/* One byte for each cell: whether the wall is to hold it. */
typedef struct {
    const uint8_t *solid;
    ekl_extent extent;
} mask;

typedef struct {
    int32_t *labels;
    int32_t label;
    mask wanted;
} claim;

enum { ASKED, HELD, LEFT };

static void claim_row(const void *context, ekl_row row, ekl_tally *tally) {
    const claim *job = context;
    int32_t *labels = job->labels + row.first;
    for (int64_t z = 0; z < row.count; z++) {
        const uint8_t solid = job->wanted.solid[ekl_row_start(row, job->wanted.extent) + z];
        if (solid && !labels[z])
            labels[z] = job->label;
        tally->sum[ASKED] += solid;
        tally->sum[HELD] += labels[z] == job->label;
        tally->sum[LEFT] += labels[z] == 0;
    }
}

static ekl_status claim_cells(ekl_lattice *lattice, int number, mask wanted) {
    ekl_boundaries *boundaries = &lattice->boundaries;
    if (!boundaries->wall_labels)
        EKL_ALLOCATE(boundaries->wall_labels, lattice->grid.length, "the map of walls");
    const ekl_tally cells =
        ekl_sweep(&lattice->grid, claim_row, &(claim){boundaries->wall_labels, -number, wanted});
    ekl_fill_wall_halos(lattice);
    if (cells.sum[ASKED] == 0)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "the wall holds no cell; it must cover the centre of at least one, and "
                        "they are %g m apart",
                        lattice->spacing);
    if (cells.sum[HELD] == 0)
        return EKL_FAIL(
            EKL_ERROR_SETUP,
            "the wall holds no cell, since earlier walls have all of its own; add it before them");
    if (cells.sum[LEFT] == 0)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "the wall leaves no fluid at all; check which side is solid and that "
                        "lengths are in metres, and mind that a shape repeats along periodic axes");
    return EKL_OK;
}

static void withdraw_last_wall(ekl_lattice *lattice) {
    ekl_boundaries *boundaries = &lattice->boundaries;
    const int32_t label = -(EKL_FIRST_WALL + --boundaries->wall_count);
    if (boundaries->wall_count == 0) {
        ekl_free(boundaries->wall_labels);
        boundaries->wall_labels = NULL;
        return;
    }
    for (int64_t i = 0; i < lattice->grid.length; i++)
        if (boundaries->wall_labels[i] == label)
            boundaries->wall_labels[i] = 0;
}

static ekl_status settle(ekl_lattice *lattice, int number, mask wanted, const ekl_shape *shape) {
    EKL_TRY(claim_cells(lattice, number, wanted));
    EKL_TRY(ekl_check_all_clear(lattice, number));
    return ekl_facets_rebuild(lattice, number, shape);
}

static ekl_status add(ekl_lattice *lattice, mask wanted, const ekl_shape *shape,
                      ekl_surface surface, int *wall) {
    ekl_boundaries *boundaries = &lattice->boundaries;
    EKL_TRY(ekl_check_room_for_walls(lattice, 1));
    EKL_TRY(ekl_lattice_ensure_fields(lattice));
    EKL_RESERVE(boundaries->walls, boundaries->wall_count + 1, "the list of walls");
    const int number = ekl_surface_count(boundaries);
    surface.flow = EKL_FLOW_NO_SLIP;
    surface.relative_permittivity = NAN;
    boundaries->walls[boundaries->wall_count++] = surface;
    const ekl_status status = settle(lattice, number, wanted, shape);
    if (status != EKL_OK) {
        withdraw_last_wall(lattice);
        return status;
    }
    ekl_lattice_touch(lattice, EKL_CHANGE_STRUCTURE);
    if (wall)
        *wall = number;
    return EKL_OK;
}

ekl_status ekl_lattice_add_wall(ekl_lattice *lattice, const ekl_shape *shape, int *wall) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_lattice_add_wall(lattice, shape, wall));
    EKL_REQUIRE(shape);
    EKL_TRY(ekl_check_same(lattice->grid.comm, "the shape", &shape->hash, sizeof shape->hash));
    EKL_TRY(ekl_check_memory((double)lattice->grid.length * sizeof(double),
                             "the fields of a box with walls"));
    uint8_t *solid;
    EKL_ALLOCATE(solid, ekl_block_cells(&lattice->grid), "the cells of a wall");
    ekl_surface surface = {0};
    ekl_status status = ekl_shape_rasterize(lattice, shape, solid, surface.crosses);
    if (status == EKL_OK)
        status = add(lattice, (mask){solid, EKL_OWN_BLOCK}, shape, surface, wall);
    ekl_free(solid);
    return status;
}

static ekl_status add_voxels(ekl_lattice *lattice, ekl_extent extent, const uint8_t *solid,
                             size_t length, int *wall) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, add_voxels(lattice, extent, solid, length, wall));
    EKL_REQUIRE(solid);
    EKL_TRY(ekl_check_extent(&lattice->grid, extent, "the mask", length, 1));
    for (size_t i = 0; i < length; i++)
        if (solid[i] > 1)
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "value %zu of the mask is %d; give 1 for solid and 0 for fluid", i,
                            solid[i]);
    EKL_TRY(ekl_check_same(lattice->grid.comm, "the mask", solid,
                           extent == EKL_WHOLE_BOX ? length : 0));
    return add(lattice, (mask){solid, extent}, NULL, (ekl_surface){.from_voxels = true}, wall);
}

ekl_status ekl_lattice_add_voxel_wall(ekl_lattice *lattice, const uint8_t *solid, size_t length,
                                      int *wall) {
    return add_voxels(lattice, EKL_WHOLE_BOX, solid, length, wall);
}

ekl_status ekl_lattice_add_local_voxel_wall(ekl_lattice *lattice, const uint8_t *solid,
                                            size_t length, int *wall) {
    return add_voxels(lattice, EKL_OWN_BLOCK, solid, length, wall);
}

ekl_status ekl_lattice_get_wall_count(const ekl_lattice *lattice, size_t *count) {
    EKL_GIVE(lattice, count, (size_t)lattice->boundaries.wall_count);
}

typedef struct {
    const int32_t *labels;
    int32_t *walls;
    ekl_extent extent;
} wall_map;

static void export_row(const void *context, ekl_row row, ekl_tally *tally) {
    const wall_map *job = context;
    (void)tally;
    for (int64_t z = 0; z < row.count; z++)
        job->walls[ekl_row_start(row, job->extent) + z] = -job->labels[row.first + z];
}

/* Each rank has zeros in the cells of the others. */
static void gather_map(ekl_comm *comm, int32_t *walls, size_t length) {
    enum { PIECE = 4096 };
    double piece[PIECE];
    for (size_t done = 0; done < length; done += PIECE) {
        const size_t count = length - done < PIECE ? length - done : PIECE;
        for (size_t i = 0; i < count; i++)
            piece[i] = walls[done + i];
        ekl_comm_reduce(comm, piece, count, NULL, 0);
        for (size_t i = 0; i < count; i++)
            walls[done + i] = (int32_t)piece[i];
    }
}

static ekl_status get_map(const ekl_lattice *lattice, ekl_extent extent, int32_t *walls,
                          size_t length) {
    EKL_REQUIRE(lattice);
    const ekl_grid *grid = &lattice->grid;
    EKL_COLLECTIVE(grid->comm, get_map(lattice, extent, walls, length));
    EKL_REQUIRE(walls);
    EKL_TRY(ekl_check_extent(grid, extent, "the map of walls", length, 1));
    memset(walls, 0, length * sizeof *walls);
    if (!lattice->boundaries.wall_labels)
        return EKL_OK;
    ekl_sweep_block(grid, export_row, &(wall_map){lattice->boundaries.wall_labels, walls, extent});
    if (extent == EKL_WHOLE_BOX)
        gather_map(grid->comm, walls, length);
    return EKL_OK;
}

ekl_status ekl_lattice_get_wall_map(const ekl_lattice *lattice, int32_t *walls, size_t length) {
    return get_map(lattice, EKL_WHOLE_BOX, walls, length);
}

ekl_status ekl_lattice_get_local_wall_map(const ekl_lattice *lattice, int32_t *walls,
                                          size_t length) {
    return get_map(lattice, EKL_OWN_BLOCK, walls, length);
}

static ekl_status fetch(const ekl_lattice *lattice, int wall, ekl_surface *surface) {
    EKL_TRY(ekl_surface_fetch(lattice, wall, surface));
    if (wall >= EKL_FIRST_WALL)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT,
                    "%s has no inside, and so no permittivity; give the number of a wall",
                    ekl_name_of_surface(wall).text);
}

ekl_status ekl_wall_set_relative_permittivity(ekl_lattice *lattice, int wall, double value) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_wall_set_relative_permittivity(lattice, wall, value));
    ekl_surface copy;
    EKL_TRY(fetch(lattice, wall, &copy));
    EKL_TRY(ekl_check_value("relative_permittivity", value, "", EKL_POSITIVE));
    copy.relative_permittivity = value;
    return ekl_surface_commit(lattice, wall, &copy, EKL_CHANGE_STRUCTURE);
}

ekl_status ekl_wall_get_relative_permittivity(const ekl_lattice *lattice, int wall, double *value) {
    ekl_surface copy;
    EKL_TRY(fetch(lattice, wall, &copy));
    EKL_GIVE(
        lattice, value,
        ekl_own_or_solvents(copy.relative_permittivity, lattice->solvent.relative_permittivity));
}
