#include "model/clearance.h"

#include "model/occupancy.h"
#include "model/surface.h"

typedef struct {
    ekl_particles *particles;
    int surface; /* or EKL_ALL_SURFACES */
    ekl_footprint footprint;
    ekl_ghosts near;
    size_t *ids; /* of those spheres */
} search;

static bool is_wanted(const search *job, int surface) {
    return job->surface == surface || job->surface == EKL_ALL_SURFACES;
}

static ekl_status refuse(const search *job, size_t i, const char *where, int surface) {
    const double h = job->particles->lattice->spacing;
    const ekl_sphere sphere = job->near.spheres[i];
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "particle %zu, of radius %g m at (%g, %g, %g) m, is %s %s by more than half a "
                    "cell; move it into the fluid",
                    job->ids[i], h * sphere.radius, h * sphere.centre.x, h * sphere.centre.y,
                    h * sphere.centre.z, where, ekl_name_of_surface(surface).text);
}

static ekl_status check_faces(const search *job, size_t i, ekl_sphere sphere) {
    const ekl_lattice *lattice = job->particles->lattice;
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        const ekl_face_flow flow = lattice->boundaries.faces[face].flow;
        const int axis = face / 2;
        const double at = sphere.centre.at[axis];
        const double height = face % 2 ? (double)lattice->grid.shape[axis] - at : at;
        if (is_wanted(job, face) && flow != EKL_FLOW_PERIODIC && flow != EKL_FLOW_OPEN &&
            height < sphere.radius - 0.5)
            return refuse(job, i, "outside", face);
    }
    return EKL_OK;
}

/* A sphere smaller than a cell can be deep in a wall and miss every centre. */
static bool reaches(const ekl_near_cell *cell, double radius) {
    const ekl_vec3 offset = cell->offset;
    return ekl_centre_is_inside(cell, radius) ||
           fmax(fabs(offset.x), fmax(fabs(offset.y), fabs(offset.z))) < 0.5;
}

static ekl_status check_walls(search *job, size_t i, ekl_sphere sphere) {
    const ekl_lattice *lattice = job->particles->lattice;
    const int32_t *labels = lattice->boundaries.wall_labels;
    if (!labels || (job->surface != EKL_ALL_SURFACES && job->surface < EKL_FIRST_WALL))
        return EKL_OK;
    const double margin = fmax(0, EKL_HALF_DIAGONAL - sphere.radius);
    EKL_TRY(ekl_footprint_reserve(&job->footprint, sphere.radius + margin));
    ekl_footprint_map(&lattice->grid, sphere, margin, &job->footprint);
    EKL_EACH_CELL (cell, &job->footprint)
        if (labels[cell->index] && is_wanted(job, -labels[cell->index]) &&
            reaches(cell, sphere.radius))
            return refuse(job, i, "inside", -labels[cell->index]);
    return EKL_OK;
}

static ekl_status check_each(search *job) {
    ekl_particles *particles = job->particles;
    EKL_TRY(
        ekl_find_spheres(&particles, 1, &particles->lattice->grid, EKL_HALF_DIAGONAL, &job->near));
    EKL_ALLOCATE(job->ids, job->near.count, "the particles' ids");
    for (size_t i = 0; i < particles->count; i++)
        job->ids[i] = particles->members[i].id;
    ekl_ghosts_spread(&job->near, job->ids, sizeof *job->ids, sizeof *job->ids);
    for (size_t i = 0; i < job->near.count; i++) {
        EKL_TRY(check_faces(job, i, job->near.spheres[i]));
        EKL_TRY(check_walls(job, i, job->near.spheres[i]));
    }
    return EKL_OK;
}

ekl_status ekl_check_clearance(ekl_particles *particles, int surface) {
    if (!ekl_is_bounded(particles->lattice))
        return EKL_OK;
    search job = {.particles = particles, .surface = surface};
    const ekl_status status = check_each(&job);
    ekl_free(job.footprint.cells);
    ekl_ghosts_free(&job.near);
    ekl_free(job.ids);
    return ekl_comm_agree(particles->lattice->grid.comm, status);
}

ekl_status ekl_check_all_clear(const ekl_lattice *lattice, int surface) {
    for (size_t i = 0; i < lattice->set_count && !lattice->is_resuming; i++)
        EKL_TRY(ekl_check_clearance(lattice->sets[i], surface));
    return EKL_OK;
}
