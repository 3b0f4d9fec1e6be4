#include "model/capacity.h"

#include "core/limits.h"
#include "model/particles.h"

ekl_status ekl_check_room_for_set(const ekl_lattice *lattice, double count) {
    const double total = (double)ekl_particle_total(lattice) + count;
    const double ranks = ekl_comm_size(lattice->grid.comm);
    EKL_TRY(
        ekl_check_limit("particle sets", (double)lattice->set_count + 1, EKL_MAX_PARTICLE_SETS));
    EKL_TRY(ekl_check_limit("particles", total, EKL_MAX_PARTICLES));
    EKL_TRY(ekl_check_rank_limit("particles", ceil(total / ranks), EKL_MAX_RANK_PARTICLES));
    return ekl_check_memory(count / ranks * sizeof(ekl_particle), "this count of particles");
}

ekl_status ekl_check_room_for_springs(const ekl_lattice *lattice, size_t count) {
    return ekl_check_limit("springs", (double)lattice->springs.total + (double)count,
                           EKL_MAX_SPRINGS);
}

ekl_status ekl_check_room_for_species(const ekl_lattice *lattice, size_t count) {
    return ekl_check_limit("species", (double)lattice->species_count + (double)count,
                           EKL_MAX_SPECIES);
}

ekl_status ekl_check_room_for_walls(const ekl_lattice *lattice, size_t count) {
    return ekl_check_limit("walls", lattice->boundaries.wall_count + (double)count, EKL_MAX_WALLS);
}
