#include "electrokinetics/flux.h"

#include "electrokinetics/link_simd.h"

#include <string.h>

/* One solute, or two of opposite valence. */
typedef struct {
    const double *potential, *c[2];
    double *const *widening;
    int64_t step[EKL_Q];
    ekl_simd half_valence, applied[EKL_Q]; /* the applied field's part of h */
    bool central, face_links_only;
} batch;

/* Sums over a cell's links of j / D, and of c j / D. */
typedef struct {
    ekl_simd outflow[2], friction[3], steepest;
} link_sums;

/* `weight` is NULL for the mild links of open fluid, whose weight the caller applies. */
EKL_INLINE void add_links(const batch *b, int solutes, int64_t i, int first, int end,
                          const ekl_simd *weight, link_sums *sums) {
    const ekl_simd own = b->half_valence * ekl_load(b->potential + i);
    EKL_UNROLL
    for (int q = first; q < end; q++) {
        const int64_t beside = i + b->step[q];
        ekl_simd h = own + b->applied[q] - b->half_valence * ekl_load(b->potential + beside);
        if (weight) /* the potential in a solid may be anything */
            h = ekl_select(weight[q] > 0, h, ekl_splat(0));
        const ekl_simd g = !weight      ? ekl_mild_coth(h * h)
                           : b->central ? ekl_splat(1)
                                        : ekl_steep_coth(h * h);
        const ekl_simd down = weight ? weight[q] * (g + h) : g + h;
        const ekl_simd up = weight ? weight[q] * (g - h) : g - h;
        ekl_simd flux = down * ekl_load(b->c[0] + i) - up * ekl_load(b->c[0] + beside);
        sums->outflow[0] += flux;
        if (solutes == 2) {
            const ekl_simd other = up * ekl_load(b->c[1] + i) - down * ekl_load(b->c[1] + beside);
            sums->outflow[1] += other;
            flux += other;
        }
        ekl_add_along(q, flux, sums->friction);
        sums->steepest = ekl_max(sums->steepest, h * h);
        ekl_settle(&sums->steepest);
        for (int s = 0; s < solutes; s++)
            ekl_settle(&sums->outflow[s]);
    }
}

EKL_INLINE void scale_sums(link_sums *sums, double factor) {
    sums->outflow[0] *= factor;
    sums->outflow[1] *= factor;
    EKL_EACH_AXIS (axis)
        sums->friction[axis] *= factor;
}

EKL_INLINE link_sums sum_mild_links(const batch *b, int solutes, int64_t i) {
    link_sums sums = {0};
    add_links(b, solutes, i, 1, EKL_FIRST_DIAGONAL, NULL, &sums);
    if (b->face_links_only)
        return sums;
    scale_sums(&sums, ekl_link_weight(1) / ekl_link_weight(EKL_FIRST_DIAGONAL));
    add_links(b, solutes, i, EKL_FIRST_DIAGONAL, EKL_Q, NULL, &sums);
    scale_sums(&sums, ekl_link_weight(EKL_FIRST_DIAGONAL));
    return sums;
}

EKL_INLINE link_sums sum_any_links(const batch *b, int solutes, int64_t i, const double *fraction) {
    link_sums sums = {0};
    ekl_simd weight[EKL_Q];
    if (!ekl_any(ekl_load(fraction + i) > 0))
        return sums;
    if (b->face_links_only) {
        ekl_face_link_weights(fraction + i, b->step, weight);
        ekl_widen_face_links(b->widening, i, b->step, weight);
        add_links(b, solutes, i, 1, EKL_FIRST_DIAGONAL, weight, &sums);
    } else {
        ekl_link_weights(fraction + i, b->step, weight);
        add_links(b, solutes, i, 1, EKL_Q, weight, &sums);
    }
    return sums;
}

EKL_INLINE bool near_solid(const uint8_t *nearby) {
    uint64_t flags = 0;
    memcpy(&flags, nearby, EKL_LANES);
    return flags != 0;
}

EKL_INLINE void prepare(const ekl_solutes *all, const ekl_solute *first, int solutes, batch *b) {
    b->potential = all->potential;
    b->widening = all->widening;
    b->half_valence = ekl_splat(first->valence / 2);
    b->central = all->central;
    b->face_links_only = all->face_links_only;
    for (int s = 0; s < solutes; s++)
        b->c[s] = first[s].concentration;
    EKL_UNROLL
    EKL_EACH_LINK (q) {
        b->step[q] = ekl_grid_step(all->grid, ekl_c[q]);
        b->applied[q] = b->half_valence * ekl_dot(ekl_link_vector(q), all->applied_field);
    }
}

EKL_INLINE void flux_row(const ekl_solutes *all, const ekl_solute *first, int solutes, ekl_row row,
                         ekl_tally *tally) {
    batch b;
    prepare(all, first, solutes, &b);
    const double *fraction = all->fluid_fraction;
    ekl_simd total[3] = {0}, deficit = {0}, steepest = {0};
    for (int64_t i = row.first, left = row.count; left > 0; i += EKL_LANES, left -= EKL_LANES) {
        link_sums sums;
        bool mild = !b.central && !near_solid(all->nearby + i);
        if (mild) {
            sums = sum_mild_links(&b, solutes, i);
            mild = !ekl_any(ekl_first_lanes(sums.steepest, left) > EKL_MILD_DROP);
        }
        if (!mild) {
            sums = sum_any_links(&b, solutes, i, fraction);
            steepest = ekl_max(steepest, ekl_first_lanes(sums.steepest, left));
        }
        const ekl_simd room = mild ? ekl_splat(1) : ekl_load(fraction + i);
        for (int s = 0; s < solutes; s++) {
            const ekl_simd amount = ekl_first_lanes(
                ekl_load(b.c[s] + i) * room - first[s].diffusivity * sums.outflow[s], left);
            ekl_store(first[s].amount + i, amount);
            deficit = ekl_max(deficit, -amount);
        }
        EKL_EACH_AXIS (axis) {
            double *force = all->flow[axis] + i;
            const ekl_simd own =
                ekl_first_lanes(all->force_per_gradient / 2 * sums.friction[axis], left);
            ekl_store(force, first == all->members ? own : own + ekl_load(force));
            total[axis] += own;
        }
    }
    EKL_EACH_AXIS (axis)
        tally->sum[axis] += ekl_sum_lanes(total[axis]);
    tally->max[0] = ekl_max_lanes(deficit, tally->max[0]);
    tally->max[1] = ekl_max_lanes(steepest, tally->max[1]);
}

void EKL_KERNEL(ekl_flux_row)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_solutes *all = context;
    for (size_t s = 0; s < all->count; s++) {
        const ekl_solute *first = &all->members[s];
        if (s + 1 < all->count && first[1].valence == -first[0].valence) {
            flux_row(all, first, 2, row, tally);
            s++;
        } else {
            flux_row(all, first, 1, row, tally);
        }
    }
}
