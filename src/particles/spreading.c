/* Stamps are sorted by tiles, which are so small that neighbours in that order find most of their
 * cells in the first cache. Each thread spreads to planes of its own, and takes the stamps in that
 * order, so a cell adds up the same terms in the same order with any number of threads. */
#include "core/limits.h"
#include "grid/sweep.h"
#include "particles/spreading_kernels.h"

#include <string.h>

enum { SPARE_WEIGHTS = 8, BATCH = 256 };

static const int64_t TILE[3] = {2, 4, 4};

double ekl_spreading_each_array(const ekl_spreading *spreading, ekl_visitor *visit) {
    return visit(spreading->stamps) + visit(spreading->weights) + visit(spreading->unsorted) +
           visit(spreading->tile_ends);
}

/* Only OpenMP asks for it. */
__attribute__((unused)) static int threads_for(const ekl_spreading *spreading,
                                               const ekl_grid *grid) {
    return ekl_threads_for(grid, (int64_t)spreading->count * spreading->width * spreading->width);
}

static size_t batch_end(const ekl_spreading *spreading, size_t begin) {
    return begin + BATCH < spreading->count ? begin + BATCH : spreading->count;
}

static int32_t first_cell(const ekl_grid *grid, int axis, double position, int width) {
    const double first = ekl_first_cell(position, width), side = (double)grid->shape[axis];
    if (first >= 0 && first < side)
        return (int32_t)first;
    if (!grid->periodic[axis])
        return (int32_t)fmax(-width, fmin(first, side));
    const double rest = fmod(first, side);
    return (int32_t)(rest < 0 ? rest + side : rest);
}

/* Windows start up to a width before the block, or wrap round to do so. */
static int64_t rank_along(const ekl_grid *grid, int axis, const ekl_stamp *stamp, int width) {
    int64_t start = stamp->first[axis] - grid->offset[axis];
    if (start >= grid->size[axis] && grid->periodic[axis])
        start -= grid->shape[axis];
    return start < -width || start >= grid->size[axis] ? 0 : start + width;
}

static int64_t tiles_along(const ekl_grid *grid, int axis, int width) {
    return (grid->size[axis] + width - 1) / TILE[axis] + 1;
}

static int64_t tile_of(const ekl_grid *grid, const ekl_stamp *stamp, int width) {
    int64_t tile = 0;
    EKL_EACH_AXIS (axis)
        tile = tile * tiles_along(grid, axis, width) +
               rank_along(grid, axis, stamp, width) / TILE[axis];
    return tile;
}

static int64_t tiles_in_layer(const ekl_grid *grid, int width) {
    return tiles_along(grid, 1, width) * tiles_along(grid, 2, width);
}

static void sort_stamps(ekl_spreading *spreading, const ekl_grid *grid, size_t tiles) {
    size_t *next = spreading->tile_ends, total = 0;
    memset(next, 0, tiles * sizeof *next);
    for (size_t i = 0; i < spreading->count; i++)
        next[tile_of(grid, &spreading->unsorted[i], spreading->width)]++;
    for (size_t tile = 0; tile < tiles; tile++) {
        total += next[tile];
        next[tile] = total - next[tile];
    }
    for (size_t i = 0; i < spreading->count; i++)
        spreading->stamps[next[tile_of(grid, &spreading->unsorted[i], spreading->width)]++] =
            spreading->unsorted[i];
}

