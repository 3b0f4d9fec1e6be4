#include "coupling/points/bonds.h"

#include <stdlib.h>

static const char SPRINGS[] = "the springs";
static const size_t NONE = SIZE_MAX;

/* Of a periodic side. At a half, a spring would silently change over to another image. */
static const double LONGEST_SPAN = 0.45;

/* A spring counts as so stiff that thermal motion, in a step which that allows, covers only about
 * this share of the way to its max_length. */
static const double THERMAL_REACH = 0.1;

typedef struct ekl_bond_link {
    size_t own, partner; /* among the spheres */
    size_t next;         /* the next end of the same point */
} link;

typedef struct ekl_bond_key {
    int64_t number;
    size_t sphere;
} key;

double ekl_top_spring_stiffness(const ekl_lattice *lattice) {
    const double kt = ekl_thermal_energy(lattice);
    double top = 0;
    for (size_t i = 0; i < lattice->springs.count; i++)
        top = fmax(top, ekl_spring_thermal_stiffness(&lattice->springs.ends[i].spring, kt));
    return ekl_comm_max(lattice->grid.comm, top);
}

/* A chain's fastest mode relaxes at 4 k / friction, and Euler's step is stable up to 2 over that.
 */
void ekl_limit_step_by_springs(ekl_step_limits *limits, const ekl_lattice *lattice) {
    if (lattice->springs.total == 0)
        return;
    double mobility = 0;
    EKL_EACH_PARTICLE (particle, lattice)
        mobility = fmax(mobility, 1 / ekl_friction_of(lattice, particle));
    const double longest =
        0.5 / (ekl_comm_max(lattice->grid.comm, mobility) * ekl_top_spring_stiffness(lattice));
    ekl_limit_step(limits, "the stiffest spring", longest, longest / 10, longest / 20);
}

/* ---- Finding the partners ---- */

static int compare_keys(const void *first, const void *second) {
    const int64_t a = ((const key *)first)->number, b = ((const key *)second)->number;
    return (a > b) - (a < b);
}

static size_t sphere_numbered(const ekl_bonds *bonds, int64_t number) {
    const key *found =
        bsearch(&(key){number, 0}, bonds->keys, bonds->ghosts.count, sizeof(key), compare_keys);
    return found ? found->sphere : NONE;
}

static ekl_status fetch_ghosts(ekl_bonds *bonds, const ekl_points *points, const ekl_grid *grid) {
    ekl_ghosts *ghosts = &bonds->ghosts;
    EKL_TRY(ekl_ghosts_start(ghosts, points->count));
    for (size_t i = 0; i < points->count; i++)
        ghosts->spheres[i] = (ekl_sphere){points->list.sites[i].centre, 0};
    EKL_TRY(ekl_ghosts_plan(ghosts, grid, bonds->range));
    EKL_RESERVE(bonds->keys, ghosts->count, SPRINGS);
    for (size_t i = 0; i < ghosts->count; i++)
        bonds->keys[i] = (key){i < points->count ? points->ids[i] : 0, i};
    ekl_ghosts_spread(ghosts, bonds->keys, sizeof(key), sizeof(int64_t));
    qsort(bonds->keys, ghosts->count, sizeof(key), compare_keys);
    return EKL_OK;
}

/* In cells, to the nearest image. Sites are rounded so that this is exact. */
static ekl_vec3 span_of(const ekl_bonds *bonds, const ekl_grid *grid, size_t end) {
    const ekl_sphere *spheres = bonds->ghosts.spheres;
    return ekl_nearest_image(grid, ekl_sub(spheres[bonds->links[end].partner].centre,
                                           spheres[bonds->links[end].own].centre));
}

/* Returns the longest spring in cells, which is infinite if a partner is out of range. */
static double link_ends(const ekl_bonds *bonds, const ekl_lattice *lattice) {
    double longest = 0;
    for (size_t i = 0; i < bonds->ghosts.owned; i++)
        bonds->first_end[i] = NONE;
    for (size_t i = 0; i < lattice->springs.count; i++) {
        const ekl_spring_end *end = &lattice->springs.ends[i];
        const size_t own = sphere_numbered(bonds, end->own);
        const size_t partner = sphere_numbered(bonds, end->partner);
        if (own >= bonds->ghosts.owned || partner == NONE)
            return INFINITY;
        bonds->links[i] = (link){own, partner, bonds->first_end[own]};
        bonds->first_end[own] = i;
        longest = fmax(longest, ekl_norm(span_of(bonds, &lattice->grid, i)));
    }
    return longest;
}

/* No point changes rank until the next build, so the ghosts serve however far a spring stretches.
 */
static ekl_status find_partners(ekl_bonds *bonds, const ekl_points *points,
                                const ekl_simulation *sim) {
    const ekl_grid *grid = &sim->grid;
    EKL_RESERVE(bonds->first_end, points->count, SPRINGS);
    EKL_RESERVE(bonds->links, sim->lattice->springs.count, SPRINGS);
    const double box = ekl_norm(ekl_domain_of(grid).side);
    for (;;) {
        EKL_TRY(fetch_ghosts(bonds, points, grid));
        const double longest = ekl_comm_max(grid->comm, link_ends(bonds, sim->lattice));
        EKL_AGREE(grid->comm);
        if (isfinite(longest)) {
            bonds->range = fmin(1.25 * longest, box);
            bonds->builds = points->builds;
            return EKL_OK;
        }
        if (bonds->range > box)
            return EKL_FAIL(EKL_ERROR_MEMORY, "an earlier lack of memory has parted the springs "
                                              "from their particles; load a checkpoint");
        bonds->range = 2 * bonds->range + 1;
    }
}

