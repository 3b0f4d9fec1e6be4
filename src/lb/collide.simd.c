#include "lb/collide.h"

#include "grid/stencil_simd.h"

/* Nineteen streams are more than the hardware's prefetcher follows. */
enum { PREFETCH_DOUBLES = 64, LINE_DOUBLES = 8 };

typedef struct {
    double *f[EKL_Q], *local[3];
    const int32_t *occupant;
    ekl_vec3 uniform;
    double even, odd;
    bool stores_velocity;
} row_view;

/* f_q* = even part + odd part, and the opposite link has their difference. With the source terms
 * of Guo et al. folded in, the even part relaxes to w [isotropic + (c.u)(c.quadratic)] and the odd
 * part to w c.linear. Each result takes the place of its opposite, which is the streaming. */
EKL_INLINE void relax(const row_view *row, int64_t z, ekl_simd density, const ekl_simd u[3],
                      const ekl_simd force[3]) {
    const double even = row->even, odd = row->odd;
    ekl_simd isotropic = even * density, quadratic[3], linear[3];
    EKL_UNROLL
    EKL_EACH_AXIS (axis) {
        quadratic[axis] = 4.5 * even * u[axis] + (9 - 4.5 * even) * force[axis];
        linear[axis] = 3 * odd * u[axis] + (3 - 1.5 * odd) * force[axis];
        isotropic -= 1.0 / 3 * u[axis] * quadratic[axis];
    }
    ekl_store(row->f[0] + z, (1 - even) * ekl_load(row->f[0] + z) + ekl_weight(0) * isotropic);
    EKL_UNROLL
    for (int q = 1; q < EKL_Q; q += 2) {
        const ekl_simd forth = ekl_load(row->f[q] + z), back = ekl_load(row->f[q + 1] + z);
        const ekl_simd even_part =
            (1 - even) / 2 * (forth + back) +
            ekl_weight(q) * (isotropic + ekl_along(q, u) * ekl_along(q, quadratic));
        const ekl_simd odd_part =
            (1 - odd) / 2 * (forth - back) + ekl_weight(q) * ekl_along(q, linear);
        ekl_store(row->f[q + 1] + z, even_part + odd_part);
        ekl_store(row->f[q] + z, even_part - odd_part);
    }
}

/* Returns the squared speed. `left` cells remain in the row. */
EKL_INLINE ekl_simd collide(const row_view *row, int64_t z, int64_t left, bool plain) {
    ekl_simd density = ekl_load(row->f[0] + z), force[3];
    ekl_simd u[3] = {ekl_splat(-0.0), ekl_splat(-0.0), ekl_splat(-0.0)};
    EKL_UNROLL
    for (int q = 1; q < EKL_Q; q += 2) {
        const ekl_simd forth = ekl_load(row->f[q] + z), back = ekl_load(row->f[q + 1] + z);
        density += forth + back;
        ekl_add_along(q, forth - back, u);
    }
    EKL_UNROLL
    EKL_EACH_AXIS (axis) {
        force[axis] = ekl_splat(row->uniform.at[axis]);
        if (!plain && row->local[0])
            force[axis] += ekl_load(row->local[axis] + z);
        u[axis] = ekl_first_lanes(u[axis] + 0.5 * force[axis], left);
        if (!plain && row->occupant) {
            const ekl_mask is_fluid = ekl_unlabelled(row->occupant + z);
            force[axis] = ekl_select(is_fluid, force[axis], ekl_splat(0));
            u[axis] = ekl_select(is_fluid, u[axis], ekl_splat(0));
        }
        if (!plain && row->stores_velocity)
            ekl_store(row->local[axis] + z, u[axis]);
    }
    relax(row, z, density, u, force);
    return u[0] * u[0] + u[1] * u[1] + u[2] * u[2];
}

EKL_INLINE void collide_row(const row_view *row, int64_t count, bool plain, ekl_tally *tally) {
    ekl_simd sum = {0}, top = {0};
    for (int64_t z = 0; z < count; z += EKL_LANES) {
        if (z % LINE_DOUBLES == 0) {
            EKL_UNROLL
            for (int q = 0; q < EKL_Q; q++)
                __builtin_prefetch(row->f[q] + z + PREFETCH_DOUBLES, 1);
        }
        const ekl_simd speed2 = collide(row, z, count - z, plain);
        sum += speed2;
        top = ekl_max(top, speed2);
    }
    tally->sum[0] += ekl_sum_lanes(sum);
    tally->max[0] = ekl_max_lanes(top, tally->max[0]);
}

/* What leaves one end of a row comes in at the other, while both are still in the cache. */
EKL_INLINE void wrap_row(const ekl_fluid *fluid, ekl_row row) {
    EKL_UNROLL
    EKL_EACH_LINK (q) {
        double *landed = fluid->population[q] + row.first + ekl_grid_step(fluid->grid, ekl_c[q]);
        if (ekl_c[q][2] > 0)
            landed[-1] = landed[row.count - 1];
        if (ekl_c[q][2] < 0)
            landed[row.count] = landed[0];
    }
}

void EKL_KERNEL(ekl_collide_row)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_collision *job = context;
    const ekl_fluid *fluid = job->before;
    row_view view;
    view.occupant = fluid->occupant ? fluid->occupant + row.first : NULL;
    view.uniform = job->force->uniform;
    view.stores_velocity = job->force->local[0] && !job->force->keep_local;
    view.even = fluid->even_rate;
    view.odd = fluid->odd_rate;
    for (int q = 0; q < EKL_Q; q++)
        view.f[q] = fluid->population[q] + row.first;
    EKL_EACH_AXIS (axis)
        view.local[axis] = job->force->local[0] ? job->force->local[axis] + row.first : NULL;

    if (view.occupant || view.local[0])
        collide_row(&view, row.count, false, tally);
    else
        collide_row(&view, row.count, true, tally);
    if (job->wrap_rows)
        wrap_row(job->after, row);
}