ekl_status ekl_spreading_place(ekl_spreading *spreading, const ekl_grid *grid,
                               const ekl_window *window, const ekl_vec3 *positions, size_t count) {
    const int width = window->width;
    const size_t tiles = (size_t)(tiles_along(grid, 0, width) * tiles_in_layer(grid, width));
    EKL_TRY(ekl_check_rank_limit("points", (double)count, EKL_MAX_RANK_PARTICLES));
    EKL_RESERVE(spreading->stamps, count, "the particles' windows");
    EKL_RESERVE(spreading->unsorted, count, "the particles' windows");
    EKL_RESERVE(spreading->weights, 3 * count * width + SPARE_WEIGHTS, "the particles' windows");
    EKL_RESERVE(spreading->tile_ends, tiles, "the particles' windows");
    spreading->count = count;
    spreading->width = width;

    EKL_OMP(parallel for schedule(static) num_threads(threads_for(spreading, grid)))
    for (size_t i = 0; i < count; i++) {
        spreading->unsorted[i].point = (uint32_t)i;
        EKL_EACH_AXIS (axis)
            spreading->unsorted[i].first[axis] =
                first_cell(grid, axis, positions[i].at[axis], width);
    }
    sort_stamps(spreading, grid, tiles);
    ekl_weigher *weigh = EKL_PICK(grid->cpu, ekl_weigh_stamps);
    EKL_OMP(parallel for schedule(static) num_threads(threads_for(spreading, grid)))
    for (size_t begin = 0; begin < count; begin += BATCH)
        weigh(spreading, window, positions, begin, batch_end(spreading, begin));
    return EKL_OK;
}

/* The stamps in the layers of tiles before this one. */
static size_t stamps_before(const ekl_stamping *job, int64_t layer) {
    const int64_t tile = layer * tiles_in_layer(job->grid, job->spreading->width);
    return tile > 0 ? job->spreading->tile_ends[tile - 1] : 0;
}

/* That of the windows which start at a plane of the block. */
static int64_t layer_at(const ekl_stamping *job, int64_t plane) {
    return (plane + job->spreading->width) / TILE[0];
}

static void clear_planes(const ekl_stamping *job, int64_t low, int64_t high) {
    const ekl_grid *grid = job->grid;
    for (int64_t x = low; x < high && x < job->high; x++)
        for (int c = 0; c < job->components; c++)
            memset(job->fields[c] + ekl_grid_index(grid, x, 0, 0), 0,
                   (size_t)(grid->size[1] * grid->stride[1] - 1) * sizeof(double));
}

/* Planes are cleared just before the first stamp that reaches them, so that they are in the cache.
 */
static void spread_to_planes(const ekl_stamping *job, const double *values) {
    const ekl_grid *grid = job->grid;
    const int64_t width = job->spreading->width;
    ekl_spreader *spread = EKL_PICK(grid->cpu, ekl_spread_stamps);
    int64_t layer = layer_at(job, job->low - width + 1), cleared = job->low;
    for (; layer <= layer_at(job, job->high - 1); layer++) {
        const int64_t reached = (layer + 1) * TILE[0], wrapped = job->low + width;
        const int64_t needed = reached > wrapped ? reached : wrapped;

        clear_planes(job, cleared, needed);
        cleared = needed;
        spread(job, values, stamps_before(job, layer), stamps_before(job, layer + 1));
    }
    const int64_t wrapping = layer_at(job, job->low + grid->shape[0] - width + 1);
    const int64_t rest = wrapping > layer ? wrapping : layer;
    if (grid->periodic[0] && rest < tiles_along(grid, 0, job->spreading->width))
        spread(job, values, stamps_before(job, rest), job->spreading->count);
}

void ekl_spread(const ekl_spreading *spreading, const ekl_grid *grid, const double *values,
                int components, double *const *fields) {
    const int64_t planes = grid->size[0];
    const int parts = ekl_threads_for(grid, planes * grid->size[1] * grid->size[2]);
    EKL_OMP(parallel for schedule(static) num_threads(parts))
    for (int part = 0; part < parts; part++) {
        const ekl_stamping job = {spreading,
                                  grid,
                                  fields,
                                  components,
                                  planes * part / parts,
                                  planes * (part + 1) / parts};
        spread_to_planes(&job, values);
    }
}

void ekl_interpolate(const ekl_spreading *spreading, const ekl_grid *grid, double *const *fields,
                     int components, double *values) {
    const ekl_stamping job = {spreading, grid, fields, components, 0, grid->size[0]};
    ekl_interpolator *interpolate = EKL_PICK(grid->cpu, ekl_interpolate_stamps);
    EKL_OMP(parallel for schedule(dynamic, 16) num_threads(threads_for(spreading, grid)))
    for (size_t begin = 0; begin < spreading->count; begin += BATCH)
        interpolate(&job, values, begin, batch_end(spreading, begin));
}
