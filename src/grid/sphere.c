#include "grid/sphere.h"

#include "grid/overlap.h"

typedef struct {
    const ekl_grid *grid;
    int64_t home[3]; /* the cell of the centre */
    ekl_vec3 centre; /* within that cell */
    ekl_overlap overlap;
} mapping;

/* The block's coordinate of the cell `step` cells from home; negative if it has none. */
static int64_t coordinate(const mapping *map, int axis, int64_t step) {
    const ekl_grid *grid = map->grid;
    int64_t i = map->home[axis] + step;
    while (grid->periodic[axis] && (i < 0 || i >= grid->shape[axis]))
        i += i < 0 ? grid->shape[axis] : -grid->shape[axis];
    i -= grid->offset[axis];
    return i < grid->size[axis] ? i : -1;
}

static double offset_of(const mapping *map, int axis, int64_t step) {
    return (double)step + 0.5 - map->centre.at[axis];
}

static void measure(mapping *map, const int64_t step[3], ekl_near_cell *cell) {
    double nearest = 0, farthest = 0; /* squared distances of the cell's points */
    EKL_EACH_AXIS (axis) {
        const double d = fabs(cell->offset.at[axis]);
        nearest += d > 0.5 ? (d - 0.5) * (d - 0.5) : 0;
        farthest += (d + 0.5) * (d + 0.5);
    }
    const double r2 = map->overlap.radius * map->overlap.radius;
    if (farthest <= r2) {
        cell->covered = 1;
        for (int face = 0; face < 6; face++)
            cell->face_covered[face] = 1;
    } else if (nearest < r2) {
        ekl_overlap_cell(&map->overlap, map->centre, step, cell);
    }
}

static void map_row(mapping *map, int64_t i, int64_t j, double reach, ekl_footprint *footprint) {
    const int64_t x = coordinate(map, 0, i), y = coordinate(map, 1, j);
    const double dx = offset_of(map, 0, i), dy = offset_of(map, 1, j);
    const double left = reach * reach - dx * dx - dy * dy;
    if (x < 0 || y < 0 || left < 0)
        return;
    const double middle = map->centre.z - 0.5;
    const int64_t last = (int64_t)floor(middle + sqrt(left));
    for (int64_t k = (int64_t)ceil(middle - sqrt(left)); k <= last; k++) {
        const int64_t z = coordinate(map, 2, k);
        if (z < 0)
            continue;
        ekl_near_cell *cell = &footprint->cells[footprint->count++];
        *cell = (ekl_near_cell){.index = ekl_grid_index(map->grid, x, y, z),
                                .offset = ekl_vec(dx, dy, offset_of(map, 2, k)),
                                .at = {(int32_t)x, (int32_t)y, (int32_t)z}};
        measure(map, (int64_t[]){i, j, k}, cell);
    }
}

static void find_home(mapping *map, ekl_vec3 centre) {
    EKL_EACH_AXIS (axis) {
        const double side = (double)map->grid->shape[axis], cell = floor(centre.at[axis]);
        map->centre.at[axis] = centre.at[axis] - cell;
        map->home[axis] =
            (int64_t)(map->grid->periodic[axis] ? fmod(cell, side) : fmax(-1e15, fmin(cell, 1e15)));
    }
}

ekl_status ekl_footprint_reserve(ekl_footprint *footprint, double reach) {
    const double most = ekl_sphere_volume(reach + EKL_HALF_DIAGONAL);
    EKL_RESERVE(footprint->cells, most, "the cells round a particle");
    return EKL_OK;
}

void ekl_footprint_map(const ekl_grid *grid, ekl_sphere sphere, double margin,
                       ekl_footprint *footprint) {
    const double reach = sphere.radius + margin;
    mapping map;
    map.grid = grid;
    find_home(&map, sphere.centre);
    ekl_overlap_start(&map.overlap, sphere.radius);

    footprint->count = 0;
    const int64_t steps = (int64_t)reach + 1;
    for (int64_t i = -steps; i <= steps; i++)
        for (int64_t j = -steps; j <= steps; j++)
            map_row(&map, i, j, reach, footprint);
}
