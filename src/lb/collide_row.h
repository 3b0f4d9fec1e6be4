/* The collision of a row. It computes in doubles, and the file that includes it says as which type
 * the populations are `stored`. */
#ifndef EKL_LB_COLLIDE_ROW_H
#define EKL_LB_COLLIDE_ROW_H

#include "lb/collide.h"

#include "grid/stencil_simd.h"

#include <string.h>

#define LOAD _Generic((stored)0, double : ekl_load, float : ekl_load_widened)
#define STORE _Generic((stored)0, double : ekl_store, float : ekl_store_narrowed)

/* Nineteen streams are more than the hardware's prefetcher follows. */
enum { PREFETCH_CELLS = 40 };

/* With the source terms of Guo et al. folded in, the even part of two opposite populations relaxes
 * to w [isotropic + (c.u)(c.quadratic)], and their odd part to w c.linear. These are the factors
 * of that, for the weight of a diagonal link, as vectors that need no work in the loop. */
typedef struct {
    EKL_ALIGNED ekl_simd rest_kept, even_kept, odd_kept;
    ekl_simd isotropic_density, quadratic_velocity, quadratic_force, linear_velocity, linear_force;
} rates;

typedef struct {
    stored *f[EKL_Q];
    double *local[3];
    const int32_t *occupant;
    const bool *forced_lines;
    bool keeps_local;
    rates k;
    ekl_simd uniform[3];
} row_view;

/* To a multiple of 2^-53, whose small multiples are exact. What a collision keeps and what it
 * restores then add up to exactly one, or mass and momentum would drift by an ulp in every step. */
EKL_INLINE double coarsened(double factor) {
    return (factor + 0.5) - 0.5;
}

EKL_INLINE rates rates_of(const ekl_fluid *fluid) {
    const double even = fluid->even_rate, odd = fluid->odd_rate, w = ekl_weight(EKL_FIRST_DIAGONAL);
    const double isotropic = coarsened(w * even), linear = coarsened(w * 3 * odd);
    return (rates){.rest_kept = ekl_splat(1 - 36 * isotropic),
                   .even_kept = ekl_splat(0.5 - 18 * isotropic),
                   .odd_kept = ekl_splat(0.5 - 6 * linear),
                   .isotropic_density = ekl_splat(isotropic),
                   .quadratic_velocity = ekl_splat(w * 4.5 * even),
                   .quadratic_force = ekl_splat(w * (9 - 4.5 * even)),
                   .linear_velocity = ekl_splat(linear),
                   .linear_force = ekl_splat(w * (3 - 1.5 * odd))};
}

/* Prefetches that are spread among the stores do better than a burst of them. */
EKL_INLINE void put(stored *population, ekl_simd value) {
    STORE(population, value);
    __builtin_prefetch(population + PREFETCH_CELLS, 1);
}

/* Both are used twice, and GCC would load them twice or spill them. */
EKL_INLINE void load_pair(const row_view *row, int64_t z, int q, ekl_simd *sum,
                          ekl_simd *difference) {
    ekl_simd forth = LOAD(row->f[q] + z), back = LOAD(row->f[q - 1] + z);
    ekl_settle(&forth);
    ekl_settle(&back);
    *sum = forth + back;
    *difference = forth - back;
}

/* Each result takes the place of its opposite, which is the streaming. */
EKL_INLINE void relax(const row_view *row, int64_t z, ekl_simd density, const ekl_simd u[3],
                      const ekl_simd force[3]) {
    const rates *k = &row->k;
    ekl_simd quadratic[3], linear[3];
    EKL_UNROLL
    EKL_EACH_AXIS (axis) {
        quadratic[axis] = k->quadratic_velocity * u[axis] + k->quadratic_force * force[axis];
        linear[axis] = k->linear_velocity * u[axis] + k->linear_force * force[axis];
    }
    const ekl_simd isotropic = (k->isotropic_density * density - 1.0 / 3 * u[0] * quadratic[0]) -
                               (1.0 / 3 * u[1] * quadratic[1] + 1.0 / 3 * u[2] * quadratic[2]);
    put(row->f[0] + z, k->rest_kept * LOAD(row->f[0] + z) + 12 * isotropic);
    EKL_UNROLL
    for (int q = 2; q < EKL_Q; q += 2) {
        ekl_simd sum, difference;
        load_pair(row, z, q, &sum, &difference);
        ekl_simd even = isotropic + ekl_along(q, u) * ekl_along(q, quadratic);
        ekl_simd odd = ekl_along(q, linear);
        if (q < EKL_FIRST_DIAGONAL) /* twice the weight */
            even += even, odd += odd;
        even += k->even_kept * sum;
        odd += k->odd_kept * difference;
        put(row->f[q - 1] + z, even + odd);
        put(row->f[q] + z, even - odd);
    }
}

