/* The geometry of any walls, with or without no-slip faces on any axes. */
#include "coupling/beads/ggem.h"

#include "coupling/beads/pore_fields.h"
#include "ggem/bead_view.h"
#include "ggem/pore_stokes.h"
#include "grid/blocks.h"
#include "model/occupancy.h"

#include <string.h>

static const char WHAT[] = "the walls of ggem";
static const int64_t FIRST_MARKER = INT64_C(1) << 55; /* an id beyond those of beads and modes */
static const double LONGEST_CARRY = 0.1;              /* of a radius, in one part of a step */

typedef struct {
    ekl_marker *markers; /* one for each facet */
    ekl_pore_stokes stokes;
    ekl_pore_fields fields;
    ekl_bead_view view;

    /* What the body force, moving faces and screened walls drive. */
    double *causes, *last_causes; /* all that the fields and this flow depend on */
    bool is_current, is_flowing;
    ekl_vec3 *wall_velocities;
    double *flow[3]; /* in m/s, while it is flowing */
} pores;

static pores *pores_of(const ekl_simulation *sim) {
    return ekl_ggem_of(sim)->walls.state;
}

static double each_array(const pores *own, ekl_visitor *visit) {
    return visit(own->markers) + visit(own->causes) + visit(own->last_causes) +
           visit(own->wall_velocities) + visit(own->flow[0]) + visit(own->flow[1]) +
           visit(own->flow[2]) + ekl_pore_stokes_each_array(&own->stokes, visit) +
           ekl_bead_view_each_array(&own->view, visit);
}

static void release(void *state) {
    pores *own = state;
    each_array(own, ekl_release);
    ekl_pore_fields_reset(&own->fields);
}

static double bytes(const void *state) {
    const pores *own = state;
    return each_array(own, ekl_bytes_of) + ekl_pore_fields_bytes(&own->fields);
}

static int iterations(const void *state) {
    return ((const pores *)state)->stokes.walls.iterations;
}

/* ---- The markers ---- */

static ekl_vec3 centre_of(const ekl_grid *grid, int64_t cell) {
    int64_t at[3];
    ekl_grid_coordinates(grid, cell, at);
    return ekl_vec((double)(grid->offset[0] + at[0]) + 0.5, (double)(grid->offset[1] + at[1]) + 0.5,
                   (double)(grid->offset[2] + at[2]) + 0.5);
}

/* Voxels and faces have no normal of their own, and are taken as the squares that they are. */
static ekl_marker marker_of(const ekl_grid *grid, const ekl_grid *padded, const ekl_facet *facet) {
    const ekl_vec3 link = ekl_link_vector(1 + facet->face);
    const bool is_smooth = ekl_norm(facet->normal) > 0;
    int64_t at[3];
    ekl_grid_coordinates(grid, facet->cell, at);
    ekl_marker marker = {centre_of(grid, facet->cell), is_smooth ? facet->normal : link,
                         is_smooth ? facet->area : 1,
                         FIRST_MARKER + EKL_FACE_COUNT * ekl_flat_index(grid, at) + facet->face};
    EKL_EACH_AXIS (axis)
        marker.position.at[axis] += facet->depth * link.at[axis] + (double)padded->padding[axis];
    return marker;
}

/* The beads average the ions' flow with the periodic solver. */
static ekl_status place(const ekl_simulation *sim, const ekl_vec3 *shifts) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    pores *own = pores_of(sim);
    if (sim->lattice->species_count > 0 && sim->lattice->set_count > 0 && !shifts) {
        EKL_TRY(ekl_view_beads(&own->view, &ggem->beads, ggem->mesh.grid, NULL));
        EKL_TRY(ekl_stokes_place(&ggem->stokes, &own->view.beads));
    }
    return ekl_pore_stokes_place(&own->stokes, &ggem->beads, shifts);
}

