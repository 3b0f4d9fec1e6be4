#include "coupling/charges.h"

#include "coupling/medium.h"
#include "coupling/potential.h"
#include "grid/halo.h"
#include "model/species.h"
#include "particles/roster.h"

static bool is_open_row(const uint8_t *nearby, int64_t count) {
    uint8_t flags = 0;
    for (int64_t z = 0; z < count; z++)
        flags |= nearby[z];
    return flags == 0;
}

/* Memory sets the pace, so the fluid fraction is not read where it is one. */
static void ion_charge_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    const ekl_lattice *lattice = sim->lattice;
    const size_t count = sim->ions_in_equilibrium ? 0 : lattice->species_count;
    const double coupling = ekl_poisson_coupling(lattice);
    double *restrict source = sim->scratch + row.first;
    (void)tally;
    if (count == 0) {
        memset(source, 0, (size_t)row.count * sizeof *source);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const double *restrict c = lattice->species[i]->concentration + row.first;
        const double factor = coupling * lattice->species[i]->valence;
        for (int64_t z = 0; z < row.count; z++)
            source[z] = i == 0 ? factor * c[z] : source[z] + factor * c[z];
    }
    if (is_open_row(sim->ions.solutes.nearby + row.first, row.count))
        return;
    const double *restrict fraction = lattice->fluid_fraction + row.first;
    for (int64_t z = 0; z < row.count; z++)
        source[z] *= fraction[z];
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
        double volume = 0;
        if (!ekl_holds_zeta(body))
            EKL_EACH_CELL (cell, &body->footprint)
                volume += charge_weight(body, cell);
        body->sum.value = volume;
    }
    EKL_TOTAL(&sim->bodies, sum.value);
    EKL_EACH_BODY (body, &sim->bodies) {
        if (ekl_holds_zeta(body))
            continue;
        const double density = ekl_poisson_coupling(sim->lattice) * body->charge / body->sum.value;
        EKL_EACH_CELL (cell, &body->footprint)
            sim->scratch[cell->index] += density * charge_weight(body, cell);
    }
}

/* The step in psi over one cell of solvent that a facet's charge makes. */
static double drop_of(const ekl_lattice *lattice, const ekl_facet *facet) {
    return ekl_facet_charge_density(&lattice->boundaries, facet) * facet->area * lattice->spacing /
           (ekl_solvent_permittivity(lattice) * ekl_thermal_voltage(lattice));
}

/* Of the two conductances from a facet's true place, the share of that to its own cell. `beyond` is
 * the permittivity behind it. */
static double front_share(const ekl_facet *facet, double beyond) {
    return (1 - facet->depth) / (1 - facet->depth + beyond * facet->depth);
}

/* Shared by conductance, a charge between two cells gives both their exact potential. */
static void add_surface_charges(const ekl_simulation *sim) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    if (boundaries->wall_count)
        ekl_halo_clear(&sim->grid, sim->scratch);
    EKL_EACH_FACET (facet, boundaries) {
        const int64_t behind = sim->potential.behind[facet - boundaries->facets];
        const double beyond = behind < 0 ? 0 : ekl_wall_permittivity(sim->lattice, behind);
        const double drop = drop_of(sim->lattice, facet), share = front_share(facet, beyond);
        sim->scratch[facet->cell] += share * drop;
        if (behind >= 0)
            sim->scratch[behind] += (1 - share) * drop;
    }
    if (boundaries->wall_count)
        ekl_halo_fold(&sim->grid, sim->scratch);
}

double ekl_drop_from_facet(const ekl_simulation *sim, const ekl_facet *facet) {
    const double own = drop_of(sim->lattice, facet) * facet->depth;
    const double applied =
        ekl_dot(ekl_link_vector(1 + facet->face), sim->ions.solutes.applied_field);
    const int64_t behind = sim->potential.behind[facet - sim->lattice->boundaries.facets];
    if (behind < 0)
        return own - applied / 2;
    const double *psi = sim->potential.values, beyond = ekl_wall_permittivity(sim->lattice, behind);
    const double share = front_share(facet, beyond);
    return share * own + (1 - share) * (psi[behind] - psi[facet->cell] - applied);
}

static double face_potential(const ekl_simulation *sim, int face) {
    return ekl_held_potential(sim, &sim->lattice->boundaries.faces[face]);
}

/* An electrode lies half a link from the first layer of cells. */
static void add_face_potentials(const ekl_simulation *sim) {
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        if (!ekl_is_electrode(&sim->lattice->boundaries.faces[face]) ||
            !ekl_grid_ends_at(&sim->grid, face))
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
    if (ekl_is_bounded(sim->lattice) && ekl_comm_any(sim->grid.comm, is_charged))
        ekl_halo_exchange(&sim->grid, psi);
}

void ekl_potential_gather_sources(const ekl_simulation *sim) {
    ekl_sweep_block(&sim->grid, ion_charge_row, sim);
    add_body_charges(sim);
    add_surface_charges(sim);
    if (sim->potential.screening)
        ekl_medium_add_sources(sim, sim->scratch);
    else
        add_face_potentials(sim);
}
