#include "analysis/snapshot.h"

#include "grid/blocks.h"
#include "grid/route.h"
#include "model/particles.h"

ekl_status ekl_snapshot_destroy(ekl_snapshot *snapshot) {
    if (!snapshot)
        return EKL_OK;
    ekl_lattice_destroy(snapshot->lender);
    ekl_free(snapshot->members);
    ekl_free(snapshot);
    return EKL_OK;
}

static void append(ekl_snapshot *snapshot, ekl_sphere sphere, size_t id) {
    snapshot->members[snapshot->count++] = (ekl_snapshot_member){sphere, id};
    snapshot->largest_radius = fmax(snapshot->largest_radius, sphere.radius);
}

static int owner_of(const void *record, const void *context) {
    const ekl_snapshot_member *member = record;
    const ekl_snapshot *snapshot = context;
    return ekl_owner_of(&snapshot->grid, ekl_scale(1 / snapshot->spacing, member->sphere.centre));
}

/* A method may leave a particle with its rank for a while after it has left the block. */
static ekl_status send_to_blocks(ekl_snapshot *snapshot) {
    ekl_records records = {
        .items = snapshot->members, .count = snapshot->count, .size = sizeof *snapshot->members};
    const ekl_status status = ekl_route(&snapshot->grid, &records, owner_of, snapshot);
    snapshot->members = records.items;
    snapshot->count = records.count;
    return status;
}

static void copy_box(const ekl_lattice *lattice, ekl_snapshot *snapshot) {
    snapshot->grid = lattice->grid;
    snapshot->spacing = lattice->spacing;
    snapshot->has_walls = lattice->boundaries.wall_count > 0;
    EKL_EACH_AXIS (axis) {
        snapshot->domain.side.at[axis] = (double)lattice->grid.shape[axis] * lattice->spacing;
        snapshot->domain.periodic[axis] = lattice->grid.periodic[axis];
    }
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        snapshot->is_solid[face] = !lattice->grid.periodic[face / 2] &&
                                   lattice->boundaries.faces[face].flow != EKL_FLOW_OPEN;
}

static ekl_status copy_particles(const ekl_lattice *lattice, const ekl_particles *wanted,
                                 ekl_snapshot *snapshot) {
    for (size_t number = 0; number < lattice->set_count; number++) {
        const ekl_particles *set = lattice->sets[number];
        if (wanted && set != wanted)
            continue;
        EKL_RESERVE(snapshot->members, snapshot->count + set->count + 1, "a snapshot");
        for (const ekl_particle *p = set->members; p != set->members + set->count; p++)
            append(snapshot, (ekl_sphere){p->position, p->radius}, snapshot->total + (size_t)p->id);
        snapshot->total += set->total;
        snapshot->first_set = wanted ? number : 0;
    }
    snapshot->largest_radius = ekl_comm_max(snapshot->grid.comm, snapshot->largest_radius);
    EKL_TRY(send_to_blocks(snapshot));
    EKL_AGREE(snapshot->grid.comm);
    return EKL_OK;
}

static ekl_status hand_over(ekl_snapshot *made, ekl_status status, ekl_snapshot **snapshot) {
    if (status == EKL_OK && made->total == 0)
        status = EKL_FAIL(EKL_ERROR_ARGUMENT, "a snapshot needs particles; give at least one");
    if (status == EKL_OK)
        *snapshot = made;
    else
        ekl_snapshot_destroy(made);
    return status;
}

ekl_status ekl_snapshot_take(ekl_lattice *lattice, const ekl_particles *particles,
                             ekl_snapshot **snapshot) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_snapshot_take(lattice, particles, snapshot));
    EKL_REQUIRE(snapshot);
    if (particles && particles->lattice != lattice)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "these particles belong to another lattice; pass their own");
    ekl_snapshot *made;
    EKL_ALLOCATE(made, 1, "a snapshot");
    copy_box(lattice, made);
    if (lattice->grid.comm) {
        made->lender = lattice;
        lattice->references++;
    }
    return hand_over(made, copy_particles(lattice, particles, made), snapshot);
}

static ekl_status copy_arrays(size_t count, const double *positions, const double *radii,
                              ekl_snapshot *snapshot) {
    EKL_ALLOCATE(snapshot->members, count, "a snapshot");
    EKL_TRY(ekl_check_values("position", positions, 3 * count, "m", EKL_FINITE));
    if (radii)
        EKL_TRY(ekl_check_values("radius", radii, count, "m", EKL_NON_NEGATIVE));
    for (size_t i = 0; i < count; i++)
        append(snapshot, (ekl_sphere){ekl_vec_from(positions + 3 * i), radii ? radii[i] : 0}, i);
    snapshot->total = count;
    EKL_EACH_AXIS (axis)
        if (2 * snapshot->largest_radius > snapshot->domain.side.at[axis])
            return EKL_FAIL(
                EKL_ERROR_ARGUMENT,
                "a radius of %g m does not fit into a side of %g m; give both in metres",
                snapshot->largest_radius, snapshot->domain.side.at[axis]);
    return EKL_OK;
}

ekl_status ekl_snapshot_create(const double sides[3], const int periodic[3], size_t count,
                               const double *positions, const double *radii,
                               ekl_snapshot **snapshot) {
    EKL_REQUIRE(sides);
    EKL_REQUIRE(periodic);
    EKL_REQUIRE(positions);
    EKL_REQUIRE(snapshot);
    EKL_TRY(ekl_check_values("side", sides, 3, "m", EKL_POSITIVE));
    if (!isnormal(sides[0] * sides[1] * sides[2]))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "the box's volume is %g m^3; give its sides in metres",
                        sides[0] * sides[1] * sides[2]);
    ekl_snapshot *made;
    EKL_ALLOCATE(made, 1, "a snapshot");
    made->grid = ekl_grid_make((int64_t[]){1, 1, 1});
    made->spacing = sides[0];
    made->domain.side = ekl_vec_from(sides);
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        made->domain.periodic[face / 2] = periodic[face / 2];
        made->is_solid[face] = !periodic[face / 2];
    }
    return hand_over(made, copy_arrays(count, positions, radii, made), snapshot);
}

ekl_status ekl_snapshot_check(const ekl_snapshot *snapshot, const char *measure, bool uniform) {
    if (snapshot->total < 2)
        return EKL_FAIL(EKL_ERROR_SETUP, "one particle has no %s; give at least two", measure);
    if (uniform && snapshot->has_walls)
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "the %s is not defined among walls, other than the faces of the box; make "
                        "a snapshot from the positions in a region that is free of them",
                        measure);
    return EKL_OK;
}

double ekl_snapshot_mean_spacing(const ekl_snapshot *snapshot) {
    const ekl_vec3 side = snapshot->domain.side;
    return cbrt(side.x * side.y * side.z / (double)snapshot->total);
}
