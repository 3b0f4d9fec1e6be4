#include "coupling/beads/ggem.h"

#include "coupling/beads/fluid_field.h"
#include "grid/blocks.h"
#include "grid/fft.h"
#include "model/surface.h"

#include <string.h>

static const double LEAST_PADDING = 2;

/* ---- Choosing the geometry ---- */

ekl_status ekl_ggem_check_body_force(const ekl_lattice *lattice) {
    if (ekl_is_bounded(lattice))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                    "ggem has no body_force in a periodic box, where nothing would balance it; add "
                    "walls, or leave it out");
}

static ekl_status find_geometry(const ekl_simulation *sim, const ekl_geometry **geometry) {
    const ekl_lattice *lattice = sim->lattice;
    *geometry = NULL;
    if (!ekl_is_bounded(lattice))
        return ekl_norm(sim->drive.body_force) > 0 ? ekl_ggem_check_body_force(lattice) : EKL_OK;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (lattice->boundaries.faces[face].flow == EKL_FLOW_FREE_SLIP)
            return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                            "%s is free-slip, which ggem cannot honour; make it no-slip, or use "
                            "link-flux",
                            ekl_name_of_surface(face).text);
    *geometry = ekl_slit_geometry.fits(lattice) ? &ekl_slit_geometry : &ekl_pore_geometry;
    return EKL_OK;
}

static void drop_geometry(ekl_ggem_walls *walls) {
    if (walls->state)
        walls->geometry->release(walls->state);
    ekl_free(walls->state);
    walls->state = NULL;
    walls->geometry = NULL;
}

ekl_status ekl_ggem_walls_adopt(ekl_simulation *sim, ekl_change change) {
    ekl_ggem_walls *walls = &ekl_ggem_of(sim)->walls;
    const ekl_geometry *geometry;
    EKL_TRY(find_geometry(sim, &geometry));
    ekl_ggem_of(sim)->pairs.laws.style.solves_fields = geometry && geometry->drive;
    if (change == EKL_CHANGE_STRUCTURE)
        walls->is_prepared = false;
    if (change <= EKL_CHANGE_CONTENT) {
        const ekl_surface_totals totals = ekl_surface_integrate(sim->lattice, EKL_ALL_SURFACES);
        walls->charge = (ekl_charge){totals.charge, totals.gross_charge};
    }
    if (geometry == walls->geometry)
        return EKL_OK;
    drop_geometry(walls);
    if (geometry && !(walls->state = ekl_allocate(1, geometry->size, "the walls of ggem")))
        return EKL_ERROR_MEMORY;
    walls->geometry = geometry;
    return EKL_OK;
}

static double each_array(const ekl_ggem_walls *walls, ekl_visitor *visit) {
    return visit(walls->probes) + visit(walls->answers) +
           ekl_lanczos_each_array(&walls->lanczos, visit);
}

void ekl_ggem_walls_free(ekl_ggem_walls *walls) {
    drop_geometry(walls);
    each_array(walls, ekl_release);
}

double ekl_ggem_walls_bytes(const ekl_ggem_walls *walls) {
    return each_array(walls, ekl_bytes_of) +
           (walls->geometry ? walls->geometry->bytes(walls->state) : 0);
}

/* ---- The mesh ---- */

/* It holds the windows, and keeps beads out of the cutoff of those across the period. */
static int64_t padding_along(const ekl_simulation *sim, int axis) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_tuning *stokes = &ggem->stokes.split.tuning;
    double least = LEAST_PADDING;
    if (sim->grid.periodic[axis])
        return 0;
    if (sim->lattice->set_count > 0)
        least = fmax(stokes->cutoff, stokes->width) / 2;
    if (ggem->has_coulomb)
        least = fmax(least, ggem->poisson.tuning.width / 2.0);
    int64_t padding = (int64_t)ceil(least);
    while (!ekl_transforms_quickly(sim->grid.shape[axis] + 2 * padding))
        padding++;
    return padding;
}

ekl_status ekl_ggem_prepare_mesh(const ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    const int64_t padding[] = {padding_along(sim, 0), padding_along(sim, 1), padding_along(sim, 2)};
    if (memcmp(padding, ggem->walls.grid.padding, sizeof padding) != 0) {
        ekl_mesh_free(&ggem->mesh);
        ggem->mesh = (ekl_mesh){0};
        ggem->has_stokes = ggem->has_poisson = false;
    }
    ggem->walls.grid = ekl_grid_padded(&sim->grid, padding);
    ggem->walls.is_prepared &= ggem->mesh.threads == sim->grid.cpu.threads;
    return ekl_mesh_prepare(&ggem->mesh, &ggem->walls.grid);
}

/* ---- On the beads ---- */

double ekl_surface_zeta(const ekl_simulation *sim, int surface) {
    const ekl_point_laws *laws = &ekl_ggem_of(sim)->pairs.laws;
    return ekl_ggem_is_screened(sim)
               ? ekl_wall_amplitude(laws, sim->lattice, surface) / laws->amplitude_unit
               : 0;
}

/* With species, the walls' own sources are part of theirs. */
static bool has_bare_walls(const ekl_simulation *sim) {
    return !ekl_ggem_is_screened(sim) && sim->lattice->species_count == 0;
}

