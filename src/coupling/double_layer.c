#include "coupling/double_layer.h"

#include "coupling/charges.h"
#include "coupling/medium.h"
#include "coupling/potential.h"
#include "electrostatics/zeta_surface.h"
#include "model/species.h"

enum { MAX_NEWTON_STEPS = 100 };

/* In kT: how much further into the exponential each of Newton's steps may go. */
static const double NEWTON_STRIDE = 1.5;

ekl_status ekl_double_layer_build(ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    ekl_cloud *cloud = &sim->layer.cloud;
    EKL_RESERVE(cloud->ions, lattice->species_count, "the ions");
    cloud->count = lattice->species_count;
    cloud->strength = 0;
    for (size_t i = 0; i < cloud->count; i++) {
        const ekl_ion ion = {lattice->species[i]->valence, lattice->species[i]->bulk};
        cloud->ions[i] = ion;
        cloud->strength += ion.valence * ion.valence * ion.bulk;
    }
    EKL_TRY(ekl_grid_ensure_field(&sim->grid, "the screening", &sim->layer.screening));
    return ekl_potential_build(sim);
}

typedef struct {
    const ekl_simulation *sim;
    double coupling;
    double reach; /* the cloud is linearised about psi, or about this if psi is further from zero */
} linearisation;

static inline void add_cloud(const linearisation *job, int64_t cell, double fraction) {
    const ekl_simulation *sim = job->sim;
    const double psi = sim->potential.values[cell];
    const double about = psi > job->reach ? job->reach : psi < -job->reach ? -job->reach : psi;
    const ekl_cloud_state state = ekl_cloud_at(&sim->layer.cloud, about);
    sim->layer.screening[cell] += job->coupling * fraction * state.capacity;
    sim->scratch[cell] += job->coupling * fraction * (state.charge + state.capacity * about);
}

static void linearise_row(const void *context, ekl_row row, ekl_tally *tally) {
    const linearisation *job = context;
    const double *fraction = job->sim->lattice->fluid_fraction;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        job->sim->layer.screening[i] = job->sim->potential.screening[i];
        if (fraction[i] > 0)
            add_cloud(job, i, fraction[i]);
    }
}

/* With cut links, a cell's equation is that of its centre, so it counts as full of cloud. */
static void impose_zetas(const linearisation *job) {
    const ekl_simulation *sim = job->sim;
    EKL_EACH_BODY (body, &sim->bodies) {
        if (!ekl_holds_zeta(body))
            continue;
        EKL_EACH_CELL (cell, &body->footprint)
            if (cell->covered > 0 && sim->flow.occupant[cell->index] == 0)
                add_cloud(job, cell->index, cell->covered);
        ekl_impose_zeta(&sim->grid, body, sim->flow.occupant, ekl_label_of(body),
                        sim->layer.screening, sim->scratch);
    }
}

static void peak_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    double peak = tally->max[0];
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        const double size =
            sim->lattice->fluid_fraction[i] > 0 ? fabs(sim->potential.values[i]) : 0;
        peak = size > peak ? size : peak;
    }
    tally->max[0] = peak;
}

static double peak_potential(const ekl_simulation *sim) {
    return ekl_sweep(&sim->grid, peak_row, sim).max[0];
}

static ekl_status solve_linearised(ekl_simulation *sim, double reach) {
    const linearisation job = {sim, ekl_poisson_coupling(sim->lattice), reach};
    ekl_potential_gather_sources(sim);
    ekl_sweep_block(&sim->grid, linearise_row, &job);
    impose_zetas(&job);
    ekl_elliptic_refresh(sim->potential.solver);
    EKL_TRY(ekl_potential_finish(sim, sim->layer.tolerance));
    sim->layer.iterations += ekl_elliptic_iterations(sim->potential.solver);
    sim->layer.peak = peak_potential(sim);
    return EKL_OK;
}

static double top_valence(const ekl_cloud *cloud) {
    double top = 0;
    for (size_t i = 0; i < cloud->count; i++)
        top = fmax(top, fabs(cloud->ions[i].valence));
    return top;
}

/* From one solution to the next the bodies move about equally far, so the last two foretell the
 * next, which saves half of the iterations. A change by the host breaks that trend. */
static ekl_status guess(ekl_simulation *sim) {
    if (sim->layer.is_solved)
        return ekl_potential_foresee(sim);
    ekl_free(sim->potential.older);
    sim->potential.older = NULL;
    return EKL_OK;
}

/* Newton's method. From a given charge, a step can overshoot far into the exponential, so the law
 * goes on as a straight line beyond a reach that grows step by step. It has converged when the
 * linear solver finds nothing to do. */
ekl_status ekl_double_layer_solve(ekl_simulation *sim) {
    ekl_layer *layer = &sim->layer;
    EKL_TRY(guess(sim));
    ekl_medium_map(sim);
    if (layer->cloud.linear)
        return solve_linearised(sim, INFINITY);
    const double stride = NEWTON_STRIDE / top_valence(&layer->cloud);
    double reach = layer->peak;
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        reach = fmin(reach, layer->peak) + stride;
        EKL_TRY(solve_linearised(sim, reach));
        if (ekl_elliptic_iterations(sim->potential.solver) == 0 && layer->peak <= reach)
            return EKL_OK;
    }
    return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                    "the double layer did not converge in %d Newton steps, at a potential of %g V; "
                    "lower the charges or zeta potentials",
                    MAX_NEWTON_STEPS, layer->peak * ekl_thermal_voltage(sim->lattice));
}
