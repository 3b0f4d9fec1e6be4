/* Making a set of particles. */
#include "model/particles.h"

#include "model/capacity.h"
#include "model/particle_properties.h"

#include <ekl/distributed.h>

typedef struct {
    const double *positions;
    size_t count;
    double radius;
    ekl_extent extent;
} new_set;

/* Of an array that every rank has, each takes the particles in its block. */
static bool is_ours(const ekl_lattice *lattice, new_set given, const ekl_particle *particle) {
    return given.extent == EKL_OWN_BLOCK ||
           ekl_home_rank(lattice, particle) == ekl_comm_rank(lattice->grid.comm);
}

static ekl_status fill_set(ekl_particles *particles, new_set given, size_t first_id) {
    const ekl_lattice *lattice = particles->lattice;
    EKL_ALLOCATE(particles->members, particles->total / (size_t)ekl_comm_size(lattice->grid.comm),
                 "the particles");
    for (size_t i = 0; i < given.count; i++) {
        const ekl_particle particle = {.position = ekl_vec_from(given.positions + 3 * i),
                                       .orientation = {1, 0, 0, 0},
                                       .radius = given.radius,
                                       .density = NAN,
                                       .zeta = NAN,
                                       .relative_permittivity = NAN,
                                       .id = first_id + i};
        if (!is_ours(lattice, given, &particle))
            continue;
        EKL_RESERVE(particles->members, particles->count + 1, "the particles");
        particles->members[particles->count++] = particle;
    }
    return EKL_OK;
}

static ekl_status join_lattice(ekl_particles *particles, new_set given) {
    ekl_lattice *lattice = particles->lattice;
    const bool is_local = given.extent == EKL_OWN_BLOCK;
    particles->total =
        is_local ? (size_t)ekl_comm_sum(lattice->grid.comm, (double)given.count) : given.count;
    if (particles->total == 0)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "count is 0; a set needs at least one particle");
    EKL_TRY(fill_set(particles, given,
                     is_local ? ekl_comm_count_before(lattice->grid.comm, given.count) : 0));
    EKL_RESERVE(lattice->sets, lattice->set_count + 1, "the list of particle sets");
    lattice->sets[lattice->set_count++] = particles;
    const ekl_status status = ekl_particles_settle(particles, EKL_KEEP_CONCENTRATIONS);
    if (status != EKL_OK)
        lattice->set_count--;
    return status;
}

static ekl_status check_new_set(const ekl_lattice *lattice, new_set given) {
    ekl_comm *comm = lattice->grid.comm;
    const double *positions = given.positions;
    const bool is_local = given.extent == EKL_OWN_BLOCK;
    if (given.count > 0 || !is_local)
        EKL_REQUIRE(positions);
    const double count = (double)given.count;
    EKL_TRY(ekl_check_room_for_set(lattice, is_local ? ekl_comm_sum(comm, count) : count));
    EKL_TRY(ekl_check_property_values(lattice, EKL_PARTICLE_POSITION, positions, 3 * given.count));
    EKL_TRY(ekl_check_property_values(lattice, EKL_PARTICLE_RADIUS, &given.radius, 1));
    EKL_TRY(ekl_check_same(comm, "the radius", &given.radius, sizeof given.radius));
    return ekl_check_same(comm, "the positions", positions,
                          is_local ? 0 : 3 * given.count * sizeof *positions);
}

static ekl_status create(ekl_lattice *lattice, new_set given, ekl_particles **particles) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, create(lattice, given, particles));
    EKL_TRY(check_new_set(lattice, given));
    ekl_particles *created;
    EKL_ALLOCATE(created, 1, "a particle set");
    created->lattice = lattice;
    const ekl_status status = join_lattice(created, given);
    if (status != EKL_OK) {
        ekl_particles_free(created);
        return status;
    }
    ekl_lattice_touch(lattice, EKL_CHANGE_STRUCTURE);
    if (particles)
        *particles = created;
    return EKL_OK;
}

ekl_status ekl_particles_create(ekl_lattice *lattice, size_t count, const double *positions,
                                double radius, ekl_particles **particles) {
    return create(lattice, (new_set){positions, count, radius, EKL_WHOLE_BOX}, particles);
}

ekl_status ekl_particles_create_local(ekl_lattice *lattice, size_t count, const double *positions,
                                      double radius, ekl_particles **particles) {
    return create(lattice, (new_set){positions, count, radius, EKL_OWN_BLOCK}, particles);
}

void ekl_particles_free(ekl_particles *particles) {
    ekl_free(particles->chemistry.exchanges);
    ekl_free(particles->members);
    ekl_free(particles);
}

ekl_status ekl_particles_get_count(const ekl_particles *particles, size_t *count) {
    EKL_GIVE(particles, count, particles->total);
}
