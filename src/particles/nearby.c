#include "particles/nearby.h"

#include "grid/stencil.h"
#include "grid/sweep.h"

typedef struct {
    const ekl_grid *grid;
    const int32_t *occupant; /* NULL without walls */
    uint8_t *nearby;
} marking;

static bool is_near_wall(const marking *job, const int64_t at[3], int64_t cell) {
    const ekl_grid *grid = job->grid;
    bool near = false;
    EKL_EACH_AXIS (axis)
        near |= ekl_is_at_end(grid, at, 2 * axis) || ekl_is_at_end(grid, at, 2 * axis + 1);
    for (int q = 0; q < EKL_Q; q++)
        near |= job->occupant[cell + ekl_grid_step(grid, ekl_c[q])] < 0;
    return near;
}

static void mark_row(const void *context, ekl_row row, ekl_tally *tally) {
    const marking *job = context;
    (void)tally;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++)
        job->nearby[i] =
            job->occupant && is_near_wall(job, (int64_t[]){row.x, row.y, z}, i) ? EKL_NEAR_WALL : 0;
}

void ekl_mark_near_walls(const ekl_grid *grid, const int32_t *occupant, bool has_walls,
                         uint8_t *nearby) {
    ekl_sweep_block(grid, mark_row, &(marking){grid, has_walls ? occupant : NULL, nearby});
}

void ekl_mark_near_bodies(const ekl_bodies *bodies, uint8_t *nearby) {
    const double margin = EKL_HALF_DIAGONAL + sqrt(2); /* a cut cell, and a link from it */
    EKL_EACH_BODY (body, bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            if (cell->nearest)
                nearby[cell->index] =
                    (nearby[cell->index] & EKL_NEAR_WALL) |
                    (ekl_centre_is_inside(cell, body->sphere.radius + margin) ? EKL_NEAR_BODY : 0);
}

uint32_t ekl_walled_links(const ekl_grid *grid, const int32_t *occupant, const uint8_t *nearby,
                          const ekl_near_cell *cell) {
    uint32_t walled = 0;
    for (int q = 0; q < EKL_Q && nearby[cell->index] & EKL_NEAR_WALL; q++) {
        const int64_t beside = ekl_cell_beside(grid, cell->at, ekl_c[q]);
        walled |= (uint32_t)(beside < 0 || occupant[beside] < 0) << q;
    }
    return walled;
}
