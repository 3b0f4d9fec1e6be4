/* The geometry of any walls, with or without no-slip faces on any axes. */
#include "coupling/beads/pores.h"

#include "grid/blocks.h"
#include "model/occupancy.h"

static const char WHAT[] = "the walls of ggem";
static const int64_t FIRST_MARKER = INT64_C(1) << 55; /* an id beyond those of beads and modes */

static double each_array(const ekl_pores *own, ekl_visitor *visit) {
    return visit(own->markers) + visit(own->causes) + visit(own->last_causes) +
           visit(own->wall_velocities) + visit(own->flow[0]) + visit(own->flow[1]) +
           visit(own->flow[2]) + ekl_pore_stokes_each_array(&own->stokes, visit) +
           ekl_bead_view_each_array(&own->view, visit);
}

static void release(void *state) {
    ekl_pores *own = state;
    each_array(own, ekl_release);
    ekl_pore_fields_reset(&own->fields);
}

static double bytes(const void *state) {
    const ekl_pores *own = state;
    return each_array(own, ekl_bytes_of) + ekl_pore_fields_bytes(&own->fields);
}

static int iterations(const void *state) {
    return ((const ekl_pores *)state)->stokes.walls.iterations;
}

/* ---- The markers ---- */

/* Voxels and faces have no normal of their own, and are taken as the squares that they are. */
static ekl_marker marker_of(const ekl_grid *grid, const ekl_grid *padded, const ekl_facet *facet) {
    const ekl_vec3 link = ekl_link_vector(1 + facet->face);
    const bool is_smooth = ekl_norm(facet->normal) > 0;
    int64_t at[3];
    ekl_grid_coordinates(grid, facet->cell, at);
    ekl_marker marker = {ekl_cell_centre(grid, at), is_smooth ? facet->normal : link,
                         is_smooth ? facet->area : 1,
                         FIRST_MARKER + EKL_FACE_COUNT * ekl_flat_index(grid, at) + facet->face};
    EKL_EACH_AXIS (axis)
        marker.position.at[axis] += facet->depth * link.at[axis] + (double)padded->padding[axis];
    return marker;
}

/* The beads average the ions' flow with the periodic solver. */
static ekl_status place(const ekl_simulation *sim, const ekl_vec3 *shifts) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    ekl_pores *own = ekl_pores_of(sim);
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
    ekl_pores *own = ekl_pores_of(sim);
    own->is_current = false;
    ekl_pore_fields_reset(&own->fields);
    if (!sim->lattice->fluid_fraction) /* for the facets; a map that lags the beads may stay so */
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
    return ekl_pore_stokes_solve(&ekl_pores_of(sim)->stokes, load, velocities);
}

static ekl_status multiply(const ekl_simulation *sim, const ekl_vec3 *forces,
                           ekl_vec3 *velocities) {
    return sample(sim, &(ekl_stokes_load){.forces = forces}, velocities);
}

static ekl_status bead_flow(const ekl_simulation *sim) {
    return ekl_pore_stokes_bead_flow(&ekl_pores_of(sim)->stokes, ekl_ggem_of(sim)->forces);
}

static ekl_status density_flow(const ekl_simulation *sim) {
    return ekl_pore_stokes_density_flow(&ekl_pores_of(sim)->stokes);
}

/* Without beads, nothing else would notice new options. */
static ekl_status drive(const ekl_simulation *sim, double time) {
    const ekl_ggem_options *options = &ekl_ggem_of(sim)->options;
    const ekl_wall_forces *walls = &ekl_pores_of(sim)->stokes.walls;
    if (options->kernel != walls->kernel || options->tolerance != walls->tolerance)
        EKL_TRY(prepare(sim));
    return ekl_pores_drive(sim, time);
}

/* That of the faces. The rest is not known before it is solved for. */
static double top_speed(const ekl_simulation *sim) {
    double speed = 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        speed = fmax(speed, ekl_norm(sim->lattice->boundaries.faces[face].velocity));
    return speed;
}

/* ---- Charges ---- */

static ekl_status place_charges(const ekl_simulation *sim) {
    return ekl_pore_fields_place(&ekl_pores_of(sim)->fields, sim);
}

static void find_fields(const ekl_simulation *sim, ekl_vec3 *fields) {
    ekl_pore_fields_at_beads(&ekl_pores_of(sim)->fields, sim, fields);
}

static void find_potentials(const ekl_simulation *sim, double *potentials) {
    ekl_pore_potentials_at_beads(&ekl_pores_of(sim)->fields, sim, potentials);
}

static ekl_status cell_potential(const ekl_simulation *sim, double *potential,
                                 double *const field[3]) {
    return ekl_pore_fields_at_cells(&ekl_pores_of(sim)->fields, sim, potential, field);
}

static double wall_potential(const ekl_simulation *sim, ekl_vec3 at, ekl_vec3 *field) {
    const double potential = ekl_fluid_field_at(&ekl_pores_of(sim)->fields.walls, sim, at, field);
    *field = ekl_scale(1 / sim->lattice->spacing, *field);
    return potential;
}

const ekl_geometry ekl_pore_geometry = {.fits = ekl_is_bounded,
                                        .size = sizeof(ekl_pores),
                                        .release = release,
                                        .bytes = bytes,
                                        .prepare = prepare,
                                        .place = place,
                                        .multiply = multiply,
                                        .bead_flow = bead_flow,
                                        .density_flow = density_flow,
                                        .ambient_flow = ekl_pores_ambient_flow,
                                        .top_speed = top_speed,
                                        .place_charges = place_charges,
                                        .fields = find_fields,
                                        .potentials = find_potentials,
                                        .cell_potential = cell_potential,
                                        .wall_potential = wall_potential,
                                        .sample = sample,
                                        .drive = drive,
                                        .find_slip = ekl_pores_find_slip,
                                        .iterations = iterations};
