#include "coupling/points/points.h"

#include "grid/sweep.h"

#include <string.h>

enum { STRETCH = 256, LOOKAHEAD = 16 };

static const char *const POINTS = "the point particles";

/* Building a list costs this much for each point and each entry, in uses of an entry. */
static const double BUILD_PER_POINT = 120, BUILD_PER_ENTRY = 1;

typedef struct ekl_unsorted_point {
    ekl_particle *particle;
    int64_t id;
} unsorted_point;

static int threads_of(const ekl_points *points, const ekl_simulation *sim) {
    return ekl_threads_for(&sim->grid, (int64_t)(8 * points->count + points->list.entries / 4));
}

double ekl_points_sweep(const ekl_points *points, const ekl_simulation *sim, ekl_point_task *task,
                        const void *context) {
    const size_t count = points->count;
    double top = 0;
    (void)sim;
    EKL_OMP(parallel for schedule(guided, 2) reduction(max : top) num_threads(threads_of(points, sim)))
    for (size_t first = 0; first < count; first += STRETCH)
        top = fmax(top, task(context, first, count - first < STRETCH ? count : first + STRETCH));
    return top;
}

ekl_status ekl_points_reserve(const ekl_points *points, double **values) {
    EKL_RESERVE(*values, points->count + EKL_OVERRUN, POINTS);
    memset(*values + points->count, 0, EKL_OVERRUN * sizeof **values);
    return EKL_OK;
}

/* ---- From positions to sites ---- */

typedef struct {
    const ekl_points *points;
    double to_cells;
    double rounder;  /* its last digit is that of the sites */
    ekl_vec3 period; /* zero along an axis that has none */
    ekl_vec3 turns;  /* in one cell */
} frame;

static frame frame_of(const ekl_points *points, const ekl_simulation *sim) {
    const ekl_domain domain = ekl_domain_of(&sim->grid);
    frame found = {points, 1 / sim->lattice->spacing,
                   .rounder = ldexp(1.5, ilogb(ekl_norm(domain.side)) + 5)};
    EKL_EACH_AXIS (axis)
        if (domain.periodic[axis]) {
            found.period.at[axis] = domain.side.at[axis];
            found.turns.at[axis] = 1 / domain.side.at[axis];
        }
    return found;
}

/* The coordinate of the image that is nearest to `near`. */
static inline double site_along(const frame *box, int axis, double position, double near) {
    const double at = (position * box->to_cells + box->rounder) - box->rounder;
    const double turns = ((at - near) * box->turns.at[axis] + 0x1.8p52) - 0x1.8p52;
    return at - turns * box->period.at[axis];
}

static ekl_vec3 site_in_box(const frame *box, ekl_vec3 position) {
    EKL_EACH_AXIS (axis)
        position.at[axis] = site_along(box, axis, position.at[axis], box->period.at[axis] / 2);
    return position;
}

/* Returns the square of the farthest move since the build, which is infinite if one is lost. */
static double move_sites(const void *context, size_t first, size_t end) {
    const frame box = *(const frame *)context;
    const ekl_points *points = box.points;
    const double *x = points->position[0], *y = points->position[1], *z = points->position[2];
    double farthest = 0, sum = 0;
    for (size_t i = first; i < end; i++) {
        const ekl_vec3 origin = points->ghosts.spheres[i].centre;
        const ekl_vec3 site =
            ekl_vec(site_along(&box, 0, x[i], origin.x), site_along(&box, 1, y[i], origin.y),
                    site_along(&box, 2, z[i], origin.z));
        const double square = ekl_dot(ekl_sub(site, origin), ekl_sub(site, origin));
        points->list.sites[i].centre = site;
        farthest = square > farthest ? square : farthest;
        sum += fabs(x[i]) + fabs(y[i]) + fabs(z[i]);
    }
    return sum * box.to_cells < 0x1p53 * STRETCH ? farthest : INFINITY;
}

/* ---- Building ---- */

