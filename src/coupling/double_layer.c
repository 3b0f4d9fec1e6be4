#include "coupling/double_layer.h"

#include "coupling/charges.h"
#include "coupling/medium.h"
#include "coupling/potential.h"
#include "electrostatics/zeta_surface.h"
#include "grid/halo.h"
#include "model/species.h"

enum { MAX_NEWTON_STEPS = 100 };

/* In kT: how much further into the exponential each of Newton's steps may go. */
static const double NEWTON_STRIDE = 1.5;

static ekl_status check_bulk(const ekl_lattice *lattice, const char *method) {
    double net = 0, gross = 0;
    for (size_t i = 0; i < lattice->species_count; i++) {
        const double charge = lattice->species[i]->valence * lattice->species[i]->bulk;
        net += charge;
        gross += fabs(charge);
    }
    if (gross == 0)
        return EKL_FAIL(
            EKL_ERROR_SETUP,
            "%s needs salt, and the bulk has no ions; add some species, or use link-flux", method);
    if (fabs(net) > 1e-9 * gross)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "%s needs a neutral bulk, and the bulk concentrations leave %g mol/m^3 of "
                        "unit charges; change them so that they cancel",
                        method, net);
    return EKL_OK;
}

static ekl_status check_reservoir(const ekl_lattice *lattice, int face, const char *method) {
    if (!ekl_is_electrode(&lattice->boundaries.faces[face]))
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "%s takes a reservoir for bulk, which has no surface charge; give it a "
                        "potential, or use link-flux",
                        method);
    for (size_t i = 0; i < lattice->species_count; i++)
        if (ekl_reservoir_concentration(lattice, face, i) != lattice->species[i]->bulk)
            return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                            "%s has one bulk, and a reservoir holds %g mol/m^3 of \"%s\" in place "
                            "of %g; use link-flux",
                            method, ekl_reservoir_concentration(lattice, face, i),
                            lattice->species[i]->name, lattice->species[i]->bulk);
    return EKL_OK;
}

ekl_status ekl_double_layer_check(const ekl_lattice *lattice, const char *method) {
    if (ekl_any_flux(lattice) || ekl_any_regulation(lattice))
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED, "%s has no surface %s; remove it, or use link-flux",
                        method, ekl_any_flux(lattice) ? "flux" : "charge regulation");
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (lattice->boundaries.faces[face].ions == EKL_IONS_RESERVOIR)
            EKL_TRY(check_reservoir(lattice, face, method));
    return check_bulk(lattice, method);
}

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
        ekl_impose_zeta(&sim->grid, body, sim->flow.occupant, ekl_label_of(&sim->bodies, body),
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
    ekl_sweep(&sim->grid, linearise_row, &job);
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

/* Beyond kT, the linear law would make co-ions negative. They stop at zero, and the counter-ions
 * make up the charge. */
static void publish_cell(const ekl_simulation *sim, int64_t cell) {
    const ekl_cloud *cloud = &sim->layer.cloud;
    const double psi = sim->potential.values[cell];
    double missing = 0, counter_charge = 0;
    for (size_t s = 0; s < cloud->count; s++) {
        const ekl_ion ion = cloud->ions[s];
        const double c = ion.bulk * (1 + ekl_ion_excess(cloud, ion, psi));
        sim->lattice->species[s]->concentration[cell] = c > 0 ? c : 0;
        missing += c < 0 ? ion.valence * c : 0;
        counter_charge += ion.valence * psi < 0 ? ion.valence * c : 0;
    }
    for (size_t s = 0; s < cloud->count && missing != 0; s++)
        if (cloud->ions[s].valence * psi < 0)
            sim->lattice->species[s]->concentration[cell] *= 1 + missing / counter_charge;
}

static void publish_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    const ekl_lattice *lattice = sim->lattice;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        if (lattice->fluid_fraction[i] > 0)
            publish_cell(sim, i);
        else
            for (size_t s = 0; s < lattice->species_count; s++)
                lattice->species[s]->concentration[i] = 0;
}

void ekl_double_layer_publish(const ekl_simulation *sim) {
    ekl_sweep(&sim->grid, publish_row, sim);
    for (size_t s = 0; s < sim->lattice->species_count; s++)
        ekl_halo_exchange(&sim->grid, sim->lattice->species[s]->concentration);
}