/* Kupershtokh's exact difference of two equilibria is Guo's source and a quarter of the rate times
 * the equilibrium's quadratic term of the force. */
EKL_INLINE void add_force_square(const row_view *row, int64_t z, const ekl_simd force[3]) {
    const ekl_simd factor = 0.25 * row->k.quadratic_velocity;
    const ekl_simd isotropic =
        -1.0 / 3 * (force[0] * force[0] + force[1] * force[1] + force[2] * force[2]);
    EKL_UNROLL
    for (int q = 0; q < EKL_Q; q++) {
        const ekl_simd along = q ? ekl_along(q + q % 2, force) : ekl_splat(0);
        STORE(row->f[q] + z,
              LOAD(row->f[q] + z) + 36 * ekl_weight(q) * factor * (isotropic + along * along));
    }
}

/* Returns the density. Everything else waits for these sums, so they are made in short chains. */
EKL_INLINE ekl_simd take_moments(const row_view *row, int64_t z, ekl_simd momentum[3]) {
    ekl_simd density[3] = {LOAD(row->f[0] + z), ekl_splat(-0.0), ekl_splat(-0.0)};
    EKL_UNROLL
    for (int q = 2; q < EKL_Q; q += 2) {
        ekl_simd sum, difference;
        load_pair(row, z, q, &sum, &difference);
        density[q % 3] += sum;
        ekl_settle(&density[q % 3]);
        ekl_add_along(q, difference, momentum);
    }
    return density[0] + density[1] + density[2];
}

EKL_INLINE bool any_solid(const int32_t *occupant) {
    uint64_t pairs[EKL_LANES / 2], any = 0;
    memcpy(pairs, occupant, sizeof pairs);
    for (int i = 0; i < EKL_LANES / 2; i++)
        any |= pairs[i];
    return any != 0;
}

/* Each is compiled on its own, so that none pays for the next. */
typedef enum { PLAIN, MOSTLY_PLAIN, GENERAL, KUPERSHTOKH } variant;

/* Of a vector of cells. A solid has no velocity and feels no force. */
typedef struct {
    ekl_simd density, u[3], force[3];
} state;

/* Puts the velocity in place of the local force. `left` cells remain in the row. */
EKL_INLINE state find_state(const row_view *row, int64_t z, int64_t left, variant kind,
                            bool has_local) {
    state s;
    EKL_UNROLL
    EKL_EACH_AXIS (axis)
        s.force[axis] =
            has_local ? row->uniform[axis] + ekl_load(row->local[axis] + z) : row->uniform[axis];
    EKL_UNROLL
    EKL_EACH_AXIS (axis)
        s.u[axis] = 0.5 * s.force[axis];
    s.density = take_moments(row, z, s.u);
    if (__builtin_expect(left < EKL_LANES, false))
        EKL_EACH_AXIS (axis)
            s.u[axis] = ekl_first_lanes(s.u[axis], left);
    if (kind >= GENERAL && __builtin_expect(row->occupant && any_solid(row->occupant + z), false)) {
        const ekl_mask is_fluid = ekl_unlabelled(row->occupant + z);
        EKL_EACH_AXIS (axis) {
            s.force[axis] = ekl_select(is_fluid, s.force[axis], ekl_splat(0));
            s.u[axis] = ekl_select(is_fluid, s.u[axis], ekl_splat(0));
        }
    }
    if (has_local && !row->keeps_local)
        EKL_EACH_AXIS (axis)
            ekl_store(row->local[axis] + z, s.u[axis]);
    return s;
}

/* Returns the squared speed. */
EKL_INLINE ekl_simd collide(const row_view *row, int64_t z, int64_t left, variant kind,
                            bool has_local) {
    const state s = find_state(row, z, left, kind, has_local);
    const ekl_simd speed2 = s.u[0] * s.u[0] + s.u[1] * s.u[1] + s.u[2] * s.u[2];
    ekl_settle_index(&z); /* or all the addresses would be kept from the first loads */
    relax(row, z, s.density, s.u, s.force);
    if (kind == KUPERSHTOKH)
        add_force_square(row, z, s.force);
    return speed2;
}

/* Nothing that a wall's cells hold is ever used, so they need not even be fetched. */
EKL_INLINE bool is_all_wall(const row_view *row, int64_t z, int cells) {
    if (!row->occupant || row->occupant[z] >= 0)
        return false;
    int32_t signs = -1;
    for (int i = 1; i < cells; i++)
        signs &= row->occupant[z + i];
    return signs < 0;
}

/* Streaming reaches one cell beyond a cache line, even if that is the padding after the row. */
EKL_INLINE bool is_idle_line(const row_view *row, int64_t z, int64_t count) {
    return is_all_wall(row, z - 1, 1) && is_all_wall(row, z + EKL_LINE_CELLS, 1) &&
           ((z >= count && z < count + EKL_LINE_CELLS) || is_all_wall(row, z, EKL_LINE_CELLS));
}

