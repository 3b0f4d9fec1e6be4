/* What ties the solutes' moves together: their amounts, and Poisson's equation. */
#include "steady/ions.h"

#include "coupling/charges.h"
#include "coupling/potential.h"
#include "grid/comm.h"
#include "grid/halo.h"

static const double TOLERANCE = 0.03;

/* ---- Amounts ---- */

#define EACH_PATCH_OF(patch, ions, of)                                                             \
    for (const ekl_patch *patch = (ions)->patches;                                                 \
         (patch) != (ions)->patches + ekl_sites_move(ions)->count; (patch)++)                      \
        if ((patch)->solute == (of) && (patch)->amount > 0)

static int32_t region_of(const ekl_steady_ions *ions, const ekl_patch *patch) {
    return ions->regions.number[patch->cell];
}

/* The patch's relative change of concentration, for a change in its cell. */
static double relative(const ekl_steady_ions *ions, const ekl_patch *patch, double change) {
    const double c = ions->sim->ions.solutes.members[patch->solute].concentration[patch->cell];
    return c > 0 ? change / c : 0;
}

/* The change of the log odds that the solute's move asks of a patch. */
static double wanted_by(const ekl_steady_ions *ions, const ekl_patch *patch) {
    const double move = ions->kinds[patch->solute].values[patch->cell];
    return patch->compliance * (patch->excess + relative(ions, patch, move));
}

static double uptake_of(const ekl_patch *patch) {
    return patch->amount * patch->bound * (1 - patch->bound);
}

static void finish_sums(const ekl_steady_ions *ions, double *sums) {
    ekl_comm_reduce(ions->sim->grid.comm, sums, ions->regions.count, NULL, 0);
}

void ekl_screening_count(const ekl_steady_ions *ions, size_t solute, double *amounts) {
    ekl_regions_integrate_block(&ions->regions,
                                ions->sim->ions.solutes.members[solute].concentration, amounts);
    EACH_PATCH_OF(patch, ions, solute)
    amounts[region_of(ions, patch)] += patch->amount * patch->bound;
    finish_sums(ions, amounts);
}

typedef struct {
    const ekl_steady_ions *ions;
    size_t solute;
} shifting;

static void foresee_row(const void *context, ekl_row row, ekl_tally *tally) {
    const shifting *job = context;
    const ekl_steady_ions *ions = job->ions;
    const double *c = ions->sim->ions.solutes.members[job->solute].concentration;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        ions->sim->scratch[i] = c[i] + ions->kinds[job->solute].values[i];
        ions->screening[i] = ekl_capacity(ions, job->solute, i);
    }
}

static void shift_row(const void *context, ekl_row row, ekl_tally *tally) {
    const shifting *job = context;
    const ekl_steady_ions *ions = job->ions;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        if (ions->regions.number[i] >= 0)
            ions->kinds[job->solute].values[i] +=
                ions->sums[0][ions->regions.number[i]] * ions->screening[i];
}

/* The level of mu in a sealed region is the one that gives it its amount. */
static void keep_amount(const ekl_steady_ions *ions, size_t solute) {
    const ekl_regions *regions = &ions->regions;
    double *foreseen = ions->sums[0], *capacity = ions->sums[1];
    ekl_sweep_block(regions->grid, foresee_row, &(shifting){ions, solute});
    ekl_regions_integrate_block(regions, ions->sim->scratch, foreseen);
    ekl_regions_integrate_block(regions, ions->screening, capacity);
    EACH_PATCH_OF(patch, ions, solute) {
        foreseen[region_of(ions, patch)] +=
            patch->amount * patch->bound + uptake_of(patch) * wanted_by(ions, patch);
        capacity[region_of(ions, patch)] += uptake_of(patch) * patch->compliance *
                                            relative(ions, patch, ions->screening[patch->cell]);
    }
    finish_sums(ions, foreseen);
    finish_sums(ions, capacity);
    const double *amounts = ions->amounts + solute * regions->count;
    for (size_t i = 0; i < regions->count; i++)
        foreseen[i] = ions->reservoir_contacts[i] == 0 && capacity[i] > 0
                          ? (amounts[i] - foreseen[i]) / capacity[i]
                          : 0;
    ekl_sweep_block(regions->grid, shift_row, &(shifting){ions, solute});
}

