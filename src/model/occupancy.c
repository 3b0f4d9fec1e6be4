#include "model/occupancy.h"

#include "grid/halo.h"
#include "grid/sweep.h"
#include "model/facets.h"
#include "model/species.h"

typedef struct {
    const double *fraction, *field;
} integrand;

static void integrate_row(const void *context, ekl_row row, ekl_tally *tally) {
    const integrand *job = context;
    double sum = 0;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        sum += job->fraction[i] * (job->field ? job->field[i] : 1);
    tally->sum[0] += sum;
}

double ekl_integrate_over_fluid(const ekl_lattice *lattice, const double *field) {
    const integrand job = {lattice->fluid_fraction, field};
    return ekl_sweep(&lattice->grid, integrate_row, &job).sum[0] * ekl_cell_volume(lattice);
}

double ekl_fluid_volume(const ekl_lattice *lattice) {
    if (lattice->fluid_fraction)
        return ekl_integrate_over_fluid(lattice, NULL);
    double volume = (double)ekl_block_cells(&lattice->grid) * ekl_cell_volume(lattice);
    EKL_EACH_PARTICLE (particle, lattice)
        volume -= lattice->fills_particles ? 0 : ekl_sphere_volume(particle->radius);
    return fmax(ekl_comm_sum(lattice->grid.comm, volume), 0);
}

ekl_status ekl_lattice_get_fluid_volume(ekl_lattice *lattice, double *volume) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_lattice_get_fluid_volume(lattice, volume));
    if (lattice->fluid_fraction) /* it may lag behind points */
        EKL_TRY(ekl_lattice_ensure_fields(lattice));
    EKL_GIVE(lattice, volume, ekl_fluid_volume(lattice));
}

ekl_status ekl_find_spheres(ekl_particles *const *sets, size_t count, const ekl_grid *grid,
                            double margin, ekl_ghosts *found) {
    size_t owned = 0;
    for (size_t set = 0; set < count; set++)
        owned += sets[set]->count;
    EKL_TRY(ekl_ghosts_start(found, owned));
    ekl_sphere *sphere = found->spheres;
    for (size_t set = 0; set < count; set++)
        for (size_t i = 0; i < sets[set]->count; i++)
            *sphere++ = ekl_sphere_of(sets[set]->lattice, &sets[set]->members[i]);
    return ekl_ghosts_plan(found, grid, margin);
}

typedef struct {
    const ekl_lattice *lattice;
    double *fraction;      /* the new one */
    double *concentration; /* of the species in hand */
    double mean;           /* and its mean before the change */
} remapping;

static void open_row(const void *context, ekl_row row, ekl_tally *tally) {
    const remapping *job = context;
    const int32_t *walls = job->lattice->boundaries.wall_labels;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        job->fraction[i] = walls && walls[i] ? 0 : 1;
}

static void fit_room_row(const void *context, ekl_row row, ekl_tally *tally) {
    const remapping *job = context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        job->fraction[i] *= job->lattice->boundaries.room[i];
}

static ekl_status exclude_particles(const ekl_lattice *lattice, ekl_ghosts *near,
                                    ekl_footprint *footprint, double *fraction) {
    EKL_TRY(ekl_find_spheres(lattice->sets, lattice->set_count, &lattice->grid, EKL_HALF_DIAGONAL,
                             near));
    for (size_t i = 0; i < near->count; i++) {
        const ekl_sphere sphere = near->spheres[i];
        EKL_TRY(ekl_footprint_reserve(footprint, sphere.radius + EKL_HALF_DIAGONAL));
        ekl_footprint_map(&lattice->grid, sphere, EKL_HALF_DIAGONAL, footprint);
        EKL_EACH_CELL (cell, footprint)
            fraction[cell->index] = ekl_fraction_left(
                fraction[cell->index], ekl_excluded(cell, sphere.radius, lattice->whole_cells));
    }
    return EKL_OK;
}

/* On success, *fraction is a new field. */
static ekl_status map_fraction(const ekl_lattice *lattice, double **fraction) {
    remapping job = {.lattice = lattice};
    EKL_TRY(ekl_grid_ensure_field(&lattice->grid, "the fluid fraction", &job.fraction));
    ekl_sweep_block(&lattice->grid, open_row, &job);
    ekl_footprint footprint = {0};
    ekl_ghosts near = {0};
    ekl_status status = lattice->fills_particles
                            ? EKL_OK
                            : exclude_particles(lattice, &near, &footprint, job.fraction);
    ekl_free(footprint.cells);
    ekl_ghosts_free(&near);
    if (lattice->boundaries.room)
        ekl_sweep_block(&lattice->grid, fit_room_row, &job);
    if (status == EKL_OK)
        ekl_halo_exchange(&lattice->grid, job.fraction);
    status = ekl_comm_agree(lattice->grid.comm, status);
    if (status != EKL_OK) {
        ekl_free(job.fraction);
        return status;
    }
    *fraction = job.fraction;
    return EKL_OK;
}

static double mean_beside(const remapping *job, int64_t i) {
    const double *before = job->lattice->fluid_fraction;
    double amount = 0, room = 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        const int64_t beside = i + ekl_inward(&job->lattice->grid, face);
        if (before[beside] > 0) {
            amount += before[beside] * job->concentration[beside];
            room += before[beside];
        }
    }
    return room > 0 ? amount / room : job->mean;
}

