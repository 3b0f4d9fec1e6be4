/* Coarse coefficients.
 *
 * The faces between two coarse cells conduct in parallel, over twice the distance: half their sum.
 * No coefficient is less than half of its Galerkin value. So the coarse correction overshoots by at
 * most a factor of two in any medium, which keeps a W-cycle positive definite. */
#include "electrostatics/multigrid_kernels.h"
#include "electrostatics/multigrid_lanes.h"

/* The values of the children of a vector of coarse cells, by [x][y]. Absent ones are zero. */
typedef struct {
    ekl_float_pairs at[2][2];
} children;

typedef ekl_floats quantity(const ekl_stencil *stencil, int axis, int64_t i);

EKL_INLINE ekl_floats conductance_at(const ekl_stencil *stencil, int axis, int64_t i) {
    return ekl_load_floats(stencil->conductance[axis] + i);
}

/* That of a cell without neighbours is no concern of the coarse level. */
EKL_INLINE ekl_floats screening_at(const ekl_stencil *stencil, int axis, int64_t i) {
    (void)axis;
    return ekl_where(ekl_total_conductance(stencil, i) > 0,
                     ekl_load_floats(stencil->screening + i));
}

EKL_INLINE children gather(const ekl_level *level, quantity *value, int axis, ekl_row row,
                           int64_t z) {
    const ekl_stencil stencil = ekl_stencil_of(level);
    const int64_t left = level->grid.size[2] - 2 * z;
    children cells;
    EKL_UNROLL
    for (int child = 0; child < 4; child++) {
        const int x = child / 2, y = child % 2;
        const int64_t i = ekl_grid_index(&level->grid, 2 * row.x + x, 2 * row.y + y, 2 * z);
        const bool exists = x < ekl_children(level, 0, row.x) && y < ekl_children(level, 1, row.y);
        const ekl_floats none = {0};
        cells.at[x][y] = ekl_pair_up(
            exists ? value(&stencil, axis, i) : none,
            exists && left > EKL_FLOATS ? value(&stencil, axis, i + EKL_FLOATS) : none, left);
    }
    return cells;
}

/* The sum over the lower (0) or the upper (1) children along an axis. */
EKL_INLINE ekl_floats half_of(const children *cells, int axis, int side) {
    ekl_floats sum = {0};
    EKL_UNROLL
    for (int child = 0; child < 8; child++) {
        const int at[] = {child / 4, child / 2 % 2, child % 2};
        if (at[axis] == side)
            sum += at[2] ? cells->at[at[0]][at[1]].odd : cells->at[at[0]][at[1]].even;
    }
    return sum;
}

EKL_INLINE ekl_floats coarse_conductance(const ekl_level *level, int axis, ekl_row row, int64_t z) {
    const children cells = gather(level, conductance_at, axis, row, z);
    const ekl_float_mask alone =
        axis == 2 ? 2 * ekl_float_lane_numbers() + 1 == (int32_t)(level->grid.size[2] - 2 * z)
                  : (ekl_float_mask){0} + ekl_children(level, axis, axis ? row.y : row.x) == 1;
    return 0.5F * (half_of(&cells, axis, 1) + ekl_where(alone, half_of(&cells, axis, 0)));
}

/* Screening that fills the cell adds up. On one side of it, it is the conductance to an electrode
 * or a held face, and is halved like any other. */
EKL_INLINE ekl_floats coarse_screening(const ekl_level *level, ekl_row row, int64_t z) {
    const children cells = gather(level, screening_at, 0, row, z);
    const ekl_floats total = half_of(&cells, 0, 0) + half_of(&cells, 0, 1);
    ekl_floats lopsided = {0};
    EKL_UNROLL
    EKL_EACH_AXIS (axis) {
        const ekl_floats excess = (half_of(&cells, axis, 1) - half_of(&cells, axis, 0)) / total;
        if (level->grid.shape[axis] > 1)
            lopsided += excess * excess;
    }
    return ekl_where(total > 0, total / (2 - ekl_where(lopsided < 1, 1 - lopsided)));
}

void EKL_KERNEL(ekl_multigrid_coarsen_row)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_level *level = ((const ekl_level_job *)context)->level, *coarse = level->coarser;
    for (int64_t z = 0; z < row.count; z += EKL_FLOATS) {
        const ekl_floats screening = coarse_screening(level, row, z);
        ekl_store_floats(coarse->screening + row.first + z, screening);
        tally->sum[0] += ekl_total(ekl_widen(screening));
        EKL_UNROLL
        EKL_EACH_AXIS (axis)
            if (coarse->grid.shape[axis] > 1) /* or else the cell is its own neighbour */
                ekl_store_floats(coarse->conductance[axis] + row.first + z,
                                 coarse_conductance(level, axis, row, z));
    }
}

void EKL_KERNEL(ekl_multigrid_find_bulk)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_level *level = ((const ekl_level_job *)context)->level;
    const ekl_stencil stencil = ekl_stencil_of(level);
    (void)tally;
    for (int64_t first = row.first; first < row.first + row.count; first += EKL_BULK_RUN) {
        ekl_float_mask differs = {0};
        EKL_UNROLL
        for (int64_t i = first; i < first + EKL_BULK_RUN; i += EKL_FLOATS)
            EKL_UNROLL
        EKL_EACH_AXIS (axis)
            differs |= (conductance_at(&stencil, axis, i) != stencil.bulk_conductance) |
                       (conductance_at(&stencil, axis, i - stencil.stride[axis]) !=
                        stencil.bulk_conductance);
        level->in_bulk[first / EKL_BULK_RUN] = !ekl_any_float(differs);
    }
}