static ekl_status prepare(const ekl_simulation *sim) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    const ekl_ggem_options options = ggem->options;
    pores *own = pores_of(sim);
    own->is_current = false;
    ekl_pore_fields_reset(&own->fields);
    EKL_TRY(ekl_lattice_ensure_fields(sim->lattice));
    EKL_RESERVE(own->markers, boundaries->facet_count, WHAT);
    for (size_t i = 0; i < boundaries->facet_count; i++)
        own->markers[i] = marker_of(&sim->grid, ggem->mesh.grid, &boundaries->facets[i]);
    EKL_TRY(ekl_wall_forces_prepare(&own->stokes.walls, &ggem->mesh, own->markers,
                                    boundaries->facet_count, options.kernel, options.tolerance));
    if (sim->lattice->set_count > 0)
        return ekl_pore_stokes_prepare(&own->stokes, &ggem->mesh, ggem->stokes.split.request);
    EKL_TRY(ekl_pore_stokes_prepare(&own->stokes, &ggem->mesh,
                                    (ekl_split_request){.kernel = options.kernel}));
    return place(sim, NULL);
}

/* ---- Flows ---- */

static ekl_status sample(const ekl_simulation *sim, const ekl_stokes_load *load,
                         ekl_vec3 *velocities) {
    return ekl_pore_stokes_solve(&pores_of(sim)->stokes, load, velocities);
}

static ekl_status multiply(const ekl_simulation *sim, const ekl_vec3 *forces,
                           ekl_vec3 *velocities) {
    return sample(sim, &(ekl_stokes_load){.forces = forces}, velocities);
}

static ekl_status bead_flow(const ekl_simulation *sim) {
    return ekl_pore_stokes_bead_flow(&pores_of(sim)->stokes, ekl_ggem_of(sim)->forces);
}

static ekl_status density_flow(const ekl_simulation *sim) {
    return ekl_pore_stokes_density_flow(&pores_of(sim)->stokes);
}

/* ---- The drive ---- */

static bool is_screened(const ekl_simulation *sim) {
    return ekl_ggem_of(sim)->pairs.laws.dlvo.kappa > 0;
}

/* In m/s: what a potential (V) in a double layer adds to the flow, in the field at a point. The
 * flow is this plus a plain one, which at a wall slips by as much the other way (Smoluchowski). */
static ekl_vec3 osmosis(const ekl_simulation *sim, double potential, ekl_vec3 point) {
    const ekl_lattice *lattice = sim->lattice;
    return ekl_scale(ekl_solvent_permittivity(lattice) * potential / lattice->solvent.viscosity,
                     ekl_pore_applied_field(&pores_of(sim)->fields, point));
}

static ekl_vec3 flow_of_layers(const ekl_simulation *sim, ekl_vec3 point) {
    if (!is_screened(sim))
        return ekl_vec(0, 0, 0);
    const ekl_fluid_field *layers = &pores_of(sim)->fields.layers;
    return osmosis(sim, ekl_fluid_field_at(layers, sim, point, &(ekl_vec3){0}), point);
}

/* In N s/m. */
static double friction_unit(const ekl_lattice *lattice) {
    return lattice->solvent.viscosity * lattice->spacing;
}

/* Returns whether any of this rank's moves. */
static bool find_wall_velocities(const ekl_simulation *sim) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    const pores *own = pores_of(sim);
    bool any = false;
    for (size_t i = 0; i < boundaries->facet_count; i++) {
        const ekl_facet *facet = &boundaries->facets[i];
        const ekl_vec3 slip = osmosis(sim, -ekl_surface_zeta(sim, facet->surface),
                                      centre_of(&sim->grid, facet->cell));
        const ekl_vec3 velocity =
            ekl_add(ekl_surface_at(boundaries, facet->surface)->velocity,
                    ekl_radial_apply((ekl_radial){1, -1}, own->markers[i].normal, slip));
        own->wall_velocities[i] = ekl_scale(friction_unit(sim->lattice), velocity);
        any |= ekl_norm(velocity) > 0;
    }
    return any;
}