static ekl_status reserve_arrays(ekl_points *points, size_t count) {
    points->count = 0;
    EKL_RESERVE(points->unsorted, count, POINTS);
    EKL_RESERVE(points->particles, count, POINTS);
    EKL_RESERVE(points->ids, count + EKL_OVERRUN, POINTS);
    EKL_RESERVE(points->list.sites, count, POINTS);
    EKL_TRY(ekl_ghosts_start(&points->ghosts, count));
    points->count = count;
    EKL_EACH_AXIS (axis) {
        EKL_TRY(ekl_points_reserve(points, &points->position[axis]));
        EKL_TRY(ekl_points_reserve(points, &points->velocity[axis]));
        EKL_TRY(ekl_points_reserve(points, &points->force[axis]));
    }
    return EKL_OK;
}

/* Borrows the list's sites, and returns the largest reach. */
static double list_unsorted(ekl_points *points, const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    const frame box = frame_of(points, sim);
    const ekl_particle *last = NULL;
    double reach = 0, top = 0;
    size_t n = 0;
    for (size_t set = 0; set < lattice->set_count; set++) {
        const size_t first = ekl_first_number_of(lattice, set);
        for (size_t i = 0; i < lattice->sets[set]->count; i++, n++) {
            ekl_particle *particle = &lattice->sets[set]->members[i];
            if (!last || !ekl_are_alike(last, particle)) {
                last = particle;
                reach = points->reach(points->context, particle);
                top = fmax(top, reach);
            }
            points->unsorted[n] = (unsorted_point){particle, (int64_t)(first + particle->id)};
            points->list.sites[n] = (ekl_sphere){site_in_box(&box, particle->position), reach};
        }
    }
    return top;
}

static double copy_in_order(const void *context, size_t first, size_t end) {
    const ekl_points *points = context;
    for (size_t i = first; i < end; i++) {
        const size_t from = points->list.cells.filed[i].sphere;
        points->particles[i] = points->unsorted[from].particle;
        points->ids[i] = points->unsorted[from].id;
        points->ghosts.spheres[i] = points->list.sites[from];
    }
    for (size_t i = first; i < end; i++)
        EKL_EACH_AXIS (axis) {
            points->position[axis][i] = points->particles[i]->position.at[axis];
            points->velocity[axis][i] = points->particles[i]->velocity.at[axis];
        }
    return 0;
}

/* It is one for all ranks, and stays within the stray that they allow for. */
static void bound_skin(ekl_points *points, const ekl_simulation *sim) {
    const ekl_domain domain = ekl_domain_of(&sim->grid);
    const double range = 2 * points->top_reach;
    double widest = EKL_POINT_STRAY * range;
    EKL_EACH_AXIS (axis)
        if (domain.periodic[axis])
            widest = fmin(widest, domain.side.at[axis] / 2);
    points->skin = points->skin > 0 ? fmax(points->skin, 0.01 * range) : 0.1 * range;
    points->skin = points->has_no_skin ? 0 : fmin(points->skin, widest);
}

ekl_status ekl_points_migrate(const ekl_simulation *sim) {
    ekl_lattice *lattice = sim->lattice;
    bool have_changed = false;
    for (size_t set = 0; set < lattice->set_count; set++)
        EKL_TRY(ekl_particles_migrate(lattice->sets[set], &have_changed));
    if (ekl_comm_any(sim->grid.comm, have_changed)) /* another solver may point at them */
        ekl_lattice_touch(lattice, EKL_CHANGE_PLACEMENT);
    return EKL_OK;
}

ekl_status ekl_points_read(ekl_points *points, const ekl_simulation *sim) {
    ekl_neighbour_list *list = &points->list;
    points->builds++;
    points->moves = 0;
    sim->lattice->fields_lag = true;
    EKL_TRY(ekl_points_migrate(sim));
    EKL_TRY(reserve_arrays(points, ekl_particle_count(sim->lattice)));
    points->top_reach = ekl_comm_max(sim->grid.comm, list_unsorted(points, sim));
    bound_skin(points, sim);
    for (size_t i = 0; i < points->count; i++)
        list->sites[i].radius += points->skin / 2;
    EKL_TRY(ekl_cells_file(&list->cells, list->sites, points->count));
    ekl_points_sweep(points, sim, copy_in_order, points);
    const double margin = (1 + 1e-9) * (points->top_reach + points->skin / 2);
    EKL_TRY(ekl_ghosts_plan(&points->ghosts, &sim->grid, margin));
    EKL_TRY(ekl_neighbour_list_build(list, sim->grid.cpu, ekl_domain_of(&sim->grid),
                                     points->ghosts.spheres, points->count, points->ghosts.count));
    return ekl_comm_agree(sim->grid.comm, EKL_OK);
}

