#include "particles/cells.h"

#include "core/limits.h"

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

/* Along an axis, so that the cells of all levels can be numbered in 64 bits. */
static const double MOST_CELLS = 0x1p19;

static int level_of(const ekl_cells *cells, double radius) {
    int level = 0;
    double bound = cells->largest / 2;
    while (level < EKL_CELL_LEVELS - 1 && radius <= bound)
        level++, bound /= 2;
    return level;
}

/* The first or last cell, for whatever lies beyond it. */
static int64_t cell_along(const ekl_cell_level *level, int axis, double position) {
    const double cell = position * level->cells_per_length - (double)level->low[axis];
    return cell >= (double)level->size[axis] ? level->size[axis] - 1 : cell > 0 ? (int64_t)cell : 0;
}

static uint64_t number_of(const ekl_cell_level *level, int64_t x, int64_t y, int64_t z) {
    return level->first_cell + (uint64_t)((x * level->size[1] + y) * level->size[2] + z);
}

uint64_t ekl_cell_of(const ekl_cells *cells, ekl_sphere sphere) {
    const ekl_cell_level *level = &cells->levels[level_of(cells, sphere.radius)];
    return number_of(level, cell_along(level, 0, sphere.centre.x),
                     cell_along(level, 1, sphere.centre.y), cell_along(level, 2, sphere.centre.z));
}

/* Cells count from the origin, so that more spheres leave the others in the same order. Returns
 * their number. */
static uint64_t lay_out(ekl_cells *cells, const ekl_sphere *spheres, size_t count) {
    const ekl_bounds bounds = ekl_bounds_of(spheres, count);
    cells->largest = bounds.top_radius;
    for (int i = 0; i < EKL_CELL_LEVELS; i++)
        cells->levels[i] = (ekl_cell_level){0};
    for (size_t i = 0; i < count; i++) {
        double *top = &cells->levels[level_of(cells, spheres[i].radius)].top_radius;
        *top = spheres[i].radius > *top ? spheres[i].radius : *top;
    }
    const double farthest = fmax(ekl_norm(bounds.low), ekl_norm(bounds.high));
    /* The largest sphere has to look through the cells of the smallest. */
    const double finest =
        fmax(2 * farthest / MOST_CELLS, ldexp(cells->largest, 1 - EKL_CELL_LEVELS));
    uint64_t total = 0;
    for (ekl_cell_level *level = cells->levels; level < cells->levels + EKL_CELL_LEVELS; level++) {
        if (level->top_radius == 0)
            continue;
        const double density = 1 / fmax(2 * level->top_radius, finest);
        level->cells_per_length = density;
        level->first_cell = total;
        EKL_EACH_AXIS (axis) {
            level->low[axis] = (int64_t)floor(bounds.low.at[axis] * density);
            level->size[axis] =
                (int64_t)floor(bounds.high.at[axis] * density) - level->low[axis] + 1;
        }
        total = number_of(level, level->size[0], 0, 0);
    }
    return total;
}

/* One pass of a stable radix sort. */
static void sort_by_digit(ekl_cells *cells, int shift) {
    uint32_t starts[DIGITS + 1] = {0};
    ekl_filed *from = cells->filed, *to = cells->spare;
    for (size_t i = 0; i < cells->count; i++)
        starts[(from[i].cell >> shift) % DIGITS + 1]++;
    for (int digit = 0; digit < DIGITS; digit++)
        starts[digit + 1] += starts[digit];
    for (size_t i = 0; i < cells->count; i++)
        to[starts[(from[i].cell >> shift) % DIGITS]++] = from[i];
    cells->filed = to;
    cells->spare = from;
}

ekl_status ekl_cells_file(ekl_cells *cells, const ekl_sphere *spheres, size_t count) {
    EKL_TRY(ekl_check_rank_limit("particles and images", (double)count, EKL_MAX_RANK_PARTICLES));
    cells->count = 0;
    EKL_RESERVE(cells->filed, count, "the cell lists");
    EKL_RESERVE(cells->spare, count, "the cell lists");
    cells->count = count;
    const uint64_t total = lay_out(cells, spheres, count);
    for (size_t i = 0; i < count; i++)
        cells->filed[i] = (ekl_filed){ekl_cell_of(cells, spheres[i]), (uint32_t)i};
    for (int shift = 0; count > 1 && shift < 64 && (total - 1) >> shift; shift += DIGIT_BITS)
        sort_by_digit(cells, shift);
    return EKL_OK;
}

/* The first sphere in this cell or a later one. It gallops from the hint, and then bisects. */
static uint32_t seek(const ekl_cells *cells, uint64_t cell, size_t *hint) {
    const ekl_filed *filed = cells->filed;
    size_t low = *hint < cells->count ? *hint : cells->count, high = low;
    for (size_t stride = 16; low > 0 && filed[low - 1].cell >= cell; stride *= 4)
        high = low, low -= stride < low ? stride : low;
    for (size_t stride = 16; high < cells->count && filed[high].cell < cell; stride *= 4)
        low = high, high += stride < cells->count - high ? stride : cells->count - high;
    for (size_t left = high - low; left > 0; left /= 2)
        low += filed[low + left / 2].cell < cell ? left - left / 2 : 0;
    *hint = low;
    return (uint32_t)low;
}

/* Along z, the cells of a column follow each other. */
static ekl_status look_in_level(const ekl_cells *cells, const ekl_cell_level *level,
                                const int64_t low[3], const int64_t high[3], ekl_runs *runs) {
    const size_t columns = (size_t)((high[0] - low[0] + 1) * (high[1] - low[1] + 1));
    EKL_RESERVE(runs->members, runs->count + columns, "the cells round a particle");
    for (int64_t x = low[0]; x <= high[0]; x++)
        for (int64_t y = low[1]; y <= high[1]; y++) {
            size_t *hints = runs->hints + 2 * (x % 4 * 4 + y % 4);
            const ekl_run run = {seek(cells, number_of(level, x, y, low[2]), hints),
                                 seek(cells, number_of(level, x, y, high[2] + 1), hints + 1)};
            runs->members[runs->count] = run;
            runs->count += run.end > run.begin;
            runs->spheres += run.end - run.begin;
        }
    return EKL_OK;
}

ekl_status ekl_cells_look_round(const ekl_cells *cells, ekl_bounds bounds, ekl_runs *runs) {
    runs->count = runs->spheres = 0;
    for (int i = 0; i < EKL_CELL_LEVELS; i++) {
        const ekl_cell_level *level = &cells->levels[i];
        if (level->top_radius == 0)
            continue;
        const double reach = bounds.top_radius + level->top_radius;
        int64_t first[3], last[3];
        EKL_EACH_AXIS (axis) {
            first[axis] = cell_along(level, axis, bounds.low.at[axis] - reach);
            last[axis] = cell_along(level, axis, bounds.high.at[axis] + reach);
        }
        EKL_TRY(look_in_level(cells, level, first, last, runs));
    }
    return EKL_OK;
}
