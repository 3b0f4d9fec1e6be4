#include "electrostatics/transform.h"

#include "electrostatics/transform_lines.h"
#include "grid/halo.h"
#include "grid/sweep.h"

enum { CACHE_LINE = 8 }; /* doubles */

struct ekl_transform {
    const ekl_grid *grid;
    double screening;
    ekl_fft_axis line;
    ekl_fft *plane_fft, *line_fft;
    int64_t stride[3]; /* in `planes`, of each axis of the grid */
    int64_t plane_stride, bundles;
    double *planes;
    double *shifts;     /* of each mode of a plane: its eigenvalue plus the screening */
    double *first_line; /* the lowest mode, which may be singular or nearly so */
    double *scratch;    /* two planes for each thread */
};

static ekl_fft_axis describe_axis(const ekl_grid *grid, const bool held[], int axis) {
    if (grid->periodic[axis])
        return (ekl_fft_axis){grid->size[axis], EKL_END_PERIODIC, EKL_END_PERIODIC};
    return (ekl_fft_axis){grid->size[axis], held[2 * axis] ? EKL_END_ODD : EKL_END_EVEN,
                          held[2 * axis + 1] ? EKL_END_ODD : EKL_END_EVEN};
}

/* The lines spare an axis its transform, and those of walls are the slowest. */
static int choose_line_axis(const ekl_grid *grid) {
    for (int axis = 2; axis >= 0; axis--)
        if (!grid->periodic[axis] && grid->size[axis] > 1)
            return axis;
    return grid->size[1] > grid->size[0] ? 1 : 0;
}

static ekl_status tabulate_shifts(ekl_transform *solver) {
    EKL_ALLOCATE(solver->shifts, solver->plane_stride, "the Poisson solver");
    for (int64_t i = 0; i < solver->plane_stride; i++) {
        const double eigenvalue = ekl_fft_eigenvalue(solver->plane_fft, i);
        /* Padding, and the mean that solve_first_line sees to, only have to stay finite. */
        solver->shifts[i] = eigenvalue > 0 ? eigenvalue + solver->screening : 1;
    }
    return EKL_OK;
}

static int threads_of(const ekl_transform *solver) {
    const int threads = ekl_threads_for(solver->grid, solver->line.size * solver->plane_stride);
    return threads < solver->line.size ? threads : (int)solver->line.size;
}

/* The number of threads may change between solves. */
static ekl_status reserve_scratch(ekl_transform *solver) {
    EKL_RESERVE(solver->scratch, 2 * solver->plane_stride * threads_of(solver),
                "the Poisson solver");
    return EKL_OK;
}

ekl_status ekl_transform_create(const ekl_grid *grid, const ekl_elliptic_problem *problem,
                                ekl_transform **solver) {
    EKL_ALLOCATE(*solver, 1, "the Poisson solver");
    ekl_transform *made = *solver;
    const int line = choose_line_axis(grid), row = line == 0 ? 1 : 0, column = line == 2 ? 1 : 2;
    made->grid = grid;
    made->screening = problem->uniform_screening;
    made->line = describe_axis(grid, problem->held, line);
    EKL_TRY(ekl_fft_create(describe_axis(grid, problem->held, row),
                           describe_axis(grid, problem->held, column), &made->plane_fft));
    EKL_TRY(ekl_fft_create((ekl_fft_axis){.size = 1}, made->line, &made->line_fft));
    made->stride[column] = 1;
    made->stride[row] = ekl_fft_row_stride(made->plane_fft);
    made->bundles = (ekl_fft_length(made->plane_fft) + EKL_LINE_BUNDLE - 1) / EKL_LINE_BUNDLE;
    /* An odd number of cache lines spreads the values of a line over the cache's sets. */
    made->stride[line] = made->plane_stride = made->bundles * EKL_LINE_BUNDLE + CACHE_LINE;
    EKL_ALLOCATE(made->planes, made->line.size * made->plane_stride, "the Poisson solver");
    EKL_ALLOCATE(made->first_line, ekl_fft_length(made->line_fft), "the Poisson solver");
    EKL_TRY(reserve_scratch(made));
    return tabulate_shifts(made);
}

void ekl_transform_destroy(ekl_transform *solver) {
    if (!solver)
        return;
    ekl_fft_destroy(solver->plane_fft);
    ekl_fft_destroy(solver->line_fft);
    ekl_free(solver->planes);
    ekl_free(solver->shifts);
    ekl_free(solver->first_line);
    ekl_free(solver->scratch);
    ekl_free(solver);
}

