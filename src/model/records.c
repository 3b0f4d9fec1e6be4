/* To add state to a checkpoint, add a line to one of these tables, and to doc/files.md. */
#include "model/records.h"

#include "grid/halo.h"
#include "grid/numbering.h"
#include "model/capacity.h"
#include "model/cuts.h"
#include "model/facets.h"
#include "model/particles.h"
#include "model/species.h"
#include "model/surface.h"

#include <string.h>

static const ekl_column lattice_columns[] = {
    EKL_REALS("temperature", ekl_lattice, solvent.temperature, EKL_ABOVE_ZERO),
    EKL_REALS("viscosity", ekl_lattice, solvent.viscosity, EKL_ABOVE_ZERO),
    EKL_REALS("density", ekl_lattice, solvent.density, EKL_ABOVE_ZERO),
    EKL_REALS("relative_permittivity", ekl_lattice, solvent.relative_permittivity, EKL_ABOVE_ZERO),
    EKL_FLAGS("whole_cells", ekl_lattice, whole_cells),
    EKL_FLAGS("fills_particles", ekl_lattice, fills_particles),
};

static const ekl_column species_columns[] = {
    EKL_INTEGER("valence", ekl_species, valence, EKL_ANY_INT),
    EKL_REALS("diffusivity", ekl_species, diffusivity, EKL_ABOVE_ZERO),
    EKL_REALS("bulk_concentration", ekl_species, bulk, EKL_FROM_ZERO),
    EKL_REALS("uniform_concentration", ekl_species, uniform, EKL_FROM_ZERO),
};

static const ekl_column particle_columns[] = {
    EKL_REALS("position", ekl_particle, position, EKL_ANY),
    EKL_REALS("velocity", ekl_particle, velocity, EKL_ANY),
    EKL_REALS("angular_velocity", ekl_particle, angular_velocity, EKL_ANY),
    EKL_REALS("orientation", ekl_particle, orientation, EKL_ANY),
    EKL_REALS("force", ekl_particle, force, EKL_ANY),
    EKL_REALS("torque", ekl_particle, torque, EKL_ANY),
    EKL_REALS("external_force", ekl_particle, external_force, EKL_ANY),
    EKL_REALS("external_torque", ekl_particle, external_torque, EKL_ANY),
    EKL_REALS("radius", ekl_particle, radius, EKL_ABOVE_ZERO),
    EKL_REALS("density", ekl_particle, density, EKL_ABOVE_ZERO, EKL_OR_NAN),
    EKL_REALS("charge", ekl_particle, charge, EKL_ANY),
    EKL_REALS("zeta", ekl_particle, zeta, EKL_ANY, EKL_OR_NAN),
    EKL_REALS("fixed", ekl_particle, fixed, EKL_WITHIN(0, 1)),
    EKL_REALS("relative_permittivity", ekl_particle, relative_permittivity, EKL_ABOVE_ZERO,
              EKL_OR_NAN),
    EKL_REALS("bound_fraction", ekl_particle, bound, EKL_ANY),
};

static const ekl_column surface_columns[] = {
    EKL_INTEGER("given", ekl_surface, given, EKL_WITHIN(0, EKL_GIVEN_POTENTIAL)),
    EKL_REALS("charge_density", ekl_surface, charge_density, EKL_ANY),
    EKL_REALS("potential", ekl_surface, potential.steady, EKL_ANY),
    EKL_REALS("amplitude", ekl_surface, potential.amplitude, EKL_ANY),
    EKL_REALS("frequency", ekl_surface, potential.frequency, EKL_FROM_ZERO),
    EKL_REALS("phase", ekl_surface, potential.phase, EKL_ANY),
};

static const ekl_column face_columns[] = {
    EKL_INTEGER("flow", ekl_surface, flow, EKL_WITHIN(0, EKL_FLOW_OPEN)),
    EKL_INTEGER("ions", ekl_surface, ions, EKL_WITHIN(0, EKL_IONS_RESERVOIR)),
    EKL_REALS("velocity", ekl_surface, velocity, EKL_ANY),
    EKL_REALS("pressure", ekl_surface, pressure, EKL_ANY),
};

static const ekl_column wall_columns[] = {
    EKL_REALS("relative_permittivity", ekl_surface, relative_permittivity, EKL_ABOVE_ZERO,
              EKL_OR_NAN),
    EKL_FLAGS("from_voxels", ekl_surface, from_voxels),
    EKL_FLAGS("crosses", ekl_surface, crosses),
};

