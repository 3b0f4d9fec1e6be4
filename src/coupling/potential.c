#include "coupling/potential.h"

#include "coupling/medium.h"
#include "grid/halo.h"
#include "model/charge.h"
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
    EKL_EACH_FACET (facet, boundaries) {
        int64_t at[3];
        ekl_grid_coordinates(&sim->grid, facet->cell, at);
        sim->potential.behind[facet - boundaries->facets] =
            ekl_cell_beside(&sim->grid, (int32_t[]){(int32_t)at[0], (int32_t)at[1], (int32_t)at[2]},
                            ekl_c[1 + facet->face]);
    }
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
    ekl_elliptic_problem problem = {0};
    EKL_TRY(find_cells_behind(sim));
    EKL_TRY(pose_problem(sim, &problem));
    return ekl_elliptic_create(&sim->grid, &problem, &potential->solver);
}

static void ion_charge_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    const ekl_lattice *lattice = sim->lattice;
    const double coupling = ekl_poisson_coupling(lattice);
    const double *restrict fraction = lattice->fluid_fraction + row.first;
    double *restrict source = sim->scratch + row.first;
    (void)tally;
    for (int64_t z = 0; z < row.count; z++)
        source[z] = 0;
    for (size_t i = 0; i < lattice->species_count && !sim->ions_in_equilibrium; i++) {
        const double *restrict c = lattice->species[i]->concentration + row.first;
        const double factor = coupling * lattice->species[i]->valence;
        for (int64_t z = 0; z < row.count; z++)
            source[z] += factor * c[z] * fraction[z];
    }
}

/* A body's charge fills its volume, and so varies smoothly as it moves (Kuron et al., Eq. 24). A
 * low permittivity would then raise the potential in the cut cells. So such a body has only that
 * share of its charge inside and the rest on its surface, which gives the same potential. */
static double charge_weight(const ekl_body *body, const ekl_near_cell *cell) {
    if (body->permittivity >= 1)
        return cell->covered;
    const double radius = body->sphere.radius;
    return body->permittivity * cell->covered +
           (1 - body->permittivity) * radius / 3 * ekl_area_in_cell(cell, radius);
}

static void add_body_charges(const ekl_simulation *sim) {
    EKL_EACH_BODY (body, &sim->bodies) {
        if (ekl_holds_zeta(body))
            continue;
        double volume = 0;
        EKL_EACH_CELL (cell, &body->footprint)
            volume += charge_weight(body, cell);
        const double density = ekl_poisson_coupling(sim->lattice) * body->charge / volume;
        EKL_EACH_CELL (cell, &body->footprint)
            sim->scratch[cell->index] += density * charge_weight(body, cell);
    }
}

/* The step in psi over one cell of solvent that a facet's charge makes. */
static double drop_of(const ekl_lattice *lattice, const ekl_facet *facet) {
    return ekl_facet_charge_density(&lattice->boundaries, facet) * facet->area * lattice->spacing /
           (ekl_solvent_permittivity(lattice) * ekl_thermal_voltage(lattice));
}

/* Shared by permittivity, a charge on the face between two cells gives both their exact potential.
 */
static void add_surface_charges(const ekl_simulation *sim) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    EKL_EACH_FACET (facet, boundaries) {
        const int64_t behind = sim->potential.behind[facet - boundaries->facets];
        const double beyond = behind < 0 ? 0 : ekl_wall_permittivity(sim->lattice, behind);
        const double share = drop_of(sim->lattice, facet) / (1 + beyond);
        sim->scratch[facet->cell] += share;
        if (behind >= 0)
            sim->scratch[behind] += beyond * share;
    }
}

double ekl_drop_from_facet(const ekl_simulation *sim, const ekl_facet *facet) {
    const double own = drop_of(sim->lattice, facet) / 2;
    const double applied =
        ekl_dot(ekl_link_vector(1 + facet->face), sim->ions.solutes.applied_field);
    const int64_t behind = sim->potential.behind[facet - sim->lattice->boundaries.facets];
    if (behind < 0)
        return own - applied / 2;
    const double *psi = sim->potential.values, beyond = ekl_wall_permittivity(sim->lattice, behind);
    return (own + beyond * (psi[behind] - psi[facet->cell] - applied)) / (1 + beyond);
}

static double face_potential(const ekl_simulation *sim, int face) {
    return ekl_held_potential(sim, &sim->lattice->boundaries.faces[face]);
}

/* An electrode lies half a link from the first layer of cells. */
static void add_face_potentials(const ekl_simulation *sim) {
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        if (!ekl_is_electrode(&sim->lattice->boundaries.faces[face]))
            continue;
        const double pull = 2 * face_potential(sim, face);
        EKL_EACH_INDEX (i, &sim->grid, ekl_halo_layer(&sim->grid, face))
            sim->scratch[i + ekl_inward(&sim->grid, face)] += pull;
    }
}

void ekl_potential_extend(const ekl_simulation *sim) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    double *psi = sim->potential.values;
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        if (ekl_is_electrode(&boundaries->faces[face]))
            ekl_halo_reflect(&sim->grid, face, psi, -1, 2 * face_potential(sim, face));
        else if (!sim->grid.periodic[face / 2])
            ekl_halo_reflect(&sim->grid, face, psi, 1, 0);
    }
    bool is_charged = false;
    EKL_EACH_FACET (facet, boundaries) {
        const double drop = facet->surface < EKL_FIRST_WALL ? drop_of(sim->lattice, facet) : 0;
        if (drop != 0)
            psi[facet->cell - ekl_inward(&sim->grid, facet->face)] += drop;
        is_charged |= drop != 0;
    }
    if (is_charged)
        ekl_halo_exchange(&sim->grid, psi);
}

void ekl_potential_gather_sources(const ekl_simulation *sim) {
    ekl_sweep(&sim->grid, ion_charge_row, sim);
    add_body_charges(sim);
    add_surface_charges(sim);
    if (sim->potential.screening)
        ekl_medium_add_sources(sim, sim->scratch);
    else
        add_face_potentials(sim);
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

/* A trend near the tolerance is the iteration's own error, which extrapolation would keep alive. */
ekl_status ekl_potential_foresee(ekl_simulation *sim) {
    ekl_potential *potential = &sim->potential;
    if (!potential->screening)
        return EKL_OK;
    const ekl_tally squares =
        potential->older ? ekl_sweep(&sim->grid, measure_trend_row, potential) : (ekl_tally){0};
    if (sqrt(squares.sum[0]) > 10 * TOLERANCE * sqrt(squares.sum[1])) {
        ekl_sweep(&sim->grid, extrapolate_row, potential);
        return EKL_OK;
    }
    if (!potential->older)
        EKL_ALLOCATE(potential->older, sim->grid.length, "the last potential");
    memcpy(potential->older, potential->values, (size_t)sim->grid.length * sizeof(double));
    return EKL_OK;
}
