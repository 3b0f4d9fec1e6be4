/* The kernels that read the problem as it was given, in double precision. */
#include "core/simd.h"
#include "electrostatics/elliptic_kernels.h"

typedef float narrow __attribute__((vector_size(4 * EKL_LANES), aligned(4)));

EKL_INLINE void store_narrow(float *to, ekl_simd value) {
    *(narrow *)to = __builtin_convertvector(value, narrow);
}

EKL_INLINE ekl_mask is_lane(int64_t lane) {
    static const double lanes[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return ekl_load(lanes) == (double)lane;
}

/* `value` in the free cells among the `count` from index i on, and zero elsewhere. */
EKL_INLINE ekl_simd where_free(const ekl_cg *solver, int64_t i, int64_t count, ekl_simd value) {
    const ekl_simd screening =
        __builtin_convertvector(*(const narrow *)(solver->levels->screening + i), ekl_simd);
    return ekl_first_lanes(ekl_select(screening == 0, value, ekl_splat(0)), count);
}

/* The coefficients of a row, with the faces of the box worked in. */
typedef struct {
    const double *conductance[EKL_FACE_COUNT];
    int64_t
        neighbour[4]; /* steps along x and y; zero through a wall, whose halo may hold anything */
    const double *screening;
    double uniform_screening;
    double end_screening[2];   /* of the first and the last cell */
    double end_conductance[2]; /* from those two out of the row */
} row_operator;

/* Whether a face of the block has other cells beyond it. */
EKL_INLINE bool is_open(const ekl_grid *grid, int face) {
    return !ekl_grid_ends_at(grid, face) && grid->shape[face / 2] > 1;
}

/* The step from a first cell to the one whose upper face is its lower face. */
EKL_INLINE int64_t step_below(const ekl_grid *grid, int axis) {
    return (ekl_grid_is_split(grid, axis) ? -1 : grid->size[axis] - 1) * grid->stride[axis];
}

EKL_INLINE double held_conductance(const ekl_cg *solver, int face) {
    return solver->problem.held[face] && ekl_grid_ends_at(solver->grid, face) ? 2 : 0;
}

EKL_INLINE const double *conductance_row(const ekl_cg *solver, int axis, int64_t first) {
    const double *field = solver->problem.conductance[axis];
    return field ? field + first : solver->ones;
}

EKL_INLINE row_operator operator_of(const ekl_cg *solver, ekl_row row) {
    const ekl_grid *grid = solver->grid;
    row_operator op;
    op.screening =
        solver->problem.screening ? solver->problem.screening + row.first : solver->zeros;
    op.uniform_screening = solver->problem.uniform_screening;
    EKL_UNROLL
    for (int face = 0; face < 4; face++) {
        const int axis = face / 2;
        const int64_t at = axis == 0 ? row.x : row.y, last = grid->size[axis] - 1;
        const bool outer = at == (face % 2 ? last : 0), open = !outer || is_open(grid, face);
        const int64_t owner = face % 2 ? 0 : outer ? step_below(grid, axis) : -grid->stride[axis];
        op.conductance[face] =
            open ? conductance_row(solver, axis, row.first + owner) : solver->zeros;
        op.neighbour[face] = open ? (face % 2 ? 1 : -1) * grid->stride[axis] : 0;
        op.uniform_screening += outer ? held_conductance(solver, face) : 0;
    }
    op.conductance[5] = conductance_row(solver, 2, row.first);
    op.conductance[4] = op.conductance[5] - 1;
    op.end_screening[0] = held_conductance(solver, 4);
    op.end_screening[1] = held_conductance(solver, 5);
    op.end_conductance[0] =
        is_open(grid, 4) ? *conductance_row(solver, 2, row.first + step_below(grid, 2)) : 0;
    op.end_conductance[1] = is_open(grid, 5) ? op.conductance[5][row.count - 1] : 0;
    return op;
}

void EKL_KERNEL(ekl_cg_import)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_cg *solver = ((const ekl_cg_job *)context)->solver;
    const row_operator op = operator_of(solver, row);
    const ekl_level level = *solver->levels;
    const int64_t last = row.first + row.count - 1;
    ekl_simd lowest = ekl_splat(0);
    for (int64_t z = 0; z < row.count; z += EKL_LANES) {
        const ekl_simd screening =
            ekl_first_lanes(ekl_load(op.screening + z) + op.uniform_screening, row.count - z);
        store_narrow(level.screening + row.first + z, screening);
        lowest = ekl_min(screening, lowest);
        EKL_UNROLL
        EKL_EACH_AXIS (axis) {
            const ekl_simd g = ekl_first_lanes(ekl_load(op.conductance[2 * axis + 1] + z),
                                               row.count - z - (axis == 2));
            store_narrow(level.conductance[axis] + row.first + z, g);
            lowest = ekl_min(g, lowest);
        }
    }
    level.conductance[2][last] = (float)op.end_conductance[1];
    level.screening[row.first] += (float)op.end_screening[0];
    level.screening[last] += (float)op.end_screening[1];
    tally->max[0] =
        ekl_max_lanes(-ekl_min(ekl_splat(op.end_conductance[1]), lowest), tally->max[0]);
}

