/* Cell lists in levels. The radii of a level are within a factor of two, and its cells fit its
 * largest sphere. A sphere looks in its own level and the coarser ones, so a few large spheres do
 * not crowd the cells of many small ones. Cells are hashed, so empty space costs nothing. */
#include "particles/neighbours.h"

#include <string.h>

enum { LEVELS = 16 };

static const double MOST_CELLS = 1e9; /* along an axis */

typedef struct {
    int32_t level, at[3];
} cell_key;

typedef struct ekl_filed_sphere {
    ekl_sphere sphere; /* wrapped into the box */
    cell_key cell;
    size_t next; /* in its bucket: one more than the index, or zero at the end */
} filed_sphere;

typedef struct {
    double top_radius; /* zero if the level is empty */
    ekl_vec3 cells_per_length;
    int32_t period[3]; /* in cells; zero if there is none */
} size_level;

typedef struct {
    ekl_neighbours *found;
    ekl_domain domain;
    size_level levels[LEVELS];
    int bucket_bits;
} search;

static size_t *bucket_of(const search *job, cell_key cell) {
    uint64_t hash = (uint64_t)cell.level;
    EKL_EACH_AXIS (axis) /* by the golden ratio, whose high bits mix best */
        hash = ((hash ^ hash >> 32) + (uint32_t)cell.at[axis]) * 0x9e3779b97f4a7c15U;
    return &job->found->buckets[hash >> (64 - job->bucket_bits)];
}

static int32_t cell_along(const size_level *level, int axis, double position) {
    const double cell = floor(position * level->cells_per_length.at[axis]);
    return (int32_t)(cell > 2 * MOST_CELLS    ? 2 * MOST_CELLS
                     : cell > -2 * MOST_CELLS ? cell
                                              : -2 * MOST_CELLS);
}

static void sort_into_levels(search *job, const ekl_sphere *spheres, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, spheres[i].radius);
    for (size_t i = 0; i < count; i++) {
        const int halvings = ilogb(largest / spheres[i].radius);
        const int level = halvings < LEVELS ? halvings : LEVELS - 1;
        job->found->filed[i] = (filed_sphere){.sphere = spheres[i], .cell.level = level};
        job->levels[level].top_radius = fmax(job->levels[level].top_radius, spheres[i].radius);
    }
}

static void lay_out_cells(ekl_domain domain, size_level *level) {
    EKL_EACH_AXIS (axis) {
        double density = 0.5 / level->top_radius;
        if (domain.periodic[axis]) {
            const double side = domain.side.at[axis];
            level->period[axis] = (int32_t)fmin(fmax(side * density, 1), MOST_CELLS);
            density = level->period[axis] / side;
        }
        level->cells_per_length.at[axis] = density;
    }
}

static void file_sphere(const search *job, size_t index) {
    filed_sphere *filed = &job->found->filed[index];
    const size_level *level = &job->levels[filed->cell.level];
    EKL_EACH_AXIS (axis) {
        double *position = &filed->sphere.centre.at[axis];
        const int32_t period = level->period[axis];
        if (period)
            *position -= job->domain.side.at[axis] * floor(*position / job->domain.side.at[axis]);
        const int32_t cell = cell_along(level, axis, *position);
        /* Round-off can leave it just outside the box. */
        filed->cell.at[axis] = !period ? cell : cell < 0 ? 0 : cell < period ? cell : period - 1;
    }
    size_t *bucket = bucket_of(job, filed->cell);
    filed->next = *bucket;
    *bucket = index + 1;
}

/* Of two opposite shifts, just one is. */
static bool is_forward(ekl_vec3 shift) {
    return shift.x != 0 ? shift.x > 0 : shift.y != 0 ? shift.y > 0 : shift.z > 0;
}

static ekl_status report(ekl_neighbours *found, ekl_pair pair) {
    if (found->visit) {
        found->visit(found->context, pair);
        return EKL_OK;
    }
    EKL_RESERVE(found->pairs, found->count + 1, "the pairs of close particles");
    found->pairs[found->count++] = pair;
    return EKL_OK;
}

