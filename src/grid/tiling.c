#include "grid/tiling.h"

#include "grid/blocks.h"

static const char what[] = "the shares of the ranks";

ekl_status ekl_tiling_init(ekl_tiling *tiling, const int ranks[3], const int count[3]) {
    EKL_EACH_AXIS (axis) {
        tiling->ranks[axis] = ranks[axis];
        tiling->count[axis] = count[axis];
        EKL_ALLOCATE(tiling->start[axis], count[axis] + 1, what);
    }
    return EKL_OK;
}

ekl_status ekl_tiling_of_blocks(ekl_tiling *tiling, const ekl_grid *grid) {
    EKL_TRY(ekl_tiling_init(tiling, grid->blocks, grid->blocks));
    EKL_EACH_AXIS (axis)
        for (int place = 0; place <= grid->blocks[axis]; place++)
            tiling->start[axis][place] = ekl_block_start(grid, axis, place);
    return EKL_OK;
}

void ekl_tiling_free(ekl_tiling *tiling) {
    EKL_EACH_AXIS (axis)
        ekl_free(tiling->start[axis]);
    *tiling = (ekl_tiling){0};
}

int ekl_tile_holder(const ekl_tiling *tiling, const int place[3]) {
    int rank = 0;
    EKL_EACH_AXIS (axis)
        rank = rank * tiling->ranks[axis] +
               (int)((int64_t)place[axis] * tiling->ranks[axis] / tiling->count[axis]);
    return rank;
}

bool ekl_tile_place(const ekl_tiling *tiling, int rank, int place[3]) {
    bool is_inside = true;
    for (int axis = 2, rest = rank; axis >= 0; rest /= tiling->ranks[axis--]) {
        const int64_t ranks = tiling->ranks[axis];
        place[axis] = (int)((rest % ranks * tiling->count[axis] + ranks - 1) / ranks);
        is_inside &= place[axis] < tiling->count[axis];
    }
    return is_inside && ekl_tile_holder(tiling, place) == rank;
}

ekl_box ekl_tile_of(const ekl_tiling *tiling, int rank) {
    ekl_box box = {0};
    int place[3];
    if (ekl_tile_place(tiling, rank, place))
        EKL_EACH_AXIS (axis) {
            box.low[axis] = tiling->start[axis][place[axis]];
            box.high[axis] = tiling->start[axis][place[axis] + 1];
        }
    return box;
}

/* Narrows the part, along one axis, to the tiles at a place. Returns whether anything is left. */
static bool overlap(ekl_box own, const ekl_tiling *other, int axis, int place, ekl_box *part) {
    const int64_t low = other->start[axis][place], high = other->start[axis][place + 1];
    part->low[axis] = (low > own.low[axis] ? low : own.low[axis]) - own.low[axis];
    part->high[axis] = (high < own.high[axis] ? high : own.high[axis]) - own.low[axis];
    return part->low[axis] < part->high[axis];
}

static ekl_status divide(ekl_box own, const ekl_tiling *other, ekl_parcels *parcels) {
    ekl_box part;
    int at[3];
    for (at[0] = 0; at[0] < other->count[0]; at[0]++)
        for (at[1] = 0; at[1] < other->count[1] && overlap(own, other, 0, at[0], &part); at[1]++)
            for (at[2] = 0; at[2] < other->count[2] && overlap(own, other, 1, at[1], &part);
                 at[2]++) {
                if (!overlap(own, other, 2, at[2], &part))
                    continue;
                EKL_RESERVE(parcels->at, parcels->count + 1, what);
                parcels->at[parcels->count++] = (ekl_parcel){ekl_tile_holder(other, at), part};
            }
    return EKL_OK;
}

ekl_status ekl_move_init(ekl_move *move, const ekl_tiling *first, const ekl_tiling *second,
                         int rank) {
    EKL_TRY(divide(ekl_tile_of(first, rank), second, &move->of_first));
    return divide(ekl_tile_of(second, rank), first, &move->of_second);
}

void ekl_move_free(ekl_move *move) {
    ekl_free(move->of_first.at);
    ekl_free(move->of_second.at);
    *move = (ekl_move){0};
}