#define ANY_DEPTH EKL_WITHIN(EKL_LEAST_DEPTH, 1 - EKL_LEAST_DEPTH)

static const ekl_column facet_columns[] = {
    EKL_REALS("area", ekl_facet, area, EKL_FROM_ZERO),
    EKL_REALS("depth", ekl_facet, depth, ANY_DEPTH),
    EKL_REALS("normal", ekl_facet, normal, EKL_WITHIN(-1.001, 1.001)),
    EKL_REALS("given_charge", ekl_facet, given, EKL_ANY),
    EKL_REALS("gained_charge", ekl_facet, gained, EKL_ANY),
    EKL_REALS("bound_fraction", ekl_facet, bound, EKL_ANY),
};

static const ekl_column cut_columns[] = {
    EKL_REALS("depth", ekl_cut, depth, ANY_DEPTH),
};

static const ekl_column regulation_columns[] = {
    EKL_REALS("site_density", ekl_regulation, site_density, EKL_ABOVE_ZERO),
    EKL_REALS("dissociation_constant", ekl_regulation, dissociation_constant, EKL_ABOVE_ZERO),
    EKL_REALS("initial_bound_fraction", ekl_regulation, initial_bound, EKL_WITHIN(0, 1)),
    EKL_INTEGER("binding_species", ekl_regulation, species, EKL_WITHIN(0, INT32_MAX)),
    EKL_INTEGER("site_valence", ekl_regulation, site_valence, EKL_ANY_INT),
};

static const ekl_column exchange_columns[] = {
    EKL_REALS("flux", ekl_exchange, flux, EKL_ANY),
    EKL_REALS("cap_flux", ekl_exchange, cap_flux, EKL_ANY),
    EKL_REALS("half_angle", ekl_exchange, half_angle, EKL_WITHIN(0, EKL_PI)),
    EKL_REALS("concentration", ekl_exchange, concentration, EKL_FROM_ZERO),
    EKL_FLAGS("has_own_concentration", ekl_exchange, own_concentration),
};

static ekl_status make_box(ekl_archive *archive, const int blocks[3], const ekl_lattice *given,
                           ekl_lattice **lattice) {
    ekl_lattice *whole;
    const int64_t *shape = given->grid.shape;
    EKL_TRY(ekl_lattice_create(shape[0], shape[1], shape[2], given->spacing, &whole));
    ekl_lattice_destroy(whole);
    const ekl_status status =
        ekl_lattice_create_on(ekl_archive_comm(archive), blocks, shape, given->spacing, lattice);
    if (status != EKL_OK) /* the box is sound, and only the cut is not */
        ekl_archive_excuse(archive);
    return status;
}

static ekl_status archive_box(ekl_archive *archive, const int blocks[3], ekl_lattice **lattice) {
    static const ekl_column shape_column = EKL_PLAIN("shape", INTEGER, int64_t, EKL_ANY);
    static const ekl_column spacing_column = EKL_PLAIN("spacing", REAL, double, EKL_ANY);
    ekl_lattice given = {0}, *box = ekl_is_loading(archive) ? &given : *lattice;
    int64_t *shape = box->grid.shape;
    ekl_archive_enter(archive, "lattice");
    EKL_TRY(ekl_archive_array(archive, &shape_column, shape, 3));
    EKL_TRY(ekl_archive_array(archive, &spacing_column, &box->spacing, 1));
    if (ekl_is_loading(archive))
        EKL_TRY(make_box(archive, blocks, box, lattice));
    return EKL_ARCHIVE_TABLE(archive, lattice_columns, *lattice, 1);
}

/* With its name alone; its values follow. */
static ekl_status add_species(ekl_archive *archive, ekl_lattice *lattice) {
    char *name = NULL;
    ekl_status status = ekl_archive_text(archive, "name", &name);
    if (status == EKL_OK)
        status = ekl_species_create(lattice, name, 0, 1, 0, NULL);
    ekl_free(name);
    return status;
}

static ekl_status archive_species(ekl_archive *archive, ekl_lattice *lattice, size_t index) {
    ekl_archive_enter(archive, "species/%zu", index);
    EKL_TRY(ekl_is_loading(archive)
                ? add_species(archive, lattice)
                : ekl_archive_text(archive, "name", &lattice->species[index]->name));
    return EKL_ARCHIVE_TABLE(archive, species_columns, lattice->species[index], 1);
}