void ekl_ggem_wall_fields(const ekl_simulation *sim, ekl_vec3 *fields) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_geometry *geometry = ggem->walls.geometry;
    const double unit = ekl_solvent_permittivity(sim->lattice) * pow(sim->lattice->spacing, 2);
    geometry->fields(sim, fields);
    for (size_t i = 0; i < ggem->beads.owned && has_bare_walls(sim); i++) {
        ekl_vec3 field;
        geometry->wall_potential(sim, ggem->beads.positions[i], &field);
        ekl_accumulate(&fields[i], unit, field);
    }
}

void ekl_ggem_wall_potentials(const ekl_simulation *sim, double *potentials) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_geometry *geometry = ggem->walls.geometry;
    const double unit = ekl_solvent_permittivity(sim->lattice) * sim->lattice->spacing;
    geometry->potentials(sim, potentials);
    for (size_t i = 0; i < ggem->beads.owned && has_bare_walls(sim); i++)
        potentials[i] +=
            2 * unit * geometry->wall_potential(sim, ggem->beads.positions[i], &(ekl_vec3){0});
}

ekl_status ekl_ggem_add_ambient_flow(const ekl_simulation *sim, double time) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_beads *beads = &ggem->beads;
    if (ggem->walls.geometry->find_slip)
        return ggem->walls.geometry->find_slip(sim);
    for (size_t i = 0; i < beads->owned; i++)
        ekl_accumulate(
            &ggem->slip[i], 1,
            ggem->walls.geometry->ambient_flow(sim, time, beads->positions[i], beads->radii[i]));
    return EKL_OK;
}

/* ---- At the cells ---- */

typedef struct {
    const ekl_simulation *sim;
    double time;
    double unit; /* of what the fields hold */
    double *scalar, *const *vector;
} painting;

static ekl_vec3 centre_of(const ekl_grid *grid, ekl_row row, int64_t z) {
    return ekl_cell_centre(grid, (int64_t[]){row.x, row.y, z});
}

static void add_ambient_row(const void *context, ekl_row row, ekl_tally *tally) {
    const painting *job = context;
    const ekl_geometry *geometry = ekl_ggem_of(job->sim)->walls.geometry;
    (void)tally;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const ekl_vec3 flow =
            geometry->ambient_flow(job->sim, job->time, centre_of(&job->sim->grid, row, z), 0);
        EKL_EACH_AXIS (c)
            job->vector[c][i] = ekl_is_in_wall(job->sim->lattice, i)
                                    ? 0
                                    : job->unit * job->vector[c][i] + flow.at[c];
    }
}

ekl_status ekl_ggem_flow_between_walls(const ekl_simulation *sim, double time,
                                       double *const flow[3]) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_lattice *lattice = sim->lattice;
    if (lattice->set_count > 0)
        EKL_TRY(ggem->walls.geometry->bead_flow(sim));
    EKL_EACH_AXIS (c)
        if (lattice->set_count > 0)
            ekl_trim_field(ggem->mesh.grid, ggem->mesh.fields[c], &sim->grid, flow[c]);
        else
            ekl_clear(flow[c]);
    const double unit = 1 / ekl_friction_unit(lattice);
    ekl_sweep_block(&sim->grid, add_ambient_row, &(painting){sim, time, unit, NULL, flow});
    return EKL_OK;
}

static void add_walls_row(const void *context, ekl_row row, ekl_tally *tally) {
    const painting *job = context;
    const ekl_simulation *sim = job->sim;
    (void)tally;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        ekl_vec3 field = {0};
        job->scalar[i] *= job->unit;
        if (has_bare_walls(sim) || ekl_ggem_of(sim)->walls.geometry->drive)
            job->scalar[i] += ekl_ggem_of(sim)->walls.geometry->wall_potential(
                sim, centre_of(&sim->grid, row, z), &field);
        EKL_EACH_AXIS (c)
            job->vector[c][i] = job->unit / sim->lattice->spacing * job->vector[c][i] + field.at[c];
    }
}

ekl_status ekl_ggem_fields_between_walls(const ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    const double unit = 1 / (ekl_solvent_permittivity(sim->lattice) * sim->lattice->spacing);
    EKL_TRY(ekl_ggem_flow_between_walls(sim, ekl_time_of(sim), ggem->velocity_field));
    if (ggem->has_coulomb)
        EKL_TRY(
            ggem->walls.geometry->cell_potential(sim, ggem->potential_field, ggem->electric_field));
    ekl_sweep_block(&sim->grid, add_walls_row,
                    &(painting){sim, 0, unit, ggem->potential_field, ggem->electric_field});
    return EKL_OK;
}

typedef struct {
    double *const *flow;
    const int32_t *wall_labels;
} averaging;

static void sum_flow_row(const void *context, ekl_row row, ekl_tally *tally) {
    const averaging *job = context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        for (int c = 0; c < 4 && !(job->wall_labels && job->wall_labels[i]); c++)
            tally->sum[c] += c < 3 ? job->flow[c][i] : 1;
}

ekl_status ekl_ggem_mean_flow_between_walls(ekl_simulation *sim, ekl_vec3 *flow) {
    EKL_TRY(ekl_comm_agree(sim->grid.comm, ekl_ggem_prepare_fields(sim)));
    const averaging job = {ekl_ggem_of(sim)->velocity_field, sim->lattice->boundaries.wall_labels};
    const ekl_tally tally = ekl_sweep(&sim->grid, sum_flow_row, &job);
    *flow = ekl_scale(1 / tally.sum[3], ekl_vec_from(tally.sum));
    return EKL_OK;
}
