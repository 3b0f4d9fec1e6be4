#include "electrostatics/multigrid.h"

#include "electrostatics/multigrid_kernels.h"
#include "grid/halo.h"

enum {
    HALF_SWEEPS = 4, /* red, black, red, black; and the reverse after the coarse correction */
    /* Larger coarse levels are visited twice, which keeps the iterations from growing with the
     * number of levels. On smaller ones, the overhead of the visits outweighs their gain. */
    MAX_CELLS_VISITED_ONCE = 1000
};

static ekl_grid coarser_grid(const ekl_grid *fine) {
    int64_t shape[3];
    EKL_EACH_AXIS (axis)
        shape[axis] = (fine->shape[axis] + 1) / 2;
    ekl_grid grid = ekl_grid_make(shape);
    EKL_EACH_AXIS (axis)
        grid.periodic[axis] = fine->periodic[axis];
    return grid;
}

static ekl_status allocate_fields(ekl_level *level) {
    float **fields[] = {&level->conductance[0], &level->conductance[1], &level->conductance[2],
                        &level->screening,      &level->source,         &level->solution};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        EKL_ALLOCATE(*fields[i], level->grid.length, "the multigrid solver");
    EKL_ALLOCATE(level->in_bulk, level->grid.length / EKL_BULK_RUN, "the multigrid solver");
    return EKL_OK;
}

ekl_status ekl_multigrid_create(const ekl_grid *grid, ekl_level **finest) {
    ekl_grid next = *grid;
    float bulk_conductance = 1;
    for (ekl_level **level = finest;; level = &(*level)->coarser) {
        EKL_ALLOCATE(*level, 1, "the multigrid solver");
        **level = (ekl_level){.grid = next, .bulk_conductance = bulk_conductance};
        EKL_TRY(allocate_fields(*level));
        if (ekl_grid_cells(&next) == 1)
            return EKL_OK;
        next = coarser_grid(&next);
        bulk_conductance *= 2;
    }
}

void ekl_multigrid_destroy(ekl_level *finest) {
    for (ekl_level *level = finest, *next = NULL; level; level = next) {
        next = level->coarser;
        EKL_EACH_AXIS (axis)
            ekl_free(level->conductance[axis]);
        ekl_free(level->screening);
        ekl_free(level->source);
        ekl_free(level->solution);
        ekl_free(level->in_bulk);
        ekl_free(level);
    }
}

size_t ekl_multigrid_bytes(const ekl_level *finest) {
    size_t bytes = 0;
    for (const ekl_level *level = finest; level; level = level->coarser) {
        EKL_EACH_AXIS (axis)
            bytes += ekl_allocated_bytes(level->conductance[axis]);
        bytes += ekl_allocated_bytes(level->screening) + ekl_allocated_bytes(level->source) +
                 ekl_allocated_bytes(level->solution) + ekl_allocated_bytes(level->in_bulk);
    }
    return bytes;
}

void ekl_multigrid_set_cpu(ekl_level *finest, ekl_cpu cpu) {
    for (ekl_level *level = finest; level; level = level->coarser)
        level->grid.cpu = cpu;
}

bool ekl_multigrid_coarsen(ekl_level *finest) {
    bool anchored = false;
    for (const ekl_level *level = finest; level->coarser; level = level->coarser) {
        const ekl_grid *grid = &level->grid;
        const ekl_level_job job = {.level = level};
        EKL_EACH_AXIS (axis)
            ekl_halo_exchange_floats(grid, level->conductance[axis]);
        ekl_sweep_block(grid, EKL_PICK(grid->cpu, ekl_multigrid_find_bulk), &job);
        anchored |=
            ekl_sweep(&level->coarser->grid, EKL_PICK(grid->cpu, ekl_multigrid_coarsen_row), &job)
                .sum[0] > 0;
    }
    return anchored;
}

static void relax_from_zero(const ekl_level *level) {
    ekl_sweep_block(&level->grid, EKL_PICK(level->grid.cpu, ekl_multigrid_relax_from_zero),
                    &(ekl_level_job){.level = level, .colour = 0});
}

static void relax(const ekl_level *level, int colour) {
    ekl_halo_exchange_floats(&level->grid, level->solution);
    ekl_sweep_block(&level->grid, EKL_PICK(level->grid.cpu, ekl_multigrid_relax),
                    &(ekl_level_job){.level = level, .colour = colour});
}

/* Goes on from the first half sweep. */
static void finish_cycle(const ekl_level *level) {
    const ekl_grid *grid = &level->grid;
    const ekl_level *coarse = level->coarser;
    const ekl_level_job job = {.level = level};
    if (!coarse)
        return;
    for (int half = 1; half < HALF_SWEEPS; half++)
        relax(level, half % 2);
    ekl_halo_exchange_floats(grid, level->solution);
    ekl_sweep_block(&coarse->grid, EKL_PICK(grid->cpu, ekl_multigrid_restrict), &job);
    relax_from_zero(coarse);
    finish_cycle(coarse);
    if (ekl_grid_cells(&coarse->grid) > MAX_CELLS_VISITED_ONCE) {
        relax(coarse, 0);
        finish_cycle(coarse);
    }
    ekl_sweep_block(grid, EKL_PICK(grid->cpu, ekl_multigrid_prolong), &job);
    for (int half = HALF_SWEEPS - 1; half >= 0; half--)
        relax(level, half % 2);
}

void ekl_multigrid_cycle(const ekl_level *finest) {
    relax_from_zero(finest);
    finish_cycle(finest);
}
