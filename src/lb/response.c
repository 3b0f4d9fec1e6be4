/* With t = k . c on a link, steady streaming ties what the collision adds to a pair of populations,
 * in its even and odd parts, to their equilibria e:
 *     g_even = i a e_odd + b L_odd e_even,   a = sin t / D,
 *     g_odd = i a e_even + b L_even e_odd,   b = 2 (1 - cos t) / D,
 * where D = cos^2(t / 2) + 4 L_even L_odd sin^2(t / 2), and each L is a relaxation time less a
 * half. Here e_even = 3 w p and e_odd = 3 w c . U, with U = u + L_odd F. That the collision adds no
 * mass, and the momentum F, makes four linear equations for p and U. */
#include "lb/response.h"

enum { PRESSURE = 3, UNKNOWNS };

typedef struct {
    double a, b;
} link_factors;

static inline ekl_complex times(ekl_complex x, ekl_complex y) {
    return (ekl_complex){x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re};
}

/* `turns` is exp(i k) along each axis. */
static inline link_factors factors_of(double magic, const ekl_complex turns[3], int q) {
    ekl_complex turn = {1, 0};
    EKL_EACH_AXIS (axis)
        if (ekl_c[q][axis])
            turn = times(turn, (ekl_complex){turns[axis].re, ekl_c[q][axis] * turns[axis].im});
    const double inverse = 1 / ((1 + turn.re) / 2 + 2 * magic * (1 - turn.re));
    return (link_factors){turn.im * inverse, 2 * (1 - turn.re) * inverse};
}

/* L_even U = inverse . F, and L_odd p = i compression . U. */
typedef struct {
    ekl_vec3 inverse[3], compression;
} wave_response;

static wave_response response_to(double magic, const ekl_complex turns[3]) {
    ekl_vec3 rows[3] = {0}, gradient = {0};
    double laplacian = 0;
    for (int q = 1; q < EKL_Q; q += 2) {
        const link_factors link = factors_of(magic, turns, q);
        const double weight = 6 * ekl_weight(q);
        laplacian += weight * link.b;
        ekl_accumulate(&gradient, weight * link.a, ekl_link_vector(q));
        EKL_EACH_AXIS (axis)
            ekl_accumulate(&rows[axis], weight * link.b * ekl_c[q][axis], ekl_link_vector(q));
    }
    wave_response found = {.compression = ekl_scale(-1 / laplacian, gradient)};
    EKL_EACH_AXIS (axis)
        ekl_accumulate(&rows[axis], -gradient.at[axis] / magic, found.compression);
    const double scale = 1 / ekl_dot(rows[0], ekl_cross(rows[1], rows[2]));
    EKL_EACH_AXIS (axis)
        found.inverse[axis] =
            ekl_scale(scale, ekl_cross(rows[(axis + 1) % 3], rows[(axis + 2) % 3]));
    return found;
}

static ekl_complex turn_by(double angle) {
    return (ekl_complex){cos(angle), sin(angle)};
}

ekl_vec3 ekl_wave_mobility(double magic, ekl_vec3 wave) {
    const wave_response found =
        response_to(magic, (ekl_complex[]){turn_by(wave.x), turn_by(wave.y), turn_by(wave.z)});
    return ekl_scale(1.0 / 3, ekl_vec(found.inverse[0].x - magic, found.inverse[1].y - magic,
                                      found.inverse[2].z - magic));
}

/* ---- The whole flow ---- */

typedef struct {
    ekl_spectral spectral;
    ekl_complex *turns[3];
    ekl_complex *unknowns[UNKNOWNS]; /* U, which comes in as F, and p */
    ekl_complex *population;
    double even, odd, density;
    int q;
} solution;

static void solve_row(const void *context, ekl_mode_row row) {
    const solution *job = context;
    ekl_complex *const *u = job->unknowns;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const bool is_mean = row.x + row.y + z == 0;
        const ekl_complex turns[] = {job->turns[0][row.x], job->turns[1][row.y], job->turns[2][z]};
        const wave_response to =
            is_mean ? (wave_response){0} : response_to(job->even * job->odd, turns);
        const ekl_vec3 re = ekl_scale(1 / job->even, ekl_vec(u[0][i].re, u[1][i].re, u[2][i].re));
        const ekl_vec3 im = ekl_scale(1 / job->even, ekl_vec(u[0][i].im, u[1][i].im, u[2][i].im));
        ekl_complex pressure = {is_mean ? job->density / 3 : 0, 0};
        EKL_EACH_AXIS (axis) {
            u[axis][i] =
                (ekl_complex){ekl_dot(to.inverse[axis], re), ekl_dot(to.inverse[axis], im)};
            pressure.re -= to.compression.at[axis] / job->odd * u[axis][i].im;
            pressure.im += to.compression.at[axis] / job->odd * u[axis][i].re;
        }
        u[PRESSURE][i] = pressure;
    }
}

