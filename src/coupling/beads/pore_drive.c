/* The flow that the body force, moving faces and screened walls drive between walls of any shape.
 */
#include "coupling/beads/pores.h"

#include "grid/blocks.h"

#include <string.h>

static const char WHAT[] = "the walls of ggem";
static const double LONGEST_CARRY = 0.1; /* of a radius, in one part of a step */

/* In m/s: what a potential (V) in a double layer adds to the flow, in the field at a point. The
 * flow is this plus a plain one, which at a wall slips by as much the other way (Smoluchowski). */
static ekl_vec3 osmosis(const ekl_simulation *sim, double potential, ekl_vec3 point) {
    const ekl_lattice *lattice = sim->lattice;
    return ekl_scale(ekl_solvent_permittivity(lattice) * potential / lattice->solvent.viscosity,
                     ekl_pore_applied_field(&ekl_pores_of(sim)->fields, point));
}

static ekl_vec3 flow_of_layers(const ekl_simulation *sim, ekl_vec3 point) {
    if (!ekl_ggem_is_screened(sim))
        return ekl_vec(0, 0, 0);
    const ekl_fluid_field *layers = &ekl_pores_of(sim)->fields.layers;
    return osmosis(sim, ekl_fluid_field_at(layers, sim, point, &(ekl_vec3){0}), point);
}

/* Returns whether any of this rank's moves. */
static bool find_wall_velocities(const ekl_simulation *sim) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    const ekl_pores *own = ekl_pores_of(sim);
    bool any = false;
    for (size_t i = 0; i < boundaries->facet_count; i++) {
        const ekl_facet *facet = &boundaries->facets[i];
        const ekl_vec3 slip = osmosis(sim, -ekl_surface_zeta(sim, facet->surface),
                                      ekl_centre_at(&sim->grid, facet->cell));
        const ekl_vec3 velocity =
            ekl_add(ekl_surface_at(boundaries, facet->surface)->velocity,
                    ekl_radial_apply((ekl_radial){1, -1}, own->markers[i].normal, slip));
        own->wall_velocities[i] = ekl_scale(ekl_friction_unit(sim->lattice), velocity);
        any |= ekl_norm(velocity) > 0;
    }
    return any;
}

/* Along a closed axis, a body force only raises the pressure. */
static ekl_status drive_flow(const ekl_simulation *sim) {
    const ekl_mesh *mesh = &ekl_ggem_of(sim)->mesh;
    ekl_pores *own = ekl_pores_of(sim);
    ekl_vec3 density = {0};
    EKL_EACH_AXIS (axis)
        if (sim->grid.periodic[axis])
            density.at[axis] = sim->drive.body_force.at[axis] * ekl_cell_volume(sim->lattice);
    EKL_RESERVE(own->wall_velocities, own->stokes.walls.count, WHAT);
    own->is_flowing =
        ekl_comm_any(sim->grid.comm, find_wall_velocities(sim) || ekl_norm(density) > 0);
    if (!own->is_flowing)
        return EKL_OK;
    EKL_TRY(ekl_pore_stokes_drive(&own->stokes, density, own->wall_velocities));
    EKL_EACH_AXIS (c) {
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, WHAT, &own->flow[c]));
        ekl_trim_field(mesh->grid, mesh->fields[c], &sim->grid, own->flow[c]);
        for (int64_t i = 0; i < sim->grid.length; i++)
            own->flow[c][i] /= ekl_friction_unit(sim->lattice);
    }
    return EKL_OK;
}

/* Any change in the charges of a pattern changes this sum. */
static double weigh_charges(const ekl_simulation *sim) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    double sum = 0;
    for (size_t i = 0; i < boundaries->facet_count; i++)
        sum += boundaries->facets[i].given * sqrt((double)i + 2);
    return sum;
}

