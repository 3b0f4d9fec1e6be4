/* Red-black relaxation, and the transfers between levels. */
#include "electrostatics/multigrid_kernels.h"
#include "electrostatics/multigrid_lanes.h"

/* Over-relaxation by this much smooths best in three dimensions. */
static const float omega = 1.15F;

EKL_INLINE ekl_float_mask lanes_of_colour(const ekl_level_job *job, ekl_row row) {
    const int64_t *offset = job->level->grid.offset;
    const int64_t first = offset[0] + offset[1] + offset[2] + row.x + row.y;
    return (ekl_float_lane_numbers() & 1) == (int32_t)((first + job->colour) & 1);
}

EKL_INLINE ekl_floats residual_at(const ekl_stencil *stencil, const float *f, const float *u,
                                  int64_t i) {
    return ekl_load_floats(f + i) - ekl_apply_stencil(stencil, u, i);
}

/* The change in u for a unit residual. A cell without neighbours is solved exactly, and so stays
 * out of the coarse correction. */
EKL_INLINE ekl_floats gain(const ekl_stencil *stencil, ekl_float_mask lanes, int64_t i) {
    const ekl_floats conductance = ekl_total_conductance(stencil, i);
    const ekl_floats diagonal = conductance + ekl_load_floats(stencil->screening + i);
    const ekl_floats excess = ekl_where(conductance > 0, omega - 1 - (ekl_floats){0});
    return ekl_where(lanes & (diagonal > 0), (1 + excess) / diagonal);
}

void EKL_KERNEL(ekl_multigrid_relax_from_zero)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_level_job *job = context;
    const ekl_stencil stencil = ekl_stencil_of(job->level);
    const ekl_float_mask lanes = lanes_of_colour(job, row);
    const float *f = job->level->source;
    float *u = job->level->solution;
    (void)tally;
    for (int64_t i = row.first, end = i + row.count; i < end; i += EKL_FLOATS)
        ekl_store_floats(
            u + i, ekl_first_floats(gain(&stencil, lanes, i) * ekl_load_floats(f + i), end - i));
}

/* Whole vectors are stored, in which the cells of the other colour keep their values: no row
 * depends on how far its neighbours have come. Each store waits for the next vector's loads, which
 * overlap it and would stall. */
void EKL_KERNEL(ekl_multigrid_relax)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_level_job *job = context;
    const ekl_stencil stencil = ekl_stencil_of(job->level);
    const ekl_float_mask lanes = lanes_of_colour(job, row);
    const float *f = job->level->source;
    float *u = job->level->solution;
    ekl_floats pending = {0};
    int64_t i = row.first;
    (void)tally;
    for (const int64_t end = i + row.count; i < end; i += EKL_FLOATS) {
        const ekl_floats residual = residual_at(&stencil, f, u, i);
        const ekl_floats relaxed =
            ekl_load_floats(u + i) + ekl_first_floats(gain(&stencil, lanes, i) * residual, end - i);
        if (i > row.first)
            ekl_store_floats(u + i - EKL_FLOATS, pending);
        pending = relaxed;
    }
    ekl_store_floats(u + i - EKL_FLOATS, pending);
}

/* A coarse cell's source is the sum of its children's residuals. */
void EKL_KERNEL(ekl_multigrid_restrict)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_level *level = ((const ekl_level_job *)context)->level;
    const ekl_stencil stencil = ekl_stencil_of(level);
    const int across = ekl_children(level, 0, row.x), along = ekl_children(level, 1, row.y);
    const float *f = level->source, *u = level->solution;
    float *sums = level->coarser->source + row.first;
    (void)tally;
    for (int child = 0; child < across * along; child++) {
        const int x = along == 2 ? child / 2 : child, y = child - x * along;
        int64_t i = ekl_grid_index(&level->grid, 2 * row.x + x, 2 * row.y + y, 0);
        const int64_t end = i + level->grid.size[2];
        for (float *to = sums; i < end; i += 2 * (int64_t)EKL_FLOATS, to += EKL_FLOATS) {
            const ekl_floats none = {0};
            const ekl_float_pairs pairs = ekl_pair_up(
                residual_at(&stencil, f, u, i),
                i + EKL_FLOATS < end ? residual_at(&stencil, f, u, i + EKL_FLOATS) : none, end - i);
            ekl_store_floats(to, (child ? ekl_load_floats(to) : none) + pairs.even + pairs.odd);
        }
    }
}

void EKL_KERNEL(ekl_multigrid_prolong)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_level *level = ((const ekl_level_job *)context)->level, *coarse = level->coarser;
    const float *from = coarse->solution + ekl_grid_index(&coarse->grid, row.x / 2, row.y / 2, 0);
    float *u = level->solution + row.first;
    (void)tally;
    for (int64_t z = 0; z < row.count; z += EKL_FLOATS) {
        const ekl_floats parents = ekl_load_floats(from + z / 2);
        const ekl_floats correction = EKL_SHUFFLE(parents, parents, EKL_EACH_TWICE);
        ekl_store_floats(u + z,
                         ekl_load_floats(u + z) + ekl_first_floats(correction, row.count - z));
    }
}
