#include "grid/blocks.h"

/* Of one block, and infinite if the box cannot be cut this way. */
static double surface(const int64_t shape[3], const int wanted[3], const int blocks[3]) {
    double side[3];
    EKL_EACH_AXIS (axis) {
        if (blocks[axis] > shape[axis] || (wanted[axis] && blocks[axis] != wanted[axis]))
            return INFINITY;
        side[axis] = ceil((double)shape[axis] / blocks[axis]);
    }
    return side[0] * side[1] + side[1] * side[2] + side[2] * side[0];
}

/* A tie goes to cuts across x and then y, which leave the rows whole. */
static bool choose(const int64_t shape[3], const int wanted[3], int ranks, int blocks[3]) {
    double least = INFINITY;
    for (int z = 1; z <= ranks; z++)
        for (int y = 1; ranks % z == 0 && y <= ranks / z; y++) {
            const int trial[3] = {ranks / z / y, y, z};
            if (ranks / z % y != 0 || !(surface(shape, wanted, trial) < least))
                continue;
            least = surface(shape, wanted, trial);
            EKL_EACH_AXIS (axis)
                blocks[axis] = trial[axis];
        }
    return isfinite(least);
}

ekl_status ekl_grid_split(const int64_t shape[3], ekl_comm *comm, const int wanted[3],
                          ekl_grid *grid) {
    ekl_grid split = ekl_grid_make(shape);
    split.comm = comm;
    split.cpu.threads = ekl_default_threads(ekl_comm_sharers(comm));
    if (!choose(shape, wanted, ekl_comm_size(comm), split.blocks))
        return EKL_FAIL(
            EKL_ERROR_SETUP,
            "a box of %lld x %lld x %lld cells cannot be cut into %d blocks, as %d x %d "
            "x %d (0 is any); use a number of ranks whose factors fit the sides",
            (long long)shape[0], (long long)shape[1], (long long)shape[2], ekl_comm_size(comm),
            wanted[0], wanted[1], wanted[2]);
    EKL_EACH_AXIS (axis) {
        const int place = split.place[axis] = ekl_place_of_rank(&split, axis, ekl_comm_rank(comm));
        split.offset[axis] = ekl_block_start(&split, axis, place);
        split.size[axis] = ekl_block_start(&split, axis, place + 1) - split.offset[axis];
    }
    ekl_grid_lay_out(&split);
    *grid = split;
    return EKL_OK;
}

int64_t ekl_block_start(const ekl_grid *grid, int axis, int place) {
    return grid->shape[axis] * place / grid->blocks[axis];
}

int ekl_place_of_cell(const ekl_grid *grid, int axis, int64_t cell) {
    return (int)(((cell + 1) * grid->blocks[axis] - 1) / grid->shape[axis]);
}

int ekl_rank_beside(const ekl_grid *grid, int axis, int shift) {
    int place[3] = {grid->place[0], grid->place[1], grid->place[2]};
    const int count = grid->blocks[axis];
    place[axis] += shift;
    if (!grid->periodic[axis] && (place[axis] < 0 || place[axis] >= count))
        return -1;
    place[axis] = (place[axis] % count + count) % count;
    return ekl_rank_at(grid, place);
}

int ekl_owner_of(const ekl_grid *grid, ekl_vec3 point) {
    int place[3] = {0};
    EKL_EACH_AXIS (axis) {
        if (!ekl_grid_is_split(grid, axis))
            continue;
        const double side = (double)grid->shape[axis];
        double cell = floor(point.at[axis]);
        if (grid->periodic[axis])
            cell -= side * floor(cell / side);
        place[axis] = ekl_place_of_cell(grid, axis, (int64_t)fmin(fmax(cell, 0), side - 1));
    }
    return ekl_rank_at(grid, place);
}