typedef struct {
    const ekl_transform *solver;
    const double *source;
    double *solution;
    double scale;
} transfer;

static double *row_in_planes(const ekl_transform *solver, ekl_row row) {
    return solver->planes + row.x * solver->stride[0] + row.y * solver->stride[1];
}

static void gather_row(const void *context, ekl_row row, ekl_tally *tally) {
    const transfer *job = context;
    double *to = row_in_planes(job->solver, row);
    (void)tally;
    for (int64_t z = 0; z < row.count; z++)
        to[z * job->solver->stride[2]] = job->source[row.first + z];
}

static void scatter_row(const void *context, ekl_row row, ekl_tally *tally) {
    const transfer *job = context;
    const double *from = row_in_planes(job->solver, row), scale = job->scale;
    (void)tally;
    for (int64_t z = 0; z < row.count; z++)
        job->solution[row.first + z] = scale * from[z * job->solver->stride[2]];
}

static void transform_planes(ekl_transform *solver,
                             void (*direction)(const ekl_fft *, double *, double *)) {
    const int threads = threads_of(solver);
    const int64_t count = solver->line.size, stride = solver->plane_stride;
    EKL_OMP(parallel for schedule(static) num_threads(threads))
    for (int part = 0; part < threads; part++)
        for (int64_t i = count * part / threads; i < count * (part + 1) / threads; i++)
            direction(solver->plane_fft, solver->planes + i * stride,
                      solver->scratch + 2 * stride * part);
}

/* The recurrences lose their accuracy as the shift goes to zero, and a transform does not. Every
 * cell has a part in this mode, so it also tells whether the source is finite. */
static bool solve_first_line(ekl_transform *solver) {
    const ekl_fft *fft = solver->line_fft;
    const double shift = solver->screening + ekl_fft_eigenvalue(solver->plane_fft, 0);
    for (int64_t i = 0; i < solver->line.size; i++)
        solver->first_line[i] = solver->planes[i * solver->plane_stride];
    ekl_fft_forward(fft, solver->first_line, solver->scratch);
    const bool finite = isfinite(solver->first_line[0]);
    for (int64_t i = 0; i < solver->line.size; i++) {
        const double eigenvalue = shift + ekl_fft_eigenvalue(fft, i);
        solver->first_line[i] *= eigenvalue > 0 ? 1 / (eigenvalue * ekl_fft_gain(fft)) : 0;
    }
    ekl_fft_backward(fft, solver->first_line, solver->scratch);
    return finite;
}

static void solve_lines(ekl_transform *solver) {
    ekl_line_solver *solve = EKL_PICK(solver->grid->cpu, ekl_solve_lines);
    EKL_OMP(parallel for schedule(static) num_threads(threads_of(solver)))
    for (int64_t i = 0; i < solver->bundles; i++) {
        const unsigned mode = ekl_flush_subnormals();
        solve(solver->line, solver->shifts + i * EKL_LINE_BUNDLE,
              solver->planes + i * EKL_LINE_BUNDLE, solver->plane_stride);
        ekl_restore_subnormals(mode);
    }
    for (int64_t i = 0; i < solver->line.size; i++)
        solver->planes[i * solver->plane_stride] = solver->first_line[i];
}

ekl_status ekl_transform_solve(ekl_transform *solver, const double *source, double *solution) {
    const transfer job = {solver, source, solution, 1 / ekl_fft_gain(solver->plane_fft)};
    EKL_TRY(reserve_scratch(solver));
    ekl_sweep_block(solver->grid, gather_row, &job);
    transform_planes(solver, ekl_fft_forward);
    if (!solve_first_line(solver))
        return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                        "the source of the potential is not finite; check the charges and the "
                        "boundary values, or shorten the time step");
    solve_lines(solver);
    transform_planes(solver, ekl_fft_backward);
    ekl_sweep_block(solver->grid, scatter_row, &job);
    ekl_halo_exchange(solver->grid, solution);
    return EKL_OK;
}

size_t ekl_transform_bytes(const ekl_transform *solver) {
    return ekl_allocated_bytes(solver->planes) + ekl_allocated_bytes(solver->shifts) +
           ekl_allocated_bytes(solver->first_line) + ekl_allocated_bytes(solver->scratch);
}
