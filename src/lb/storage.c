/* Where the populations lie in memory. */
#include "lb/fluid.h"

#include "grid/crossing.h"
#include "lb/stream.h"

/* Arrays a multiple of 4 kB apart would fight over the same cache sets, so the distance between
 * two populations is 7 cache lines more than such a multiple. Rows of 64 cells are 9 lines apart,
 * so with 3 a load would still often wait for a store to another population. */
static int64_t pitch_of(const ekl_fluid *fluid) {
    const int64_t page = 4096, line = 64, size = ekl_real_bytes(fluid->storage);
    return ((fluid->grid->length * size + page - 1) / page * page + 7 * line) / size;
}

static ekl_reals slot_of(const ekl_fluid *fluid, int slot) {
    return ekl_reals_from(fluid->storage, slot * pitch_of(fluid));
}

static void locate_populations(ekl_fluid *fluid) {
    for (int q = 0; q < EKL_Q; q++)
        fluid->population[q] = fluid->swapped
                                   ? ekl_reals_from(slot_of(fluid, ekl_opposite(q)),
                                                    -ekl_grid_step(fluid->grid, ekl_c[q]))
                                   : slot_of(fluid, q);
}

void ekl_fluid_swap(ekl_fluid *fluid) {
    fluid->swapped = !fluid->swapped;
    locate_populations(fluid);
}

ekl_status ekl_fluid_allocate(ekl_fluid *fluid, const ekl_grid *grid) {
    EKL_TRY(ekl_crossings_reserve(grid, EKL_LINKS_ALONG_AXIS / 2 * sizeof(double)));
    fluid->grid = grid;
    char *bytes;
    EKL_ALLOCATE(bytes, EKL_Q * pitch_of(fluid) * ekl_real_bytes(fluid->storage), "the fluid");
    fluid->storage.values = bytes;
    locate_populations(fluid);
    return EKL_OK;
}

/* With the halos, which hold what the last step sent through the faces. The pages of a fluid at
 * rest stay untouched, and so take no memory. */
static void copy_populations(const ekl_fluid *from, const ekl_fluid *to) {
    const ekl_grid *grid = from->grid;
    for (int slot = 0; slot < EKL_Q; slot++) {
        const ekl_reals old = slot_of(from, slot), copy = slot_of(to, slot);
        EKL_OMP(parallel for schedule(static) num_threads(ekl_threads_for(grid, grid->length)))
        for (int64_t i = 0; i < grid->length; i++)
            if (ekl_real_at(old, i) != 0)
                ekl_set_real(copy, i, ekl_real_at(old, i));
    }
}

ekl_status ekl_fluid_switch_precision(ekl_fluid *fluid) {
    ekl_fluid other = *fluid;
    other.storage = (ekl_reals){.is_single = !fluid->storage.is_single};
    EKL_TRY(ekl_fluid_allocate(&other, fluid->grid));
    const ekl_status status = ekl_comm_agree(fluid->grid->comm, EKL_OK);
    if (status != EKL_OK) {
        ekl_free(other.storage.values);
        return status;
    }
    copy_populations(fluid, &other);
    ekl_free(fluid->storage.values);
    *fluid = other;
    return EKL_OK;
}
