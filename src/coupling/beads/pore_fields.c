#include "coupling/beads/pore_fields.h"

#include "coupling/applied_field.h"
#include "coupling/beads/ggem.h"
#include "coupling/medium.h"
#include "coupling/potential.h"
#include "coupling/shore.h"
#include "ggem/near_cells.h"
#include "grid/blocks.h"
#include "grid/halo.h"

#include <string.h>

static const char WHAT[] = "the potential between walls";
static const double STATIC_TOLERANCE = 1e-8;
static const double IMAGE_SHARE = 0.01; /* of the tolerance; images are weak beside their source */
static const double THINNEST_LAYER = 0.1; /* in cells; nothing of it reaches the second cell */

static double each_array(const ekl_pore_fields *fields, ekl_visitor *visit) {
    return ekl_fluid_field_each_array(&fields->walls, visit) +
           ekl_fluid_field_each_array(&fields->layers, visit) +
           ekl_fluid_field_each_array(&fields->images, visit) +
           ekl_gathering_each_array(&fields->charges, visit) + visit(fields->periodic) +
           visit(fields->felt);
}

void ekl_pore_fields_reset(ekl_pore_fields *fields) {
    each_array(fields, ekl_release);
    ekl_simulation_free(&fields->empty);
    *fields = (ekl_pore_fields){0};
}

double ekl_pore_fields_bytes(const ekl_pore_fields *fields) {
    const ekl_simulation bare = {.lattice = fields->empty.lattice};
    return each_array(fields, ekl_bytes_of) +
           (bare.lattice ? ekl_simulation_bytes(&fields->empty) - ekl_simulation_bytes(&bare) : 0);
}

/* A current takes the links that it has where ions are in equilibrium. */
static ekl_status map_walls(ekl_simulation *empty) {
    const int32_t *labels = empty->lattice->boundaries.wall_labels;
    EKL_TRY(ekl_grid_ensure_field(&empty->grid, WHAT, &empty->scratch));
    EKL_RESERVE(empty->flow.occupant, empty->grid.length, WHAT);
    if (labels)
        memcpy(empty->flow.occupant, labels, (size_t)empty->grid.length * sizeof *labels);
    empty->ions_in_equilibrium = true;
    const ekl_status status = ekl_shore_build(empty);
    empty->ions_in_equilibrium = false;
    return ekl_comm_agree(empty->grid.comm, status);
}

static ekl_status follow(ekl_pore_fields *fields, const ekl_simulation *sim) {
    ekl_simulation *empty = &fields->empty;
    empty->lattice = sim->lattice;
    empty->grid = sim->grid;
    empty->forces_multigrid = sim->forces_multigrid;
    if (!fields->is_mapped)
        EKL_TRY(map_walls(empty));
    fields->is_mapped = true;
    return EKL_OK;
}

static ekl_status build_medium(ekl_simulation *empty) {
    empty->potential.has_had_sources = true;
    EKL_TRY(ekl_potential_build(empty));
    if (empty->potential.screening && ekl_medium_map(empty))
        ekl_elliptic_refresh(empty->potential.solver);
    return EKL_OK;
}

/* ---- The walls' own ---- */

/* From kT / e. */
static void take_volts(const ekl_fluid_field *fluid, const ekl_simulation *sim, const double *psi) {
    for (int64_t i = 0; i < sim->grid.length; i++)
        fluid->potential[i] = ekl_thermal_voltage(sim->lattice) * psi[i];
    ekl_fluid_field_differentiate(fluid, sim);
}

static ekl_status solve_bare_walls(ekl_pore_fields *fields) {
    ekl_simulation *empty = &fields->empty;
    EKL_TRY(build_medium(empty));
    ekl_clear(empty->potential.values);
    EKL_TRY(ekl_potential_solve(empty));
    take_volts(&fields->walls, empty, empty->potential.values);
    return EKL_OK;
}

/* No current flows in a wall, so there the uniform field is cancelled. */
static ekl_status solve_current(ekl_pore_fields *fields) {
    ekl_simulation *empty = &fields->empty;
    const ekl_lattice *lattice = empty->lattice;
    empty->layer.bends = true;
    empty->layer.tolerance = STATIC_TOLERANCE;
    if (empty->layer.current.potential)
        ekl_clear(empty->layer.current.potential);
    EKL_TRY(ekl_applied_field_solve(empty));
    take_volts(&fields->walls, empty, empty->layer.current.potential);
    const ekl_vec3 uniform = ekl_driving_field(empty);
    for (int64_t i = 0; i < empty->grid.length; i++)
        for (int c = 0; c < 3 && ekl_is_in_wall(lattice, i); c++)
            fields->walls.field[c][i] = -uniform.at[c] * lattice->spacing;
    return EKL_OK;
}

