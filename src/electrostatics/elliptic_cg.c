#include "electrostatics/elliptic_cg.h"

#include "electrostatics/elliptic_kernels.h"
#include "grid/crossing.h"

#include <float.h>
#include <string.h>

enum { MAX_ITERATIONS = 1000 };

/* The fall of the residual over which its recurrence in single precision is trusted. */
static const double trusted_fall = 1e-4;

/* Residuals that double precision can reach, about ten times those that it leaves: from rounding
 * the solution, and from summing the source for its mean. */
static const double solution_round_off = 16 * DBL_EPSILON, source_round_off = 256 * DBL_EPSILON;

#define SWEEP(job, kernel)                                                                         \
    ekl_sweep_block((job)->solver->grid, EKL_PICK((job)->solver->grid->cpu, kernel), job)

/* A sweep whose tally is over all ranks. */
#define TALLY(job, kernel)                                                                         \
    ekl_sweep((job)->solver->grid, EKL_PICK((job)->solver->grid->cpu, kernel), job)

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

/* The lower faces of a block's first cells belong to the block below. */
static void fetch_lower_conductances(const ekl_cg *solver) {
    const ekl_grid *grid = solver->grid;
    ekl_crossing layers[3];
    size_t count = 0;
    EKL_EACH_AXIS (axis)
        if (solver->problem.conductance[axis] && ekl_grid_is_split(grid, axis))
            layers[count++] = (ekl_crossing){
                solver->problem.conductance[axis], sizeof(double), 2 * axis + 1,
                ekl_inner_layer(grid, axis, grid->size[axis] - 1), ekl_inner_layer(grid, axis, -1)};
    if (count == 0)
        return;
    ekl_crossings_start(grid, layers, count);
    ekl_crossings_finish(grid, layers, count);
}

void ekl_cg_refresh(ekl_cg *solver) {
    const ekl_cg_job job = {.solver = solver};
    ekl_multigrid_set_cpu(solver->levels, solver->grid->cpu);
    fetch_lower_conductances(solver);
    double negative = SWEEP(&job, ekl_cg_import).max[0];
    double anchors = ekl_multigrid_coarsen(solver->levels);
    ekl_comm_reduce(solver->grid->comm, &anchors, 1, &negative, 1);
    solver->most_negative = -negative;
    solver->anchored = anchors > 0;
}

/* Norms here are root mean squares. */
static double norm_of(const ekl_cg_job *job, double squares) {
    return sqrt(squares / (double)ekl_grid_cells(job->solver->grid));
}

/* Sets the residual from the solution, and returns its norm. `expected` is a rough value of that.
 * The scale is a power of two, so that the last bits of a sum over ranks change no float. */
static double measure_residual(ekl_cg_job *job, double expected) {
    job->scale = isnormal(expected) ? ldexp(1, -ilogb(expected)) : 1;
    ekl_halo_exchange(job->solver->grid, job->solution);
    const ekl_tally squares = TALLY(job, ekl_cg_residual);
    job->solution_norm = norm_of(job, squares.sum[1]);
    return norm_of(job, squares.sum[0]);
}

/* The residual at which to stop. In place of the transforms, it is as small as theirs. */
static double goal_of(const ekl_cg_job *job) {
    if (ekl_has_uniform_coefficients(&job->solver->problem))
        return solution_round_off * job->solution_norm + source_round_off * job->source_norm;
    return job->tolerance * job->source_norm;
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
    job->retained = *curvature > 0 ? -TALLY(job, ekl_cg_overlap).sum[0] / *curvature : 0;
    SWEEP(job, ekl_cg_turn);
    ekl_multigrid_exchange(job->solver->levels, job->solver->direction);
    const ekl_tally products = TALLY(job, ekl_cg_respond);
    *curvature = products.sum[0];
    if (!(*curvature > 0) || !ekl_comm_wait(job->solver->grid->comm)) /* or some rank has failed */
        return NAN;
    job->step = products.sum[1] / *curvature;
    return norm_of(job, TALLY(job, ekl_cg_advance).sum[0]) / job->scale;
}

/* Where the residual is next measured anew. The last two stages share the fall evenly: a short last
 * one would leave the rounding of the one before in the result, and runs that differ in their last
 * bits would drift apart by that much. */
static double end_of_stage(double residual, double goal) {
    const double trusted = trusted_fall * residual;
    return trusted <= goal ? goal : fmax(trusted, sqrt(residual * goal));
}

/* Returns the residual that it reached. */
static double converge(ekl_cg *solver, ekl_cg_job *job, double residual, double free_cells) {
    double curvature = 0, best = residual;
    while (residual > goal_of(job)) {
        const bool restarted = !(curvature > 0);
        const double stage = end_of_stage(residual, goal_of(job));
        while (residual > stage && solver->iterations < MAX_ITERATIONS) {
            residual = iterate(job, &curvature);
            solver->iterations++;
        }
        if (free_cells > 0) {
            job->solution_mean = TALLY(job, ekl_cg_sum_solution).sum[0] / free_cells;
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
    ekl_cg_job job = {
        .solver = solver, .source = source, .solution = solution, .tolerance = tolerance};
    solver->iterations = 0;
    if (solver->most_negative < 0)
        return EKL_FAIL(
            EKL_ERROR_CONVERGENCE,
            "the equation for the potential has a coefficient of %g; permittivities and "
            "screening must not be negative",
            solver->most_negative);
    ekl_multigrid_set_cpu(solver->levels, solver->grid->cpu);
    const ekl_tally sums = TALLY(&job, ekl_cg_measure_source);
    const double size = norm_of(&job, sums.sum[0]), free_cells = sums.sum[2];
    job.source_norm = size;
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
    residual = converge(solver, &job, residual, free_cells);
    if (residual <= goal_of(&job))
        return EKL_OK;
    return EKL_FAIL(
        EKL_ERROR_CONVERGENCE,
        "the potential did not converge: after %d iterations the residual is %.3g of the "
        "source, and the tolerance is %.3g; raise the tolerance, lower the contrast in "
        "permittivity, or look for a charged region that is insulated from the rest",
        solver->iterations, residual / size, goal_of(&job) / size);
}
