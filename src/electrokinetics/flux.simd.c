#include "electrokinetics/flux.h"

#include "electrokinetics/flux_lines.h"

#include <string.h>

/* The lanes of what flux.h tallies. */
typedef struct {
    EKL_ALIGNED ekl_simd force[3], lowest, steepest;
} totals;

/* `left` cells remain in the row. */
EKL_INLINE void store_results(const batch *b, int solutes, int64_t i, int64_t left, ekl_simd room,
                              const link_sums *sums, totals *total) {
    for (int s = 0; s < solutes; s++) {
        const ekl_simd amount = ekl_first_lanes(
            ekl_load(b->c[s] + i) * room - b->diffusivity[s] * sums->outflow[s], left);
        ekl_store(b->amount[s] + i, amount);
        total->lowest = ekl_min(total->lowest, amount);
    }
    EKL_UNROLL
    EKL_EACH_AXIS (axis) {
        double *force = b->force[axis] + i;
        const ekl_simd own = ekl_first_lanes(b->force_per_friction * sums->friction[axis], left);
        ekl_store(force, b->adds_force ? own + ekl_load(force) : own);
        total->force[axis] += own;
    }
}

EKL_INLINE bool near_solid(const uint8_t *nearby) {
    uint64_t flags = 0;
    memcpy(&flags, nearby, EKL_LANES);
    return flags != 0;
}

/* A tile's part of a plane is too short for the hardware to see what comes next. */
EKL_INLINE void prefetch_next_plane(const batch *b, int solutes, int64_t i) {
    const int64_t next = i + b->step[2];
    __builtin_prefetch(b->nearby + next);
    __builtin_prefetch(b->potential + next + b->step[2]);
    for (int s = 0; s < solutes; s++) {
        __builtin_prefetch(b->c[s] + next + b->step[2]);
        __builtin_prefetch(b->amount[s] + next, 1);
    }
    EKL_EACH_AXIS (axis)
        __builtin_prefetch(b->force[axis] + next, 1);
}

/* Cells near a solid fill their slots for the open cells beyond, and then sum their own links by
 * the general law. So it does no harm that closed cells leave stale slots. */
EKL_INLINE void serve_unusual(const batch *b, int solutes, const tile_row *row, int64_t z,
                              totals *total) {
    const int64_t i = row->first + z, left = row->count - z;
    const int end = b->all->face_links_only ? EKL_FIRST_DIAGONAL : EKL_Q;
    const bool is_open = !near_solid(b->nearby + i);
    const ekl_simd room = is_open ? ekl_splat(1) : ekl_load(b->all->fluid_fraction + i);
    link_sums sums = {0};
    if (ekl_any(room > 0)) {
        link_laws laws = {0};
        ekl_simd steepest = find_laws(b, end, i, false, &laws);
        sums = sum_open_links(b, solutes, end, row, z, &laws);
        if (!is_open) {
            steepest = ekl_splat(0);
            sums = sum_any_links(b, solutes, i, &steepest);
        }
        total->steepest = ekl_max(total->steepest, ekl_first_lanes(steepest, left));
    }
    store_results(b, solutes, i, left, room, &sums, total);
}

/* Out of line, to leave the registers to the usual cells. */
static __attribute__((noinline)) void serve_rest(const batch *b, int solutes, const tile_row *row,
                                                 int64_t z, totals *total) {
    if (solutes == 2)
        serve_unusual(b, 2, row, z, total);
    else
        serve_unusual(b, 1, row, z, total);
}

/* A whole vector of open fluid with mild links. Returns false, having done nothing, for any other.
 */
EKL_INLINE bool serve_usual(const batch *b, int solutes, int end, const tile_row *row, int64_t z,
                            totals *total) {
    const int64_t i = row->first + z;
    if (z + EKL_LANES > row->count || near_solid(b->nearby + i))
        return false;
    link_laws laws;
    if (ekl_any(find_laws(b, end, i, true, &laws) > b->mild_limit))
        return false;
    const link_sums sums = sum_open_links(b, solutes, end, row, z, &laws);
    store_results(b, solutes, i, EKL_LANES, ekl_splat(1), &sums, total);
    return true;
}

EKL_INLINE void serve_row(const batch *b, int solutes, int end, const tile_row *row,
                          totals *total) {
    for (int64_t z = 0; z < row->count; z += EKL_LANES) {
        ekl_settle_index(&z);
        if (z % 8 == 0) /* once for each cache line */
            prefetch_next_plane(b, solutes, row->first + z);
        if (__builtin_expect(!serve_usual(b, solutes, end, row, z, total), false))
            serve_rest(b, solutes, row, z, total);
    }
}

EKL_INLINE int64_t at_most(int64_t count, int64_t most) {
    return count < most ? count : most;
}

EKL_INLINE void serve_tile(const ekl_solutes *all, const ekl_solute *first, int solutes,
                           ekl_row corner, slot_store *store, totals *total) {
    const batch b = batch_of(all, first, solutes);
    const int64_t planes = at_most(all->grid->size[0] - corner.x, EKL_FLUX_TILE_X);
    const int64_t rows = at_most(all->grid->size[1] - corner.y, EKL_FLUX_TILE_Y);
    tile_row row = {.count = corner.count};
    for (row.x = 0; row.x < planes; row.x++)
        for (row.y = 0; row.y < rows; row.y++) {
            row.first = corner.first + row.x * b.step[2] + row.y * b.step[4];
            row.is_last = row.y == rows - 1;
            locate_slots(store, row.x, row.y, row.slots);
            start_lines(&b, solutes, all->face_links_only ? EKL_FIRST_DIAGONAL : EKL_Q, &row);
            if (all->face_links_only)
                serve_row(&b, solutes, EKL_FIRST_DIAGONAL, &row, total);
            else
                serve_row(&b, solutes, EKL_Q, &row, total);
        }
}

void EKL_KERNEL(ekl_flux_tile)(const void *context, ekl_row corner, ekl_tally *tally) {
    const ekl_solutes *all = context;
    slot_store store;
    totals total = {0};
    for (int64_t left = corner.count; left > 0; left -= TILE_LENGTH, corner.first += TILE_LENGTH) {
        corner.count = at_most(left, TILE_LENGTH);
        for (size_t s = 0; s < all->count; s++) {
            const ekl_solute *first = &all->members[s];
            if (s + 1 < all->count && first[1].valence == -first[0].valence) {
                serve_tile(all, first, 2, corner, &store, &total);
                s++;
            } else {
                serve_tile(all, first, 1, corner, &store, &total);
            }
        }
    }
    EKL_EACH_AXIS (axis)
        tally->sum[axis] += ekl_sum_lanes(total.force[axis]);
    tally->max[0] = ekl_max_lanes(-total.lowest, tally->max[0]);
    tally->max[1] = ekl_max_lanes(total.steepest, tally->max[1]);
}
