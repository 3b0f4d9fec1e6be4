#include "coupling/points/obstacles.h"

#include "grid/ghosts.h"

#include <stdlib.h>

typedef struct {
    ekl_vec3 centre;
    int surface;
} square;

typedef struct {
    ekl_ghosts ghosts;
    square *squares;
    ekl_vec3 *centres;
} work;

static const char *const WALLS = "the surfaces of the walls";

static square square_of(const ekl_grid *grid, const ekl_facet *facet) {
    int64_t cell[3];
    ekl_grid_coordinates(grid, facet->cell, cell);
    square found = {.surface = facet->surface};
    EKL_EACH_AXIS (axis)
        found.centre.at[axis] = (double)(grid->offset[axis] + cell[axis]) +
                                (axis == facet->face / 2 ? facet->face % 2 : 0.5);
    return found;
}

static ekl_status collect_squares(const ekl_lattice *lattice, double range, work *job) {
    size_t count = 0;
    EKL_ALLOCATE(job->squares, lattice->boundaries.facet_count, WALLS);
    EKL_EACH_FACET (facet, &lattice->boundaries)
        if (facet->surface >= EKL_FIRST_WALL)
            job->squares[count++] = square_of(&lattice->grid, facet);
    EKL_TRY(ekl_ghosts_start(&job->ghosts, count));
    for (size_t i = 0; i < count; i++)
        job->ghosts.spheres[i] = (ekl_sphere){job->squares[i].centre, 1};
    EKL_TRY(ekl_ghosts_plan(&job->ghosts, &lattice->grid, range));
    EKL_RESERVE(job->squares, job->ghosts.count, WALLS);
    ekl_ghosts_spread(&job->ghosts, job->squares, sizeof(square), sizeof(square));
    return ekl_comm_agree(lattice->grid.comm, EKL_OK);
}

static int compare_surfaces(const void *a, const void *b) {
    return ((const square *)a)->surface - ((const square *)b)->surface;
}

static ekl_status plant_trees(ekl_obstacles *obstacles, work *job) {
    const size_t total = job->ghosts.count;
    qsort(job->squares, total, sizeof(square), compare_surfaces);
    EKL_ALLOCATE(job->centres, total, WALLS);
    size_t next = 0;
    for (int surface = EKL_FIRST_WALL; surface < obstacles->count; surface++) {
        size_t count = 0;
        while (next < total && job->squares[next].surface == surface)
            job->centres[count++] = job->squares[next++].centre;
        EKL_TRY(ekl_wall_tree_build(&obstacles->trees[surface], job->centres, count));
    }
    return EKL_OK;
}

ekl_status ekl_obstacles_find(ekl_obstacles *obstacles, const ekl_lattice *lattice, double range) {
    EKL_RESERVE(obstacles->trees, ekl_surface_count(&lattice->boundaries), WALLS);
    obstacles->count = ekl_surface_count(&lattice->boundaries);
    obstacles->domain = ekl_domain_of(&lattice->grid);
    if (lattice->boundaries.wall_count == 0)
        return EKL_OK;
    work job = {0};
    ekl_status status = collect_squares(lattice, range, &job);
    if (status == EKL_OK)
        status = plant_trees(obstacles, &job);
    ekl_ghosts_free(&job.ghosts);
    ekl_free(job.squares);
    ekl_free(job.centres);
    return status;
}

ekl_proximity ekl_obstacle_near(const ekl_obstacles *obstacles, int surface, ekl_vec3 point,
                                double range) {
    const ekl_domain *domain = &obstacles->domain;
    const int axis = surface / 2;
    ekl_proximity near = {.distance = INFINITY};
    if (surface >= EKL_FIRST_WALL) {
        if (!ekl_wall_tree_find(&obstacles->trees[surface], domain, point, range, &near.normal))
            return near;
        near.distance = ekl_norm(near.normal);
        near.normal = ekl_scale(near.distance > 0 ? 1 / near.distance : 0, near.normal);
    } else if (!domain->periodic[axis]) {
        const double height = surface % 2 ? domain->side.at[axis] - point.at[axis] : point.at[axis];
        near.distance = height < range ? height : INFINITY;
        near.normal.at[axis] = surface % 2 ? -1 : 1;
    }
    return near;
}

double ekl_obstacles_each_array(const ekl_obstacles *obstacles, ekl_visitor *visit) {
    double sum = 0;
    for (int surface = EKL_FIRST_WALL; surface < obstacles->count; surface++)
        sum += visit(obstacles->trees[surface].nodes);
    return sum + visit(obstacles->trees);
}
