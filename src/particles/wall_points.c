#include "particles/wall_points.h"

#include "grid/blocks.h"
#include "grid/route.h"
#include "lb/walls.h"

#include <stdlib.h>

typedef struct {
    const ekl_fluid *fluid;
    const ekl_body *body;
    double range;
    int64_t home[3]; /* the cell of the centre */
    ekl_vec3 centre; /* within that cell */
    ekl_wall_points *points;
} search;

/* The part of a field's index that comes from one axis; negative outside the block. */
static int64_t index_along(const search *job, int axis, int64_t step) {
    const ekl_grid *grid = job->fluid->grid;
    int64_t i = job->home[axis] + step;
    while (grid->periodic[axis] && (i < 0 || i >= grid->shape[axis]))
        i += i < 0 ? grid->shape[axis] : -grid->shape[axis];
    i -= grid->offset[axis];
    return i < grid->size[axis] ? i * grid->stride[axis] : -1;
}

/* NULL outside the block. */
static const int32_t *occupant_at(const search *job, const int64_t step[3]) {
    int64_t index = job->fluid->grid->origin;
    EKL_EACH_AXIS (axis) {
        const int64_t part = index_along(job, axis, step[axis]);
        if (part < 0)
            return NULL;
        index += part;
    }
    return job->fluid->occupant + index;
}

/* From the centre to the nearest point of a cell. */
static double offset_along(const search *job, int axis, int64_t step) {
    return step == 0 ? 0 : (double)(step + (step < 0)) - job->centre.at[axis];
}

/* The other cells that meet at a cell's nearest point are all nearer than it. */
static bool is_foremost(const ekl_grid *grid, const int32_t *occupant, const int64_t step[3]) {
    for (int axes = 1; axes < 8; axes++) {
        int back[3];
        EKL_EACH_AXIS (axis)
            back[axis] = axes >> axis & 1 ? (step[axis] < 0) - (step[axis] > 0) : 0;
        if ((back[0] || back[1] || back[2]) && occupant[ekl_grid_step(grid, back)] < 0)
            return false;
    }
    return true;
}

static ekl_status add_point(const search *job, int surface, ekl_vec3 offset) {
    const double distance = ekl_norm(offset), gap = distance - job->body->sphere.radius;
    ekl_wall_points *points = job->points;
    if (gap >= job->range || distance == 0)
        return EKL_OK;
    EKL_RESERVE(points->members, points->count + 1, "the walls near a particle");
    points->members[points->count++] =
        (ekl_wall_point){ekl_label_of(job->body),
                         ekl_owner_of(job->fluid->grid, job->body->sphere.centre),
                         surface,
                         ekl_scale(1 / distance, offset),
                         gap,
                         1};
    return EKL_OK;
}

static ekl_status look_at_face(const search *job, int face) {
    const ekl_fluid_face_kind kind = job->fluid->faces[face].kind;
    if (kind != EKL_FLUID_NO_SLIP && kind != EKL_FLUID_FREE_SLIP)
        return EKL_OK;
    const int axis = face / 2;
    const int64_t side = job->fluid->grid->shape[axis];
    int64_t foot[3] = {0};
    ekl_vec3 offset = {0};
    foot[axis] = (face % 2 ? side - 1 : 0) - job->home[axis];
    offset.at[axis] = (double)(foot[axis] + face % 2) - job->centre.at[axis];
    const int32_t *occupant = occupant_at(job, foot);
    return occupant && *occupant >= 0 ? add_point(job, face, offset) : EKL_OK;
}

static ekl_status look_along_row(const search *job, int64_t i, int64_t j) {
    const int64_t x = index_along(job, 0, i), y = index_along(job, 1, j);
    const double dx = offset_along(job, 0, i), dy = offset_along(job, 1, j);
    const double reach = job->body->sphere.radius + job->range,
                 left = reach * reach - dx * dx - dy * dy;
    if (x < 0 || y < 0 || left < 0)
        return EKL_OK;
    const int32_t *row = job->fluid->occupant + job->fluid->grid->origin + x + y;
    const int64_t steps = (int64_t)sqrt(left) + 1;
    for (int64_t k = -steps; k <= steps; k++) {
        const int64_t z = index_along(job, 2, k);
        if (z >= 0 && row[z] < 0 && is_foremost(job->fluid->grid, row + z, (int64_t[]){i, j, k}))
            EKL_TRY(add_point(job, ekl_surface_occupant(row[z]),
                              ekl_vec(dx, dy, offset_along(job, 2, k))));
    }
    return EKL_OK;
}

/* It grows as the gap closes, and fades out at the range, so that no share jumps. */
static double claim_of(const ekl_wall_point *point, double range) {
    const double closeness = (range - point->gap) / (fabs(point->gap) + 0.01);
    return closeness * closeness;
}

/* Points compete as far as they lie in the same direction: not at all from a right angle on. */
void ekl_wall_points_share(ekl_wall_points points, double range) {
    const ekl_wall_point *const end = points.members + points.count;
    for (ekl_wall_point *point = points.members; point != end; point++) {
        double claims = 0;
        for (const ekl_wall_point *other = points.members; other != end; other++) {
            const double alignment = ekl_dot(point->normal, other->normal);
            claims += alignment > 0 ? alignment * alignment * claim_of(other, range) : 0;
        }
        point->share = claim_of(point, range) / claims;
    }
}

static int owner_of(const void *point, const void *context) {
    (void)context;
    return ((const ekl_wall_point *)point)->owner;
}

static int compare_labels(const void *first, const void *second) {
    return ((const ekl_wall_point *)first)->label - ((const ekl_wall_point *)second)->label;
}

ekl_status ekl_wall_points_deliver(const ekl_grid *grid, ekl_wall_points *points) {
    ekl_records records = {points->members, points->count, sizeof(ekl_wall_point), false};
    const ekl_status status = ekl_route(grid, &records, owner_of, NULL);
    *points = (ekl_wall_points){records.items, records.count};
    if (records.have_changed)
        qsort(points->members, points->count, sizeof(ekl_wall_point), compare_labels);
    return status;
}

ekl_status ekl_wall_points_add(const ekl_fluid *fluid, bool has_walls, const ekl_body *body,
                               double range, ekl_wall_points *points) {
    const ekl_sphere sphere = body->sphere;
    search job = {.fluid = fluid, .body = body, .range = range, .points = points};
    EKL_EACH_AXIS (axis) {
        const double cell = floor(sphere.centre.at[axis]);
        job.centre.at[axis] = sphere.centre.at[axis] - cell;
        job.home[axis] = (int64_t)fmod(cell, (double)fluid->grid->shape[axis]);
    }
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        EKL_TRY(look_at_face(&job, face));
    const int64_t steps = (int64_t)(sphere.radius + range) + 1;
    for (int64_t i = -steps; i <= steps && has_walls; i++)
        for (int64_t j = -steps; j <= steps; j++)
            EKL_TRY(look_along_row(&job, i, j));
    return EKL_OK;
}