/* A wider skin costs entries in every step, and saves builds. This walks to where the two balance,
 * by counting and not by timing. */
static void tune_skin(ekl_points *points, const ekl_simulation *sim) {
    const double entries = ekl_comm_sum(sim->grid.comm, (double)points->list.entries) /
                           (double)ekl_particle_total(sim->lattice);
    const double cost = 3 * entries * points->skin / (2 * points->top_reach + points->skin);
    const double saving = (BUILD_PER_POINT + BUILD_PER_ENTRY * entries) / (double)points->moves;
    points->skin *= fmin(fmax(pow(saving / (cost + 1e-9), 0.3), 0.7), 2);
}

ekl_status ekl_points_follow(ekl_points *points, const ekl_simulation *sim) {
    const frame box = frame_of(points, sim);
    const double farthest =
        sqrt(ekl_comm_max(sim->grid.comm, ekl_points_sweep(points, sim, move_sites, &box)));
    points->moves++;
    if (isinf(farthest))
        return EKL_FAIL(EKL_ERROR_UNSTABLE,
                        "a particle has flown off to infinity after step %lld; use a shorter "
                        "time_step than %.3g s, or weaker forces",
                        (long long)sim->clock.step, sim->units.time);
    if (2 * farthest >= points->skin && farthest > 0) {
        tune_skin(points, sim);
        ekl_points_write(points, sim);
        return ekl_points_read(points, sim);
    }
    ekl_ghosts_spread(&points->ghosts, points->list.sites, sizeof(ekl_sphere), sizeof(ekl_vec3));
    ekl_neighbour_list_move_images(&points->list, threads_of(points, sim));
    return EKL_OK;
}

/* ---- To and from the model ---- */

void ekl_points_read_velocities(const ekl_points *points) {
    for (size_t i = 0; i < points->count; i++)
        EKL_EACH_AXIS (axis)
            points->velocity[axis][i] = points->particles[i]->velocity.at[axis];
}

static double write_stretch(const void *context, size_t first, size_t end) {
    const ekl_points *points = context;
    for (size_t i = first; i < end; i++) {
        if (i + LOOKAHEAD < points->count) { /* the model is in another order */
            __builtin_prefetch(&points->particles[i + LOOKAHEAD]->position, 1);
            __builtin_prefetch(&points->particles[i + LOOKAHEAD]->angular_velocity.z, 1);
            __builtin_prefetch(&points->particles[i + LOOKAHEAD]->force.z, 1);
        }
        ekl_particle *particle = points->particles[i];
        particle->position = ekl_point_vector(points->position, i);
        particle->velocity = ekl_point_vector(points->velocity, i);
        particle->angular_velocity = ekl_vec(0, 0, 0);
        particle->force = ekl_point_vector(points->force, i);
    }
    return 0;
}

void ekl_points_write(const ekl_points *points, const ekl_simulation *sim) {
    ekl_points_sweep(points, sim, write_stretch, points);
    sim->lattice->fields_lag = true;
}

void ekl_points_share(const ekl_points *points, void *values, size_t bytes) {
    const ekl_neighbour_list *list = &points->list;
    char *const first = values;
    ekl_ghosts_spread(&points->ghosts, values, bytes, bytes);
    for (size_t site = list->given; site < list->count; site++)
        memcpy(first + site * bytes, first + ekl_source_of(list, site) * bytes, bytes);
}

double ekl_points_each_array(const ekl_points *points, ekl_visitor *visit) {
    double sum = visit(points->particles) + visit(points->ids) + visit(points->unsorted) +
                 ekl_ghosts_each_array(&points->ghosts, visit);
    EKL_EACH_AXIS (axis)
        sum += visit(points->position[axis]) + visit(points->velocity[axis]) +
               visit(points->force[axis]);
    return sum + ekl_neighbour_list_each_array(&points->list, visit);
}
