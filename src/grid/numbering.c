/* The counts are summed along z into whole rows, along y into planes, and along x into the box. The
 * numbers then come back down the same way. */
#include "grid/numbering.h"

#include "grid/blocks.h"

/* The block's share of some rows, planes or the box. */
typedef struct {
    size_t count;
    uint64_t *own;            /* counts, and in the end first numbers */
    uint64_t *before, *whole; /* in the earlier blocks along the axis, and in all */
} level;

static void relay(const ekl_grid *grid, int axis, int shift, uint64_t *values, size_t count,
                  bool sends) {
    const int place = grid->place[axis] + shift;
    if (place < 0 || place >= grid->blocks[axis])
        return;
    const int rank = ekl_rank_beside(grid, axis, shift);
    if (sends)
        ekl_comm_send(grid->comm, rank, values, count * sizeof *values);
    else
        ekl_comm_receive(grid->comm, rank, values, count * sizeof *values);
    (void)ekl_comm_wait(grid->comm);
}

static void sum_along(const ekl_grid *grid, int axis, level sums) {
    relay(grid, axis, -1, sums.before, sums.count, false);
    for (size_t i = 0; i < sums.count; i++)
        sums.whole[i] = sums.before[i] + sums.own[i];
    relay(grid, axis, +1, sums.whole, sums.count, true);
    relay(grid, axis, +1, sums.whole, sums.count, false);
    relay(grid, axis, -1, sums.whole, sums.count, true);
}

static void number(const ekl_grid *grid, const level levels[3]) {
    for (int axis = 2; axis >= 0; axis--) {
        sum_along(grid, axis, levels[axis]);
        for (size_t i = 0; axis > 0 && i < levels[axis].count; i++)
            levels[axis - 1].own[i / (size_t)grid->size[axis - 1]] += levels[axis].whole[i];
    }
    levels[0].own[0] = levels[0].before[0];
    for (int axis = 1; axis < 3; axis++)
        for (size_t i = 0; i < levels[axis].count; i++) {
            uint64_t *next = &levels[axis - 1].own[i / (size_t)grid->size[axis - 1]];
            levels[axis].own[i] = *next + levels[axis].before[i];
            *next += levels[axis].whole[i];
        }
}

ekl_status ekl_number_rows(const ekl_grid *grid, uint64_t *rows, uint64_t *total) {
    const size_t counts[3] = {1, (size_t)grid->size[0], (size_t)(grid->size[0] * grid->size[1])};
    uint64_t *memory;
    EKL_ALLOCATE(memory, 3 * (counts[0] + counts[1] + counts[2]), "the numbers of the rows");
    level levels[3];
    uint64_t *spare = memory;
    EKL_EACH_AXIS (axis) {
        const size_t count = counts[axis];
        levels[axis] = (level){count, axis == 2 ? rows : spare, spare + count, spare + 2 * count};
        spare += 3 * count;
    }
    number(grid, levels);
    *total = levels[0].whole[0];
    ekl_free(memory);
    return ekl_comm_agree(grid->comm, EKL_OK);
}
