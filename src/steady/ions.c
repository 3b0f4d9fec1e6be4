#include "steady/ions.h"

#include "coupling/charges.h"
#include "grid/comm.h"
#include "grid/halo.h"

/* One move leaves an ion at least this share of its concentration. */
static const double LEAST_SHARE = 0.1;

/* An ion's unknown is ln(c + TRACE typical), so that a mixture of equilibria is one. */
static const double TRACE = 1e-4;

/* ---- Setting up ---- */

static ekl_status create_unknowns(const ekl_anderson *mixer, ekl_steady_ions *ions) {
    const size_t solutes = ions->sim->ions.solutes.count, patches = ekl_patch_count(ions->sim);
    EKL_ALLOCATE(ions->typical, solutes, "the steady solver");
    EKL_ALLOCATE(ions->patches, patches, "the steady solver");
    for (size_t i = 0; i <= solutes; i++)
        EKL_TRY(ekl_unknowns_of_field(mixer, &ions->kinds[i]));
    return ekl_unknowns_of_list(mixer, patches, ekl_sites_move(ions));
}

static ekl_status create_problem(ekl_steady_ions *ions) {
    const ekl_grid *grid = &ions->sim->grid;
    ekl_elliptic_problem problem = {0};
    EKL_EACH_AXIS (axis) {
        EKL_TRY(ekl_grid_ensure_field(grid, "the steady solver", &ions->conductance[axis]));
        problem.conductance[axis] = ions->conductance[axis];
    }
    EKL_TRY(ekl_grid_ensure_field(grid, "the steady solver", &ions->screening));
    problem.screening = ions->screening;
    EKL_AGREE(grid->comm);
    return ekl_elliptic_create(grid, &problem, &ions->solver);
}

static ekl_status survey_regions(ekl_steady_ions *ions) {
    const ekl_simulation *sim = ions->sim;
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    ekl_regions *regions = &ions->regions;
    *regions = (ekl_regions){.grid = &sim->grid, .fraction = sim->lattice->fluid_fraction};
    EKL_TRY(ekl_regions_find(regions, sim->scratch));
    EKL_ALLOCATE(ions->volumes, (4 + sim->ions.solutes.count) * regions->count, "the regions");
    ions->reservoir_contacts = ions->volumes + regions->count;
    ions->sums[0] = ions->volumes + 2 * regions->count;
    ions->sums[1] = ions->volumes + 3 * regions->count;
    ions->amounts = ions->volumes + 4 * regions->count;
    ekl_regions_integrate(regions, NULL, ions->volumes);
    EKL_EACH_FACET (facet, boundaries)
        if (regions->number[facet->cell] >= 0 &&
            ekl_surface_at(boundaries, facet->surface)->ions == EKL_IONS_RESERVOIR)
            ions->reservoir_contacts[regions->number[facet->cell]]++;
    ekl_comm_reduce(sim->grid.comm, ions->reservoir_contacts, regions->count, NULL, 0);
    return EKL_OK;
}

static void sum_row(const void *context, ekl_row row, ekl_tally *tally) {
    const double *values = (const double *)context + row.first;
    double sum = 0, squares = 0;
    for (int64_t z = 0; z < row.count; z++) {
        sum += values[z];
        squares += values[z] * values[z];
    }
    tally->sum[0] += sum;
    tally->sum[1] += squares;
}

ekl_status ekl_steady_ions_prepare(ekl_steady_ions *ions, const ekl_anderson *mixer) {
    const ekl_simulation *sim = ions->sim;
    ions->caution = 1;
    ions->time_step = sim->units.time;
    EKL_TRY(create_unknowns(mixer, ions));
    EKL_TRY(create_problem(ions));
    EKL_TRY(survey_regions(ions));
    ekl_steady_ions_measure(ions, 1);
    ekl_patches_linearise(ions);
    for (size_t i = 0; i < sim->ions.solutes.count; i++)
        ekl_screening_count(ions, i, ions->amounts + i * ions->regions.count);
    if (sim->potential.solver && !ekl_any_electrode(sim->lattice)) {
        ekl_potential_gather_sources(sim);
        ions->stray_charge = ekl_sweep(&sim->grid, sum_row, sim->scratch).sum[0] /
                             (double)ekl_grid_cells(&sim->grid);
    }
    return EKL_OK;
}

void ekl_steady_ions_free(ekl_steady_ions *ions) {
    ekl_elliptic_destroy(ions->solver);
    void *arrays[] = {ions->typical,        ions->patches,        ions->regions.number,
                      ions->volumes,        ions->conductance[0], ions->conductance[1],
                      ions->conductance[2], ions->screening};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        ekl_free(arrays[i]);
}

ekl_status ekl_steady_ions_solve(const ekl_steady_ions *ions, double tolerance, double *solution) {
    ekl_clear(solution);
    ekl_elliptic_refresh(ions->solver);
    return ekl_elliptic_solve(ions->solver, ions->sim->scratch, tolerance, solution);
}