void EKL_KERNEL(ekl_cg_residual)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_cg_job job = *(const ekl_cg_job *)context;
    const row_operator op = operator_of(job.solver, row);
    const double *u = job.solution + row.first;
    const int64_t last = row.count - 1;
    const double *g = op.end_conductance;
    const double ends[] = {op.end_screening[0] * u[0] + (g[0] != 0 ? g[0] * (u[0] - u[-1]) : 0),
                           op.end_screening[1] * u[last] +
                               (g[1] != 0 ? g[1] * (u[last] - u[last + 1]) : 0)};
    float *residuals = job.solver->levels->source + row.first;
    ekl_simd squares = ekl_splat(0), values = squares;
    for (int64_t z = 0; z < row.count; z += EKL_LANES) {
        const ekl_simd centre = ekl_load(u + z);
        ekl_simd down = ekl_load(op.conductance[4] + z) * (centre - ekl_load(u + z - 1));
        ekl_simd up = ekl_load(op.conductance[5] + z) * (centre - ekl_load(u + z + 1));
        if (z == 0)
            down = ekl_select(is_lane(0), ekl_splat(ends[0]), down);
        if (last - z < EKL_LANES)
            up = ekl_select(is_lane(last - z), ekl_splat(ends[1]), up);
        ekl_simd out = down + up + (ekl_load(op.screening + z) + op.uniform_screening) * centre;
        EKL_UNROLL
        for (int face = 0; face < 4; face++)
            out += ekl_load(op.conductance[face] + z) *
                   (centre - ekl_load(u + z + op.neighbour[face]));
        if (job.source_mean != 0)
            out += where_free(job.solver, row.first + z, EKL_LANES, ekl_splat(job.source_mean));
        const ekl_simd residual =
            ekl_first_lanes(ekl_load(job.source + row.first + z) - out, row.count - z);
        squares += residual * residual;
        values += ekl_first_lanes(centre * centre, row.count - z);
        store_narrow(residuals + z, job.scale * residual);
    }
    tally->sum[0] += ekl_sum_lanes(squares);
    tally->sum[1] += ekl_sum_lanes(values);
}

void EKL_KERNEL(ekl_cg_measure_source)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_cg_job *job = context;
    ekl_simd squares = ekl_splat(0), sum = squares, cells = squares;
    for (int64_t i = row.first, end = i + row.count; i < end; i += EKL_LANES) {
        const ekl_simd source = ekl_first_lanes(ekl_load(job->source + i), end - i);
        squares += source * source;
        if (!job->solver->anchored) {
            sum += where_free(job->solver, i, end - i, source);
            cells += where_free(job->solver, i, end - i, ekl_splat(1));
        }
    }
    tally->sum[0] += ekl_sum_lanes(squares);
    tally->sum[1] += ekl_sum_lanes(sum);
    tally->sum[2] += ekl_sum_lanes(cells);
}

void EKL_KERNEL(ekl_cg_sum_solution)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_cg_job *job = context;
    ekl_simd sum = ekl_splat(0);
    for (int64_t i = row.first, end = i + row.count; i < end; i += EKL_LANES)
        sum += where_free(job->solver, i, end - i, ekl_load(job->solution + i));
    tally->sum[0] += ekl_sum_lanes(sum);
}

void EKL_KERNEL(ekl_cg_shift_solution)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_cg_job job = *(const ekl_cg_job *)context;
    (void)tally;
    for (int64_t i = row.first, end = i + row.count; i < end; i += EKL_LANES)
        ekl_store(job.solution + i,
                  ekl_load(job.solution + i) -
                      where_free(job.solver, i, end - i, ekl_splat(job.solution_mean)));
}
