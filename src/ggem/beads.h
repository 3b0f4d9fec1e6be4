/* The beads as the kernels see them: first those that this rank owns, and then its ghosts. */
#ifndef EKL_GGEM_BEADS_H
#define EKL_GGEM_BEADS_H

#include "grid/ghosts.h"
#include "grid/sweep.h"
#include "particles/neighbours.h"

typedef struct {
    const ekl_grid *grid;
    const ekl_ghosts *ghosts;
    const ekl_neighbour_list *list; /* has every pair within the cutoffs */
    size_t owned, count;
    ekl_vec3 *positions;
    double *radii;
    double *charges; /* in any unit */
    int64_t *ids;
} ekl_beads;

/* The threads worth waking for a loop over the beads' neighbours. */
static inline int ekl_bead_threads(const ekl_beads *beads) {
    return ekl_threads_for(beads->grid, (int64_t)(beads->owned + beads->list->entries));
}

/* `offset` leads from the bead to an image of its partner. */
typedef void ekl_neighbour_visitor(void *context, size_t partner, ekl_vec3 offset, double distance);

/* Visits every image within the cutoff of an owned bead, its own ones included. */
static inline __attribute__((always_inline)) void ekl_visit_neighbours(const ekl_beads *beads,
                                                                       size_t bead, double cutoff,
                                                                       ekl_neighbour_visitor *visit,
                                                                       void *context) {
    const ekl_neighbour_list *list = beads->list;
    const ekl_neighbour_row row = ekl_row_of(list, bead);
    const ekl_vec3 centre = list->sites[bead].centre;
    for (int64_t n = 0; n < row.count; n++) {
        const ekl_vec3 offset = ekl_sub(list->sites[row.sites[n]].centre, centre);
        const double square = ekl_dot(offset, offset);
        if (square < cutoff * cutoff)
            visit(context, ekl_source_of(list, row.sites[n]), offset, sqrt(square));
    }
}

#endif