static void link_fluid_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_pore_fields *fields = context;
    const ekl_simulation *empty = &fields->empty;
    (void)tally;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++)
        EKL_EACH_AXIS (axis)
            fields->layers.field[axis][i] =
                !ekl_is_at_end(&empty->grid, (int64_t[]){row.x, row.y, z}, 2 * axis + 1) &&
                !ekl_is_in_wall(empty->lattice, i) &&
                !ekl_is_in_wall(empty->lattice, i + empty->grid.stride[axis]);
}

/* Debye and Hueckel's equation, which uses `walls` as work space. The screening and the ties to the
 * surfaces are those with which a flat wall's exp(-kappa z) is exact, however thin it is. */
static ekl_status solve_layers(const ekl_pore_fields *fields, const ekl_simulation *sim) {
    const double kappa = fmin(ekl_ggem_of(sim)->pairs.laws.dlvo.kappa, 1 / THINNEST_LAYER);
    double *screening = fields->walls.field[0], *source = fields->walls.field[1];
    ekl_sweep_block(&sim->grid, link_fluid_row, fields);
    for (int64_t i = 0; i < sim->grid.length; i++)
        screening[i] = 4 * pow(sinh(kappa / 2), 2);
    EKL_EACH_FACET (facet, &sim->lattice->boundaries) {
        const double tie = expm1(kappa) / expm1(kappa * facet->depth);
        screening[facet->cell] += tie;
        source[facet->cell] += tie * ekl_surface_zeta(sim, facet->surface);
    }
    double *const *links = fields->layers.field;
    EKL_EACH_AXIS (axis)
        ekl_halo_exchange(&sim->grid, links[axis]);
    const ekl_elliptic_problem problem = {.conductance = {links[0], links[1], links[2]},
                                          .screening = screening};
    ekl_elliptic *solver = NULL;
    ekl_status status = ekl_elliptic_create(&sim->grid, &problem, &solver);
    if (status == EKL_OK)
        status = ekl_elliptic_solve(solver, source, STATIC_TOLERANCE, fields->layers.potential);
    ekl_elliptic_destroy(solver);
    ekl_halo_exchange(&sim->grid, fields->layers.potential);
    return status;
}

ekl_status ekl_pore_fields_drive(ekl_pore_fields *fields, const ekl_simulation *sim, double time,
                                 bool has_new_layers) {
    EKL_TRY(follow(fields, sim));
    fields->empty.drive = sim->drive;
    fields->empty.clock.epoch = time;
    EKL_TRY(ekl_fluid_field_clear(&fields->walls, sim));
    if (!ekl_ggem_is_screened(sim))
        return sim->lattice->species_count ? EKL_OK : solve_bare_walls(fields);
    if (has_new_layers) {
        EKL_TRY(ekl_fluid_field_clear(&fields->layers, sim));
        EKL_TRY(solve_layers(fields, sim));
    }
    return solve_current(fields);
}

ekl_vec3 ekl_pore_applied_field(const ekl_pore_fields *fields, ekl_vec3 point) {
    const ekl_simulation *empty = &fields->empty;
    ekl_vec3 bend;
    ekl_fluid_field_at(&fields->walls, empty, point, &bend);
    return ekl_add(ekl_driving_field(empty), ekl_scale(1 / empty->lattice->spacing, bend));
}

/* ---- The beads' images ---- */

/* Into `periodic`, and if asked for, its field into the mesh's. */
static ekl_status paint_periodic(const ekl_pore_fields *fields, const ekl_ggem *ggem,
                                 bool has_field) {
    const ekl_mesh *mesh = &ggem->mesh;
    EKL_TRY(ekl_poisson_global_potential(&ggem->poisson));
    ekl_spectral_backward(&mesh->spectral, mesh->grid, mesh->spectra[0], fields->periodic);
    if (has_field) {
        ekl_mesh_field_of(mesh, mesh->spectra[0], NULL);
        ekl_mesh_backward(mesh, 3);
    }
    ekl_add_local_potential(&ggem->poisson, fields->periodic, mesh->fields);
    ekl_halo_exchange(mesh->grid, fields->periodic);
    return EKL_OK;
}

typedef struct {
    const ekl_grid *grid;
    const double *potential;
    double background, *charge;
} laplacian;

static void charge_row(const void *context, ekl_row row, ekl_tally *tally) {
    const laplacian *job = context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        job->charge[i] = job->background;
        for (int face = 0; face < EKL_FACE_COUNT; face++)
            job->charge[i] += job->potential[i] - job->potential[i + ekl_inward(job->grid, face)];
    }
}

/* The charges on the cells that the elliptic solver would turn into the periodic potential, local
 * part and all. Its errors round a bead then cancel, and only those on the walls are left. */
