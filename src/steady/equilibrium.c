/* The Poisson-Boltzmann equation, with which a search begins and ends. */
#include "steady/ions.h"

#include "coupling/charges.h"
#include "coupling/potential.h"
#include "grid/halo.h"

enum { MOST_ITERATIONS = 300, PATIENCE = 8 };

static const double START_TOLERANCE = 1e-3;

/* In kT: distances from the solution. An iteration that stalls below the second has met round-off.
 */
static const double NEARLY_LINEAR = 0.5, NEAR_ROUND_OFF = 1e-9;

/* ---- A first guess ---- */

typedef struct {
    const ekl_steady_ions *ions;
    double *field;
    const double *levels;
} levelling;

static void level_row(const void *context, ekl_row row, ekl_tally *tally) {
    const levelling *job = context;
    const int32_t *number = job->ions->regions.number;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        if (number[i] >= 0)
            job->field[i] += job->levels[number[i]];
}

/* Shifts a field in each sealed region, so that it has the given integral there. */
static void level(const ekl_steady_ions *ions, double *field, const double *integrals) {
    double *levels = ions->sums[0];
    ekl_regions_integrate(&ions->regions, field, levels);
    for (size_t i = 0; i < ions->regions.count; i++)
        levels[i] = ions->reservoir_contacts[i] == 0 && ions->volumes[i] > 0
                        ? (integrals[i] - levels[i]) / ions->volumes[i]
                        : 0;
    ekl_sweep_block(ions->regions.grid, level_row, &(levelling){ions, field, levels});
}

static void clear_negatives_row(const void *context, ekl_row row, ekl_tally *tally) {
    const levelling *job = context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        if (!(job->field[i] > 0 && job->ions->regions.fraction[i] > 0))
            job->field[i] = 0;
}

static ekl_status spread_solute(const ekl_steady_ions *ions, size_t solute) {
    const ekl_simulation *sim = ions->sim;
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    double *c = sim->ions.solutes.members[solute].concentration, *free_amounts = ions->sums[1];
    ekl_clear(c);
    ekl_screening_count(ions, solute, free_amounts);
    for (size_t i = 0; i < ions->regions.count; i++)
        free_amounts[i] = ions->amounts[solute * ions->regions.count + i] - free_amounts[i];
    ekl_clear(sim->scratch);
    EKL_EACH_FACET (facet, boundaries)
        if (ekl_surface_at(boundaries, facet->surface)->ions == EKL_IONS_RESERVOIR)
            sim->scratch[facet->cell] +=
                2 * ions->regions.fraction[facet->cell] *
                ekl_reservoir_concentration(sim->lattice, facet->face, sim->ions.species[solute]);
    if (ekl_any_reservoir(sim->lattice))
        EKL_TRY(ekl_steady_ions_solve(ions, START_TOLERANCE * START_TOLERANCE, c));
    level(ions, c, free_amounts);
    ekl_sweep_block(&sim->grid, clear_negatives_row, &(levelling){ions, c, NULL});
    ekl_halo_exchange(&sim->grid, c);
    return EKL_OK;
}

/* The current of the applied field alone ends at the solids. */
static void applied_current_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_steady_ions *ions = context;
    const ekl_simulation *sim = ions->sim;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        sim->scratch[i] = 0;
        EKL_EACH_AXIS (axis)
            sim->scratch[i] +=
                sim->ions.solutes.applied_field.at[axis] *
                (ions->conductance[axis][i - sim->grid.stride[axis]] - ions->conductance[axis][i]);
    }
}

static void add_reservoir_currents(const ekl_steady_ions *ions) {
    const ekl_simulation *sim = ions->sim;
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    EKL_EACH_FACET (facet, boundaries) {
        const ekl_surface *surface = ekl_surface_at(boundaries, facet->surface);
        if (surface->ions == EKL_IONS_RESERVOIR)
            sim->scratch[facet->cell] +=
                ions->regions.fraction[facet->cell] *
                (2 * ekl_held_potential(sim, surface) -
                 ekl_dot(ekl_link_vector(1 + facet->face), sim->ions.solutes.applied_field));
    }
}

/* A sealed region keeps the mean potential that its charge and the electrodes give it. */
static ekl_status conduct(const ekl_steady_ions *ions) {
    ekl_simulation *sim = ions->sim;
    double *psi = sim->potential.values, *integrals = ions->sums[1];
    ekl_clear(psi);
    EKL_TRY(ekl_potential_solve(sim));
    ekl_regions_integrate(&ions->regions, psi, integrals);
    EKL_EACH_AXIS (axis)
        ekl_halo_exchange(&sim->grid, ions->conductance[axis]);
    ekl_sweep_block(&sim->grid, applied_current_row, ions);
    add_reservoir_currents(ions);
    EKL_TRY(ekl_steady_ions_solve(ions, START_TOLERANCE * START_TOLERANCE, psi));
    level(ions, psi, integrals);
    ekl_halo_exchange(&sim->grid, psi);
    ekl_potential_extend(sim);
    return EKL_OK;
}

ekl_status ekl_equilibrium_start(const ekl_steady_ions *ions) {
    ekl_patches_linearise(ions);
    ekl_transport_pose(ions, NULL);
    for (size_t s = 0; s < ions->sim->ions.solutes.count; s++)
        EKL_TRY(spread_solute(ions, s));
    return ions->sim->potential.solver ? conduct(ions) : EKL_OK;
}

/* ---- Solving it ---- */

static void keep_mu(const ekl_steady_ions *ions) {
    for (size_t i = 0; i < ions->kind_count; i++)
        ekl_clear(ions->kinds[i].values);
    ekl_screening_keep_amounts(ions);
}

static ekl_status iterate(const ekl_steady_ions *ions, ekl_anderson *mixer, double *distance) {
    double reach;
    keep_mu(ions);
    EKL_TRY(ekl_screening_relax(ions, &reach));
    if (!ekl_steady_ions_move(ions, reach, false) || *distance > NEARLY_LINEAR)
        ekl_anderson_forget(mixer);
    ekl_steady_ions_measure(ions, 1);
    *distance = ekl_anderson_mix(mixer, ions->kinds, ions->kind_count).distance;
    ekl_steady_ions_correct(ions);
    return EKL_OK;
}

ekl_status ekl_equilibrium_settle(const ekl_steady_ions *ions, ekl_anderson *mixer,
                                  double tolerance) {
    double distance = INFINITY, best = INFINITY;
    ekl_anderson_forget(mixer);
    for (int i = 0, stalled = 0; i < MOST_ITERATIONS && stalled < PATIENCE && distance > tolerance;
         i++) {
        EKL_TRY(iterate(ions, mixer, &distance));
        stalled = distance < best / 2 || distance > NEAR_ROUND_OFF ? 0 : stalled + 1;
        best = fmin(best, distance);
    }
    ekl_anderson_forget(mixer);
    keep_mu(ions);
    ekl_steady_ions_move(ions, 0, false);
    return EKL_OK;
}
