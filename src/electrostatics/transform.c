#include "electrostatics/transform.h"

#include "electrostatics/transform_lines.h"
#include "grid/slabs.h"
#include "grid/sweep.h"

struct ekl_transform {
    const ekl_grid *grid;
    double screening;
    ekl_fft_axis line;
    ekl_fft *plane_fft, *line_fft;
    ekl_slabs slabs;    /* a piece is a bundle of lines */
    double *shifts;     /* of each of this rank's lines: its eigenvalue plus the screening */
    double *first_line; /* the lowest mode, which may be singular or nearly so */
    double *scratch;
};

static ekl_fft_axis describe_axis(const ekl_grid *grid, const bool held[], int axis) {
    if (grid->periodic[axis])
        return (ekl_fft_axis){grid->shape[axis], EKL_END_PERIODIC, EKL_END_PERIODIC};
    return (ekl_fft_axis){grid->shape[axis], held[2 * axis] ? EKL_END_ODD : EKL_END_EVEN,
                          held[2 * axis + 1] ? EKL_END_ODD : EKL_END_EVEN};
}

/* The lines spare an axis its transform, and those of walls are the slowest. */
static int choose_line_axis(const ekl_grid *grid) {
    for (int axis = 2; axis >= 0; axis--)
        if (!grid->periodic[axis] && grid->shape[axis] > 1)
            return axis;
    return grid->shape[1] > grid->shape[0] ? 1 : 0;
}

bool ekl_transform_suits(const ekl_grid *grid) {
    return ekl_comm_size(grid->comm) <= grid->shape[choose_line_axis(grid)];
}

static ekl_status tabulate_shifts(ekl_transform *solver) {
    const int64_t first = solver->slabs.first_piece * EKL_LINE_BUNDLE;
    const int64_t count = ekl_slab_line_stride(&solver->slabs);
    EKL_ALLOCATE(solver->shifts, count, "the Poisson solver");
    for (int64_t i = 0; i < count; i++) {
        const double eigenvalue = ekl_fft_eigenvalue(solver->plane_fft, first + i);
        /* Padding, and the mean that solve_first_line sees to, only have to stay finite. */
        solver->shifts[i] = eigenvalue > 0 ? eigenvalue + solver->screening : 1;
    }
    return EKL_OK;
}

static int threads_of(const ekl_transform *solver) {
    const int64_t planes = solver->slabs.planes > 0 ? solver->slabs.planes : 1;
    const int threads = ekl_threads_for(solver->grid, planes * ekl_fft_length(solver->plane_fft));
    return threads < planes ? threads : (int)planes;
}

/* Two planes for each thread, whose number may change between solves. */
static ekl_status reserve_scratch(ekl_transform *solver) {
    EKL_RESERVE(solver->scratch, 2 * ekl_fft_length(solver->plane_fft) * threads_of(solver),
                "the Poisson solver");
    return EKL_OK;
}

static ekl_slab_layout lay_out_planes(const ekl_fft *fft, int axis) {
    const int64_t bundles = (ekl_fft_length(fft) + EKL_LINE_BUNDLE - 1) / EKL_LINE_BUNDLE;
    /* An odd number spreads the values of a line over the cache's sets. */
    return (ekl_slab_layout){axis, ekl_fft_row_stride(fft), bundles | 1, EKL_LINE_BUNDLE};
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
    EKL_TRY(ekl_slabs_init(&made->slabs, grid, lay_out_planes(made->plane_fft, line)));
    EKL_ALLOCATE(made->first_line, ekl_fft_length(made->line_fft), "the Poisson solver");
    EKL_TRY(reserve_scratch(made));
    return tabulate_shifts(made);
}

void ekl_transform_destroy(ekl_transform *solver) {
    if (!solver)
        return;
    ekl_fft_destroy(solver->plane_fft);
    ekl_fft_destroy(solver->line_fft);
    ekl_slabs_free(&solver->slabs);
    ekl_free(solver->shifts);
    ekl_free(solver->first_line);
    ekl_free(solver->scratch);
    ekl_free(solver);
}