/* Those of the double layers come first, and their number is returned. */
static size_t list_causes(const ekl_simulation *sim, double time, double *causes) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    double *next = causes;
    *next++ = ekl_ggem_of(sim)->pairs.laws.dlvo.kappa;
    for (int i = 0; i < ekl_surface_count(boundaries); i++)
        *next++ = ekl_surface_zeta(sim, i);
    const size_t of_layers = (size_t)(next - causes);
    *next++ = weigh_charges(sim);
    EKL_EACH_AXIS (axis) {
        *next++ = ekl_field_at_time(&sim->drive, time).at[axis];
        *next++ = sim->drive.body_force.at[axis];
    }
    for (int i = 0; i < ekl_surface_count(boundaries); i++) {
        *next++ = ekl_surface_potential(ekl_surface_at(boundaries, i), time);
        EKL_EACH_AXIS (axis)
            *next++ = ekl_surface_at(boundaries, i)->velocity.at[axis];
    }
    return of_layers;
}

ekl_status ekl_pores_drive(const ekl_simulation *sim, double time) {
    ekl_pores *own = ekl_pores_of(sim);
    const size_t count = 8 + 5 * (size_t)ekl_surface_count(&sim->lattice->boundaries);
    EKL_RESERVE(own->causes, count, WHAT);
    EKL_RESERVE(own->last_causes, count, WHAT);
    const size_t of_layers = list_causes(sim, time, own->causes);
    size_t same = 0;
    while (own->is_current && same < count && own->causes[same] == own->last_causes[same])
        same++;
    if (!ekl_comm_any(sim->grid.comm, same < count))
        return EKL_OK;
    own->is_current = false;
    EKL_TRY(ekl_pore_fields_drive(&own->fields, sim, time, same < of_layers));
    EKL_TRY(drive_flow(sim));
    EKL_AGREE(sim->grid.comm);
    memcpy(own->last_causes, own->causes, count * sizeof *own->causes);
    own->is_current = true;
    return EKL_OK;
}

/* A screened bead has Henry's speed in the field where it is. In a pore that may be far above the
 * mean, so the step is made in parts for as long as a bead is there. */
ekl_status ekl_pores_find_slip(const ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    ekl_pores *own = ekl_pores_of(sim);
    memset(ggem->slip, 0, ggem->beads.owned * sizeof *ggem->slip);
    if (own->is_flowing)
        EKL_TRY(
            ekl_pore_stokes_carry(&own->stokes, 1 / ekl_friction_unit(sim->lattice), ggem->slip));
    ekl_charge_memo memo = {0};
    double rate = ggem->rate;
    for (size_t i = 0; i < ggem->beads.owned; i++) {
        const ekl_particle *particle = ggem->pairs.points.particles[i];
        const ekl_vec3 at = ggem->beads.positions[i];
        if (ekl_ggem_is_screened(sim))
            ekl_accumulate(&ggem->slip[i],
                           ekl_henry_charge(&ggem->pairs.laws, sim->lattice, particle, &memo) /
                               ekl_friction_of(sim->lattice, particle),
                           ekl_pore_applied_field(&own->fields, at));
        ekl_accumulate(&ggem->slip[i], 1, flow_of_layers(sim, at));
        if (particle->fixed == 0)
            rate = fmax(rate, ekl_norm(ggem->slip[i]) / (LONGEST_CARRY * particle->radius));
    }
    ggem->rate = ekl_comm_max(sim->grid.comm, rate);
    return EKL_OK;
}

ekl_vec3 ekl_pores_ambient_flow(const ekl_simulation *sim, double time, ekl_vec3 at,
                                double radius) {
    const ekl_pores *own = ekl_pores_of(sim);
    const int64_t cell = ekl_cell_at(&sim->grid, at);
    (void)time, (void)radius;
    if (!own->is_flowing)
        return ekl_vec(0, 0, 0);
    return ekl_add(ekl_vec(own->flow[0][cell], own->flow[1][cell], own->flow[2][cell]),
                   flow_of_layers(sim, at));
}