/* ---- Forces ---- */

static ekl_vec3 vector_of(const ekl_bonds *bonds, const ekl_lattice *lattice, size_t end) {
    return ekl_scale(lattice->spacing, span_of(bonds, &lattice->grid, end));
}

static bool spans_the_box(const ekl_lattice *lattice, ekl_vec3 vector) {
    bool does = false;
    EKL_EACH_AXIS (axis)
        does |= lattice->grid.periodic[axis] &&
                fabs(vector.at[axis]) >
                    LONGEST_SPAN * lattice->spacing * (double)lattice->grid.shape[axis];
    return does;
}

typedef struct {
    const ekl_bonds *bonds;
    const ekl_points *points;
    const ekl_lattice *lattice;
    double *stiffness;
} force_task;

static bool pull(const force_task *task, size_t point, size_t end) {
    const ekl_lattice *lattice = task->lattice;
    const ekl_spring *spring = &lattice->springs.ends[end].spring;
    const ekl_vec3 vector = vector_of(task->bonds, lattice, end);
    const double length = ekl_norm(vector), kt = ekl_thermal_energy(lattice), h = lattice->spacing;
    if (!(length < spring->max_length) || spans_the_box(lattice, vector))
        return false;
    const ekl_spring_response found = ekl_spring_respond(spring, kt, length);
    const double per_length = length > 0 ? found.tension / length : 0;
    const double cells_left = THERMAL_REACH * (spring->max_length - length) / h;
    EKL_EACH_AXIS (axis)
        task->points->force[axis][point] += per_length * vector.at[axis];
    task->stiffness[point] += fmax(2 * found.stiffness * h * h / kt, 1 / (cells_left * cells_left));
    return true;
}

/* Returns one more than an end that is overstretched, or zero. */
static double pull_stretch(const void *context, size_t first, size_t last) {
    const force_task *task = context;
    for (size_t i = first; i < last; i++)
        for (size_t end = task->bonds->first_end[i]; end != NONE;
             end = task->bonds->links[end].next)
            if (!pull(task, i, end))
                return (double)(end + 1);
    return 0;
}

static ekl_status refuse(const ekl_bonds *bonds, const ekl_lattice *lattice, size_t i) {
    const ekl_spring_end *end = &lattice->springs.ends[i];
    const long long first = end->is_second ? end->partner : end->own;
    const long long second = end->is_second ? end->own : end->partner;
    const double length = ekl_norm(vector_of(bonds, lattice, i));
    if (length < end->spring.max_length)
        return EKL_FAIL(EKL_ERROR_UNSTABLE,
                        "the spring between particles %lld and %lld is %.4g m long, and spans "
                        "nearly half the box; use a larger box, or a stiffer spring",
                        first, second, length);
    return EKL_FAIL(EKL_ERROR_UNSTABLE,
                    "the spring between particles %lld and %lld is %.4g m long, and its max_length "
                    "is %.4g m; place them closer, or use a shorter time_step or weaker forces",
                    first, second, length, end->spring.max_length);
}

ekl_status ekl_bonds_add_forces(ekl_bonds *bonds, const ekl_points *points,
                                const ekl_simulation *sim, double *stiffness) {
    if (sim->lattice->springs.total == 0)
        return EKL_OK;
    if (bonds->builds != points->builds)
        EKL_TRY(find_partners(bonds, points, sim));
    for (size_t i = 0; i < points->count; i++)
        bonds->ghosts.spheres[i].centre = points->list.sites[i].centre;
    ekl_ghosts_spread(&bonds->ghosts, bonds->ghosts.spheres, sizeof(ekl_sphere), sizeof(ekl_vec3));
    const force_task task = {bonds, points, sim->lattice, stiffness};
    const size_t broken = (size_t)ekl_points_sweep(points, sim, pull_stretch, &task);
    return ekl_comm_agree(sim->grid.comm,
                          broken ? refuse(bonds, sim->lattice, broken - 1) : EKL_OK);
}

void ekl_bonds_add_energy(const ekl_bonds *bonds, const ekl_simulation *sim, double *energy) {
    const ekl_lattice *lattice = sim->lattice;
    const double kt = ekl_thermal_energy(lattice);
    for (size_t i = 0; i < lattice->springs.count; i++)
        energy[bonds->links[i].own] += ekl_spring_energy(&lattice->springs.ends[i].spring, kt,
                                                         ekl_norm(vector_of(bonds, lattice, i))) /
                                       (2 * kt);
}

double ekl_bonds_each_array(const ekl_bonds *bonds, ekl_visitor *visit) {
    return visit(bonds->first_end) + visit(bonds->links) + visit(bonds->keys) +
           ekl_ghosts_each_array(&bonds->ghosts, visit);
}
