#include "coupling/territory.h"

#include "model/facets.h"

typedef struct {
    int32_t *owner;
    int64_t *queue;
    size_t count;
} search;

static void claim(search *job, int64_t cell, int32_t owner) {
    if (cell < 0 || job->owner[cell])
        return;
    job->owner[cell] = owner;
    job->queue[job->count++] = cell;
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

static void divide(const ekl_simulation *sim, search *job) {
    for (int64_t i = 0; i < sim->grid.length; i++)
        job->owner[i] = sim->flow.occupant[i] < 0 ? sim->flow.occupant[i] : 0;
    claim_shores(sim, job);
    for (size_t next = 0; next < job->count; next++)
        for (int face = 0; face < EKL_FACE_COUNT; face++)
            claim(job, ekl_cell_across(&sim->grid, job->queue[next], face),
                  job->owner[job->queue[next]]);
    EKL_EACH_BODY (body, &sim->bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            if (sim->flow.occupant[cell->index] >= 0 &&
                (cell->covered > 0 || !is_on_a_shore(sim, cell->index)))
                job->owner[cell->index] = 0;
}

ekl_status ekl_territories_map(const ekl_simulation *sim, int32_t **owners) {
    const char *what = "the map of nearest surfaces";
    search job = {ekl_allocate((size_t)sim->grid.length, sizeof *job.owner, what),
                  ekl_allocate(ekl_grid_cells(&sim->grid), sizeof *job.queue, what), 0};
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