/* Along a closed axis, a body force only raises the pressure. */
static ekl_status drive_flow(const ekl_simulation *sim) {
    const ekl_mesh *mesh = &ekl_ggem_of(sim)->mesh;
    pores *own = pores_of(sim);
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
            own->flow[c][i] /= friction_unit(sim->lattice);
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

static ekl_status drive(const ekl_simulation *sim, double time) {
    const ekl_ggem_options *options = &ekl_ggem_of(sim)->options;
    pores *own = pores_of(sim);
    if (options->kernel != own->stokes.walls.kernel ||
        options->tolerance != own->stokes.walls.tolerance) /* which only beads would have noticed */
        EKL_TRY(prepare(sim));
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
static ekl_status find_slip(const ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    pores *own = pores_of(sim);
    memset(ggem->slip, 0, ggem->beads.owned * sizeof *ggem->slip);
    if (own->is_flowing)
        EKL_TRY(ekl_pore_stokes_carry(&own->stokes, 1 / friction_unit(sim->lattice), ggem->slip));
    ekl_charge_memo memo = {0};
    double rate = ggem->rate;
    for (size_t i = 0; i < ggem->beads.owned; i++) {
        const ekl_particle *particle = ggem->pairs.points.particles[i];
        const ekl_vec3 at = ggem->beads.positions[i];
        if (is_screened(sim))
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

static ekl_vec3 ambient_flow(const ekl_simulation *sim, double time, ekl_vec3 at, double radius) {
    const pores *own = pores_of(sim);
    const int64_t cell = ekl_cell_at(&sim->grid, at);
    (void)time, (void)radius;
    if (!own->is_flowing)
        return ekl_vec(0, 0, 0);
    return ekl_add(ekl_vec(own->flow[0][cell], own->flow[1][cell], own->flow[2][cell]),
                   flow_of_layers(sim, at));
}

/* The rest is not known before it is solved for. */
static double top_speed(const ekl_simulation *sim) {
    double speed = 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        speed = fmax(speed, ekl_norm(sim->lattice->boundaries.faces[face].velocity));
    return speed;
}

/* ---- Charges ---- */

static ekl_status place_charges(const ekl_simulation *sim) {
    return ekl_pore_fields_place(&pores_of(sim)->fields, sim);
}

static ekl_status find_fields(const ekl_simulation *sim, ekl_vec3 *fields) {
    ekl_pore_fields_at_beads(&pores_of(sim)->fields, sim, fields);
    return EKL_OK;
}

static ekl_status find_potentials(const ekl_simulation *sim, double *potentials) {
    ekl_pore_potentials_at_beads(&pores_of(sim)->fields, sim, potentials);
    return EKL_OK;
}

static ekl_status cell_potential(const ekl_simulation *sim, double *potential,
                                 double *const field[3]) {
    return ekl_pore_fields_at_cells(&pores_of(sim)->fields, sim, potential, field);
}

static double wall_potential(const ekl_simulation *sim, ekl_vec3 at, ekl_vec3 *field) {
    const double potential = ekl_fluid_field_at(&pores_of(sim)->fields.walls, sim, at, field);
    *field = ekl_scale(1 / sim->lattice->spacing, *field);
    return potential;
}

const ekl_geometry ekl_pore_geometry = {.fits = ekl_is_bounded,
                                        .size = sizeof(pores),
                                        .release = release,
                                        .bytes = bytes,
                                        .prepare = prepare,
                                        .place = place,
                                        .multiply = multiply,
                                        .bead_flow = bead_flow,
                                        .density_flow = density_flow,
                                        .ambient_flow = ambient_flow,
                                        .top_speed = top_speed,
                                        .place_charges = place_charges,
                                        .fields = find_fields,
                                        .potentials = find_potentials,
                                        .cell_potential = cell_potential,
                                        .wall_potential = wall_potential,
                                        .sample = sample,
                                        .drive = drive,
                                        .find_slip = find_slip,
                                        .iterations = iterations};
