/* Random sequential addition, in rounds. In each, every sphere that is still waiting draws a place
 * from its id and the round, and keeps it unless that is taken, or drawn by a sphere of a lower id.
 * So the outcome is the same on any number of ranks. Large spheres go first. Lengths are in cells.
 */
#include "core/random.h"
#include "coupling/points/obstacles.h"
#include "grid/blocks.h"
#include "grid/ghosts.h"
#include "grid/route.h"
#include "model/capacity.h"
#include "model/occupancy.h"

#include <ekl/distributed.h>
#include <ekl/points.h>

static const char *const PLACING = "placing the particles";

/* It gives up once this many draws in a row have placed fewer than this share. */
static const double PATIENCE = 10000, LEAST_SUCCESS = 1e-3;

typedef struct {
    ekl_sphere sphere; /* with half of the gap */
    int64_t id;        /* -1 for a particle that was there before */
} candidate;

typedef struct {
    ekl_lattice *lattice;
    size_t count;
    const double *radii;
    size_t stride;
    double half_gap;
    uint64_t seed;

    ekl_records waiting, placed;
    ekl_obstacles obstacles;
    ekl_ghosts ghosts;
    ekl_neighbour_list list;
    int64_t *ranks; /* of the spheres in a search: the lower one wins */
    double *positions;
} placement;

static candidate *item(const ekl_records *records, size_t i) {
    return (candidate *)records->items + i;
}

static ekl_status append(ekl_records *records, candidate added) {
    candidate *items = records->items;
    EKL_RESERVE(items, records->count + 1, PLACING);
    items[records->count++] = added;
    records->items = items;
    return EKL_OK;
}

static double radius_of(const placement *job, size_t id) {
    return job->radii[id * job->stride];
}

/* At the start and at the end, each rank holds a stretch of the ids. */
static size_t stretch_of(const placement *job) {
    const size_t ranks = (size_t)ekl_comm_size(job->lattice->grid.comm);
    return (job->count + ranks - 1) / ranks;
}

static size_t first_id_of(const placement *job) {
    return stretch_of(job) * (size_t)ekl_comm_rank(job->lattice->grid.comm);
}

static int rank_by_id(const void *record, const void *job) {
    return (int)((size_t)((const candidate *)record)->id / stretch_of(job));
}

static int rank_by_place(const void *record, const void *grid) {
    return ekl_owner_of(grid, ((const candidate *)record)->sphere.centre);
}

static bool is_clear_of_walls(const placement *job, ekl_sphere sphere) {
    const ekl_grid *grid = &job->lattice->grid;
    const int32_t *labels = job->lattice->boundaries.wall_labels;
    if (labels && labels[ekl_grid_index(grid, (int64_t)sphere.centre.x - grid->offset[0],
                                        (int64_t)sphere.centre.y - grid->offset[1],
                                        (int64_t)sphere.centre.z - grid->offset[2])])
        return false;
    for (int surface = 0; surface < job->obstacles.count; surface++)
        if (!isinf(ekl_obstacle_near(&job->obstacles, surface, sphere.centre,
                                     sphere.radius + job->half_gap)
                       .distance))
            return false;
    return true;
}

/* Puts the draws that the walls allow first, and counts them. */
static ekl_status draw_places(placement *job, int64_t round, size_t *allowed) {
    const ekl_grid *grid = &job->lattice->grid;
    const int64_t first_number = (int64_t)ekl_particle_total(job->lattice);
    for (size_t i = 0; i < job->waiting.count; i++) {
        candidate *next = item(&job->waiting, i);
        const ekl_draw draw = ekl_random_uniform(
            (ekl_random_key){job->seed, round, first_number + next->id, EKL_STREAM_PLACEMENT});
        EKL_EACH_AXIS (axis)
            next->sphere.centre.at[axis] = draw.at[axis] * (double)grid->shape[axis];
    }
    EKL_TRY(ekl_route(grid, &job->waiting, rank_by_place, grid));
    *allowed = 0;
    for (size_t i = 0; i < job->waiting.count; i++) {
        const candidate next = *item(&job->waiting, i);
        if (is_clear_of_walls(job, next.sphere)) {
            *item(&job->waiting, i) = *item(&job->waiting, *allowed);
            *item(&job->waiting, (*allowed)++) = next;
        }
    }
    return EKL_OK;
}

