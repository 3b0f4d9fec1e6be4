#include "coupling/simulation.h"

#include "model/species.h"
#include "particles/roster.h"

static double each_near_field_array(const ekl_near_field *near, double (*visit)(void *)) {
    return ekl_neighbours_each_array(&near->gaps.neighbours, visit) + visit(near->gaps.members) +
           visit(near->gaps.reaches) + visit(near->gaps.wall_points.members) +
           visit(near->motion.nodes) + visit(near->motion.edges) + visit(near->motion.joined) +
           visit(near->surface_forces);
}

/* Every array that the simulation owns, apart from those of the bodies and the elliptic solvers. */
static double each_array(const ekl_simulation *sim, double (*visit)(void *)) {
    double sum = visit(sim->flow.fluid.storage.values) + visit(sim->flow.occupant) +
                 visit(sim->flow.walls.links) + visit(sim->flow.walls.row_starts) +
                 visit(sim->potential.values) + visit(sim->potential.older) +
                 visit(sim->potential.screening) + visit(sim->potential.behind) +
                 visit(sim->scratch) + visit(sim->ions.species) + visit(sim->ions.ledges.cells);
    EKL_EACH_AXIS (axis)
        sum += visit(sim->ions.solutes.flow[axis]) + visit(sim->potential.conductance[axis]) +
               visit(sim->ions.solutes.widening[axis]) + visit(sim->shore.shift[axis]);
    const ekl_layer *layer = &sim->layer;
    sum += visit(layer->cloud.ions) + visit(layer->screening) + visit(layer->driving) +
           visit(layer->current.potential) + visit(layer->current.screening);
    EKL_EACH_AXIS (axis)
        sum += visit(layer->current.conductance[axis]);
    EKL_EACH_SOLUTE (solute, &sim->ions.solutes)
        sum += visit(solute->amount);
    sum += visit(sim->shore.cells) + visit(sim->ions.wetting) + visit(sim->ions.solutes.members) +
           visit(sim->ions.solutes.nearby);
    return sum + each_near_field_array(&sim->near_field, visit);
}

void ekl_simulation_free(ekl_simulation *sim) {
    ekl_bodies_free(&sim->bodies);
    ekl_elliptic_destroy(sim->potential.solver);
    ekl_elliptic_destroy(sim->layer.current.solver);
    each_array(sim, ekl_release);
}

static double solver_bytes(const ekl_elliptic *solver) {
    return solver ? (double)ekl_elliptic_bytes(solver) : 0;
}

double ekl_simulation_bytes(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    double bytes = each_array(sim, ekl_bytes_of) + ekl_bodies_bytes(&sim->bodies) +
                   ekl_bytes_of(lattice->fluid_fraction) +
                   ekl_bytes_of(lattice->boundaries.wall_labels) +
                   ekl_bytes_of(lattice->boundaries.facets) +
                   ekl_bytes_of(lattice->boundaries.cuts) + ekl_bytes_of(lattice->boundaries.room);
    for (size_t i = 0; i < lattice->species_count; i++)
        bytes += ekl_bytes_of(lattice->species[i]->concentration);
    return bytes + solver_bytes(sim->potential.solver) + solver_bytes(sim->layer.current.solver);
}

ekl_status ekl_simulation_check_memory(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    double fields = sim->flow.fluid.storage.is_single ? EKL_Q / 2.0 : EKL_Q;
    if (lattice->set_count || lattice->species_count || ekl_is_bounded(lattice))
        fields += 2.5; /* fluid fraction, scratch and occupant */
    if (lattice->species_count)
        fields += 5 + 2 * (double)lattice->species_count; /* force, potential and its transform */
    if (sim->ions_in_equilibrium)
        fields += 17 - (double)lattice->species_count; /* two multigrid problems, and no amounts */
    return ekl_check_memory(fields * (double)lattice->grid.length * sizeof(double),
                            "the fields of this grid");
}
