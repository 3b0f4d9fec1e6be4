/* The links of open fluid, each worked out once.
 *
 * The cells of a tile take their turns in the order of memory. Each finds the fluxes of the nine
 * links that lead forward from it, and leaves them in slots for the next cell along each line. */
#ifndef EKL_ELECTROKINETICS_FLUX_LINES_H
#define EKL_ELECTROKINETICS_FLUX_LINES_H

#include "electrokinetics/flux.h"
#include "electrokinetics/flux_batch.h"

/* Those below `end`, which is EKL_FIRST_DIAGONAL or EKL_Q. */
#define EACH_FORWARD_LINK(q, end)                                                                  \
    EKL_UNROLL                                                                                     \
    for (int q = 2; (q) < EKL_Q; (q) += 2)                                                         \
        if ((q) < (end))

enum {
    ALONG_Z = 6,      /* the link whose lines are the rows */
    TILE_LENGTH = 64, /* along z */
    SLOT_MARGIN = EKL_FLUX_TILE_X + EKL_LANES,
    SLOT_ROW = TILE_LENGTH + SLOT_MARGIN + EKL_LANES /* for each solute */
};

_Static_assert(EKL_FLUX_TILE_Y <= EKL_FLUX_TILE_X, "the margin has room for the shifts along y");

/* The slots of a tile: a row of them for each row of its plane and each of the five links that
 * lead to the next plane, and one row for each of the other four. */
typedef struct {
    EKL_ALIGNED double rows[5 * EKL_FLUX_TILE_Y + 4][2 * SLOT_ROW];
} slot_store;

/* Points at the slots of row (x, y) of a tile. They shift with the lines, so that a cell finds the
 * flux that arrives in the place where it leaves its own. */
EKL_INLINE void locate_slots(slot_store *store, int64_t x, int64_t y, double *slots[EKL_Q]) {
    int first = 0;
    EACH_FORWARD_LINK (q, EKL_Q) {
        const int *c = ekl_c[q];
        const uint64_t line = c[0] ? (uint64_t)(y - c[1] * x) % EKL_FLUX_TILE_Y : 0;
        const int64_t along = c[0] ? x : c[1] ? y : 0;
        slots[q] = store->rows[first + line] + (c[2] > 0 ? SLOT_MARGIN : 0) - c[2] * along;
        first += c[0] ? EKL_FLUX_TILE_Y : 1;
    }
}

/* Each lane's g depends on its own h alone, whatever rubbish lies beyond the end of a row. */
EKL_INLINE ekl_simd open_coth(const batch *b, ekl_simd h2) {
    if (b->all->central)
        return ekl_splat(1);
    const ekl_mask is_steep = h2 > EKL_MILD_DROP;
    return ekl_any(is_steep) ? ekl_select(is_steep, ekl_steep_coth(h2), ekl_mild_coth(h2))
                             : ekl_mild_coth(h2);
}

/* With the fluxes that arrive in `count` cells from `i` on. */
static inline void fill_slots(const batch *b, int solutes, int64_t i, int64_t count, int q,
                              double *slots) {
    for (int64_t z = 0; z < count; z += EKL_LANES) {
        const int64_t to = i + z, from = to - b->step[q];
        const ekl_simd h = half_drop(b, from, to, q), g = open_coth(b, h * h);
        for (int s = 0; s < solutes; s++)
            ekl_store(slots + s * SLOT_ROW + z, flux_of(b, s, from, to, g + h, g - h));
    }
}

/* A row of a tile. Its x and y count from the tile's corner. */
typedef struct {
    int64_t x, y, first, count;
    bool is_last; /* along y */
    double *slots[EKL_Q];
} tile_row;

/* Serves the lines that enter the tile in this row. */
EKL_INLINE void start_lines(const batch *b, int solutes, int end, const tile_row *row) {
    EACH_FORWARD_LINK (q, end) {
        const int *c = ekl_c[q];
        const int64_t edge = c[2] > 0 ? 1 - EKL_LANES : row->count - 1;
        if (row->x < c[0] || row->y < c[1] || (row->is_last && c[1] < 0))
            fill_slots(b, solutes, row->first, row->count, q, row->slots[q]);
        else if (c[2])
            fill_slots(b, solutes, row->first + edge, 1, q,
                       row->slots[q] + (q == ALONG_Z ? 0 : edge));
    }
}

EKL_INLINE int64_t cell_ahead(const batch *b, int64_t i, int q) {
    return i + ekl_c[q][0] * b->step[2] + ekl_c[q][1] * b->step[4] + ekl_c[q][2];
}

/* Of the forward links. A processor overlaps only a few long chains of dependent operations, so all
 * links go through one short stage before any starts the next. */
typedef struct {
    EKL_ALIGNED ekl_simd h[EKL_Q], g[EKL_Q];
} link_laws;

/* Returns the largest h^2. */
EKL_INLINE ekl_simd find_laws(const batch *b, int end, int64_t i, bool as_mild, link_laws *laws) {
    EACH_FORWARD_LINK (q, end) {
        laws->h[q] = half_drop(b, i, cell_ahead(b, i, q), q);
        ekl_settle(&laws->h[q]);
    }
    ekl_simd steepest = {0};
    EACH_FORWARD_LINK (q, end) {
        const ekl_simd h2 = laws->h[q] * laws->h[q];
        laws->g[q] = as_mild ? ekl_mild_coth(h2) : open_coth(b, h2);
        steepest = ekl_max(steepest, h2);
        ekl_settle(&laws->g[q]);
        ekl_settle(&steepest);
    }
    return steepest;
}

/* Link q and its opposite. Along z, the one slot holds the fluxes of the vector before. */
EKL_INLINE void add_line(const batch *b, int solutes, const tile_row *row, int64_t z, int q,
                         const link_laws *laws, link_sums *sums) {
    const int64_t i = row->first + z;
    const ekl_simd down = laws->g[q] + laws->h[q], up = laws->g[q] - laws->h[q];
    double *slots = row->slots[q] + (q == ALONG_Z ? 0 : z);
    ekl_simd both = ekl_splat(-0.0);
    for (int s = 0; s < solutes; s++) {
        const ekl_simd leaving = flux_of(b, s, i, cell_ahead(b, i, q), down, up);
        const ekl_simd before = ekl_load(slots + s * SLOT_ROW);
        const ekl_simd arriving =
            q == ALONG_Z ? EKL_STRADDLE(before, leaving, EKL_LANES - 1) : before;
        ekl_store(slots + s * SLOT_ROW, leaving);
        both += leaving + arriving;
        sums->outflow[s] += leaving - arriving;
        ekl_settle(&sums->outflow[s]);
    }
    ekl_add_along(q, both, sums->friction);
}

EKL_INLINE void scale_sums(link_sums *sums, double factor) {
    sums->outflow[0] *= factor;
    sums->outflow[1] *= factor;
    EKL_EACH_AXIS (axis)
        sums->friction[axis] *= factor;
}

EKL_INLINE link_sums sum_open_links(const batch *b, int solutes, int end, const tile_row *row,
                                    int64_t z, const link_laws *laws) {
    const ekl_simd zero = ekl_splat(-0.0);
    link_sums sums = {{zero, zero}, {zero, zero, zero}};
    EACH_FORWARD_LINK (q, end) {
        if (q == EKL_FIRST_DIAGONAL + 1)
            scale_sums(&sums, ekl_link_weight(1) / ekl_link_weight(q));
        add_line(b, solutes, row, z, q, laws, &sums);
    }
    if (end == EKL_Q)
        scale_sums(&sums, ekl_link_weight(EKL_FIRST_DIAGONAL));
    return sums;
}

#endif
