#include "ggem/sparse_inverse.h"

#include "core/random.h"
#include "ggem/gathering.h"

#include <string.h>

enum { PARENTS = 27, MOST_MEMBERS = PARENTS + 1, MOST_ROWS = 3 * MOST_MEMBERS };

static const double FINEST_RANGE = 4; /* holds about that many earlier markers */
static const char WHAT[] = "the preconditioner of the walls";

typedef struct ekl_inverse_row {
    int count;
    uint32_t members[MOST_MEMBERS];
    float weights[3][MOST_ROWS];
} row;

/* ---- The order. Each level has half the markers of the one below, and comes before it. ---- */

static double turn_of(const ekl_marker *marker) {
    return ekl_random_uniform((ekl_random_key){.id = marker->id}).at[0];
}

static int level_of(double turn) {
    return -1 - ilogb(turn);
}

static double range_of(const ekl_grid *grid, int level) {
    const ekl_vec3 side = ekl_domain_of(grid).side;
    return fmin(FINEST_RANGE * pow(2, level / 2.0), fmax(side.x, fmax(side.y, side.z)) / 2);
}

/* ---- One row ---- */

typedef struct {
    size_t marker;
    ekl_vec3 offset;
    double remoteness; /* rounded, with ties settled by the turn */
} relative;

typedef struct {
    int count;
    relative members[MOST_MEMBERS]; /* the nearest first */
} family;

static void consider(family *kin, relative candidate) {
    int place = kin->count;
    for (; place > 0 && kin->members[place - 1].remoteness > candidate.remoteness; place--)
        kin->members[place] = kin->members[place - 1];
    kin->members[place] = candidate;
    kin->count += kin->count < PARENTS;
}

typedef struct {
    ekl_kernel kernel;
    ekl_marker *markers; /* with the ghosts */
    double *turns;
    /* Those of one level and above, the owned ones of that very level first. */
    size_t *chosen;
    ekl_sphere *spheres;
    ekl_neighbour_list list;
} builder;

/* The marker itself comes last. */
static family family_of(const builder *job, size_t site) {
    const ekl_neighbour_row near = ekl_row_of(&job->list, site);
    const size_t own = job->chosen[site];
    family kin = {0};
    for (int64_t n = 0; n < near.count; n++) {
        const size_t other = job->chosen[ekl_source_of(&job->list, near.sites[n])];
        const ekl_vec3 offset =
            ekl_sub(job->list.sites[near.sites[n]].centre, job->list.sites[site].centre);
        const double skew = 1e-3 * ekl_dot(offset, ekl_vec(0.31, 0.17, 0.07)); /* between images */
        if (job->turns[other] < job->turns[own])
            consider(&kin, (relative){other, offset,
                                      ekl_dot(offset, offset) + skew + 1e-3 * job->turns[other]});
    }
    kin.members[kin.count++] = (relative){.marker = own};
    return kin;
}

/* Its lower triangle, as in unbounded fluid. */
static void fill_mobility(const builder *job, const family *kin, double matrix[][MOST_ROWS]) {
    for (int i = 0; i < kin->count; i++)
        for (int j = 0; j <= i; j++) {
            const ekl_marker *marker = &job->markers[kin->members[i].marker];
            const ekl_vec3 offset = ekl_sub(kin->members[i].offset, kin->members[j].offset);
            const ekl_radial block = ekl_marker_mobility(job->kernel, ekl_norm(offset));
            EKL_EACH_AXIS (c) {
                const ekl_vec3 force = ekl_vec(c == 0, c == 1, c == 2);
                ekl_vec3 velocity = ekl_radial_apply(block, offset, force);
                if (i == j)
                    ekl_accumulate(
                        &velocity, 1,
                        ekl_comply(ekl_compliance_of(job->kernel, marker), marker->normal, force));
                ekl_vec_to(velocity, &matrix[3 * i + c][3 * (size_t)j]);
            }
        }
}

static void factorise(int size, double matrix[][MOST_ROWS]) {
    for (int i = 0; i < size; i++)
        for (int j = 0; j <= i; j++) {
            double rest = matrix[i][j];
            for (int k = 0; k < j; k++)
                rest -= matrix[i][k] * matrix[j][k];
            matrix[i][j] = i == j ? sqrt(rest) : rest / matrix[j][j];
        }
}

/* The last three rows of the inverse of Cholesky's factor. */
static void fill_row(const builder *job, size_t site, row *filled) {
    const family kin = family_of(job, site);
    const int size = 3 * kin.count;
    double matrix[MOST_ROWS][MOST_ROWS] = {0};
    fill_mobility(job, &kin, matrix);
    factorise(size, matrix);
    *filled = (row){.count = kin.count};
    for (int i = 0; i < kin.count; i++)
        filled->members[i] = (uint32_t)kin.members[i].marker;
    EKL_EACH_AXIS (c) {
        double rest[MOST_ROWS] = {0};
        rest[size - 3 + c] = 1;
        for (int i = size - 1; i >= 0; i--) {
            const double weight = rest[i] / matrix[i][i];
            for (int j = 0; j < i; j++)
                rest[j] -= weight * matrix[i][j];
            filled->weights[c][i] = (float)weight;
        }
    }
}

/* ---- All rows ---- */

