#include "model/raster.h"

#include "grid/halo.h"
#include "grid/stencil.h"
#include "model/cuts.h"
#include "model/facets.h"
#include "model/formula.h"

#include <string.h>

enum { SMALL_SIDE = 3, MAX_DEPTH = 3 * 20 + 2 }; /* a side has at most 2^20 cells */

typedef struct walk walk;
struct walk {
    const ekl_lattice *lattice;
    /* Called for each cell that may be in the shape or have a link into it. `near` is NULL if the
     * cell is surely inside. */
    void (*visit)(const walk *job, const int64_t at[3], const ekl_formula *near);
    uint8_t *solid;
    int wall;
    ekl_formula formulas[MAX_DEPTH];
};

static ekl_vec3 centre_of(const ekl_lattice *lattice, const int64_t at[3]) {
    ekl_vec3 centre;
    EKL_EACH_AXIS (axis)
        centre.at[axis] =
            ((double)(lattice->grid.offset[axis] + at[axis]) + 0.5) * lattice->spacing;
    return centre;
}

static void visit_cells(const walk *job, ekl_box box, const ekl_formula *near) {
    int64_t at[3];
    for (at[0] = box.low[0]; at[0] < box.high[0]; at[0]++)
        for (at[1] = box.low[1]; at[1] < box.high[1]; at[1]++)
            for (at[2] = box.low[2]; at[2] < box.high[2]; at[2]++)
                job->visit(job, at, near);
}

static int longest_axis(ekl_box box) {
    int longest = 0;
    EKL_EACH_AXIS (axis)
        if (box.high[axis] - box.low[axis] > box.high[longest] - box.low[longest])
            longest = axis;
    return longest;
}

static ekl_status descend(walk *job, ekl_box box, ekl_formula *formula) {
    const int64_t last[3] = {box.high[0] - 1, box.high[1] - 1, box.high[2] - 1};
    const ekl_vec3 low = centre_of(job->lattice, box.low), high = centre_of(job->lattice, last);
    const double longest_link = 1.42 * job->lattice->spacing;
    const double reach = ekl_norm(ekl_sub(high, low)) / 2 + longest_link;
    ekl_formula *near = formula + 1;
    ekl_side side;
    EKL_TRY(ekl_formula_restrict(formula, ekl_scale(0.5, ekl_add(low, high)), reach, near, &side));
    if (side == EKL_OUTSIDE)
        return EKL_OK;
    const int axis = longest_axis(box);
    if (side == EKL_INSIDE || box.high[axis] - box.low[axis] <= SMALL_SIDE) {
        visit_cells(job, box, side == EKL_CUT ? near : NULL);
        return EKL_OK;
    }
    ekl_box lower = box, upper = box;
    lower.high[axis] = upper.low[axis] = (box.low[axis] + box.high[axis]) / 2;
    EKL_TRY(descend(job, lower, near));
    return descend(job, upper, near);
}

/* `grid` says which axes are periodic. */
static ekl_status walk_shape(walk *job, const ekl_shape *shape, const ekl_grid *grid) {
    ekl_status status = ekl_formula_compile(shape, grid, job->lattice->spacing, job->formulas);
    if (status == EKL_OK)
        status = descend(job, ekl_whole_block(grid), job->formulas);
    for (int depth = 0; depth < MAX_DEPTH; depth++)
        ekl_formula_free(&job->formulas[depth]);
    return status;
}

static void mark(const walk *job, const int64_t at[3], const ekl_formula *near) {
    const int64_t *size = job->lattice->grid.size;
    job->solid[(at[0] * size[1] + at[1]) * size[2] + at[2]] =
        !near || ekl_formula_contains(near, centre_of(job->lattice, at));
}

static ekl_status mark_all(const ekl_lattice *lattice, const ekl_shape *shape, const ekl_grid *grid,
                           uint8_t *solid) {
    memset(solid, 0, ekl_block_cells(grid));
    return walk_shape(&(walk){.lattice = lattice, .visit = mark, .solid = solid}, shape, grid);
}

ekl_status ekl_shape_rasterize(const ekl_lattice *lattice, const ekl_shape *shape, uint8_t *solid,
                               bool crosses[3]) {
    EKL_TRY(mark_all(lattice, shape, &lattice->grid, solid));
    const size_t cells = ekl_block_cells(&lattice->grid);
    uint8_t *otherwise;
    EKL_ALLOCATE(otherwise, cells, "the cells of a wall");
    ekl_status status = EKL_OK;
    for (int axis = 0; axis < 3 && status != EKL_ERROR_MEMORY; axis++) {
        ekl_grid grid = lattice->grid;
        grid.periodic[axis] = !grid.periodic[axis];
        status = mark_all(lattice, shape, &grid, otherwise); /* it may have too many images */
        crosses[axis] = status != EKL_OK || memcmp(solid, otherwise, cells) != 0;
    }
    ekl_free(otherwise);
    if (status == EKL_ERROR_MEMORY)
        return status;
    EKL_EACH_AXIS (axis)
        crosses[axis] = ekl_comm_any(lattice->grid.comm, crosses[axis]);
    return EKL_OK;
}

/* The shape may reach out in front of the earlier wall that holds the link's far end. */
static void cut_link(const walk *job, int64_t cell, int q, bool ends_in_wall,
                     ekl_piercing surface) {
    const ekl_boundaries *boundaries = &job->lattice->boundaries;
    const double depth = fmin(fmax(surface.depth, EKL_LEAST_DEPTH), 1 - EKL_LEAST_DEPTH);
    if (!ends_in_wall && depth >= ekl_depth_of_link(boundaries, cell, q))
        return;
    if (q >= EKL_FIRST_DIAGONAL) {
        ekl_find_cut(boundaries, cell, q)->depth = depth;
        return;
    }
    ekl_facet *facet = ekl_find_facet(boundaries, cell, q - 1);
    facet->depth = depth;
    facet->normal = surface.normal;
    if (ends_in_wall)
        facet->area = fabs(surface.normal.at[facet->face / 2]);
}

/* Where a periodic face cuts the shape off, the cut is flat and lies on the cell faces. */
static void measure(const walk *job, const int64_t at[3], const ekl_formula *near) {
    const ekl_grid *grid = &job->lattice->grid;
    const ekl_boundaries *boundaries = &job->lattice->boundaries;
    const int64_t cell = ekl_grid_index(grid, at[0], at[1], at[2]);
    if (!near || boundaries->wall_labels[cell])
        return;
    const ekl_vec3 centre = centre_of(job->lattice, at);
    EKL_EACH_LINK (q) {
        const int64_t end = cell + ekl_grid_step(grid, ekl_c[q]);
        const ekl_vec3 step = ekl_scale(job->lattice->spacing, ekl_link_vector(q));
        if (ekl_is_in_shape(boundaries, end) && ekl_formula_contains(near, ekl_add(centre, step)))
            cut_link(job, cell, q, boundaries->wall_labels[end] == -job->wall,
                     ekl_formula_pierce(near, centre, step));
    }
}

ekl_status ekl_shape_measure(const ekl_lattice *lattice, const ekl_shape *shape, int wall) {
    return walk_shape(&(walk){.lattice = lattice, .visit = measure, .wall = wall}, shape,
                      &lattice->grid);
}