static ekl_status archive_regulation(ekl_archive *archive, const ekl_lattice *lattice,
                                     ekl_regulation *regulation) {
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, regulation_columns, regulation, 1));
    if (regulation->species >= lattice->species_count)
        return EKL_FAIL(EKL_ERROR_FORMAT, "sites bind species %zu, and there are %zu species",
                        regulation->species, lattice->species_count);
    regulation->species_valence = lattice->species[regulation->species]->valence;
    return EKL_OK;
}

static ekl_status archive_chemistry(ekl_archive *archive, const ekl_lattice *lattice,
                                    ekl_chemistry *chemistry) {
    if (ekl_archive_has(archive, "site_density", ekl_is_regulated(chemistry)))
        EKL_TRY(archive_regulation(archive, lattice, &chemistry->regulation));
    size_t count = chemistry->exchange_count;
    if (!ekl_archive_has(archive, "flux", count > 0))
        return EKL_OK;
    EKL_TRY(ekl_archive_count(archive, exchange_columns->record, &count));
    if (count > lattice->species_count)
        return EKL_FAIL(EKL_ERROR_FORMAT, "%s has %zu items, and there are %zu species",
                        ekl_archive_place(archive), count, lattice->species_count);
    EKL_RESERVE(chemistry->exchanges, count, "the fluxes of a surface");
    chemistry->exchange_count = count;
    return EKL_ARCHIVE_TABLE(archive, exchange_columns, chemistry->exchanges, count);
}

/* Its members' values follow. Until they are known, each rank has an equal run of ids. */
static ekl_status add_set(ekl_archive *archive, ekl_lattice *lattice) {
    size_t count = 0;
    EKL_TRY(ekl_archive_count(archive, particle_columns->record, &count));
    if (count == 0)
        return EKL_FAIL(EKL_ERROR_FORMAT, "%s is empty", ekl_archive_place(archive));
    EKL_TRY(ekl_check_room_for_set(lattice, (double)count));
    EKL_RESERVE(lattice->sets, lattice->set_count + 1, "the list of particle sets");
    ekl_particles *set;
    EKL_ALLOCATE(set, 1, "a particle set");
    lattice->sets[lattice->set_count++] = set;
    const size_t rank = (size_t)ekl_comm_rank(lattice->grid.comm);
    const size_t ranks = (size_t)ekl_comm_size(lattice->grid.comm), first = count * rank / ranks;
    *set = (ekl_particles){.lattice = lattice, .total = count};
    EKL_ALLOCATE(set->members, count * (rank + 1) / ranks - first, "the particles");
    for (size_t id = first; id < count * (rank + 1) / ranks; id++)
        set->members[set->count++].id = id;
    return EKL_OK;
}

static size_t place_in_set(const void *members, size_t i) {
    return ((const ekl_particle *)members)[i].id;
}

ekl_share ekl_share_of_set(const ekl_particles *set) {
    return (ekl_share){set->count, set->total, place_in_set, set->members};
}

static ekl_status archive_set(ekl_archive *archive, ekl_lattice *lattice, size_t index) {
    ekl_archive_enter(archive, "particles/%zu", index);
    if (ekl_is_loading(archive))
        EKL_TRY(add_set(archive, lattice));
    ekl_particles *set = lattice->sets[index];
    EKL_TRY(EKL_ARCHIVE_SHARE(archive, particle_columns, set->members, ekl_share_of_set(set)));
    EKL_TRY(ekl_particles_check(set));
    return archive_chemistry(archive, lattice, &set->chemistry);
}

static ekl_status archive_pattern(ekl_archive *archive, const ekl_grid *grid, int number,
                                  double **pattern) {
    static const ekl_column column = EKL_PLAIN("charge_pattern", REAL, double, EKL_ANY);
    if (!ekl_archive_has(archive, column.record.name, *pattern != NULL))
        return EKL_OK;
    const ekl_grid cells = ekl_pattern_grid(grid, number);
    EKL_TRY(ekl_archive_expect(archive, column.record, ekl_grid_cells(&cells)));
    EKL_TRY(ekl_grid_ensure_field(&cells, "a pattern of surface charge", pattern));
    return ekl_archive_cells(archive, &column, &cells, *pattern, NULL);
}