/* Before its collision a population is e - (L + 1 / 2) g, in both parts. */
static void population_row(const void *context, ekl_mode_row row) {
    const solution *job = context;
    const double weight = 3 * ekl_weight(job->q), even = job->even, odd = job->odd;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const ekl_complex turns[] = {job->turns[0][row.x], job->turns[1][row.y], job->turns[2][z]};
        const link_factors link = factors_of(even * odd, turns, job->q);
        ekl_complex along = {0, 0};
        EKL_EACH_AXIS (axis)
            if (ekl_c[job->q][axis]) {
                along.re += ekl_c[job->q][axis] * job->unknowns[axis][i].re;
                along.im += ekl_c[job->q][axis] * job->unknowns[axis][i].im;
            }
        const ekl_complex of_pressure =
            times(job->unknowns[PRESSURE][i],
                  (ekl_complex){1 - (even + 0.5) * odd * link.b, -(odd + 0.5) * link.a});
        const ekl_complex of_flow =
            times(along, (ekl_complex){1 - (odd + 0.5) * even * link.b, -(even + 0.5) * link.a});
        job->population[i] = (ekl_complex){weight * (of_pressure.re + of_flow.re),
                                           weight * (of_pressure.im + of_flow.im)};
    }
}

static ekl_status prepare(solution *job, const ekl_grid *grid) {
    static const char *const what = "the spectrum of the flow";
    EKL_TRY(ekl_spectral_init(&job->spectral, grid));
    EKL_EACH_AXIS (axis) {
        EKL_ALLOCATE(job->turns[axis], grid->shape[axis], what);
        for (int64_t mode = 0; mode < grid->shape[axis]; mode++)
            job->turns[axis][mode] = turn_by(ekl_wave_number(mode, grid->shape[axis]));
    }
    for (int i = 0; i < UNKNOWNS; i++)
        EKL_ALLOCATE(job->unknowns[i], job->spectral.length, what);
    EKL_ALLOCATE(job->population, job->spectral.length, what);
    return EKL_OK;
}

typedef struct {
    const double *field;
    ekl_reals population;
} storing;

static void store_row(const void *context, ekl_row row, ekl_tally *tally) {
    const storing job = *(const storing *)context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        ekl_set_real(job.population, i, job.field[i]);
}

static void solve(solution *job, const ekl_fluid *fluid, double *const force[3]) {
    const ekl_grid *grid = fluid->grid;
    EKL_EACH_AXIS (axis)
        ekl_spectral_forward(&job->spectral, grid, force[axis], job->unknowns[axis]);
    ekl_spectral_sweep(&job->spectral, grid, solve_row, job);
    for (job->q = 0; job->q < EKL_Q; job->q++) {
        ekl_spectral_sweep(&job->spectral, grid, population_row, job);
        ekl_spectral_backward(&job->spectral, grid, job->population, force[0]);
        ekl_sweep_block(grid, store_row, &(storing){force[0], fluid->population[job->q]});
    }
}

ekl_status ekl_fluid_set_steady(const ekl_fluid *fluid, double *const force[3], double density) {
    solution job = {
        .even = 1 / fluid->even_rate - 0.5, .odd = 1 / fluid->odd_rate - 0.5, .density = density};
    const ekl_status status = ekl_comm_agree(fluid->grid->comm, prepare(&job, fluid->grid));
    if (status == EKL_OK)
        solve(&job, fluid, force);
    ekl_spectral_free(&job.spectral);
    EKL_EACH_AXIS (axis)
        ekl_free(job.turns[axis]);
    for (int i = 0; i < UNKNOWNS; i++)
        ekl_free(job.unknowns[i]);
    ekl_free(job.population);
    return status;
}
