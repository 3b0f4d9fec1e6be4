#include "ggem/local_kernels.h"

enum { BATCH = 512 };

static size_t batch_end(const ekl_beads *beads, size_t begin) {
    return begin + BATCH < beads->owned ? begin + BATCH : beads->owned;
}

ekl_status ekl_local_build(ekl_local_mobility *local, const ekl_split *split,
                           const ekl_beads *beads, const double *shares) {
    EKL_RESERVE(local->rows, beads->owned, "the local mobility");
    EKL_RESERVE(local->sites, beads->list->count, "the local mobility");
    size_t room = 0;
    for (size_t i = 0; i < beads->owned; i++) {
        if (i % BATCH == 0)
            local->rows[i].begin = room;
        room += (size_t)ekl_row_of(beads->list, i).count / EKL_BUNDLE + 1;
    }
    if (!local->couplings || ekl_allocated_bytes(local->couplings) < room * sizeof(ekl_couplings)) {
        ekl_free(local->couplings); /* it is too large to be copied or doubled */
        EKL_ALLOCATE(local->couplings, room + room / 16, "the local mobility");
    }
    ekl_row_builder *build = EKL_PICK(beads->grid->cpu, ekl_build_local_rows);
    EKL_OMP(parallel for schedule(dynamic) num_threads(ekl_bead_threads(beads)))
    for (size_t begin = 0; begin < beads->owned; begin += BATCH)
        build(local, split, beads, shares, begin, batch_end(beads, begin));
    return EKL_OK;
}

void ekl_local_apply(const ekl_local_mobility *local, const ekl_beads *beads,
                     const ekl_vec3 *forces, bool adds, ekl_vec3 *velocities) {
    ekl_row_multiplier *multiply = EKL_PICK(beads->grid->cpu, ekl_multiply_local_rows);
    const ekl_neighbour_list *list = beads->list;
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(beads)))
    for (size_t site = 0; site < list->count; site++)
        local->sites[site] =
            (ekl_loaded_site){list->sites[site].centre, forces[ekl_source_of(list, site)]};
    EKL_OMP(parallel for schedule(dynamic, 4) num_threads(ekl_bead_threads(beads)))
    for (size_t begin = 0; begin < beads->owned; begin += BATCH)
        multiply(local, adds, velocities, begin, batch_end(beads, begin));
}
