#include "grid/blocks.h"

#include <string.h>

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

static void fit_block(ekl_grid *grid) {
    EKL_EACH_AXIS (axis) {
        grid->offset[axis] = ekl_block_start(grid, axis, grid->place[axis]);
        grid->size[axis] = ekl_block_start(grid, axis, grid->place[axis] + 1) - grid->offset[axis];
    }
    ekl_grid_lay_out(grid);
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
    EKL_EACH_AXIS (axis)
        split.place[axis] = ekl_place_of_rank(&split, axis, ekl_comm_rank(comm));
    fit_block(&split);
    *grid = split;
    return EKL_OK;
}

ekl_grid ekl_grid_padded(const ekl_grid *grid, const int64_t padding[3]) {
    ekl_grid padded = *grid;
    EKL_EACH_AXIS (axis) {
        padded.padding[axis] = padding[axis];
        padded.shape[axis] += 2 * padding[axis];
        padded.periodic[axis] = true;
    }
    fit_block(&padded);
    return padded;
}

/* Where a row of the grid's block starts in a padded field. */
static int64_t padded_row(const ekl_grid *grid, const ekl_grid *padded, int64_t x, int64_t y) {
    int64_t at[3] = {x, y, 0};
    EKL_EACH_AXIS (axis)
        at[axis] += grid->offset[axis] + padded->padding[axis] - padded->offset[axis];
    return ekl_grid_index(padded, at[0], at[1], at[2]);
}

void ekl_pad_field(const ekl_grid *grid, const double *field, const ekl_grid *padded,
                   double *wide) {
    memset(wide, 0, (size_t)padded->length * sizeof *wide);
    for (int64_t x = 0; x < grid->size[0]; x++)
        for (int64_t y = 0; y < grid->size[1]; y++)
            memcpy(wide + padded_row(grid, padded, x, y), field + ekl_grid_index(grid, x, y, 0),
                   (size_t)grid->size[2] * sizeof *field);
}

void ekl_trim_field(const ekl_grid *padded, const double *wide, const ekl_grid *grid,
                    double *field) {
    for (int64_t x = 0; x < grid->size[0]; x++)
        for (int64_t y = 0; y < grid->size[1]; y++)
            memcpy(field + ekl_grid_index(grid, x, y, 0), wide + padded_row(grid, padded, x, y),
                   (size_t)grid->size[2] * sizeof *field);
}

int64_t ekl_block_start(const ekl_grid *grid, int axis, int place) {
    const int64_t padding = grid->padding[axis];
    if (place == 0 || place == grid->blocks[axis])
        return place ? grid->shape[axis] : 0;
    return padding + (grid->shape[axis] - 2 * padding) * place / grid->blocks[axis];
}

int ekl_place_of_cell(const ekl_grid *grid, int axis, int64_t cell) {
    const int64_t padding = grid->padding[axis], last = grid->blocks[axis] - 1;
    const int64_t place =
        ((cell - padding + 1) * grid->blocks[axis] - 1) / (grid->shape[axis] - 2 * padding);
    return (int)(place < 0 ? 0 : place > last ? last : place);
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
