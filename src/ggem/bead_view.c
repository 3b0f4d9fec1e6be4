#include "ggem/bead_view.h"

ekl_status ekl_view_beads(ekl_bead_view *view, const ekl_beads *beads, const ekl_grid *padded,
                          const ekl_vec3 *shifts) {
    EKL_RESERVE(view->beads.positions, beads->count, "the beads");
    EKL_RESERVE(view->list.sites, beads->list->count, "the beads");
    ekl_vec3 *positions = view->beads.positions;
    ekl_sphere *sites = view->list.sites;
    *view = (ekl_bead_view){*beads, *beads->list};
    view->list.sites = sites;
    view->beads.positions = positions;
    view->beads.list = &view->list;
    view->beads.grid = padded;
    for (size_t i = 0; i < view->list.count; i++) {
        sites[i] = beads->list->sites[i];
        if (shifts)
            ekl_accumulate(&sites[i].centre, 1, shifts[ekl_source_of(beads->list, i)]);
    }
    for (size_t i = 0; i < beads->count; i++)
        EKL_EACH_AXIS (axis)
            positions[i].at[axis] = sites[i].centre.at[axis] + (double)padded->padding[axis];
    return EKL_OK;
}
