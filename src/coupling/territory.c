#include "coupling/territory.h"

#include "grid/halo.h"
#include "model/facets.h"

/* The territories grow by one layer of cells at a time, in all blocks together. */
enum { PENDING = 1 }; /* the owner of a cell of the next layer */

typedef struct {
    int64_t cell;
    int32_t owner;
} holding;

typedef struct {
    const ekl_grid *grid;
    int32_t *owner;
    holding *queue;
    size_t count;
} search;

static void claim(search *job, int64_t cell, int32_t owner) {
    if (cell < 0 || job->owner[cell] || !ekl_block_has(job->grid, cell))
        return;
    job->owner[cell] = owner;
    job->queue[job->count++] = (holding){cell, owner};
}

/* Walls go before faces: a cell beside a wall holds some of its charge. */
static void claim_shores(const ekl_simulation *sim, search *job) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    EKL_EACH_FACET (facet, boundaries)
        if (facet->surface >= EKL_FIRST_WALL)
            claim(job, facet->cell, ekl_surface_occupant(facet->surface));
    EKL_EACH_FACET (facet, boundaries)
        if (ekl_surface_at(boundaries, facet->surface)->flow != EKL_FLOW_OPEN)
            claim(job, facet->cell, ekl_surface_occupant(facet->surface));
}

static bool is_on_a_shore(const ekl_simulation *sim, int64_t cell) {
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (ekl_find_facet(&sim->lattice->boundaries, cell, face))
            return true;
    return false;
}

static void claim_from_other_blocks(search *job) {
    const ekl_grid *grid = job->grid;
    ekl_halo_exchange_labels(grid, job->owner);
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        if (!ekl_grid_is_cut_at(grid, face))
            continue;
        const int axis = face / 2;
        EKL_EACH_INDEX (i, grid, ekl_inner_layer(grid, axis, face % 2 ? grid->size[axis] - 1 : 0))
            if (job->owner[i - ekl_inward(grid, face)] < 0)
                claim(job, i, PENDING);
    }
}

/* A tie goes to the surface with the highest number, so that no order of cells decides it. */
static int32_t owner_beside(const search *job, int64_t cell) {
    int32_t owner = 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        const int64_t beside = ekl_cell_across(job->grid, cell, face);
        if (beside >= 0 && job->owner[beside] < owner)
            owner = job->owner[beside];
    }
    return owner;
}

/* The last layer is in the queue from `first` on. Returns where the new one starts. */
static size_t grow(search *job, size_t first) {
    const size_t next = job->count;
    claim_from_other_blocks(job);
    for (size_t i = first; i < next; i++)
        for (int face = 0; face < EKL_FACE_COUNT; face++)
            claim(job, ekl_cell_across(job->grid, job->queue[i].cell, face), PENDING);
    for (size_t i = next; i < job->count; i++)
        job->queue[i].owner = owner_beside(job, job->queue[i].cell);
    for (size_t i = next; i < job->count; i++)
        job->owner[job->queue[i].cell] = job->queue[i].owner;
    return next;
}

static void divide(const ekl_simulation *sim, search *job) {
    for (int64_t i = 0; i < sim->grid.length; i++)
        job->owner[i] = sim->flow.occupant[i] < 0 ? sim->flow.occupant[i] : 0;
    claim_shores(sim, job);
    for (size_t first = 0; ekl_comm_any(sim->grid.comm, first < job->count);)
        first = grow(job, first);
    EKL_EACH_BODY (body, &sim->bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            if (sim->flow.occupant[cell->index] >= 0 &&
                (cell->covered > 0 || !is_on_a_shore(sim, cell->index)))
                job->owner[cell->index] = 0;
    ekl_halo_exchange_labels(&sim->grid, job->owner);
}

ekl_status ekl_territories_map(const ekl_simulation *sim, int32_t **owners) {
    const char *what = "the map of nearest surfaces";
    search job = {&sim->grid, ekl_allocate((size_t)sim->grid.length, sizeof *job.owner, what),
                  ekl_allocate(ekl_block_cells(&sim->grid), sizeof *job.queue, what), 0};
    const bool has_room = job.owner && job.queue;
    if (has_room) {
        divide(sim, &job);
        *owners = job.owner;
    } else {
        ekl_free(job.owner);
    }
    ekl_free(job.queue);
    return has_room ? EKL_OK : EKL_ERROR_MEMORY;
}
