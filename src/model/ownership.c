/* Which rank holds which part of the system. */
#include "grid/blocks.h"
#include "grid/route.h"
#include "model/occupancy.h"

#include <ekl/distributed.h>
#include <stdlib.h>

ekl_status ekl_lattice_create_distributed(int64_t communicator, const int blocks[3], int64_t nx,
                                          int64_t ny, int64_t nz, double spacing,
                                          ekl_lattice **lattice) {
    ekl_comm *comm;
    EKL_TRY(ekl_comm_open(communicator, &comm));
    const ekl_status status =
        ekl_lattice_create_on(comm, blocks, (int64_t[]){nx, ny, nz}, spacing, lattice);
    ekl_comm_close(comm);
    return status;
}

ekl_status ekl_lattice_create_alike(const ekl_lattice *model, ekl_lattice **lattice) {
    EKL_REQUIRE(model);
    const ekl_grid *grid = &model->grid;
    EKL_COLLECTIVE(grid->comm, ekl_lattice_create_alike(model, lattice));
    return ekl_lattice_create_on(grid->comm, grid->blocks, grid->shape, model->spacing, lattice);
}

ekl_status ekl_lattice_get_rank(const ekl_lattice *lattice, int *rank, int *ranks) {
    EKL_REQUIRE(lattice);
    EKL_REQUIRE(rank);
    EKL_REQUIRE(ranks);
    *rank = ekl_comm_rank(lattice->grid.comm);
    *ranks = ekl_comm_size(lattice->grid.comm);
    return EKL_OK;
}

ekl_status ekl_lattice_get_block(const ekl_lattice *lattice, int64_t offset[3], int64_t size[3]) {
    EKL_REQUIRE(lattice);
    EKL_REQUIRE(offset);
    EKL_REQUIRE(size);
    EKL_EACH_AXIS (axis) {
        offset[axis] = lattice->grid.offset[axis];
        size[axis] = lattice->grid.size[axis];
    }
    return EKL_OK;
}

ekl_status ekl_lattice_get_traffic(const ekl_lattice *lattice, int64_t *messages, int64_t *bytes,
                                   int64_t *reductions) {
    EKL_REQUIRE(lattice);
    EKL_REQUIRE(messages);
    EKL_REQUIRE(bytes);
    EKL_REQUIRE(reductions);
    const ekl_traffic traffic = ekl_comm_traffic(lattice->grid.comm);
    *messages = traffic.messages;
    *bytes = traffic.bytes;
    *reductions = traffic.reductions;
    return EKL_OK;
}

static ekl_status record_failure(ekl_status status, const char *message) {
    if (status == EKL_OK)
        return EKL_OK;
    EKL_TRY(ekl_check_enum("ekl_status", (int)status, EKL_CANCELLED + 1));
    EKL_REQUIRE(message);
    return EKL_FAIL(status, "%s", message);
}

ekl_status ekl_lattice_agree(ekl_lattice *lattice, ekl_status status, const char *message) {
    EKL_REQUIRE(lattice);
    return ekl_comm_meet(lattice->grid.comm, record_failure(status, message));
}

size_t ekl_particle_count(const ekl_lattice *lattice) {
    size_t count = 0;
    for (size_t i = 0; i < lattice->set_count; i++)
        count += lattice->sets[i]->count;
    return count;
}

size_t ekl_first_number_of(const ekl_lattice *lattice, size_t set) {
    size_t number = 0;
    for (size_t i = 0; i < set; i++)
        number += lattice->sets[i]->total;
    return number;
}

size_t ekl_particle_total(const ekl_lattice *lattice) {
    return ekl_first_number_of(lattice, lattice->set_count);
}

int ekl_home_rank(const ekl_lattice *lattice, const ekl_particle *particle) {
    return ekl_owner_of(&lattice->grid, ekl_sphere_of(lattice, particle).centre);
}

static int home_of(const void *particle, const void *lattice) {
    return ekl_home_rank(lattice, particle);
}

static int compare_ids(const void *first, const void *second) {
    const ekl_particle *a = first, *b = second;
    return (a->id > b->id) - (a->id < b->id);
}

ekl_status ekl_particles_migrate(ekl_particles *particles, bool *have_changed) {
    EKL_TRY(ekl_springs_migrate(particles));
    ekl_records records = {particles->members, particles->count, sizeof(ekl_particle), false};
    const ekl_status status =
        ekl_route(&particles->lattice->grid, &records, home_of, particles->lattice);
    particles->members = records.items;
    particles->count = records.count;
    if (records.have_changed)
        qsort(particles->members, particles->count, sizeof(ekl_particle), compare_ids);
    if (have_changed)
        *have_changed |= records.have_changed;
    return status;
}

void ekl_particles_gather(const ekl_particles *particles, double *values, size_t width) {
    const ekl_particle *own = particles->members, *const end = own + particles->count;
    for (size_t id = 0; id < particles->total; id++) {
        if (own != end && own->id == id)
            own++;
        else
            for (size_t i = 0; i < width; i++)
                values[id * width + i] = EKL_ELSEWHERE;
    }
    ekl_comm_reduce(particles->lattice->grid.comm, values, particles->total * width, NULL, 0);
}

ekl_status ekl_particles_get_local_count(const ekl_particles *particles, size_t *count) {
    EKL_GIVE(particles, count, particles->count);
}

ekl_status ekl_particles_get_local_ids(const ekl_particles *particles, int64_t *ids,
                                       size_t length) {
    EKL_REQUIRE(particles);
    if (particles->count > 0)
        EKL_REQUIRE(ids);
    EKL_TRY(ekl_check_length("ids", length, particles->count, "particles of this rank", 1));
    for (size_t i = 0; i < particles->count; i++)
        ids[i] = (int64_t)particles->members[i].id;
    return EKL_OK;
}
