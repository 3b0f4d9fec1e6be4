#include "coupling/reservoirs.h"

#include "grid/halo.h"
#include "model/species.h"

double ekl_reservoir_total(const ekl_lattice *lattice, int face) {
    double total = 0;
    for (size_t i = 0; i < lattice->species_count; i++)
        total += ekl_reservoir_concentration(lattice, face, i);
    return total;
}

double ekl_ambient_total(const ekl_lattice *lattice) {
    double sum = 0, open = 0, bulk = 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (lattice->boundaries.faces[face].flow == EKL_FLOW_OPEN) {
            sum += ekl_reservoir_total(lattice, face);
            open++;
        }
    for (size_t i = 0; i < lattice->species_count; i++)
        bulk += lattice->species[i]->bulk;
    return open > 0 ? sum / open : bulk;
}

double ekl_pressure_level(const ekl_lattice *lattice) {
    double sum = 0, open = 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        sum += lattice->boundaries.faces[face].pressure;
        open += lattice->boundaries.faces[face].flow == EKL_FLOW_OPEN;
    }
    return open > 0 ? sum / open : 0;
}

bool ekl_reservoirs_differ(const ekl_lattice *lattice, int first, int second) {
    const ekl_surface *faces = lattice->boundaries.faces;
    bool differ = false;
    for (size_t i = 0; i < lattice->species_count; i++)
        differ |= ekl_reservoir_concentration(lattice, first, i) !=
                  ekl_reservoir_concentration(lattice, second, i);
    return differ && faces[first].ions == EKL_IONS_RESERVOIR &&
           faces[second].ions == EKL_IONS_RESERVOIR;
}

/* x / (exp(x) - 1), or what the central flux has in its place. */
static double bernoulli(double x, bool central) {
    return central ? 1 - x / 2 : ekl_bernoulli(x);
}

double ekl_reservoir_inflow(const ekl_simulation *sim, const ekl_facet *facet, size_t solute) {
    const ekl_solutes *solutes = &sim->ions.solutes;
    const ekl_solute *member = &solutes->members[solute];
    const double *psi = solutes->potential + facet->cell;
    const double applied = ekl_dot(ekl_link_vector(1 + facet->face), solutes->applied_field);
    const double drop =
        member->valence * (psi[0] - psi[-ekl_inward(&sim->grid, facet->face)] + applied) / 2;
    const double outside =
        ekl_reservoir_concentration(sim->lattice, facet->face, sim->ions.species[solute]);
    return 2 * solutes->fluid_fraction[facet->cell] *
           (bernoulli(drop, solutes->central) * outside -
            bernoulli(-drop, solutes->central) * member->concentration[facet->cell]);
}

void ekl_reservoirs_exchange(ekl_simulation *sim) {
    if (!ekl_any_reservoir(sim->lattice))
        return;
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    const ekl_solutes *solutes = &sim->ions.solutes;
    EKL_EACH_FACET (facet, boundaries) {
        if (ekl_surface_at(boundaries, facet->surface)->ions != EKL_IONS_RESERVOIR)
            continue;
        for (size_t i = 0; i < solutes->count; i++) {
            const double inflow = ekl_reservoir_inflow(sim, facet, i);
            double *amount = &solutes->members[i].amount[facet->cell];
            *amount += solutes->members[i].diffusivity * inflow;
            sim->ions.deficit = -*amount > sim->ions.deficit ? -*amount : sim->ions.deficit;
            solutes->flow[facet->face / 2][facet->cell] +=
                solutes->force_per_gradient / 2 * (facet->face % 2 ? -inflow : inflow);
        }
    }
    sim->ions.deficit = ekl_comm_max(sim->grid.comm, sim->ions.deficit);
}

static bool is_open(const ekl_simulation *sim, int face) {
    return sim->lattice->boundaries.faces[face].flow == EKL_FLOW_OPEN;
}

/* An open cell at the face has a full reservoir beyond it, and a closed one has none. */
static void fill_reservoir(const ekl_simulation *sim, int face, double concentration,
                           double *amount) {
    const ekl_grid *grid = &sim->grid;
    const ekl_box box = ekl_halo_layer(grid, face);
    const double *inside = sim->ions.solutes.fluid_fraction + ekl_inward(grid, face);
    EKL_EACH_INDEX (i, grid, box)
        amount[i] = inside[i] * concentration;
    for (int other = 0; other < face / 2 * 2 && is_open(sim, face); other++)
        if (is_open(sim, other) &&
            ekl_grid_ends_at(grid, other)) { /* round the edge, that reservoir goes on */
            ekl_box edge = box;
            edge.low[other / 2] = other % 2 ? grid->size[other / 2] : -1;
            edge.high[other / 2] = edge.low[other / 2] + 1;
            const ekl_reals amounts = {amount, false};
            ekl_box_copy(grid, edge, amounts, amounts, ekl_inward(grid, face));
        }
}

void ekl_reservoirs_fill_halos(const ekl_simulation *sim) {
    const ekl_solutes *solutes = &sim->ions.solutes;
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        if (!ekl_grid_ends_at(&sim->grid, face))
            continue;
        for (int axis = 0; axis < 3 && is_open(sim, face); axis++)
            ekl_halo_reflect(&sim->grid, face, solutes->flow[axis], 1, 0);
        for (size_t i = 0; i < solutes->count; i++)
            fill_reservoir(sim, face,
                           is_open(sim, face) ? ekl_reservoir_concentration(sim->lattice, face,
                                                                            sim->ions.species[i])
                                              : 0,
                           solutes->members[i].amount);
    }
}
