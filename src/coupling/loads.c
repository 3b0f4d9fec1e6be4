#include "coupling/loads.h"

#include "coupling/applied_field.h"
#include "coupling/flow.h"
#include "coupling/medium.h"
#include "coupling/potential.h"
#include "coupling/reservoirs.h"
#include "coupling/territory.h"
#include "electrokinetics/advect.h"
#include "grid/halo.h"
#include "model/facets.h"

typedef struct {
    const ekl_simulation *sim;
    int surface;
    const int32_t *owners;
} load;

/* None in a block that does not end there. */
static ekl_box cells_at_face(const ekl_grid *grid, int face) {
    if (!ekl_grid_ends_at(grid, face))
        return (ekl_box){0};
    return ekl_inner_layer(grid, face / 2, face % 2 ? grid->size[face / 2] - 1 : 0);
}

/* ---- Field and solutes, in units of the solutes' force_per_gradient ---- */

static double uncovered(const ekl_simulation *sim, int64_t cell) {
    return ekl_uncovered(sim->lattice->fluid_fraction, sim->lattice->boundaries.room, cell);
}

/* Solutes count from the ambient solution, which is outside the box as well. */
static double number_in(const ekl_simulation *sim, int64_t cell) {
    if (sim->ions_in_equilibrium)
        return ekl_cloud_at(&sim->layer.cloud, sim->potential.values[cell]).pressure *
               uncovered(sim, cell);
    const ekl_solutes *solutes = &sim->ions.solutes;
    double number = -ekl_ambient_total(sim->lattice);
    EKL_EACH_SOLUTE (solute, solutes)
        number += solute->concentration[cell];
    return number * uncovered(sim, cell);
}

/* On one face of a cell that is free of walls. */
static double osmotic_pressure(const ekl_simulation *sim, int64_t cell, int face) {
    const int64_t beside = ekl_cell_across(&sim->grid, cell, face);
    if (beside < 0 && sim->lattice->boundaries.faces[face].ions == EKL_IONS_RESERVOIR)
        return sim->ions_in_equilibrium
                   ? 0
                   : (ekl_reservoir_total(sim->lattice, face) - ekl_ambient_total(sim->lattice)) *
                         uncovered(sim, cell);
    if (beside < 0 || sim->flow.occupant[beside] < 0)
        return number_in(sim, cell);
    return (number_in(sim, cell) + number_in(sim, beside)) / 2;
}

/* Without the applied field. */
static double field_along(const ekl_grid *grid, const double *psi, int axis) {
    return (psi[-grid->stride[axis]] - psi[grid->stride[axis]]) / 2;
}

static ekl_vec3 field_in(const ekl_grid *grid, const double *psi) {
    ekl_vec3 field;
    EKL_EACH_AXIS (axis)
        field.at[axis] = field_along(grid, psi, axis);
    return field;
}

/* The charge is taken from the potential, so that it has the induced charge too. */
static ekl_vec3 electric_force(const ekl_simulation *sim, int64_t cell) {
    const double *psi = sim->potential.values + cell;
    double charge = 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        charge += (*psi - psi[ekl_inward(&sim->grid, face)]) / ekl_poisson_coupling(sim->lattice);
    return ekl_scale(charge, ekl_add(field_in(&sim->grid, psi), sim->ions.solutes.applied_field));
}

static ekl_vec3 force_unfelt_by_fluid(const ekl_simulation *sim, int64_t cell) {
    const ekl_solutes *solutes = &sim->ions.solutes;
    ekl_vec3 force = electric_force(sim, cell);
    if (sim->lattice->species_count == 0 || sim->flow.occupant[cell] < 0)
        return force;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        ekl_accumulate(&force, -osmotic_pressure(sim, cell, face), ekl_link_vector(1 + face));
    if (!sim->ions_in_equilibrium)
        ekl_accumulate(&force, -1 / solutes->force_per_gradient, ekl_flow_at(solutes, cell));
    return force;
}

/* Maxwell's stress on the part of a face that borders one cell, in the form whose divergence is
 * electric_force. Beyond the face there is only the applied field. */
