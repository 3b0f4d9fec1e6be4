/* What the flux kernel works on, and the sums over all the links of any cell. */
#ifndef EKL_ELECTROKINETICS_FLUX_BATCH_H
#define EKL_ELECTROKINETICS_FLUX_BATCH_H

#include "electrokinetics/link_simd.h"

/* One solute, or two of opposite valence. Functions take that number as a constant, `solutes`. */
typedef struct {
    EKL_ALIGNED ekl_simd half_valence;
    ekl_simd applied[EKL_Q]; /* the applied field's part of h */
    ekl_simd diffusivity[2], force_per_friction;
    ekl_simd mild_limit; /* of h^2 */
    const ekl_solutes *all;
    const double *potential, *c[2];
    const uint8_t *nearby;
    double *amount[2], *force[3];
    int64_t step[EKL_Q];
    bool adds_force; /* to that of an earlier batch */
} batch;

static inline batch batch_of(const ekl_solutes *all, const ekl_solute *first, int solutes) {
    batch b = {.all = all,
               .nearby = all->nearby,
               .potential = all->potential,
               .force = {all->flow[0], all->flow[1], all->flow[2]},
               .half_valence = ekl_splat(first->valence / 2),
               .force_per_friction = ekl_splat(all->force_per_gradient / 2),
               .mild_limit = ekl_splat(all->central ? -1 : EKL_MILD_DROP),
               .adds_force = first != all->members};
    for (int s = 0; s < solutes; s++) {
        b.c[s] = first[s].concentration;
        b.amount[s] = first[s].amount;
        b.diffusivity[s] = ekl_splat(first[s].diffusivity);
    }
    EKL_EACH_LINK (q) {
        b.step[q] = ekl_grid_step(all->grid, ekl_c[q]);
        b.applied[q] = b.half_valence * ekl_dot(ekl_link_vector(q), all->applied_field);
    }
    return b;
}

/* Sums over a cell's links of j / D, and of c j / D. */
typedef struct {
    ekl_simd outflow[2], friction[3];
} link_sums;

EKL_INLINE ekl_simd half_drop(const batch *b, int64_t from, int64_t to, int q) {
    return b->half_valence * (ekl_load(b->potential + from) - ekl_load(b->potential + to)) +
           b->applied[q];
}

/* `down` and `up` are W (g + h) and W (g - h) for the first solute. */
EKL_INLINE ekl_simd flux_of(const batch *b, int s, int64_t from, int64_t to, ekl_simd down,
                            ekl_simd up) {
    return (s ? up : down) * ekl_load(b->c[s] + from) - (s ? down : up) * ekl_load(b->c[s] + to);
}

EKL_INLINE link_sums sum_weighted_links(const batch *b, int solutes, int64_t i, int end,
                                        const ekl_simd *weight, ekl_simd *steepest) {
    link_sums sums = {0};
    EKL_UNROLL
    for (int q = 1; q < end; q++) {
        const int64_t to = i + b->step[q];
        /* The potential in a solid may be anything. */
        const ekl_simd h = ekl_select(weight[q] > 0, half_drop(b, i, to, q), ekl_splat(0));
        const ekl_simd g = b->all->central ? ekl_splat(1) : ekl_steep_coth(h * h);
        ekl_simd both = ekl_splat(-0.0);
        for (int s = 0; s < solutes; s++) {
            const ekl_simd flux = flux_of(b, s, i, to, weight[q] * (g + h), weight[q] * (g - h));
            both += flux;
            sums.outflow[s] += flux;
            ekl_settle(&sums.outflow[s]);
        }
        ekl_add_along(q, both, sums.friction);
        *steepest = ekl_max(*steepest, h * h);
        ekl_settle(steepest);
    }
    return sums;
}

/* Raises `steepest` to the largest h^2 of an open link. */
EKL_INLINE link_sums sum_any_links(const batch *b, int solutes, int64_t i, ekl_simd *steepest) {
    const double *fraction = b->all->fluid_fraction + i;
    ekl_simd weight[EKL_Q];
    if (!b->all->face_links_only) {
        ekl_link_weights(fraction, b->step, weight);
        return sum_weighted_links(b, solutes, i, EKL_Q, weight, steepest);
    }
    ekl_face_link_weights(fraction, b->step, weight);
    ekl_widen_face_links(b->all->widening, i, b->step, weight);
    return sum_weighted_links(b, solutes, i, EKL_FIRST_DIAGONAL, weight, steepest);
}

#endif
