#include "particles/mapping.h"

#include "lb/walls.h"

static const double TOLERATED_DEPTH = 0.5;

static double gap_at(const ekl_body *body, const ekl_near_cell *cell) {
    return ekl_norm(cell->offset) - body->sphere.radius;
}

static void note_clash(ekl_clash *clash, const ekl_body *body, int surface, double depth) {
    if (depth > TOLERATED_DEPTH && depth > clash->depth)
        *clash = (ekl_clash){body, surface, depth};
}

static void find_wall_clash(const ekl_fluid *fluid, const ekl_body *body, ekl_clash *clash) {
    const ekl_sphere sphere = body->sphere;
    EKL_EACH_AXIS (axis)
        if (!fluid->grid->periodic[axis]) {
            const double at = sphere.centre.at[axis], side = (double)fluid->grid->shape[axis];
            note_clash(clash, body, 2 * axis, sphere.radius - at);
            note_clash(clash, body, 2 * axis + 1, at + sphere.radius - side);
        }
    EKL_EACH_CELL (cell, &body->footprint)
        if (fluid->occupant[cell->index] < 0)
            note_clash(clash, body, ekl_surface_occupant(fluid->occupant[cell->index]),
                       -gap_at(body, cell));
}

/* At any point, the gaps to two spheres add up to no less than the gap between them. */
static void find_nearest(const ekl_bodies *bodies, double *least_gap, ekl_clash *clash) {
    EKL_EACH_BODY (body, bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            least_gap[cell->index] = INFINITY;
    EKL_EACH_BODY (body, bodies)
        EKL_EACH_CELL (cell, &body->footprint) {
            const double gap = gap_at(body, cell), least = least_gap[cell->index];
            note_clash(clash, body, -1, -gap - least);
            least_gap[cell->index] = gap < least ? gap : least;
        }
    EKL_EACH_BODY (body, bodies)
        EKL_EACH_CELL (cell, &body->footprint) {
            cell->nearest = gap_at(body, cell) == least_gap[cell->index];
            if (cell->nearest) /* a tie goes to the first */
                least_gap[cell->index] = INFINITY;
        }
}

ekl_status ekl_bodies_map(const ekl_fluid *fluid, const ekl_bodies *bodies, double *scratch,
                          ekl_clash *clash) {
    *clash = (ekl_clash){0};
    EKL_EACH_BODY (body, bodies)
        EKL_TRY(ekl_footprint_reserve(&body->footprint, body->sphere.radius + EKL_BODY_MARGIN));
    EKL_EACH_BODY_IN_THREADS (i, fluid->grid, bodies) {
        ekl_body *body = &bodies->members[i];
        ekl_footprint_map(fluid->grid, body->sphere, EKL_BODY_MARGIN, &body->footprint);
    }
    EKL_EACH_BODY (body, bodies)
        find_wall_clash(fluid, body, clash);
    find_nearest(bodies, scratch, clash);
    return EKL_OK;
}
