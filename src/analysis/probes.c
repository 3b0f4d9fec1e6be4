/* Close pairs in a snapshot, across the seams between blocks. */
#include "analysis/snapshot.h"
#include "grid/ghosts.h"

/* A search is faster if neighbours are close in memory. */
static ekl_status file_members(const ekl_snapshot *snapshot, ekl_cells *cells) {
    const double spacing = ekl_snapshot_mean_spacing(snapshot);
    ekl_sphere *spheres;
    EKL_ALLOCATE(spheres, snapshot->count + 1, "a search for pairs");
    for (size_t i = 0; i < snapshot->count; i++)
        spheres[i] =
            (ekl_sphere){ekl_wrap(snapshot->domain, snapshot->members[i].sphere.centre), spacing};
    const ekl_status status = ekl_cells_file(cells, spheres, snapshot->count);
    ekl_free(spheres);
    return status;
}

ekl_status ekl_probes_start(const ekl_snapshot *snapshot, ekl_probes *probes) {
    *probes = (ekl_probes){.count = snapshot->count};
    EKL_ALLOCATE(probes->items, snapshot->count + 1, "a search for pairs");
    ekl_cells cells = {0};
    const ekl_status status = file_members(snapshot, &cells);
    for (size_t i = 0; i < cells.count; i++)
        probes->items[i] = (ekl_probe){.sphere = snapshot->members[cells.filed[i].sphere].sphere,
                                       .index = i,
                                       .owner = ekl_comm_rank(snapshot->grid.comm)};
    ekl_free(cells.filed);
    ekl_free(cells.spare);
    return status;
}

static ekl_status fetch_copies(const ekl_snapshot *snapshot, ekl_probes *probes,
                               ekl_ghosts *ghosts) {
    const double to_cells = 1 / snapshot->spacing;
    EKL_TRY(ekl_ghosts_start(ghosts, snapshot->count));
    for (size_t i = 0; i < snapshot->count; i++)
        ghosts->spheres[i] = (ekl_sphere){ekl_scale(to_cells, probes->items[i].sphere.centre),
                                          to_cells * probes->items[i].reach};
    EKL_TRY(ekl_ghosts_plan(ghosts, &snapshot->grid, 0));
    EKL_RESERVE(probes->items, ghosts->count + 1, "a search for pairs");
    probes->count = ghosts->count;
    ekl_ghosts_spread(ghosts, probes->items, sizeof *probes->items, sizeof *probes->items);
    EKL_AGREE(snapshot->grid.comm);
    return EKL_OK;
}

static ekl_status visit_pairs(ekl_domain domain, const ekl_probes *probes, ekl_pair_visitor *visit,
                              void *context) {
    ekl_sphere *spheres;
    EKL_ALLOCATE(spheres, probes->count + 1, "a search for pairs");
    for (size_t i = 0; i < probes->count; i++)
        spheres[i] = (ekl_sphere){probes->items[i].sphere.centre, probes->items[i].search_radius};
    const ekl_status status = ekl_neighbours_visit(domain, spheres, probes->count, visit, context);
    ekl_free(spheres);
    return status;
}

ekl_status ekl_probes_search(const ekl_snapshot *snapshot, ekl_probes *probes,
                             ekl_pair_visitor *visit, void *context) {
    ekl_ghosts ghosts = {0};
    const ekl_status status = fetch_copies(snapshot, probes, &ghosts);
    ekl_ghosts_free(&ghosts);
    EKL_TRY(status);
    return visit_pairs(snapshot->domain, probes, visit, context);
}
