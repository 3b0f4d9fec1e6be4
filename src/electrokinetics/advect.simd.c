#include "electrokinetics/advect.h"

#include "core/simd.h"

/* For the cells of a row: the change if nothing crossed a z face, and what does cross. The update
 * is made of differences, so that its round-off scales with the speed and amounts do not drift. */
typedef struct {
    ekl_simd change[2], up[2], down[2];
} transport;

typedef struct {
    const double *u[3], *amount[2];
    int64_t stride[2];
} batch;

/* The share of a cell that ends up `offset` cells further along an axis. */
EKL_INLINE ekl_simd share(ekl_simd u, int offset) {
    return offset == 0 ? 1 - ekl_abs(u) : ekl_max(offset > 0 ? u : -u, ekl_splat(0));
}

EKL_INLINE void add_donor(const batch *b, int solutes, int64_t i, int dx, int dy, transport *t) {
    const int64_t donor = i - dx * b->stride[0] - dy * b->stride[1];
    const ekl_simd ux = ekl_load(b->u[0] + donor), uy = ekl_load(b->u[1] + donor);
    const ekl_simd arrives = share(ux, dx) * share(uy, dy);
    if ((dx || dy) && !ekl_any(arrives > 0)) /* five of the eight neighbours lie downwind */
        return;
    const ekl_simd gained = dx || dy ? arrives : ekl_abs(ux * uy) - ekl_abs(ux) - ekl_abs(uy);
    const ekl_simd uz = ekl_load(b->u[2] + donor);
    for (int s = 0; s < solutes; s++) {
        const ekl_simd amount = ekl_load(b->amount[s] + donor);
        t->change[s] += gained * amount;
        t->up[s] += arrives * share(uz, 1) * amount;
        t->down[s] += arrives * share(uz, -1) * amount;
    }
}

EKL_INLINE transport gather(const batch *b, int solutes, int64_t i) {
    transport t = {0};
    EKL_UNROLL
    for (int donor = 0; donor < 9; donor++)
        add_donor(b, solutes, i, donor / 3 - 1, donor % 3 - 1, &t);
    return t;
}

EKL_INLINE void advect_row(const ekl_solutes *all, const ekl_solute *first, int solutes,
                           ekl_row row) {
    const batch b = {{all->flow[0], all->flow[1], all->flow[2]},
                     {first[0].amount, first[solutes - 1].amount},
                     {all->grid->stride[0], all->grid->stride[1]}};
    transport below = gather(&b, solutes, row.first - EKL_LANES);
    transport here = gather(&b, solutes, row.first);
    for (int64_t i = row.first, left = row.count; left > 0; i += EKL_LANES, left -= EKL_LANES) {
        const transport above = gather(&b, solutes, i + EKL_LANES);
        for (int s = 0; s < solutes; s++) {
            const ekl_simd change = here.change[s] - here.up[s] - here.down[s] +
                                    EKL_STRADDLE(below.up[s], here.up[s], EKL_LANES - 1) +
                                    EKL_STRADDLE(here.down[s], above.down[s], 1);
            ekl_store(first[s].concentration + i,
                      ekl_first_lanes(ekl_load(b.amount[s] + i) + change, left));
        }
        below = here;
        here = above;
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
