#include "support/sor.h"

#include "grid/halo.h"
#include "support/compare.h"

enum { SWEEPS = 29 };
static const double OMEGA = 1.7;

typedef struct {
    const sor *baseline;
    const ekl_simulation *sim;
    int colour;
} job;

static void copy_row(const void *context, ekl_row row, ekl_tally *tally) {
    const sor *to = ((const job *)context)->baseline;
    const ekl_simulation *sim = ((const job *)context)->sim;
    (void)tally;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const int64_t at[3] = {row.x, row.y, z};
        double centre = sim->layer.screening[i];
        EKL_EACH_AXIS (axis) {
            const double *g = sim->potential.conductance[axis] + i;
            const bool wraps = to->grid->periodic[axis];
            centre += (wraps || at[axis] > 0 ? g[-to->grid->stride[axis]] : 0) +
                      (wraps || at[axis] + 1 < to->grid->size[axis] ? *g : 0);
        }
        const bool is_fluid = sim->flow.occupant[i] == 0;
        if (!is_fluid || to->inverse_centre[i] == 0) /* a cell that comes out starts at zeta */
            to->psi[i] = is_fluid ? sim->potential.values[i] : 0;
        to->inverse_centre[i] = is_fluid ? 1 / centre : 0;
        to->source[i] = sim->scratch[i];
    }
}

void sor_copy_equations(const sor *baseline, const ekl_simulation *sim) {
    ekl_sweep_block(baseline->grid, copy_row, &(job){baseline, sim, 0});
    ekl_halo_exchange(baseline->grid, baseline->psi);
}

sor sor_create(const ekl_simulation *sim) {
    sor baseline = {.grid = &sim->grid};
    check(ekl_grid_ensure_field(&sim->grid, "SOR", &baseline.psi));
    check(ekl_grid_ensure_field(&sim->grid, "SOR", &baseline.inverse_centre));
    check(ekl_grid_ensure_field(&sim->grid, "SOR", &baseline.source));
    sor_copy_equations(&baseline, sim);
    return baseline;
}

void sor_destroy(sor *baseline) {
    ekl_free(baseline->psi);
    ekl_free(baseline->inverse_centre);
    ekl_free(baseline->source);
}

static inline double neighbours(const double *psi, int64_t sx, int64_t sy) {
    return psi[-1] + psi[1] + psi[-sy] + psi[sy] + psi[-sx] + psi[sx];
}

static void relax_row(const void *context, ekl_row row, ekl_tally *tally) {
    const sor s = *((const job *)context)->baseline;
    const int64_t sx = s.grid->stride[0], sy = s.grid->stride[1];
    const int64_t first = row.first + (row.x + row.y + ((const job *)context)->colour) % 2;
    (void)tally;
    for (int64_t i = first; i < row.first + row.count; i += 2)
        s.psi[i] += OMEGA * ((s.source[i] + neighbours(s.psi + i, sx, sy)) * s.inverse_centre[i] -
                             s.psi[i]);
}

void sor_step(const sor *baseline) {
    for (int half = 0; half < 2 * SWEEPS; half++) {
        ekl_sweep_block(baseline->grid, relax_row, &(job){baseline, NULL, half % 2});
        ekl_halo_exchange(baseline->grid, baseline->psi);
    }
}

static void residual_row(const void *context, ekl_row row, ekl_tally *tally) {
    const sor *s = context;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        tally->sum[1] += s->source[i] * s->source[i];
        if (s->inverse_centre[i] > 0)
            tally->sum[0] += pow(s->source[i] - s->psi[i] / s->inverse_centre[i] +
                                     neighbours(s->psi + i, s->grid->stride[0], s->grid->stride[1]),
                                 2);
    }
}

double sor_residual(const sor *baseline) {
    const ekl_tally squares = ekl_sweep(baseline->grid, residual_row, baseline);
    return sqrt(squares.sum[0] / squares.sum[1]);
}