static ekl_status archive_surface(ekl_archive *archive, ekl_lattice *lattice, int number) {
    ekl_boundaries *boundaries = &lattice->boundaries;
    if (number == ekl_surface_count(boundaries)) {
        EKL_RESERVE(boundaries->walls, boundaries->wall_count + 1, "the list of walls");
        boundaries->walls[boundaries->wall_count++].flow = EKL_FLOW_NO_SLIP;
    }
    ekl_surface *surface = (ekl_surface *)ekl_surface_at(boundaries, number);
    ekl_archive_enter(archive, "surface/%d", number);
    EKL_TRY(number < EKL_FIRST_WALL ? EKL_ARCHIVE_TABLE(archive, face_columns, surface, 1)
                                    : EKL_ARCHIVE_TABLE(archive, wall_columns, surface, 1));
    EKL_TRY(EKL_ARCHIVE_TABLE(archive, surface_columns, surface, 1));
    EKL_TRY(archive_pattern(archive, &lattice->grid, number, &surface->pattern));
    EKL_TRY(archive_chemistry(archive, lattice, &surface->chemistry));
    if (number < EKL_FIRST_WALL && surface->flow != EKL_FLOW_PERIODIC)
        lattice->grid.periodic[number / 2] = false;
    return ekl_surface_check(surface, number);
}

static ekl_status archive_wall_map(ekl_archive *archive, ekl_lattice *lattice) {
    ekl_boundaries *boundaries = &lattice->boundaries;
    const ekl_grid *grid = &lattice->grid;
    const ekl_column column =
        EKL_PLAIN("wall_map", INTEGER, int32_t, EKL_WITHIN(1 - ekl_surface_count(boundaries), 0));
    EKL_TRY(ekl_archive_expect(archive, column.record, ekl_grid_cells(grid)));
    EKL_RESERVE(boundaries->wall_labels, grid->length, "the map of walls");
    EKL_TRY(ekl_archive_cells(archive, &column, grid, boundaries->wall_labels, NULL));
    for (int64_t i = 0; i < grid->length; i++)
        if (boundaries->wall_labels[i] < 0 && boundaries->wall_labels[i] > -EKL_FIRST_WALL)
            return EKL_FAIL(EKL_ERROR_FORMAT, "%s holds %d, which is no wall",
                            ekl_archive_place(archive), boundaries->wall_labels[i]);
    return EKL_OK;
}

/* Where the facets are follows from the faces and walls, so a file holds only their state. */
static ekl_status list_facets(ekl_lattice *lattice) {
    ekl_fill_wall_halos(lattice);
    return ekl_facets_rebuild(lattice, ekl_surface_count(&lattice->boundaries), NULL);
}

/* Items in the order of their cells. The first member of each is the index of its cell. */
typedef struct {
    const ekl_column *columns;
    size_t column_count;
    void *items;
    size_t count, item_size;
} cell_list;

#define CELL_LIST(columns, items, count)                                                           \
    ((cell_list){columns, sizeof(columns) / sizeof *(columns), items, count, sizeof *(items)})

static size_t row_of(const ekl_grid *grid, cell_list list, size_t i) {
    int64_t cell, at[3];
    memcpy(&cell, (const char *)list.items + i * list.item_size, sizeof cell);
    ekl_grid_coordinates(grid, cell, at);
    return (size_t)(at[0] * grid->size[1] + at[1]);
}

static size_t listed_place(const void *places, size_t i) {
    return (size_t)((const uint64_t *)places)[i];
}

/* The file has them by their cells' order in the whole box. */
static ekl_status archive_list(ekl_archive *archive, const ekl_grid *grid, cell_list list) {
    uint64_t *places, total = 0;
    EKL_ALLOCATE(places, list.count + (size_t)(grid->size[0] * grid->size[1]),
                 "the order of the facets and cuts");
    uint64_t *rows = places + list.count;
    for (size_t i = 0; i < list.count; i++)
        rows[row_of(grid, list, i)]++;
    ekl_status status = ekl_number_rows(grid, rows, &total);
    for (size_t i = 0; i < list.count; i++)
        places[i] = rows[row_of(grid, list, i)]++;
    const ekl_share share = {list.count, (size_t)total, listed_place, places};
    if (status == EKL_OK)
        status = ekl_archive_share(archive, list.columns, list.column_count, list.items, share,
                                   list.item_size);
    ekl_free(places);
    return status;
}