static ekl_vec3 maxwell_traction(const ekl_simulation *sim, int64_t cell, int face) {
    const ekl_grid *grid = &sim->grid;
    const double *in = sim->potential.values + cell, *out = in - ekl_inward(grid, face);
    const double normal = *out - *in; /* the field into the box */
    ekl_vec3 field = {0};             /* along the face; across it, nothing lies beyond the halo */
    EKL_EACH_AXIS (axis)
        if (axis != face / 2)
            field.at[axis] = (field_along(grid, in, axis) + field_along(grid, out, axis)) / 2;
    double tension = normal * normal / 2;
    for (int side = 0; side < EKL_FACE_COUNT; side++)
        if (side / 2 != face / 2)
            tension -=
                (in[ekl_inward(grid, side)] - *in) * (out[ekl_inward(grid, side)] - *out) / 4;
    ekl_vec3 traction = ekl_scale(normal, ekl_add(field, sim->ions.solutes.applied_field));
    ekl_accumulate(&traction, -tension, ekl_link_vector(1 + face));
    return ekl_scale(1 / ekl_poisson_coupling(sim->lattice), traction);
}

/* The part of Maxwell's stress that is linear in the applied field of the equilibrium methods, on
 * the face between a cell and the one beside it. Its divergence is that in layer_stress.c. */
static ekl_vec3 applied_traction(const ekl_simulation *sim, int64_t cell, int64_t beside,
                                 int face) {
    const ekl_grid *grid = &sim->grid;
    const double *psi = sim->potential.values;
    const double own = psi[cell] - psi[cell - ekl_inward(grid, face)];
    if (!sim->layer.bends)
        return ekl_scale(own, ekl_uniform_field(sim));
    const double applied = ekl_applied_drop(sim, cell, face);
    double tension = own * applied;
    ekl_vec3 traction = {0};
    for (int side = 0; side < EKL_FACE_COUNT; side++) {
        if (side / 2 == face / 2)
            continue;
        const int64_t step = -ekl_inward(grid, side);
        const double own_here = psi[cell] - psi[cell + step],
                     own_there = psi[beside] - psi[beside + step];
        const double here = ekl_applied_drop(sim, cell, side),
                     there = ekl_applied_drop(sim, beside, side);
        tension -= (own_here * there + own_there * here) / 4;
        ekl_accumulate(&traction, (own * (here + there) + applied * (own_here + own_there)) / 4,
                       ekl_link_vector(1 + side));
    }
    ekl_accumulate(&traction, tension, ekl_link_vector(1 + face));
    return traction;
}

/* That field is not known in walls, so its stress is taken where the territory borders other
 * fluid. What the fluid inside gets of it arrives by the links. */
static ekl_vec3 applied_force(const load *job, int64_t cell) {
    const ekl_simulation *sim = job->sim;
    ekl_vec3 force =
        ekl_scale(-1 / ekl_force_per_gradient(sim), ekl_flow_at(&sim->ions.solutes, cell));
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        const int64_t beside = ekl_cell_across(&sim->grid, cell, face);
        const bool is_border =
            beside < 0
                ? sim->lattice->boundaries.faces[face].flow == EKL_FLOW_OPEN
                : sim->flow.occupant[beside] >= 0 && job->owners[beside] != job->owners[cell];
        if (is_border)
            ekl_accumulate(&force, 1 / ekl_poisson_coupling(sim->lattice),
                           applied_traction(sim, cell, beside < 0 ? cell : beside, face));
    }
    return force;
}

static void territory_row(const void *context, ekl_row row, ekl_tally *tally) {
    const load *job = context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        if (job->owners[i] == ekl_surface_occupant(job->surface)) {
            ekl_vec3 force = force_unfelt_by_fluid(job->sim, i);
            if (job->sim->ions_in_equilibrium && job->sim->flow.occupant[i] >= 0)
                force = ekl_add(force, applied_force(job, i));
            EKL_EACH_AXIS (axis)
                tally->sum[axis] += force.at[axis];
        }
}

