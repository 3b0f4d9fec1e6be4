#include "electrostatics/multigrid.h"

#include "electrostatics/multigrid_kernels.h"

enum {
    HALF_SWEEPS = 4, /* red, black, red, black; and the reverse after the coarse correction */
    /* The first coarse levels are visited twice, which keeps the iterations from growing with the
     * box. Doing so on all would gain nothing more, and would double the messages with each level.
     * On small ones, the overhead of the visits outweighs their gain. */
    LEVELS_VISITED_TWICE = 2,
    MAX_CELLS_VISITED_ONCE = 1000
};

static ekl_view view_of(const ekl_level *level, const float *field) {
    return ekl_view_of(&level->grid, field, sizeof *field);
}

/* Wraps a field, and sends its layers out through `count` faces from the first. */
static void exchange(const ekl_level *level, float *field, int first, size_t count) {
    const ekl_delivery faces = {{(ekl_parcel *)level->sent + first, count},
                                {(ekl_parcel *)level->received + first, count},
                                view_of(level, field),
                                view_of(level, field)};
    ekl_delivery_start(&level->grid, &faces);
    ekl_halo_exchange_floats(&level->grid, field);
    ekl_delivery_finish(&level->grid, &faces);
}

void ekl_multigrid_exchange(const ekl_level *level, float *field) {
    exchange(level, field, 0, EKL_FACE_COUNT);
}

static void move_there(const ekl_level *level, const float *from, float *to) {
    ekl_move_there(&level->grid, &level->move, view_of(level, from), view_of(level->moved, to));
}

static void move_coefficients(const ekl_level *level) {
    EKL_EACH_AXIS (axis)
        move_there(level, level->conductance[axis], level->moved->conductance[axis]);
    move_there(level, level->screening, level->moved->screening);
}

static void complete_stencil(const ekl_level *level) {
    EKL_EACH_AXIS (axis)
        exchange(level, level->conductance[axis], 2 * axis + 1, 1);
    ekl_sweep_block(&level->grid, EKL_PICK(level->grid.cpu, ekl_multigrid_find_bulk),
                    &(ekl_level_job){.level = level});
}

bool ekl_multigrid_coarsen(ekl_level *finest) {
    double screening = 0;
    for (const ekl_level *level = finest; level; level = ekl_next_level(level)) {
        if (level->coarser || level == finest)
            complete_stencil(level);
        if (level->moved)
            move_coefficients(level);
        else if (level->coarser)
            screening += ekl_sweep_block(&level->coarser->grid,
                                         EKL_PICK(level->grid.cpu, ekl_multigrid_coarsen_row),
                                         &(ekl_level_job){.level = level})
                             .sum[0];
    }
    return screening > 0;
}

static void relax_from_zero(const ekl_level *level) {
    ekl_sweep_block(&level->grid, EKL_PICK(level->grid.cpu, ekl_multigrid_relax_from_zero),
                    &(ekl_level_job){.level = level, .colour = 0});
}

static void relax(const ekl_level *level, int colour) {
    ekl_multigrid_exchange(level, level->solution);
    ekl_sweep_block(&level->grid, EKL_PICK(level->grid.cpu, ekl_multigrid_relax),
                    &(ekl_level_job){.level = level, .colour = colour});
}

static void approximate(const ekl_level *level, int depth);

/* Goes on from the first half sweep. */
static void finish_cycle(const ekl_level *level, int depth) {
    const ekl_grid *grid = &level->grid;
    const ekl_level *coarse = level->coarser;
    const ekl_level_job job = {.level = level};
    if (!coarse)
        return;
    for (int half = 1; half < HALF_SWEEPS; half++)
        relax(level, half % 2);
    ekl_multigrid_exchange(level, level->solution);
    ekl_sweep_block(&coarse->grid, EKL_PICK(grid->cpu, ekl_multigrid_restrict), &job);
    approximate(coarse, depth + 1);
    ekl_sweep_block(grid, EKL_PICK(grid->cpu, ekl_multigrid_prolong), &job);
    for (int half = HALF_SWEEPS - 1; half >= 0; half--)
        relax(level, half % 2);
}

static bool is_visited_twice(const ekl_level *level, int depth) {
    return depth > 0 && depth <= LEVELS_VISITED_TWICE &&
           ekl_grid_cells(&level->grid) > MAX_CELLS_VISITED_ONCE;
}

/* The solution from the source, on a level that has been coarsened `depth` times. */
static void approximate(const ekl_level *level, int depth) {
    const ekl_level *moved = level->moved;
    if (moved) {
        move_there(level, level->source, moved->source);
        approximate(moved, depth);
        ekl_move_back(&level->grid, &level->move, view_of(level, level->solution),
                      view_of(moved, moved->solution));
        return;
    }
    relax_from_zero(level);
    finish_cycle(level, depth);
    if (is_visited_twice(level, depth)) {
        relax(level, 0);
        finish_cycle(level, depth);
    }
}

void ekl_multigrid_cycle(const ekl_level *finest) {
    approximate(finest, 0);
}