static void find_cell_charges(const ekl_pore_fields *fields, const ekl_simulation *sim) {
    const ekl_mesh *mesh = &ekl_ggem_of(sim)->mesh;
    const ekl_beads *beads = &fields->charges.beads;
    double total = 0, *charges = fields->empty.scratch;
    for (size_t i = 0; i < beads->owned; i++)
        total += beads->charges[i];
    const double background =
        ekl_comm_sum(sim->grid.comm, total) / (double)ekl_grid_cells(mesh->grid);
    ekl_sweep_block(mesh->grid, charge_row,
                    &(laplacian){mesh->grid, fields->periodic, background, mesh->fields[0]});
    ekl_trim_field(mesh->grid, mesh->fields[0], &sim->grid, charges);
    for (int64_t i = 0; i < sim->grid.length; i++)
        charges[i] = ekl_wall_permittivity(sim->lattice, i) > 0 ? charges[i] : 0;
}

static ekl_status find_images(ekl_pore_fields *fields, const ekl_simulation *sim) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    ekl_simulation *empty = &fields->empty;
    double *images = fields->images.potential, *periodic = empty->scratch;
    EKL_TRY(paint_periodic(fields, ggem, false));
    find_cell_charges(fields, sim);
    ekl_trim_field(ggem->mesh.grid, fields->periodic, &sim->grid, images);
    EKL_TRY(ekl_elliptic_solve(empty->potential.solver, empty->scratch,
                               IMAGE_SHARE * ggem->options.tolerance, images));
    ekl_trim_field(ggem->mesh.grid, fields->periodic, &sim->grid, periodic);
    for (int64_t i = 0; i < sim->grid.length; i++)
        images[i] -= periodic[i];
    ekl_fluid_field_differentiate(&fields->images, sim);
    return EKL_OK;
}

ekl_status ekl_pore_fields_place(ekl_pore_fields *fields, const ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_tuning *tuning = &ggem->poisson.tuning;
    const ekl_grid *padded = ggem->mesh.grid;
    EKL_TRY(ekl_gathering_start(&fields->charges, ggem->beads.owned));
    for (size_t i = 0; i < ggem->beads.owned; i++)
        ekl_gathering_put_bead(&fields->charges, padded, &ggem->beads, i, ekl_vec(0, 0, 0),
                               tuning->cutoff / 2);
    EKL_TRY(ekl_gathering_close(&fields->charges, padded, tuning));
    EKL_TRY(ekl_poisson_place(&ggem->poisson, &fields->charges.beads));
    EKL_RESERVE(fields->felt, fields->charges.beads.count, WHAT);
    EKL_TRY(ekl_grid_ensure_field(padded, WHAT, &fields->periodic));
    EKL_TRY(ekl_fluid_field_clear(&fields->images, sim));
    EKL_TRY(follow(fields, sim));
    EKL_AGREE(sim->grid.comm);
    EKL_TRY(build_medium(&fields->empty));
    return find_images(fields, sim);
}

void ekl_pore_fields_at_beads(const ekl_pore_fields *fields, const ekl_simulation *sim,
                              ekl_vec3 *at_beads) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    ekl_poisson_fields(&ggem->poisson, fields->felt);
    for (size_t i = 0; i < ggem->beads.owned; i++) {
        ekl_fluid_field_at(&fields->images, sim, ggem->beads.positions[i], &at_beads[i]);
        ekl_accumulate(&at_beads[i], 1, fields->felt[i]);
    }
}

void ekl_pore_potentials_at_beads(const ekl_pore_fields *fields, const ekl_simulation *sim,
                                  double *potentials) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    double *periodic = (double *)fields->felt;
    ekl_poisson_potentials(&ggem->poisson, periodic);
    for (size_t i = 0; i < ggem->beads.owned; i++)
        potentials[i] = periodic[i] + ekl_fluid_field_at(&fields->images, sim,
                                                         ggem->beads.positions[i], &(ekl_vec3){0});
}

ekl_status ekl_pore_fields_at_cells(ekl_pore_fields *fields, const ekl_simulation *sim,
                                    double *potential, double *const field[3]) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    EKL_TRY(paint_periodic(fields, ggem, true));
    for (int c = 0; c < 4; c++) {
        double *sum = c < 3 ? field[c] : potential;
        const double *images = c < 3 ? fields->images.field[c] : fields->images.potential;
        ekl_trim_field(ggem->mesh.grid, c < 3 ? ggem->mesh.fields[c] : fields->periodic, &sim->grid,
                       sum);
        for (int64_t i = 0; i < sim->grid.length; i++)
            sum[i] += images[i];
    }
    return EKL_OK;
}
