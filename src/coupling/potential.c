#include "coupling/potential.h"

#include "coupling/charges.h"
#include "coupling/medium.h"
#include "model/charge.h"
#include "model/facets.h"
#include "model/species.h"

#include <string.h>

/* Of an iterative solution. It is relative to all the charge, of which a weak field may move as
 * little as a millionth. */
static const double TOLERANCE = 1e-8;

void ekl_potential_reset(ekl_simulation *sim) {
    ekl_potential *potential = &sim->potential;
    ekl_elliptic_destroy(potential->solver);
    EKL_EACH_AXIS (axis)
        ekl_free(potential->conductance[axis]);
    ekl_free(potential->screening);
    ekl_free(potential->behind);
    *potential = (ekl_potential){.values = potential->values,
                                 .older = potential->older,
                                 .has_had_sources = potential->has_had_sources};
}

static ekl_status find_cells_behind(ekl_simulation *sim) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    EKL_RESERVE(sim->potential.behind, boundaries->facet_count, "the cells behind facets");
    EKL_EACH_FACET (facet, boundaries)
        sim->potential.behind[facet - boundaries->facets] =
            ekl_cell_across(&sim->grid, facet->cell, facet->face);
    return EKL_OK;
}

static ekl_status pose_problem(ekl_simulation *sim, ekl_elliptic_problem *problem) {
    ekl_potential *potential = &sim->potential;
    if (!sim->ions_in_equilibrium && ekl_medium_is_uniform(sim->lattice)) {
        for (int face = 0; face < EKL_FACE_COUNT; face++)
            problem->held[face] = ekl_is_electrode(&sim->lattice->boundaries.faces[face]);
        return EKL_OK;
    }
    EKL_EACH_AXIS (axis) {
        EKL_TRY(
            ekl_grid_ensure_field(&sim->grid, "the permittivity", &potential->conductance[axis]));
        problem->conductance[axis] = potential->conductance[axis];
    }
    EKL_TRY(ekl_grid_ensure_field(&sim->grid, "the map of electrodes", &potential->screening));
    problem->screening = sim->ions_in_equilibrium ? sim->layer.screening : potential->screening;
    ekl_medium_map(sim);
    potential->medium_is_current = false; /* the bodies have not been read yet */
    return EKL_OK;
}

ekl_status ekl_potential_build(ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    ekl_potential *potential = &sim->potential;
    if (potential->solver)
        return EKL_OK;
    bool has_sources = ekl_total_charge(lattice).gross > 0 || ekl_any_electrode(lattice) ||
                       !ekl_medium_is_uniform(lattice);
    for (size_t i = 0; i < lattice->species_count; i++)
        has_sources |= lattice->species[i]->valence != 0;
    has_sources |= potential->has_had_sources;
    if (has_sources || lattice->species_count)
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, "the potential", &potential->values));
    if (!has_sources)
        return EKL_OK;
    potential->has_had_sources = true;
    ekl_elliptic_problem problem = {.forces_multigrid = sim->forces_multigrid};
    EKL_TRY(find_cells_behind(sim));
    EKL_TRY(pose_problem(sim, &problem));
    return ekl_elliptic_create(&sim->grid, &problem, &potential->solver);
}

ekl_status ekl_potential_finish(const ekl_simulation *sim, double tolerance) {
    EKL_TRY(
        ekl_elliptic_solve(sim->potential.solver, sim->scratch, tolerance, sim->potential.values));
    ekl_potential_extend(sim);
    return EKL_OK;
}

ekl_status ekl_potential_solve(ekl_simulation *sim) {
    if (!sim->potential.solver)
        return EKL_OK;
    if (sim->potential.screening && ekl_medium_map(sim))
        ekl_elliptic_refresh(sim->potential.solver);
    ekl_potential_gather_sources(sim);
    return ekl_potential_finish(sim, TOLERANCE);
}

static void measure_trend_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_potential *potential = context;
    const double *now = potential->values + row.first, *older = potential->older + row.first;
    double trend = 0, size = 0;
    for (int64_t z = 0; z < row.count; z++) {
        trend += (now[z] - older[z]) * (now[z] - older[z]);
        size += now[z] * now[z];
    }
    tally->sum[0] += trend;
    tally->sum[1] += size;
}

static void extrapolate_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_potential *potential = context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        const double now = potential->values[i];
        potential->values[i] += now - potential->older[i];
        potential->older[i] = now;
    }
}

/* On all ranks or none, since having it decides on a reduction. */
static ekl_status start_history(ekl_simulation *sim) {
    double *older = NULL;
    const ekl_status status = ekl_comm_agree(
        sim->grid.comm, ekl_grid_ensure_field(&sim->grid, "the last potential", &older));
    if (status == EKL_OK)
        sim->potential.older = older;
    else
        ekl_free(older);
    return status;
}

/* A trend near the tolerance is the iteration's own error, which extrapolation would keep alive. */
ekl_status ekl_potential_foresee(ekl_simulation *sim) {
    ekl_potential *potential = &sim->potential;
    if (!potential->screening)
        return EKL_OK;
    const ekl_tally squares =
        potential->older ? ekl_sweep(&sim->grid, measure_trend_row, potential) : (ekl_tally){0};
    if (sqrt(squares.sum[0]) > 10 * TOLERANCE * sqrt(squares.sum[1])) {
        ekl_sweep_block(&sim->grid, extrapolate_row, potential);
        return EKL_OK;
    }
    if (!potential->older)
        EKL_TRY(start_history(sim));
    memcpy(potential->older, potential->values, (size_t)sim->grid.length * sizeof(double));
    return EKL_OK;
}