static ekl_status fill_level(const ekl_sparse_inverse *inverse, const ekl_grid *grid, builder *job,
                             int level) {
    const ekl_ghosts *ghosts = &inverse->ghosts;
    size_t rows = 0;
    for (size_t i = 0; i < ghosts->owned; i++)
        if (level_of(job->turns[i]) == level)
            job->chosen[rows++] = i;
    size_t count = rows;
    for (size_t i = 0; i < ghosts->count; i++)
        if (level_of(job->turns[i]) >= level + (i < ghosts->owned))
            job->chosen[count++] = i;
    for (size_t i = 0; i < count; i++)
        job->spheres[i] =
            (ekl_sphere){job->markers[job->chosen[i]].position, range_of(grid, level) / 2 + 1e-3};
    if (rows > 0)
        EKL_TRY(ekl_neighbour_list_build(&job->list, grid->cpu, ekl_domain_of(grid), job->spheres,
                                         rows, count));
    EKL_OMP(parallel for schedule(static) num_threads(grid->cpu.threads))
    for (size_t i = 0; i < rows; i++)
        fill_row(job, i, &inverse->rows[job->chosen[i]]);
    return EKL_OK;
}

static ekl_status fill_rows(const ekl_sparse_inverse *inverse, const ekl_grid *grid,
                            const ekl_marker *markers, builder *job) {
    const ekl_ghosts *ghosts = &inverse->ghosts;
    EKL_ALLOCATE(job->markers, ghosts->count, WHAT);
    EKL_ALLOCATE(job->turns, ghosts->count, WHAT);
    EKL_ALLOCATE(job->chosen, ghosts->count, WHAT);
    EKL_ALLOCATE(job->spheres, ghosts->count, WHAT);
    memcpy(job->markers, markers, ghosts->owned * sizeof *markers);
    ekl_ghosts_spread(ghosts, job->markers, sizeof *markers, sizeof *markers);
    EKL_AGREE(grid->comm);
    int top = 0;
    for (size_t i = 0; i < ghosts->count; i++) {
        job->turns[i] = turn_of(&job->markers[i]);
        top = level_of(job->turns[i]) > top ? level_of(job->turns[i]) : top;
    }
    for (int level = 0; level <= top; level++)
        EKL_TRY(fill_level(inverse, grid, job, level));
    return EKL_OK;
}

ekl_status ekl_sparse_inverse_build(ekl_sparse_inverse *inverse, const ekl_grid *grid,
                                    ekl_kernel kernel, const ekl_marker *markers, size_t count) {
    ekl_ghosts *ghosts = &inverse->ghosts;
    EKL_TRY(ekl_ghosts_start(ghosts, count));
    for (size_t i = 0; i < count; i++)
        ghosts->spheres[i] =
            (ekl_sphere){markers[i].position, range_of(grid, level_of(turn_of(&markers[i])))};
    EKL_TRY(ekl_ghosts_plan(ghosts, grid, 1));
    EKL_RESERVE(inverse->rows, count, WHAT);
    EKL_RESERVE(inverse->given, ghosts->count, WHAT);
    EKL_RESERVE(inverse->sums, ghosts->count, WHAT);
    builder job = {.kernel = kernel};
    const ekl_status status = fill_rows(inverse, grid, markers, &job);
    ekl_neighbour_list_each_array(&job.list, ekl_release);
    ekl_free(job.markers);
    ekl_free(job.turns);
    ekl_free(job.chosen);
    ekl_free(job.spheres);
    return ekl_comm_agree(grid->comm, status);
}

/* sums += row^T row given */
static void apply_row(const row *each, const ekl_vec3 *given, ekl_vec3 *sums) {
    ekl_vec3 parts[3] = {0};
    for (int i = 0; i < each->count; i++)
        EKL_EACH_AXIS (c)
            EKL_EACH_AXIS (axis)
                parts[c].at[axis] +=
                    each->weights[c][3 * i + axis] * given[each->members[i]].at[axis];
    double white[3];
    EKL_EACH_AXIS (c)
        white[c] = parts[c].x + parts[c].y + parts[c].z;
    for (int i = 0; i < each->count; i++)
        EKL_EACH_AXIS (axis)
            sums[each->members[i]].at[axis] += white[0] * each->weights[0][3 * i + axis] +
                                               white[1] * each->weights[1][3 * i + axis] +
                                               white[2] * each->weights[2][3 * i + axis];
}

void ekl_sparse_inverse_apply(const ekl_sparse_inverse *inverse, const ekl_vec3 *velocities,
                              ekl_vec3 *forces) {
    const ekl_ghosts *ghosts = &inverse->ghosts;
    memcpy(inverse->given, velocities, ghosts->owned * sizeof *velocities);
    ekl_ghosts_spread(ghosts, inverse->given, sizeof(ekl_vec3), sizeof(ekl_vec3));
    memset(inverse->sums, 0, ghosts->count * sizeof *inverse->sums);
    for (size_t i = 0; i < ghosts->owned; i++)
        apply_row(&inverse->rows[i], inverse->given, inverse->sums);
    ekl_ghosts_collect(ghosts, inverse->sums->at, sizeof(ekl_vec3), 3);
    memcpy(forces, inverse->sums, ghosts->owned * sizeof *forces);
}

double ekl_sparse_inverse_each_array(const ekl_sparse_inverse *inverse, ekl_visitor *visit) {
    return ekl_ghosts_each_array(&inverse->ghosts, visit) + visit(inverse->rows) +
           visit(inverse->given) + visit(inverse->sums);
}