/* `cell` may lie in a periodic image of the box. */
static ekl_status look_in_cell(const search *job, size_t first, cell_key cell) {
    ekl_neighbours *found = job->found;
    ekl_vec3 shift = {0};
    EKL_EACH_AXIS (axis) {
        const int32_t period = job->levels[cell.level].period[axis];
        for (; period && cell.at[axis] < 0; cell.at[axis] += period)
            shift.at[axis] -= job->domain.side.at[axis];
        for (; period && cell.at[axis] >= period; cell.at[axis] -= period)
            shift.at[axis] += job->domain.side.at[axis];
    }
    const filed_sphere *a = &found->filed[first];
    for (size_t link = *bucket_of(job, cell); link; link = found->filed[link - 1].next) {
        const size_t second = link - 1;
        const filed_sphere *b = &found->filed[second];
        const bool is_ours =
            cell.level < a->cell.level || second > first || (second == first && is_forward(shift));
        if (!is_ours || memcmp(&b->cell, &cell, sizeof cell) != 0)
            continue;
        const ekl_vec3 offset = ekl_add(ekl_sub(b->sphere.centre, a->sphere.centre), shift);
        const double reach = a->sphere.radius + b->sphere.radius;
        if (ekl_dot(offset, offset) < reach * reach)
            EKL_TRY(report(found, (ekl_pair){first, second, offset}));
    }
    return EKL_OK;
}

static ekl_status look_in_level(const search *job, size_t first, int32_t number) {
    const size_level *level = &job->levels[number];
    const ekl_sphere sphere = job->found->filed[first].sphere;
    const double reach = sphere.radius + level->top_radius;
    int32_t low[3], high[3];
    EKL_EACH_AXIS (axis) {
        low[axis] = cell_along(level, axis, sphere.centre.at[axis] - reach);
        high[axis] = cell_along(level, axis, sphere.centre.at[axis] + reach);
    }
    for (int32_t x = low[0]; x <= high[0]; x++)
        for (int32_t y = low[1]; y <= high[1]; y++)
            for (int32_t z = low[2]; z <= high[2]; z++)
                EKL_TRY(look_in_cell(job, first, (cell_key){number, {x, y, z}}));
    return EKL_OK;
}

ekl_status ekl_neighbours_find(ekl_neighbours *neighbours, ekl_domain domain,
                               const ekl_sphere *spheres, size_t count) {
    neighbours->count = 0;
    if (count == 0)
        return EKL_OK;
    search job = {.found = neighbours, .domain = domain, .bucket_bits = ilogb((double)count) + 2};
    const size_t buckets = (size_t)1 << job.bucket_bits;
    EKL_RESERVE(neighbours->filed, count, "the cell lists");
    EKL_RESERVE(neighbours->buckets, buckets, "the cell lists");
    memset(neighbours->buckets, 0, buckets * sizeof *neighbours->buckets);

    sort_into_levels(&job, spheres, count);
    for (int level = 0; level < LEVELS; level++)
        if (job.levels[level].top_radius > 0)
            lay_out_cells(domain, &job.levels[level]);
    for (size_t i = 0; i < count; i++)
        file_sphere(&job, i);
    for (size_t i = 0; i < count; i++)
        for (int32_t level = 0; level <= neighbours->filed[i].cell.level; level++)
            if (job.levels[level].top_radius > 0)
                EKL_TRY(look_in_level(&job, i, level));
    return EKL_OK;
}

ekl_status ekl_neighbours_visit(ekl_domain domain, const ekl_sphere *spheres, size_t count,
                                ekl_pair_visitor *visit, void *context) {
    ekl_neighbours neighbours = {.visit = visit, .context = context};
    const ekl_status status = ekl_neighbours_find(&neighbours, domain, spheres, count);
    ekl_free(neighbours.filed);
    ekl_free(neighbours.buckets);
    return status;
}