/* Tallies the amount that the new fraction holds. */
static void fill_opened_row(const void *context, ekl_row row, ekl_tally *tally) {
    const remapping *job = context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        if (job->fraction[i] > 0 && job->lattice->fluid_fraction[i] == 0)
            job->concentration[i] = mean_beside(job, i);
    integrate_row(&(integrand){job->fraction, job->concentration}, row, tally);
}

static void carry_over(ekl_species *species, double *fraction, ekl_keep keep) {
    ekl_lattice *lattice = species->lattice;
    const double amount = ekl_species_amount(species), volume = ekl_fluid_volume(lattice);
    const remapping job = {lattice, fraction, species->concentration,
                           volume > 0 ? amount / volume : species->bulk};
    const double held =
        ekl_sweep(&lattice->grid, fill_opened_row, &job).sum[0] * ekl_cell_volume(lattice);

    double *before = lattice->fluid_fraction;
    lattice->fluid_fraction = fraction;
    if (keep == EKL_KEEP_CONCENTRATIONS)
        ekl_species_adjust(species, 1, 0);
    else if (held > 0)
        ekl_species_adjust(species, amount / held, 0);
    else /* all of it lay where a particle is now */
        ekl_species_adjust(species, 0, amount / ekl_fluid_volume(lattice));
    lattice->fluid_fraction = before;
}

ekl_status ekl_lattice_remap(ekl_lattice *lattice, ekl_keep keep) {
    if (!lattice->fluid_fraction)
        return ekl_comm_agree(lattice->grid.comm, EKL_OK);
    double *fraction;
    EKL_TRY(map_fraction(lattice, &fraction));
    for (size_t i = 0; i < lattice->species_count; i++)
        carry_over(lattice->species[i], fraction, keep);
    ekl_free(lattice->fluid_fraction);
    lattice->fluid_fraction = fraction;
    lattice->fields_lag = false;
    ekl_lattice_touch(lattice, EKL_CHANGE_PLACEMENT);
    return EKL_OK;
}

static ekl_status change_rules(ekl_lattice *lattice, bool whole_cells, bool fills_particles) {
    const bool was_whole = lattice->whole_cells, filled = lattice->fills_particles;
    if (was_whole == whole_cells && filled == fills_particles)
        return EKL_OK;
    const double volume = ekl_fluid_volume(lattice);
    lattice->whole_cells = whole_cells;
    lattice->fills_particles = fills_particles;
    const ekl_status status = ekl_lattice_remap(lattice, EKL_KEEP_AMOUNTS);
    if (status != EKL_OK) {
        lattice->whole_cells = was_whole;
        lattice->fills_particles = filled;
    } else if (!lattice->fluid_fraction && filled != fills_particles) {
        const double room = ekl_fluid_volume(lattice);
        for (size_t i = 0; i < lattice->species_count && room > 0; i++)
            ekl_species_adjust(lattice->species[i], volume / room, 0);
    }
    return status;
}

ekl_status ekl_lattice_use_whole_cells(ekl_lattice *lattice, bool whole_cells) {
    return change_rules(lattice, whole_cells, false);
}

ekl_status ekl_lattice_fill_particles(ekl_lattice *lattice) {
    return change_rules(lattice, lattice->whole_cells, true);
}

static ekl_status allocate_fields(ekl_lattice *lattice) {
    const double fields = (double)lattice->species_count + 1;
    EKL_TRY(ekl_check_memory(fields * (double)lattice->grid.length * sizeof(double),
                             "the concentration fields"));
    for (size_t i = 0; i < lattice->species_count; i++)
        EKL_TRY(ekl_grid_ensure_field(&lattice->grid, "a concentration",
                                      &lattice->species[i]->concentration));
    EKL_TRY(ekl_facets_rebuild(lattice, EKL_FIRST_WALL, NULL));
    return map_fraction(lattice, &lattice->fluid_fraction);
}

ekl_status ekl_lattice_ensure_fields(ekl_lattice *lattice) {
    if (lattice->fluid_fraction)
        return lattice->fields_lag && !lattice->fills_particles
                   ? ekl_lattice_remap(lattice, EKL_KEEP_AMOUNTS)
                   : EKL_OK;
    if (lattice->is_resuming) /* or a file of any size could ask for any memory */
        return EKL_FAIL(EKL_ERROR_FORMAT, "it has no fields, and its method needs them");
    lattice->fields_lag = false;
    const double exact_volume = ekl_fluid_volume(lattice);
    const ekl_status status = ekl_comm_agree(lattice->grid.comm, allocate_fields(lattice));
    /* The grid drops slivers of fluid. Keeping the amounts keeps a neutralized box neutral. */
    const double volume = ekl_fluid_volume(lattice);
    const double squeeze = lattice->set_count && volume > 0 ? exact_volume / volume : 1;
    for (size_t i = 0; i < lattice->species_count; i++) {
        ekl_species *species = lattice->species[i];
        if (status == EKL_OK) {
            ekl_species_adjust(species, 0, species->uniform * squeeze);
        } else {
            ekl_free(species->concentration);
            species->concentration = NULL;
        }
    }
    return status;
}
