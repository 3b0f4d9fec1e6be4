#include "electrostatics/elliptic_cg.h"

#include "electrostatics/elliptic_kernels.h"
#include "grid/halo.h"

#include <string.h>

enum { MAX_ITERATIONS = 1000 };

/* The fall of the residual over which its recurrence in single precision is trusted. */
static const double trusted_fall = 1e-4;

#define SWEEP(job, kernel)                                                                         \
    ekl_sweep_block((job)->solver->grid, EKL_PICK((job)->solver->grid->cpu, kernel), job)

ekl_status ekl_cg_create(const ekl_grid *grid, const ekl_elliptic_problem *problem,
                         ekl_cg **solver) {
    const char *what = "the multigrid solver";
    EKL_ALLOCATE(*solver, 1, what);
    ekl_cg *made = *solver;
    made->grid = grid;
    made->problem = *problem;
    EKL_ALLOCATE(made->zeros, 2 * grid->stride[1], what);
    made->ones = made->zeros + grid->stride[1];
    for (int64_t z = 0; z < grid->size[2]; z++)
        made->ones[z] = 1;
    EKL_ALLOCATE(made->direction, grid->length, what);
    EKL_ALLOCATE(made->response, grid->length, what);
    EKL_TRY(ekl_multigrid_create(grid, &made->levels));
    ekl_cg_refresh(made);
    return EKL_OK;
}

void ekl_cg_destroy(ekl_cg *solver) {
    if (!solver)
        return;
    ekl_multigrid_destroy(solver->levels);
    ekl_free(solver->zeros);
    ekl_free(solver->direction);
    ekl_free(solver->response);
    ekl_free(solver);
}

size_t ekl_cg_bytes(const ekl_cg *solver) {
    return ekl_multigrid_bytes(solver->levels) + ekl_allocated_bytes(solver->zeros) +
           ekl_allocated_bytes(solver->direction) + ekl_allocated_bytes(solver->response);
}

void ekl_cg_refresh(ekl_cg *solver) {
    const ekl_cg_job job = {.solver = solver};
    ekl_multigrid_set_cpu(solver->levels, solver->grid->cpu);
    solver->most_negative = -SWEEP(&job, ekl_cg_import).max[0];
    solver->anchored = ekl_multigrid_coarsen(solver->levels);
}

/* Norms here are root mean squares. */
static double norm_of(const ekl_cg_job *job, ekl_tally squares) {
    return sqrt(squares.sum[0] / (double)ekl_grid_cells(job->solver->grid));
}

/* Sets the residual from the solution, and returns its norm. `expected` is a rough value of that.
 */
static double measure_residual(ekl_cg_job *job, double expected) {
    job->scale = expected > 0 ? 1 / expected : 1;
    ekl_halo_exchange(job->solver->grid, job->solution);
    return norm_of(job, SWEEP(job, ekl_cg_residual));
}

static void clear_row(const void *context, ekl_row row, ekl_tally *tally) {
    (void)tally;
    memset(((const ekl_cg_job *)context)->solution + row.first, 0,
           (size_t)row.count * sizeof(double));
}

/* One iteration; it returns the norm of the residual by recurrence. `curvature` is p A p of the
 * last direction, or zero. This form of beta is indifferent to the residual having been replaced.
 */
static double iterate(ekl_cg_job *job, double *curvature) {
    ekl_multigrid_cycle(job->solver->levels);
    job->retained = *curvature > 0 ? -SWEEP(job, ekl_cg_overlap).sum[0] / *curvature : 0;
    SWEEP(job, ekl_cg_turn);
    ekl_halo_exchange_floats(job->solver->grid, job->solver->direction);
    const ekl_tally products = SWEEP(job, ekl_cg_respond);
    *curvature = products.sum[0];
    if (!(*curvature > 0))
        return NAN;
    job->step = products.sum[1] / *curvature;
    return norm_of(job, SWEEP(job, ekl_cg_advance)) / job->scale;
}

/* Returns the residual that it reached. */
static double converge(ekl_cg *solver, ekl_cg_job *job, double residual, double goal,
                       double free_cells) {
    double curvature = 0, best = residual;
    while (residual > goal) {
        const bool restarted = !(curvature > 0);
        const double stage = fmax(goal, trusted_fall * residual);
        while (residual > stage && solver->iterations < MAX_ITERATIONS) {
            residual = iterate(job, &curvature);
            solver->iterations++;
        }
        if (free_cells > 0) {
            job->solution_mean = SWEEP(job, ekl_cg_sum_solution).sum[0] / free_cells;
            SWEEP(job, ekl_cg_shift_solution);
        }
        residual = measure_residual(job, stage);
        if (residual < best)
            best = residual;
        else if (restarted)
            break;
        else /* in a tiny box, no direction may be left that is conjugate to the last */
            curvature = 0;
    }
    return residual;
}

ekl_status ekl_cg_solve(ekl_cg *solver, const double *source, double tolerance, double *solution) {
    ekl_cg_job job = {.solver = solver, .source = source, .solution = solution};
    solver->iterations = 0;
    if (solver->most_negative < 0)
        return EKL_FAIL(
            EKL_ERROR_CONVERGENCE,
            "the equation for the potential has a coefficient of %g; permittivities and "
            "screening must not be negative",
            solver->most_negative);
    ekl_multigrid_set_cpu(solver->levels, solver->grid->cpu);
    const ekl_tally sums = SWEEP(&job, ekl_cg_measure_source);
    const double size = norm_of(&job, sums), free_cells = sums.sum[2];
    job.source_mean = free_cells > 0 ? sums.sum[1] / free_cells : 0;
    double residual = measure_residual(&job, size);
    if (!isfinite(residual) || !isfinite(size))
        return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                        "the %s of the potential is not finite; check the charges, permittivities "
                        "and boundary values, or shorten the time step",
                        isfinite(size) ? "first guess or a coefficient" : "source");
    if (trusted_fall * residual > size) { /* zero is a far better guess */
        ekl_sweep_block(solver->grid, clear_row, &job);
        residual = measure_residual(&job, size);
    }
    residual = converge(solver, &job, residual, tolerance * size, free_cells);
    if (residual <= tolerance * size)
        return EKL_OK;
    return EKL_FAIL(
        EKL_ERROR_CONVERGENCE,
        "the potential did not converge: after %d iterations the residual is %.3g of the "
        "source, and the tolerance is %.3g; raise the tolerance, lower the contrast in "
        "permittivity, or look for a charged region that is insulated from the rest",
        solver->iterations, residual / size, tolerance);
}