static void transform_planes(ekl_transform *solver,
                             void (*direction)(const ekl_fft *, double *, double *)) {
    const int threads = threads_of(solver);
    const int64_t count = solver->slabs.planes, length = ekl_fft_length(solver->plane_fft);
    EKL_OMP(parallel for schedule(static) num_threads(threads))
    for (int part = 0; part < threads; part++)
        for (int64_t i = count * part / threads; i < count * (part + 1) / threads; i++)
            direction(solver->plane_fft, ekl_slab_plane(&solver->slabs, i),
                      solver->scratch + 2 * length * part);
}

/* The recurrences lose their accuracy as the shift goes to zero, and a transform does not. Every
 * cell has a part in this mode, so it also tells whether the source is finite. */
static bool solve_first_line(ekl_transform *solver, double scale) {
    const ekl_fft *fft = solver->line_fft;
    const double shift = solver->screening + ekl_fft_eigenvalue(solver->plane_fft, 0);
    for (int64_t i = 0; i < solver->line.size; i++)
        solver->first_line[i] = *ekl_slab_piece(&solver->slabs, i, 0);
    ekl_fft_forward(fft, solver->first_line, solver->scratch);
    const bool finite = isfinite(solver->first_line[0]);
    for (int64_t i = 0; i < solver->line.size; i++) {
        const double eigenvalue = shift + ekl_fft_eigenvalue(fft, i);
        solver->first_line[i] *= eigenvalue > 0 ? scale / (eigenvalue * ekl_fft_gain(fft)) : 0;
    }
    ekl_fft_backward(fft, solver->first_line, solver->scratch);
    return finite;
}

/* Returns false if this rank finds that the source is not finite. */
static bool solve_lines(ekl_transform *solver) {
    const ekl_slabs *slabs = &solver->slabs;
    const double scale = 1 / ekl_fft_gain(solver->plane_fft);
    const bool has_first_line = slabs->first_piece == 0;
    if (has_first_line && !solve_first_line(solver, scale))
        return false;
    ekl_line_solver *solve = EKL_PICK(solver->grid->cpu, ekl_solve_lines);
    EKL_OMP(parallel for schedule(static) num_threads(threads_of(solver)))
    for (int64_t i = 0; i < slabs->pieces; i++) {
        const unsigned mode = ekl_flush_subnormals();
        solve(solver->line, solver->shifts + i * EKL_LINE_BUNDLE, ekl_slab_piece(slabs, 0, i),
              ekl_slab_line_stride(slabs), scale);
        ekl_restore_subnormals(mode);
    }
    for (int64_t i = 0; has_first_line && i < solver->line.size; i++)
        *ekl_slab_piece(slabs, i, 0) = solver->first_line[i];
    return true;
}

ekl_status ekl_transform_solve(ekl_transform *solver, const double *source, double *solution) {
    const ekl_grid *grid = solver->grid;
    EKL_TRY(reserve_scratch(solver));
    ekl_slabs_gather(&solver->slabs, grid, source);
    transform_planes(solver, ekl_fft_forward);
    ekl_slabs_to_lines(&solver->slabs, grid);
    if (ekl_comm_any(grid->comm, !solve_lines(solver)))
        return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                        "the source of the potential is not finite; check the charges and the "
                        "boundary values, or shorten the time step");
    ekl_slabs_to_planes(&solver->slabs, grid);
    transform_planes(solver, ekl_fft_backward);
    ekl_slabs_scatter(&solver->slabs, grid, solution);
    ekl_halo_exchange(grid, solution);
    return EKL_OK;
}

size_t ekl_transform_bytes(const ekl_transform *solver) {
    return ekl_slabs_bytes(&solver->slabs) + ekl_allocated_bytes(solver->shifts) +
           ekl_allocated_bytes(solver->first_line) + ekl_allocated_bytes(solver->scratch);
}