void ekl_steady_ions_measure(const ekl_steady_ions *ions, double share) {
    const ekl_simulation *sim = ions->sim;
    const double root_cells = sqrt((double)ekl_grid_cells(&sim->grid));
    for (size_t i = 0; i < sim->ions.solutes.count; i++) {
        const double *c = sim->ions.solutes.members[i].concentration;
        const double norm = sqrt(ekl_sweep(&sim->grid, sum_row, c).sum[1]);
        ions->kinds[i].scale =
            share * (sim->ions.solutes.members[i].valence == 0 ? norm : root_cells);
        ions->typical[i] = norm > 0 ? norm / root_cells : 1;
    }
    ekl_potential_move(ions)->scale = share * root_cells;
    double patches = 0;
    for (size_t i = 0; i < ekl_sites_move(ions)->count; i++)
        patches += ions->patches[i].amount > 0;
    ekl_sites_move(ions)->scale = share * sqrt(ekl_comm_sum(sim->grid.comm, patches));
}

/* ---- Moving ---- */

/* The next two are quick for small arguments, which most are. */
static double exp_less_one(double x) {
    return fabs(x) < 1e-3 ? x * (1 + x * (1.0 / 2 + x * (1.0 / 6 + x / 24))) : expm1(x);
}

static double log_of_one_plus(double x) {
    return fabs(x) < 1e-3 ? x * (1 - x * (1.0 / 2 - x * (1.0 / 3 - x / 4))) : log1p(x);
}

typedef struct {
    const ekl_steady_ions *ions;
    double share;
    bool conducts;
} moving;

/* What mu and the potential share is an ohmic drop, which leaves the concentration alone. Of the
 * rest, a change of mu acts linearly, and one of the potential by Boltzmann's factor. */
static double growth(double c, double capacity, double dmu, double z_dpsi, bool conducts) {
    const double ohmic = !conducts || dmu * z_dpsi <= 0 ? 0
                         : fabs(dmu) < fabs(z_dpsi)     ? dmu
                                                        : z_dpsi;
    const double linear = dmu - ohmic > LEAST_SHARE - 1 ? dmu - ohmic : LEAST_SHARE - 1;
    return capacity * linear + (c + capacity * linear) * exp_less_one(ohmic - z_dpsi);
}

static void move_solute(const moving *job, size_t solute, ekl_row row) {
    const ekl_steady_ions *ions = job->ions;
    const ekl_solute *member = &ions->sim->ions.solutes.members[solute];
    const double *dpsi = ekl_potential_move(ions)->values;
    const double z = member->valence, floor = TRACE * ions->typical[solute];
    double *c = member->concentration, *move = ions->kinds[solute].values;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        double change = ions->regions.fraction[i] > 0 ? job->share * move[i] : 0;
        if (z != 0 && ions->regions.fraction[i] > 0) {
            const double capacity = ekl_capacity(ions, solute, i);
            change = growth(c[i], capacity, change / capacity, z * dpsi[i], job->conducts);
        }
        change = change < -c[i] ? -c[i] : change;
        move[i] = z == 0 ? change : log_of_one_plus(change / (c[i] + floor));
        c[i] += change;
        ions->sim->scratch[i] += change;
    }
}

static void move_row(const void *context, ekl_row row, ekl_tally *tally) {
    const moving *job = context;
    const ekl_simulation *sim = job->ions->sim;
    double *dpsi = ekl_potential_move(job->ions)->values;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        dpsi[i] *= job->share;
        sim->potential.values[i] += dpsi[i];
        sim->scratch[i] = 0;
    }
    for (size_t s = 0; s < sim->ions.solutes.count; s++)
        move_solute(job, s, row);
}

static void fill_halos(const ekl_simulation *sim) {
    EKL_EACH_SOLUTE (solute, &sim->ions.solutes)
        ekl_halo_exchange(&sim->grid, solute->concentration);
    ekl_halo_exchange(&sim->grid, sim->potential.values);
    ekl_potential_extend(sim);
}

bool ekl_steady_ions_move(const ekl_steady_ions *ions, double reach, bool conducts) {
    const moving job = {ions, reach > EKL_STEADY_STRIDE ? EKL_STEADY_STRIDE / reach : 1, conducts};
    ekl_sweep_block(&ions->sim->grid, move_row, &job);
    fill_halos(ions->sim);
    return job.share == 1;
}

static void correct_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_steady_ions *ions = context;
    const ekl_simulation *sim = ions->sim;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        sim->potential.values[i] += ekl_potential_move(ions)->values[i];
    for (size_t s = 0; s < sim->ions.solutes.count; s++) {
        const bool is_neutral = sim->ions.solutes.members[s].valence == 0;
        const double *by = ions->kinds[s].values, floor = TRACE * ions->typical[s];
        double *c = sim->ions.solutes.members[s].concentration;
        for (int64_t i = row.first; i < row.first + row.count; i++) {
            const double change = is_neutral ? by[i] : (c[i] + floor) * exp_less_one(by[i]);
            const double least = is_neutral ? 0 : LEAST_SHARE * c[i];
            c[i] = c[i] + change < least ? least : c[i] + change;
        }
    }
}

void ekl_steady_ions_correct(const ekl_steady_ions *ions) {
    ekl_sweep_block(&ions->sim->grid, correct_row, ions);
    ekl_patches_move(ions);
    fill_halos(ions->sim);
}