static ekl_vec3 field_force(const load *job) {
    const ekl_simulation *sim = job->sim;
    const ekl_tally tally = ekl_sweep_block(&sim->grid, territory_row, job);
    ekl_vec3 force = ekl_vec_from(tally.sum);
    EKL_EACH_FACET (facet, &sim->lattice->boundaries)
        if (facet->surface == job->surface)
            ekl_accumulate(&force, osmotic_pressure(sim, facet->cell, facet->face),
                           ekl_link_vector(1 + facet->face));
    if (job->surface < EKL_FIRST_WALL)
        EKL_EACH_INDEX (i, &sim->grid, cells_at_face(&sim->grid, job->surface))
            force = ekl_add(force, maxwell_traction(sim, i, job->surface));
    return ekl_scale(ekl_force_per_gradient(sim), force);
}

/* ---- The fluid ---- */

static ekl_vec3 fluid_force(const ekl_simulation *sim, int surface) {
    const ekl_flow *flow = &sim->flow;
    const bool slips = ekl_surface_at(&sim->lattice->boundaries, surface)->flow != EKL_FLOW_NO_SLIP;
    const double level = flow->pressure_level / ekl_unit_pressure(sim->units);
    const ekl_fluid_force driving = ekl_flow_driving(sim);
    ekl_vec3 force = ekl_wall_links_force(&flow->fluid, &driving, &flow->walls, surface);
    EKL_EACH_FACET (facet, &sim->lattice->boundaries) {
        if (facet->surface != surface)
            continue;
        const double push = slips ? ekl_free_slip_push(&flow->fluid, facet->cell, facet->face) : 0;
        ekl_accumulate(&force, level + push, ekl_link_vector(1 + facet->face));
        ekl_accumulate(&force, facet->fringe, flow->body_force);
    }
    return force;
}

ekl_status ekl_force_on_surface(const ekl_simulation *sim, int surface, ekl_vec3 *force) {
    ekl_vec3 own = fluid_force(sim, surface);
    if (sim->potential.values) {
        int32_t *owners;
        EKL_TRY(ekl_territories_map(sim, &owners));
        own = ekl_add(own, field_force(&(load){sim, surface, owners}));
        ekl_free(owners);
    }
    *force = ekl_comm_sum_vector(sim->grid.comm, own);
    if (sim->bodies.total)
        ekl_accumulate(force, 1 / ekl_unit_force(sim->units),
                       sim->near_field.surface_forces[surface]);
    return EKL_OK;
}

/* ---- Charge ---- */

/* The displacement from an electrode into a cell through one face, in V times the permittivity. */
static double displacement_into(const ekl_simulation *sim, int surface, int64_t cell, int face) {
    const ekl_lattice *lattice = sim->lattice;
    const double own = ekl_held_potential(sim, ekl_surface_at(&lattice->boundaries, surface));
    return ekl_tie_to_electrode(lattice, cell, face) * (own - sim->potential.values[cell]) *
           ekl_thermal_voltage(lattice);
}

static void displacement_row(const void *context, ekl_row row, ekl_tally *tally) {
    const load *job = context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        for (int face = 0; face < EKL_FACE_COUNT; face++)
            if (job->sim->lattice->boundaries.wall_labels[i + ekl_inward(&job->sim->grid, face)] ==
                -job->surface)
                tally->sum[0] += displacement_into(job->sim, job->surface, i, face ^ 1);
}

double ekl_charge_on_electrode(const ekl_simulation *sim, int surface) {
    double displacement = 0;
    if (surface >= EKL_FIRST_WALL)
        displacement =
            ekl_sweep_block(&sim->grid, displacement_row, &(load){sim, surface, NULL}).sum[0];
    else
        EKL_EACH_INDEX (i, &sim->grid, cells_at_face(&sim->grid, surface))
            displacement += displacement_into(sim, surface, i, surface);
    return ekl_solvent_permittivity(sim->lattice) * sim->lattice->spacing *
           ekl_comm_sum(sim->grid.comm, displacement);
}