static ekl_status find_rivals(placement *job, size_t draws, double top_radius) {
    const ekl_grid *grid = &job->lattice->grid;
    const size_t own = draws + job->placed.count;
    EKL_TRY(ekl_ghosts_start(&job->ghosts, own));
    for (size_t i = 0; i < own; i++)
        job->ghosts.spheres[i] =
            (i < draws ? item(&job->waiting, i) : item(&job->placed, i - draws))->sphere;
    EKL_TRY(ekl_ghosts_plan(&job->ghosts, grid, top_radius));
    EKL_RESERVE(job->ranks, job->ghosts.count, PLACING);
    for (size_t i = 0; i < own; i++)
        job->ranks[i] = i < draws ? item(&job->waiting, i)->id : -1;
    ekl_ghosts_spread(&job->ghosts, job->ranks, sizeof *job->ranks, sizeof *job->ranks);
    return ekl_neighbour_list_build(&job->list, grid->cpu, job->obstacles.domain,
                                    job->ghosts.spheres, draws, job->ghosts.count);
}

static bool wins(const placement *job, size_t draw) {
    const ekl_neighbour_row row = ekl_row_of(&job->list, draw);
    for (int64_t i = 0; i < row.count; i++)
        if (job->ranks[ekl_source_of(&job->list, row.sites[i])] <= job->ranks[draw])
            return false;
    return true;
}

static ekl_status play_round(placement *job, int64_t round, double top_radius) {
    size_t draws, left = 0;
    EKL_TRY(draw_places(job, round, &draws));
    EKL_TRY(find_rivals(job, draws, top_radius));
    for (size_t i = 0; i < job->waiting.count; i++)
        if (i < draws && wins(job, i))
            EKL_TRY(append(&job->placed, *item(&job->waiting, i)));
        else
            *item(&job->waiting, left++) = *item(&job->waiting, i);
    job->waiting.count = left;
    return ekl_comm_agree(job->lattice->grid.comm, EKL_OK);
}

static ekl_status place_waiting(placement *job, double top_radius) {
    ekl_comm *comm = job->lattice->grid.comm;
    double left = ekl_comm_sum(comm, (double)job->waiting.count), before = left, draws = 0;
    for (int64_t round = 0; left > 0; round++) {
        draws += left;
        EKL_TRY(play_round(job, round, top_radius));
        left = ekl_comm_sum(comm, (double)job->waiting.count);
        if (draws < PATIENCE || left == 0 || round % 16 != 15) /* the first ones all collide */
            continue;
        if (before - left < LEAST_SUCCESS * draws)
            return EKL_FAIL(EKL_ERROR_SETUP,
                            "there is no room for %.0f of the %zu spheres: placing them at random "
                            "jams at a volume fraction of about 0.32, gap included; use fewer, a "
                            "smaller gap or a larger box",
                            left, job->count);
        before = left;
        draws = 0;
    }
    return EKL_OK;
}

/* Those with more than half of the radius `top`, and no more. */
static ekl_status place_size(placement *job, double top) {
    const double h = job->lattice->spacing;
    for (size_t id = first_id_of(job); id < first_id_of(job) + stretch_of(job) && id < job->count;
         id++)
        if (radius_of(job, id) <= top && radius_of(job, id) > top / 2)
            EKL_TRY(append(
                &job->waiting,
                (candidate){{.radius = radius_of(job, id) / h + job->half_gap}, (int64_t)id}));
    return place_waiting(job, top / h + job->half_gap);
}

static double largest_up_to(const placement *job, double bound) {
    double top = 0;
    for (size_t id = 0; id < (job->stride ? job->count : 1); id++)
        top = job->radii[id] <= bound ? fmax(top, job->radii[id]) : top;
    return top;
}

