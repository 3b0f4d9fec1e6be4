/* The beads as a solver on a padded mesh sees them, each perhaps a little out of its place. */
#ifndef EKL_GGEM_BEAD_VIEW_H
#define EKL_GGEM_BEAD_VIEW_H

#include "ggem/beads.h"

/* Starts zeroed, and must stay where it is. It borrows all but the positions and the sites. */
typedef struct {
    ekl_beads beads;
    ekl_neighbour_list list;
} ekl_bead_view;

/* `shifts` is NULL, or has one for each bead and ghost. They keep their neighbours. */
ekl_status ekl_view_beads(ekl_bead_view *view, const ekl_beads *beads, const ekl_grid *padded,
                          const ekl_vec3 *shifts);

static inline double ekl_bead_view_each_array(const ekl_bead_view *view, ekl_visitor *visit) {
    return visit(view->beads.positions) + visit(view->list.sites);
}

#endif
