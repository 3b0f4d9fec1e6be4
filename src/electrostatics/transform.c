#include "electrostatics/transform.h"

#include "electrostatics/transform_lines.h"
#include "grid/blocks.h"
#include "grid/slabs.h"
#include "grid/sweep.h"

struct ekl_transform {
    const ekl_grid *grid;
    double screening;
    ekl_fft_axis line;
    ekl_fft *plane_fft, *line_fft;
    ekl_slabs slabs;    /* as planes only; a piece is a bundle of lines */
    ekl_grid ranks;     /* a cell for each */
    ekl_slabs ends;     /* a plane for each rank, and an ekl_line_ends for each bundle */
    double *decays;     /* of each mode of a plane */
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

static ekl_status tabulate_decays(ekl_transform *solver) {
    const int64_t count = solver->slabs.layout.pieces * EKL_LINE_BUNDLE;
    EKL_ALLOCATE(solver->decays, count, "the Poisson solver");
    for (int64_t i = 0; i < count; i++) {
        const double eigenvalue = ekl_fft_eigenvalue(solver->plane_fft, i);
        /* Padding, and the mean that solve_first_line sees to, only have to stay finite. */
        solver->decays[i] = ekl_line_decay(eigenvalue > 0 ? eigenvalue + solver->screening : 1);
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

static ekl_status share_out(ekl_transform *solver, int axis) {
    const ekl_fft *fft = solver->plane_fft;
    /* An odd number spreads the values of a line over the cache's sets. */
    const int64_t bundles = ((ekl_fft_length(fft) + EKL_LINE_BUNDLE - 1) / EKL_LINE_BUNDLE) | 1;
    EKL_TRY(ekl_slabs_init_planes(
        &solver->slabs, solver->grid,
        (ekl_slab_layout){axis, ekl_fft_row_stride(fft), bundles, EKL_LINE_BUNDLE}));
    ekl_comm *comm = solver->grid->comm;
    EKL_TRY(ekl_grid_split((int64_t[]){ekl_comm_size(comm), 1, 1}, comm, (int[]){0, 1, 1},
                           &solver->ranks));
    return ekl_slabs_init(&solver->ends, &solver->ranks,
                          (ekl_slab_layout){0, 1, bundles, sizeof(ekl_line_ends) / sizeof(double)});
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
    EKL_TRY(share_out(made, line));
    EKL_ALLOCATE(made->first_line, ekl_fft_length(made->line_fft), "the Poisson solver");
    EKL_TRY(reserve_scratch(made));
    return tabulate_decays(made);
}

void ekl_transform_destroy(ekl_transform *solver) {
    if (!solver)
        return;
    ekl_fft_destroy(solver->plane_fft);
    ekl_fft_destroy(solver->line_fft);
    ekl_slabs_free(&solver->slabs);
    ekl_slabs_free(&solver->ends);
    ekl_free(solver->decays);
    ekl_free(solver->first_line);
    ekl_free(solver->scratch);
    ekl_free(solver);
}

/* Then a plane is copied as it is transformed, while it is in the cache. */
static bool planes_are_local(const ekl_transform *solver) {
    return !solver->grid->comm && solver->slabs.layout.axis == 0 && solver->grid->periodic[0];
}

typedef struct {
    const ekl_transform *solver;
    const double *source; /* on the way there */
    double *solution;     /* or back */
} plane_job;

static double *scratch_of(const ekl_transform *solver, int thread) {
    return solver->scratch + 2 * ekl_fft_length(solver->plane_fft) * thread;
}

static void copy_rows(const ekl_grid *grid, double *to, int64_t to_stride, const double *from,
                      int64_t from_stride) {
    for (int64_t y = 0; y < grid->size[1]; y++)
        memcpy(to + y * to_stride, from + y * from_stride, (size_t)grid->size[2] * sizeof *to);
}

static void transform_field_plane(const void *context, ekl_row first, ekl_tally *tally) {
    const plane_job *job = context;
    const ekl_transform *solver = job->solver;
    const ekl_grid *grid = solver->grid;
    const int64_t stride = solver->slabs.layout.row_stride;
    double *plane = ekl_slab_plane(&solver->slabs, first.x);
    double *scratch = scratch_of(solver, ekl_thread_number());
    (void)tally;
    if (job->source) {
        copy_rows(grid, plane, stride, job->source + first.first, grid->stride[1]);
        ekl_fft_forward(solver->plane_fft, plane, scratch);
    } else {
        ekl_fft_backward(solver->plane_fft, plane, scratch);
        copy_rows(grid, job->solution + first.first, grid->stride[1], plane, stride);
        ekl_halo_wrap_plane(grid, job->solution, first.x);
    }
}

static void transform_planes(ekl_transform *solver,
                             void (*direction)(const ekl_fft *, double *, double *)) {
    const int threads = threads_of(solver);
    const int64_t count = solver->slabs.planes;
    EKL_OMP(parallel for schedule(static) num_threads(threads))
    for (int part = 0; part < threads; part++)
        for (int64_t i = count * part / threads; i < count * (part + 1) / threads; i++)
            direction(solver->plane_fft, ekl_slab_plane(&solver->slabs, i),
                      scratch_of(solver, part));
}

static void transform_source(ekl_transform *solver, const double *source) {
    if (planes_are_local(solver)) {
        ekl_sweep_planes(solver->grid, transform_field_plane,
                         &(plane_job){.solver = solver, .source = source});
        return;
    }
    ekl_slabs_gather(&solver->slabs, solver->grid, source);
    transform_planes(solver, ekl_fft_forward);
}

static void transform_back(ekl_transform *solver, double *solution) {
    if (planes_are_local(solver)) {
        ekl_sweep_planes(solver->grid, transform_field_plane,
                         &(plane_job){.solver = solver, .solution = solution});
        return;
    }
    transform_planes(solver, ekl_fft_backward);
    ekl_slabs_scatter(&solver->slabs, solver->grid, solution);
    ekl_halo_exchange(solver->grid, solution);
}

/* The recurrences lose their accuracy as the shift goes to zero, and a transform does not. Every
 * cell has a part in this mode, so it also tells whether the source is finite. */
static bool solve_first_line(ekl_transform *solver) {
    const ekl_fft *fft = solver->line_fft;
    const double shift = solver->screening + ekl_fft_eigenvalue(solver->plane_fft, 0);
    const double gain = ekl_fft_gain(solver->plane_fft) * ekl_fft_gain(fft);
    for (int64_t i = 0; i < solver->line.size; i++)
        solver->first_line[i] = EKL_ELSEWHERE;
    for (int64_t i = 0; i < solver->slabs.planes; i++)
        solver->first_line[solver->slabs.first_plane + i] = *ekl_slab_plane(&solver->slabs, i);
    ekl_comm_reduce(solver->grid->comm, solver->first_line, (size_t)solver->line.size, NULL, 0);
    ekl_fft_forward(fft, solver->first_line, solver->scratch);
    const bool finite = isfinite(solver->first_line[0]);
    for (int64_t i = 0; i < solver->line.size; i++) {
        const double eigenvalue = shift + ekl_fft_eigenvalue(fft, i);
        solver->first_line[i] *= eigenvalue > 0 ? 1 / (eigenvalue * gain) : 0;
    }
    ekl_fft_backward(fft, solver->first_line, solver->scratch);
    return finite;
}

static ekl_line_segment segment_of(const ekl_transform *solver, int64_t bundle) {
    const ekl_slabs *slabs = &solver->slabs;
    return (ekl_line_segment){.decays = solver->decays + bundle * EKL_LINE_BUNDLE,
                              .values = slabs->as_planes + bundle * EKL_LINE_BUNDLE,
                              .size = slabs->planes,
                              .stride = slabs->layout.pieces * EKL_LINE_BUNDLE,
                              .ends = (ekl_line_ends *)solver->ends.as_planes + bundle,
                              .scale = 1 / ekl_fft_gain(solver->plane_fft)};
}

static ekl_line_joints joints_of(const ekl_transform *solver, int64_t piece) {
    const ekl_slabs *ends = &solver->ends;
    return (ekl_line_joints){.axis = solver->line,
                             .decays =
                                 solver->decays + (ends->first_piece + piece) * EKL_LINE_BUNDLE,
                             .ends = (ekl_line_ends *)ekl_slab_piece(ends, 0, piece),
                             .count = solver->ranks.shape[0],
                             .stride = ends->pieces,
                             .share = ekl_slab_share(solver->grid, solver->line.size)};
}

enum { SUM = 1, JOIN = 2, FINISH = 4 };

static void run_stages(const ekl_transform *solver, int stages, int64_t bundles) {
    const ekl_cpu cpu = solver->grid->cpu;
    EKL_OMP(parallel for schedule(static) num_threads(threads_of(solver)))
    for (int64_t i = 0; i < bundles; i++) {
        const unsigned mode = ekl_flush_subnormals();
        if (stages & SUM)
            EKL_PICK(cpu, ekl_lines_sum)(segment_of(solver, i));
        if (stages & JOIN)
            EKL_PICK(cpu, ekl_lines_join)(joints_of(solver, i));
        if (stages & FINISH)
            EKL_PICK(cpu, ekl_lines_finish)(segment_of(solver, i));
        ekl_restore_subnormals(mode);
    }
    (void)cpu; /* where there is one instruction set */
}

/* Only the ends of the segments are transposed. A single rank has nothing to wait for between the
 * stages, and runs them while a bundle is in its cache. */
static void solve_lines(const ekl_transform *solver) {
    const int64_t bundles = solver->slabs.layout.pieces;
    if (!solver->grid->comm) {
        run_stages(solver, SUM | JOIN | FINISH, bundles);
        return;
    }
    run_stages(solver, SUM, bundles);
    ekl_slabs_to_lines(&solver->ends, &solver->ranks);
    run_stages(solver, JOIN, solver->ends.pieces);
    ekl_slabs_to_planes(&solver->ends, &solver->ranks);
    run_stages(solver, FINISH, bundles);
}

ekl_status ekl_transform_solve(ekl_transform *solver, const double *source, double *solution) {
    EKL_TRY(reserve_scratch(solver));
    transform_source(solver, source);
    if (!solve_first_line(solver))
        return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                        "the source of the potential is not finite; check the charges and the "
                        "boundary values, or shorten the time step");
    solve_lines(solver);
    for (int64_t i = 0; i < solver->slabs.planes; i++)
        *ekl_slab_plane(&solver->slabs, i) = solver->first_line[solver->slabs.first_plane + i];
    transform_back(solver, solution);
    return EKL_OK;
}

size_t ekl_transform_bytes(const ekl_transform *solver) {
    return ekl_slabs_bytes(&solver->slabs) + ekl_slabs_bytes(&solver->ends) +
           ekl_allocated_bytes(solver->decays) + ekl_allocated_bytes(solver->first_line) +
           ekl_allocated_bytes(solver->scratch);
}