static ekl_status add_to_lattice(placement *job, ekl_particles **particles) {
    ekl_lattice *lattice = job->lattice;
    size_t count = 0;
    for (size_t i = 0; i < job->placed.count; i++)
        if (item(&job->placed, i)->id >= 0)
            *item(&job->placed, count++) = *item(&job->placed, i);
    job->placed.count = count;
    EKL_TRY(ekl_route(&lattice->grid, &job->placed, rank_by_id, job));
    EKL_ALLOCATE(job->positions, 3 * job->placed.count, PLACING);
    for (size_t i = 0; i < job->placed.count; i++) {
        const candidate *next = item(&job->placed, i);
        ekl_vec_to(ekl_scale(lattice->spacing, next->sphere.centre),
                   job->positions + 3 * ((size_t)next->id - first_id_of(job)));
    }
    double smallest = INFINITY;
    for (size_t id = 0; id < job->count; id++)
        smallest = fmin(smallest, radius_of(job, id));
    ekl_particles *set;
    EKL_TRY(ekl_particles_create_local(lattice, job->placed.count, job->positions, smallest, &set));
    for (size_t i = 0; i < set->count; i++)
        set->members[i].radius = radius_of(job, set->members[i].id);
    lattice->fields_lag |= job->stride > 0;
    if (particles)
        *particles = set;
    return EKL_OK;
}

static ekl_status place_all(placement *job, ekl_particles **particles) {
    const ekl_lattice *lattice = job->lattice;
    double top = largest_up_to(job, INFINITY);
    EKL_TRY(ekl_particles_check_radius(lattice, top));
    EKL_TRY(
        ekl_obstacles_find(&job->obstacles, lattice, top / lattice->spacing + 2 * job->half_gap));
    EKL_EACH_PARTICLE (particle, lattice) {
        const ekl_sphere sphere = ekl_sphere_of(lattice, particle);
        EKL_TRY(append(&job->placed, (candidate){{ekl_wrap(job->obstacles.domain, sphere.centre),
                                                  sphere.radius + job->half_gap},
                                                 -1}));
    }
    while (top > 0) {
        EKL_TRY(place_size(job, top));
        top = largest_up_to(job, top / 2);
    }
    return add_to_lattice(job, particles);
}

static ekl_status check_request(const ekl_lattice *lattice, size_t count, const double *radii,
                                size_t length, double gap) {
    if (count == 0)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "count is 0; a set needs at least one particle");
    EKL_TRY(ekl_check_room_for_set(lattice, (double)count));
    if (length != 1)
        EKL_TRY(ekl_check_length("radius", length, count, "particles", 1));
    EKL_TRY(ekl_check_values("radius", radii, length, "m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("gap", gap, "m", EKL_NON_NEGATIVE));
    double volume = 0;
    for (size_t i = 0; i < length; i++)
        volume += ekl_sphere_volume(radii[i] + gap / 2) * (double)count / (double)length;
    const double fraction =
        volume / ((double)ekl_grid_cells(&lattice->grid) * ekl_cell_volume(lattice));
    if (fraction > 0.75)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "the spheres and their gaps would fill the box %.3g times; give lengths in "
                        "metres, and keep that below 0.32",
                        fraction);
    return ekl_check_memory(2.0 * (double)count * sizeof(ekl_particle) /
                                ekl_comm_size(lattice->grid.comm),
                            "this count of particles");
}

ekl_status ekl_particles_create_random(ekl_lattice *lattice, size_t count, const double *radii,
                                       size_t length, double gap, uint64_t seed,
                                       ekl_particles **particles) {
    EKL_REQUIRE(lattice);
    ekl_comm *comm = lattice->grid.comm;
    EKL_COLLECTIVE(
        comm, ekl_particles_create_random(lattice, count, radii, length, gap, seed, particles));
    EKL_REQUIRE(radii);
    EKL_TRY(check_request(lattice, count, radii, length, gap));
    EKL_TRY(
        ekl_check_same(comm, "the count or the seed", (uint64_t[]){count, seed}, 2 * sizeof seed));
    EKL_TRY(ekl_check_same(comm, "the gap", &gap, sizeof gap));
    EKL_TRY(ekl_check_same(comm, "the radii", radii, length * sizeof *radii));
    placement job = {lattice,
                     count,
                     radii,
                     length > 1,
                     gap / lattice->spacing / 2,
                     seed,
                     .waiting.size = sizeof(candidate),
                     .placed.size = sizeof(candidate)};
    const ekl_status status = place_all(&job, particles);
    ekl_obstacles_each_array(&job.obstacles, ekl_release);
    ekl_neighbour_list_each_array(&job.list, ekl_release);
    ekl_ghosts_free(&job.ghosts);
    ekl_free(job.waiting.items);
    ekl_free(job.placed.items);
    ekl_free(job.ranks);
    ekl_free(job.positions);
    return status;
}
