#include "electrokinetics/advect.h"

#include "core/simd.h"
#include "grid/halo.h"

/* For the cells of a row: the change if nothing crossed a z face, and what crosses the upper and
 * the lower one, counted upward. The update is made of differences, so that its round-off scales
 * with the speed and amounts do not drift. */
typedef struct {
    EKL_ALIGNED ekl_simd change[2], up[2], down[2];
} transport;

typedef struct {
    const double *u[3], *amount[2];
    int64_t upwind[2][3]; /* along x and y, to the donors for offsets of -1, 0 and 1 */
} batch;

/* The share of a cell that ends up `offset` cells further along an axis; negative if that is -1. */
EKL_INLINE ekl_simd share(ekl_simd u, int offset) {
    return offset == 0  ? 1 - ekl_abs(u)
           : offset > 0 ? ekl_max(u, ekl_splat(0))
                        : ekl_min(u, ekl_splat(0));
}

/* Has the sign bit where a velocity could lead to that offset. */
EKL_INLINE ekl_mask heads(ekl_simd u, int offset) {
    return offset < 0 ? (ekl_mask)u : offset > 0 ? ~(ekl_mask)u : ~(ekl_mask){0};
}

EKL_INLINE void add_donor(const batch *b, int solutes, int64_t i, int dx, int dy, transport *t) {
    int64_t donor = i + (dx ? b->upwind[0][1 + dx] : 0) + (dy ? b->upwind[1][1 + dy] : 0);
    ekl_settle_index(&donor);
    const ekl_simd ux = ekl_load(b->u[0] + donor), uy = ekl_load(b->u[1] + donor);
    if ((dx || dy) && !ekl_any(heads(ux, dx) & heads(uy, dy)))
        return; /* five of the eight neighbours lie downwind */
    const double sign = (dx < 0) == (dy < 0) ? 1 : -1;
    const ekl_simd arrives = sign * (share(ux, dx) * share(uy, dy));
    const ekl_simd gained = dx || dy ? arrives : ekl_abs(ux * uy) - ekl_abs(ux) - ekl_abs(uy);
    const ekl_simd crosses = arrives * ekl_load(b->u[2] + donor);
    for (int s = 0; s < solutes; s++) {
        ekl_simd amount = ekl_load(b->amount[s] + donor);
        ekl_settle(&amount);
        t->change[s] += gained * amount;
        t->up[s] += share(crosses, 1) * amount;
        t->down[s] += share(crosses, -1) * amount;
    }
}

EKL_INLINE transport gather(const batch *b, int solutes, int64_t i) {
    const ekl_simd zero = ekl_splat(-0.0);
    transport t = {{zero, zero}, {zero, zero}, {zero, zero}};
    EKL_UNROLL
    for (int donor = 4; donor < 13; donor++) /* the cell itself comes first */
        add_donor(b, solutes, i, donor / 3 % 3 - 1, donor % 3 - 1, &t);
    return t;
}

/* The change, but for what comes down from above. */
EKL_INLINE ekl_simd change_from_below(const transport *here, ekl_simd up_below, int s) {
    return here->change[s] - here->up[s] + here->down[s] +
           EKL_STRADDLE(up_below, here->up[s], EKL_LANES - 1);
}

/* What the cells `ahead` will be the first to need. */
EKL_INLINE void prefetch(const batch *b, int solutes, double *const result[2], int64_t ahead) {
    const int64_t donor = ahead + b->upwind[0][0];
    EKL_EACH_AXIS (axis)
        __builtin_prefetch(b->u[axis] + donor);
    for (int s = 0; s < solutes; s++) {
        __builtin_prefetch(b->amount[s] + donor);
        __builtin_prefetch(result[s] + ahead, 1);
    }
}

/* To the next cell up or down an axis. A block that wraps itself needs no halo. */
EKL_INLINE int64_t step_from(const ekl_grid *grid, int axis, int64_t at, int direction) {
    const bool wraps = !ekl_block_spans(grid, axis, at + direction) && ekl_wraps_itself(grid, axis);
    return direction * (wraps ? 1 - grid->size[axis] : 1) * grid->stride[axis];
}

EKL_INLINE void advect_row(const ekl_solutes *all, const ekl_solute *first, int solutes,
                           ekl_row row) {
    const ekl_grid *grid = all->grid;
    const batch b = {{all->flow[0], all->flow[1], all->flow[2]},
                     {first[0].amount, first[solutes - 1].amount},
                     {{step_from(grid, 0, row.x, 1), 0, step_from(grid, 0, row.x, -1)},
                      {step_from(grid, 1, row.y, 1), 0, step_from(grid, 1, row.y, -1)}}};
    double *const result[2] = {first[0].concentration, first[solutes - 1].concentration};
    const int64_t end = row.first + row.count;
    const bool wraps = ekl_wraps_itself(grid, 2);
    const transport below = gather(&b, solutes, (wraps ? end : row.first) - EKL_LANES);
    const transport lowest = gather(&b, solutes, row.first);
    ekl_simd change[2], up[2], down[2];
    for (int s = 0; s < solutes; s++) {
        change[s] = change_from_below(&lowest, below.up[s], s);
        up[s] = lowest.up[s], down[s] = lowest.down[s];
    }
    int64_t i = row.first;
    for (; i + EKL_LANES < end; i += EKL_LANES) {
        if (i % 8 == 0) /* once for each cache line */
            prefetch(&b, solutes, result, i + 3 * grid->stride[1]);
        const transport above = gather(&b, solutes, i + EKL_LANES);
        for (int s = 0; s < solutes; s++) {
            ekl_store(result[s] + i, ekl_load(b.amount[s] + i) +
                                         (change[s] - EKL_STRADDLE(down[s], above.down[s], 1)));
            change[s] = change_from_below(&above, up[s], s);
            up[s] = above.up[s], down[s] = above.down[s];
        }
    }
    const transport beyond = wraps ? lowest : gather(&b, solutes, end);
    for (int s = 0; s < solutes; s++) {
        const ekl_simd down_above =
            ekl_select(ekl_lanes_below(end - i - 1), EKL_STRADDLE(down[s], down[s], 1),
                       ekl_splat(beyond.down[s][0]));
        ekl_store(result[s] + i,
                  ekl_first_lanes(ekl_load(b.amount[s] + i) + (change[s] - down_above), end - i));
    }
}

void EKL_KERNEL(ekl_advect_row)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_solutes *all = context;
    (void)tally;
    for (size_t s = 0; s + 1 < all->count; s += 2)
        advect_row(all, &all->members[s], 2, row);
    if (all->count % 2)
        advect_row(all, &all->members[all->count - 1], 1, row);
}
