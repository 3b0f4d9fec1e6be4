/* The levels, and which ranks hold them. */
#include "electrostatics/multigrid.h"

/* Below this many cells on a side, a tile's messages cost more than its neighbour's work. */
enum { SMALLEST_SIDE = 8 };

static const char what[] = "the multigrid solver";

/* An axis that is split wraps by messages, so to the tile's own grid it is not periodic. */
static void lay_out(ekl_level *level, const ekl_grid *box) {
    const ekl_box tile = ekl_tile_of(&level->tiling, ekl_comm_rank(box->comm));
    ekl_grid *grid = &level->grid;
    *grid = (ekl_grid){.cpu = box->cpu, .comm = box->comm, .blocks = {1, 1, 1}};
    EKL_EACH_AXIS (axis) {
        const int count = level->tiling.count[axis];
        grid->shape[axis] = level->tiling.start[axis][count];
        grid->offset[axis] = tile.low[axis];
        grid->size[axis] = tile.high[axis] - tile.low[axis];
        grid->periodic[axis] = box->periodic[axis] && count == 1 && grid->size[axis] > 0;
    }
    ekl_grid_lay_out(grid);
}

static int rank_beyond(const ekl_tiling *tiling, const ekl_grid *box, int face) {
    const int axis = face / 2, count = tiling->count[axis];
    int place[3];
    if (count == 1 || !ekl_tile_place(tiling, ekl_comm_rank(box->comm), place))
        return -1;
    const int beyond = place[axis] + (face % 2 ? 1 : -1);
    place[axis] = (beyond + count) % count;
    return box->periodic[axis] || beyond == place[axis] ? ekl_tile_holder(tiling, place) : -1;
}

static void find_neighbours(ekl_level *level, const ekl_grid *box) {
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        const int axis = face / 2;
        const int64_t size = level->grid.size[axis];
        level->sent[face] =
            (ekl_parcel){rank_beyond(&level->tiling, box, face),
                         ekl_inner_layer(&level->grid, axis, face % 2 ? size - 1 : 0)};
        level->received[face] =
            (ekl_parcel){rank_beyond(&level->tiling, box, face ^ 1),
                         ekl_inner_layer(&level->grid, axis, face % 2 ? -1 : size)};
    }
}

/* Of a level that has its tiling. */
static ekl_status allocate_fields(ekl_level *level, const ekl_grid *box) {
    lay_out(level, box);
    find_neighbours(level, box);
    float **fields[] = {&level->conductance[0], &level->conductance[1], &level->conductance[2],
                        &level->screening,      &level->source,         &level->solution};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        EKL_ALLOCATE(*fields[i], level->grid.length, what);
    EKL_ALLOCATE(level->in_bulk, level->grid.length / EKL_BULK_RUN, what);
    return EKL_OK;
}

/* Small tiles go onto half as many ranks, so a rank never collects from more than a few. */
static int tiles_to_work_on(const ekl_level *level, int axis, bool is_finest) {
    const int64_t side = level->grid.shape[axis], pairs = (side + 1) / 2;
    int count = level->tiling.count[axis];
    if (!is_finest && side < (int64_t)count * SMALLEST_SIDE)
        count = (count + 1) / 2;
    return count < pairs ? count : (int)pairs;
}

/* Whether there are `count` tiles along an axis, and no coarse cell would lie in two of them. */
static bool suits(const ekl_tiling *tiling, int axis, int count) {
    bool is_suited = tiling->count[axis] == count;
    for (int place = 0; is_suited && place < count; place++)
        is_suited = tiling->start[axis][place] % 2 == 0;
    return is_suited;
}

static ekl_status add_moved(ekl_level *level, const ekl_grid *box, const int count[3]) {
    EKL_ALLOCATE(level->moved, 1, what);
    ekl_level *moved = level->moved;
    moved->bulk_conductance = level->bulk_conductance;
    EKL_TRY(ekl_tiling_init(&moved->tiling, box->blocks, count));
    EKL_EACH_AXIS (axis) {
        const int64_t side = level->grid.shape[axis];
        const bool stays = suits(&level->tiling, axis, count[axis]);
        for (int place = 0; place < count[axis]; place++)
            moved->tiling.start[axis][place] = stays ? level->tiling.start[axis][place]
                                                     : 2 * ((side + 1) / 2 * place / count[axis]);
        moved->tiling.start[axis][count[axis]] = side;
    }
    EKL_TRY(ekl_move_init(&level->move, &level->tiling, &moved->tiling, ekl_comm_rank(box->comm)));
    return allocate_fields(moved, box);
}

static ekl_status move_if_unsuited(ekl_level *level, const ekl_grid *box, bool is_finest) {
    int count[3];
    bool stays = true;
    EKL_EACH_AXIS (axis) {
        count[axis] = tiles_to_work_on(level, axis, is_finest);
        stays &= suits(&level->tiling, axis, count[axis]);
    }
    return stays ? EKL_OK : add_moved(level, box, count);
}

static ekl_status add_coarser(ekl_level *level, const ekl_grid *box) {
    EKL_ALLOCATE(level->coarser, 1, what);
    ekl_level *coarse = level->coarser;
    coarse->bulk_conductance = 2 * level->bulk_conductance;
    EKL_TRY(ekl_tiling_init(&coarse->tiling, box->blocks, level->tiling.count));
    EKL_EACH_AXIS (axis)
        for (int place = 0; place <= level->tiling.count[axis]; place++)
            coarse->tiling.start[axis][place] = (level->tiling.start[axis][place] + 1) / 2;
    return allocate_fields(coarse, box);
}

ekl_status ekl_multigrid_create(const ekl_grid *grid, ekl_level **finest) {
    EKL_ALLOCATE(*finest, 1, what);
    ekl_level *level = *finest;
    level->bulk_conductance = 1;
    EKL_TRY(ekl_tiling_of_blocks(&level->tiling, grid));
    EKL_TRY(allocate_fields(level, grid));
    for (; ekl_grid_cells(&level->grid) > 1; level = level->coarser) {
        EKL_TRY(move_if_unsuited(level, grid, level == *finest));
        if (level->moved)
            level = level->moved;
        EKL_TRY(add_coarser(level, grid));
    }
    return EKL_OK;
}

void ekl_multigrid_destroy(ekl_level *finest) {
    for (ekl_level *level = finest, *next = NULL; level; level = next) {
        next = ekl_next_level(level);
        EKL_EACH_AXIS (axis)
            ekl_free(level->conductance[axis]);
        ekl_free(level->screening);
        ekl_free(level->source);
        ekl_free(level->solution);
        ekl_free(level->in_bulk);
        ekl_tiling_free(&level->tiling);
        ekl_move_free(&level->move);
        ekl_free(level);
    }
}

size_t ekl_multigrid_bytes(const ekl_level *finest) {
    size_t bytes = 0;
    for (const ekl_level *level = finest; level; level = ekl_next_level(level)) {
        EKL_EACH_AXIS (axis)
            bytes += ekl_allocated_bytes(level->conductance[axis]);
        bytes += ekl_allocated_bytes(level->screening) + ekl_allocated_bytes(level->source) +
                 ekl_allocated_bytes(level->solution) + ekl_allocated_bytes(level->in_bulk);
    }
    return bytes;
}

void ekl_multigrid_set_cpu(ekl_level *finest, ekl_cpu cpu) {
    for (ekl_level *level = finest; level; level = ekl_next_level(level))
        level->grid.cpu = cpu;
}