static ekl_status archive_facets_and_cuts(ekl_archive *archive, ekl_lattice *lattice) {
    const ekl_boundaries *boundaries = &lattice->boundaries;
    ekl_archive_enter(archive, "facets");
    EKL_TRY(archive_list(archive, &lattice->grid,
                         CELL_LIST(facet_columns, boundaries->facets, boundaries->facet_count)));
    ekl_archive_enter(archive, "cuts");
    EKL_TRY(archive_list(archive, &lattice->grid,
                         CELL_LIST(cut_columns, boundaries->cuts, boundaries->cut_count)));
    return ekl_is_loading(archive) ? ekl_room_map(lattice) : EKL_OK;
}

static ekl_status check_fractions(const ekl_lattice *lattice) {
    const ekl_grid *grid = &lattice->grid;
    const double *room = lattice->boundaries.room, rounding = 1e-12;
    EKL_EACH_INDEX (i, grid, ekl_whole_block(grid))
        if (lattice->fluid_fraction[i] > (room ? room[i] : 1) + rounding)
            return EKL_FAIL(EKL_ERROR_FORMAT,
                            "lattice/fluid_fraction is %g in a cell that has room for %g",
                            lattice->fluid_fraction[i], room ? room[i] : 1);
    return EKL_OK;
}

static ekl_status archive_fields(ekl_archive *archive, ekl_lattice *lattice) {
    static const ekl_column fraction = EKL_PLAIN("fluid_fraction", REAL, double, EKL_FROM_ZERO);
    static const ekl_column concentration = EKL_PLAIN("concentration", REAL, double, EKL_ANY);
    ekl_boundaries *boundaries = &lattice->boundaries;
    const ekl_grid *grid = &lattice->grid;
    EKL_TRY(ekl_archive_expect(archive, fraction.record, ekl_grid_cells(grid)));
    if (boundaries->wall_count)
        EKL_TRY(archive_wall_map(archive, lattice));
    if (ekl_is_loading(archive))
        EKL_TRY(list_facets(lattice));
    EKL_TRY(ekl_archive_field(archive, &fraction, grid, &lattice->fluid_fraction));
    for (size_t i = 0; i < lattice->species_count; i++) {
        ekl_archive_enter(archive, "species/%zu", i);
        EKL_TRY(
            ekl_archive_field(archive, &concentration, grid, &lattice->species[i]->concentration));
    }
    EKL_TRY(archive_facets_and_cuts(archive, lattice));
    return check_fractions(lattice);
}

static ekl_status archive_parts(ekl_archive *archive, ekl_lattice *lattice) {
    size_t species = lattice->species_count, sets = lattice->set_count;
    size_t walls = (size_t)lattice->boundaries.wall_count;
    EKL_TRY(ekl_archive_number(archive, "species_count", &species));
    EKL_TRY(ekl_archive_number(archive, "set_count", &sets));
    EKL_TRY(ekl_archive_number(archive, "wall_count", &walls));
    EKL_TRY(ekl_check_room_for_species(lattice, species - lattice->species_count));
    EKL_TRY(ekl_check_room_for_walls(lattice, walls - (size_t)lattice->boundaries.wall_count));
    for (size_t i = 0; i < species; i++)
        EKL_TRY(archive_species(archive, lattice, i));
    for (size_t i = 0; i < sets; i++)
        EKL_TRY(archive_set(archive, lattice, i));
    for (int i = 0; i < EKL_FIRST_WALL + (int)walls; i++)
        EKL_TRY(archive_surface(archive, lattice, i));
    EKL_TRY(ekl_archive_springs(archive, lattice));
    for (size_t i = 0; i < sets && ekl_is_loading(archive); i++) /* now that the faces are known */
        EKL_TRY(ekl_particles_migrate(lattice->sets[i], NULL));
    return EKL_OK;
}

ekl_status ekl_archive_lattice(ekl_archive *archive, const int blocks[3], ekl_lattice **lattice) {
    EKL_TRY(archive_box(archive, blocks, lattice));
    EKL_TRY(archive_parts(archive, *lattice));
    ekl_archive_enter(archive, "lattice");
    const bool has_fields =
        ekl_archive_has(archive, "fluid_fraction", (*lattice)->fluid_fraction != NULL);
    return has_fields || (*lattice)->boundaries.wall_count ? archive_fields(archive, *lattice)
                                                           : EKL_OK;
}