EKL_INLINE void prefetch_fields(const row_view *row, int64_t z) {
    if (row->occupant)
        __builtin_prefetch(row->occupant + z + 2 * PREFETCH_CELLS);
    for (int axis = 0; axis < 3 && row->local[0]; axis++)
        __builtin_prefetch(row->local[axis] + z + PREFETCH_CELLS);
}

EKL_INLINE void prefetch_populations(const row_view *row, int64_t z) {
    for (int q = 0; q < EKL_Q; q++)
        __builtin_prefetch(row->f[q] + z + PREFETCH_CELLS, 1);
}

EKL_INLINE void pass_over_wall(const row_view *row, int64_t z, int64_t count) {
    for (int axis = 0; axis < 3 && row->local[0] && !row->keeps_local; axis++)
        ekl_store(row->local[axis] + z, ekl_splat(0));
    if (z % EKL_LINE_CELLS == 0 && !is_idle_line(row, z + PREFETCH_CELLS, count))
        prefetch_populations(row, z);
}

EKL_INLINE void collide_row(const row_view *row, int64_t count, variant kind, ekl_tally *tally) {
    const bool plain = kind < GENERAL;
    ekl_simd sum = {0}, top = {0};
    for (int64_t z = 0; z < count; z += EKL_LANES) {
        ekl_settle_index(&z);
        if (!plain && z % EKL_LINE_CELLS == 0)
            prefetch_fields(row, z);
        if (!plain && is_all_wall(row, z, EKL_LANES)) {
            pass_over_wall(row, z, count);
            continue;
        }
        const bool has_local = kind != PLAIN && row->local[0] &&
                               (!row->forced_lines || row->forced_lines[z / EKL_LINE_CELLS]);
        const ekl_simd speed2 = kind == MOSTLY_PLAIN && !has_local
                                    ? collide(row, z, count - z, PLAIN, false)
                                    : collide(row, z, count - z, kind, has_local);
        sum += speed2;
        top = ekl_max(top, speed2);
    }
    /* A row has no turn for its padding, so one line of the next would not have been asked for. */
    const int64_t padding = count + EKL_LINE_CELLS - 1;
    if (!is_all_wall(row, count - 1, 1) || !is_all_wall(row, count / 2, 1))
        prefetch_populations(row, padding);
    if (!plain)
        prefetch_fields(row, padding);
    tally->sum[0] += ekl_sum_lanes(sum);
    tally->max[0] = ekl_max_lanes(top, tally->max[0]);
}

EKL_INLINE stored *row_of(const ekl_fluid *fluid, int q, ekl_row row) {
    return (stored *)fluid->population[q].values + row.first;
}

/* What leaves one end of a row comes in at the other, while both are still in the cache. */
EKL_INLINE void wrap_row(const ekl_fluid *fluid, const row_view *view, ekl_row row) {
    const bool first_sends = !is_all_wall(view, 0, 1),
               last_sends = !is_all_wall(view, row.count - 1, 1);
    EKL_UNROLL
    EKL_EACH_LINK (q) {
        stored *landed = row_of(fluid, q, row) + ekl_grid_step(fluid->grid, ekl_c[q]);
        if (ekl_c[q][2] > 0 && last_sends)
            landed[-1] = landed[row.count - 1];
        if (ekl_c[q][2] < 0 && first_sends)
            landed[row.count] = landed[0];
    }
}

EKL_INLINE void serve_row(const ekl_collision *job, ekl_row row, ekl_tally *tally) {
    const ekl_fluid *fluid = job->before;
    row_view view;
    view.occupant = fluid->occupant ? fluid->occupant + row.first : NULL;
    view.keeps_local = job->force->keep_local;
    view.k = rates_of(fluid);
    for (int q = 0; q < EKL_Q; q++)
        view.f[q] = row_of(fluid, q, row);
    view.forced_lines = job->forced_lines;
    const int64_t start = job->forced_lines ? 0 : row.first;
    EKL_EACH_AXIS (axis) {
        view.uniform[axis] = ekl_splat(job->force->uniform.at[axis]);
        view.local[axis] = job->force->local[0] ? job->force->local[axis] + start : NULL;
    }

    if (fluid->is_bgk)
        collide_row(&view, row.count, KUPERSHTOKH, tally);
    else if (view.forced_lines && !view.occupant)
        collide_row(&view, row.count, MOSTLY_PLAIN, tally);
    else if (view.occupant || view.local[0])
        collide_row(&view, row.count, GENERAL, tally);
    else
        collide_row(&view, row.count, PLAIN, tally);
    if (job->wrap_rows)
        wrap_row(job->after, &view, row);
}

#endif