void ekl_screening_keep_amounts(const ekl_steady_ions *ions) {
    ekl_patches_linearise(ions);
    for (size_t s = 0; s < ions->sim->ions.solutes.count; s++)
        keep_amount(ions, s);
    for (size_t i = 0; i < ekl_sites_move(ions)->count; i++) {
        const double wanted = ions->patches[i].amount > 0 ? wanted_by(ions, &ions->patches[i]) : 0;
        ekl_sites_move(ions)->values[i] = fmin(fmax(wanted, -EKL_STEADY_STRIDE), EKL_STEADY_STRIDE);
    }
    ekl_patches_move(ions);
}

/* ---- Poisson's equation ---- */

static void copy_medium_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_steady_ions *ions = context;
    const ekl_potential *potential = &ions->sim->potential;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        EKL_EACH_AXIS (axis)
            ions->conductance[axis][i] = potential->screening ? potential->conductance[axis][i] : 1;
        ions->screening[i] = potential->screening ? potential->screening[i] : 0;
    }
}

/* Poses the simulation's own problem, with no conductance through the faces of the box. */
static void copy_medium(const ekl_steady_ions *ions) {
    const ekl_simulation *sim = ions->sim;
    const ekl_grid *grid = &sim->grid;
    ekl_sweep_block(grid, copy_medium_row, ions);
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        double *conductance = ions->conductance[face / 2];
        if (face % 2 == 0)
            ekl_halo_exchange(grid, conductance);
        if (!ekl_grid_ends_at(grid, face))
            continue;
        const bool holds =
            !sim->potential.screening && ekl_is_electrode(&sim->lattice->boundaries.faces[face]);
        EKL_EACH_INDEX (i, grid, ekl_halo_layer(grid, face)) {
            const int64_t inside = i + ekl_inward(grid, face);
            conductance[face % 2 ? inside : i] = 0;
            ions->screening[inside] += holds ? 2 : 0;
        }
    }
}

static void linearise_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_steady_ions *ions = context;
    const ekl_simulation *sim = ions->sim;
    const double *psi = sim->potential.values, coupling = ekl_poisson_coupling(sim->lattice);
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        double residual = sim->scratch[i] - ions->stray_charge - ions->screening[i] * psi[i];
        EKL_EACH_AXIS (axis) {
            const int64_t step = sim->grid.stride[axis];
            residual -= ions->conductance[axis][i] * (psi[i] - psi[i + step]) +
                        ions->conductance[axis][i - step] * (psi[i] - psi[i - step]);
        }
        for (size_t s = 0; s < sim->ions.solutes.count; s++) {
            const ekl_solute *solute = &sim->ions.solutes.members[s];
            const double weight = coupling * ions->regions.fraction[i] * solute->valence;
            residual += weight * ions->kinds[s].values[i];
            ions->screening[i] += weight * solute->valence * solute->concentration[i];
        }
        sim->scratch[i] = residual;
    }
}

static void reach_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_steady_ions *ions = context;
    const double *dpsi = ekl_potential_move(ions)->values;
    double reach = tally->max[0];
    for (int64_t i = row.first; i < row.first + row.count; i++)
        reach = ions->regions.fraction[i] > 0 && fabs(dpsi[i]) > reach ? fabs(dpsi[i]) : reach;
    tally->max[0] = reach;
}

ekl_status ekl_screening_relax(const ekl_steady_ions *ions, double *reach) {
    const ekl_simulation *sim = ions->sim;
    double *dpsi = ekl_potential_move(ions)->values, valence = 0;
    *reach = 0;
    if (!sim->potential.solver) {
        ekl_clear(dpsi);
        return EKL_OK;
    }
    copy_medium(ions);
    ekl_potential_gather_sources(sim);
    ekl_sweep_block(&sim->grid, linearise_row, ions);
    EKL_TRY(ekl_steady_ions_solve(ions, TOLERANCE, dpsi));
    EKL_EACH_SOLUTE (solute, &sim->ions.solutes)
        valence = fmax(valence, fabs(solute->valence));
    *reach = valence * ekl_sweep(&sim->grid, reach_row, ions).max[0];
    return EKL_OK;
}
