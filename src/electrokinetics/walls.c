#include "electrokinetics/walls.h"

#include "electrokinetics/advect.h"
#include "grid/sphere.h"

/* Whether the cell itself could send something along `step`, and a wall is in the way. A corner
 * that walls cut off on all three sides counts too: it may belong to another pore. */
static bool is_blocked(const ekl_grid *grid, const int32_t *here, const int step[3]) {
    const int32_t *target = here + ekl_grid_step(grid, step);
    int closed_approaches = 0;
    EKL_EACH_AXIS (axis) {
        if (here[step[axis] * grid->stride[axis]] < 0)
            return false;
        closed_approaches += target[-step[axis] * grid->stride[axis]] < 0;
    }
    return *target < 0 || closed_approaches == 3;
}

/* Of a cell in another block, only the steps into this one count. */
static bool concerns_block(const ekl_grid *grid, const int32_t at[3], const int step[3]) {
    EKL_EACH_AXIS (axis)
        if (!ekl_block_spans(grid, axis, at[axis]) &&
            !ekl_block_spans(grid, axis, at[axis] + step[axis]))
            return false;
    return true;
}

static ekl_status add_if_ledge(const ekl_grid *grid, const int32_t *occupant, ekl_ledge ledge,
                               ekl_ledges *ledges) {
    const int32_t *here = occupant + ekl_grid_index(grid, ledge.at[0], ledge.at[1], ledge.at[2]);
    for (int i = 0; i < 27 && *here >= 0; i++) {
        const int step[3] = {i / 9 - 1, i / 3 % 3 - 1, i % 3 - 1};
        if (concerns_block(grid, ledge.at, step) && is_blocked(grid, here, step))
            ledge.blocked |= ekl_ledge_bit(step);
    }
    if (!ledge.blocked)
        return EKL_OK;
    EKL_RESERVE(ledges->cells, ledges->count + 1, "the cells at the edges of walls");
    ledges->cells[ledges->count++] = ledge;
    return EKL_OK;
}

ekl_status ekl_ledges_find(const ekl_grid *grid, const int32_t *occupant, ekl_ledges *ledges) {
    ledges->count = 0;
    int32_t low[3], high[3];
    EKL_EACH_AXIS (axis) {
        low[axis] = -ekl_grid_is_cut_at(grid, 2 * axis);
        high[axis] = (int32_t)grid->size[axis] + ekl_grid_is_cut_at(grid, 2 * axis + 1);
    }
    for (int32_t x = low[0]; x < high[0]; x++)
        for (int32_t y = low[1]; y < high[1]; y++)
            for (int32_t z = low[2]; z < high[2]; z++)
                EKL_TRY(add_if_ledge(grid, occupant, (ekl_ledge){{x, y, z}, 0}, ledges));
    return EKL_OK;
}

static void take_back(const ekl_solutes *solutes, const ekl_ledge *ledge, const int32_t *occupant) {
    const int64_t cell = ekl_grid_index(solutes->grid, ledge->at[0], ledge->at[1], ledge->at[2]);
    for (int corner = 3; corner < 8; corner++) {
        int step[3];
        const double share = ekl_downwind_share(ekl_flow_at(solutes, cell), corner, step);
        if (!(ledge->blocked & ekl_ledge_bit(step)))
            continue;
        const int64_t target = ekl_cell_beside(solutes->grid, ledge->at, step);
        EKL_EACH_SOLUTE (solute, solutes) {
            double *amount = solute->concentration;
            amount[cell] += share * solute->amount[cell];
            if (target >= 0)
                amount[target] = occupant[target] < 0
                                     ? 0
                                     : fmax(amount[target] - share * solute->amount[cell], 0);
        }
    }
}

void ekl_ledges_take_back(const ekl_solutes *solutes, const ekl_ledges *ledges,
                          const int32_t *occupant) {
    for (size_t i = 0; i < ledges->count; i++)
        take_back(solutes, &ledges->cells[i], occupant);
}
