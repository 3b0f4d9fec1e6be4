#include "model/species.h"

#include "core/text.h"
#include "grid/halo.h"
#include "grid/sweep.h"
#include "model/capacity.h"
#include "model/occupancy.h"

#include <ekl/distributed.h>
#include <string.h>

static ekl_comm *comm_of(const ekl_species *species) {
    return species->lattice->grid.comm;
}

static ekl_status check_name(const ekl_lattice *lattice, const char *name) {
    if (!*name)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "the species' name is empty; give it one, like \"K+\"");
    const size_t valid = ekl_utf8_prefix(name);
    if (name[valid])
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "byte %zu of the species' name is 0x%02X; encode the name as UTF-8", valid,
                        (unsigned char)name[valid]);
    for (size_t i = 0; i < lattice->species_count; i++)
        if (strcmp(lattice->species[i]->name, name) == 0)
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "the lattice has a species \"%s\" already; choose another name", name);
    return EKL_OK;
}

static ekl_status check_concentration(double concentration) {
    return ekl_check_value("concentration", concentration, "mol/m^3", EKL_NON_NEGATIVE);
}

static ekl_status check_diffusivity(double diffusivity) {
    return ekl_check_value("diffusivity", diffusivity, "m^2/s", EKL_POSITIVE);
}

static ekl_status allocate_parts(ekl_species *species, const char *name) {
    EKL_ALLOCATE(species->name, strlen(name) + 1, "a species' name");
    memcpy(species->name, name, strlen(name) + 1);
    if (!species->lattice->fluid_fraction)
        return EKL_OK;
    return ekl_grid_ensure_field(&species->lattice->grid, "a concentration",
                                 &species->concentration);
}

ekl_status ekl_species_create(ekl_lattice *lattice, const char *name, int valence,
                              double diffusivity, double concentration, ekl_species **species) {
    EKL_REQUIRE(lattice);
    ekl_comm *comm = lattice->grid.comm;
    EKL_COLLECTIVE(comm,
                   ekl_species_create(lattice, name, valence, diffusivity, concentration, species));
    EKL_REQUIRE(name);
    EKL_TRY(ekl_check_room_for_species(lattice, 1));
    EKL_TRY(check_name(lattice, name));
    EKL_TRY(check_diffusivity(diffusivity));
    EKL_TRY(check_concentration(concentration));
    const double numbers[] = {valence, diffusivity, concentration};
    EKL_TRY(ekl_check_same(comm, "the species' name", name, strlen(name)));
    EKL_TRY(ekl_check_same(comm, "the species' properties", numbers, sizeof numbers));
    EKL_RESERVE(lattice->species, lattice->species_count + 1, "the list of species");

    ekl_species *created;
    EKL_ALLOCATE(created, 1, "a species");
    *created = (ekl_species){
        .lattice = lattice, .valence = valence, .diffusivity = diffusivity, .bulk = concentration};
    const ekl_status status = ekl_comm_agree(comm, allocate_parts(created, name));
    if (status != EKL_OK) {
        ekl_species_free(created);
        return status;
    }
    ekl_species_adjust(created, 0, concentration);
    lattice->species[lattice->species_count++] = created;
    ekl_lattice_touch(lattice, EKL_CHANGE_STRUCTURE);
    if (species)
        *species = created;
    return EKL_OK;
}

void ekl_species_free(ekl_species *species) {
    ekl_free(species->name);
    ekl_free(species->concentration);
    ekl_free(species);
}

typedef struct {
    ekl_species *species;
    double factor, constant;
} adjustment;

static void adjust_row(const void *context, ekl_row row, ekl_tally *tally) {
    const adjustment *job = context;
    const double *fraction = job->species->lattice->fluid_fraction;
    double *c = job->species->concentration;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) /* 0 * NaN is not 0 */
        c[i] = fraction[i] > 0 ? (job->factor != 0 ? job->factor * c[i] : 0) + job->constant : 0;
}

void ekl_species_adjust(ekl_species *species, double factor, double constant) {
    const ekl_grid *grid = &species->lattice->grid;
    if (species->concentration) {
        ekl_sweep_block(grid, adjust_row, &(adjustment){species, factor, constant});
        ekl_halo_exchange(grid, species->concentration);
    } else {
        species->uniform = factor * species->uniform + constant;
    }
    ekl_lattice_touch(species->lattice, EKL_CHANGE_CONTENT);
}

double ekl_species_amount(const ekl_species *species) {
    if (species->concentration)
        return ekl_integrate_over_fluid(species->lattice, species->concentration);
    return species->uniform * ekl_fluid_volume(species->lattice);
}

ekl_status ekl_species_get_name(const ekl_species *species, const char **name) {
    EKL_GIVE(species, name, species->name);
}

ekl_status ekl_species_get_valence(const ekl_species *species, int *valence) {
    EKL_GIVE(species, valence, species->valence);
}

ekl_status ekl_species_set_diffusivity(ekl_species *species, double diffusivity) {
    EKL_REQUIRE(species);
    EKL_COLLECTIVE(comm_of(species), ekl_species_set_diffusivity(species, diffusivity));
    EKL_TRY(check_diffusivity(diffusivity));
    EKL_TRY(ekl_check_same(comm_of(species), "the diffusivity", &diffusivity, sizeof diffusivity));
    species->diffusivity = diffusivity;
    ekl_lattice_touch(species->lattice, EKL_CHANGE_CONTENT);
    return EKL_OK;
}

ekl_status ekl_species_get_diffusivity(const ekl_species *species, double *diffusivity) {
    EKL_GIVE(species, diffusivity, species->diffusivity);
}

static ekl_status set_field(ekl_species *species, ekl_extent extent, const double *values,
                            size_t length) {
    EKL_REQUIRE(species);
    EKL_COLLECTIVE(comm_of(species), set_field(species, extent, values, length));
    EKL_REQUIRE(values);
    const ekl_grid *grid = &species->lattice->grid;
    EKL_TRY(ekl_check_extent(grid, extent, "concentration", length, 1));
    EKL_TRY(ekl_check_values("concentration", values, length, "mol/m^3", EKL_NON_NEGATIVE));
    EKL_AGREE(grid->comm);
    EKL_TRY(ekl_lattice_ensure_fields(species->lattice));
    ekl_grid_import(grid, extent, species->concentration, values);
    ekl_species_adjust(species, 1, 0);
    species->was_given_by_cell = true;
    return EKL_OK;
}

static ekl_status get_field(ekl_species *species, ekl_extent extent, double *values,
                            size_t length) {
    EKL_REQUIRE(species);
    EKL_COLLECTIVE(comm_of(species), get_field(species, extent, values, length));
    EKL_REQUIRE(values);
    EKL_TRY(ekl_check_extent(&species->lattice->grid, extent, "concentration", length, 1));
    EKL_TRY(ekl_lattice_ensure_fields(species->lattice));
    ekl_grid_export(&species->lattice->grid, extent, species->concentration, values);
    return EKL_OK;
}

ekl_status ekl_species_set_concentration(ekl_species *species, const double *values,
                                         size_t length) {
    return set_field(species, EKL_WHOLE_BOX, values, length);
}

ekl_status ekl_species_get_concentration(ekl_species *species, double *values, size_t length) {
    return get_field(species, EKL_WHOLE_BOX, values, length);
}

ekl_status ekl_species_set_local_concentration(ekl_species *species, const double *values,
                                               size_t length) {
    return set_field(species, EKL_OWN_BLOCK, values, length);
}

ekl_status ekl_species_get_local_concentration(ekl_species *species, double *values,
                                               size_t length) {
    return get_field(species, EKL_OWN_BLOCK, values, length);
}

ekl_status ekl_species_fill_concentration(ekl_species *species, double concentration) {
    EKL_REQUIRE(species);
    EKL_COLLECTIVE(comm_of(species), ekl_species_fill_concentration(species, concentration));
    EKL_TRY(ekl_species_set_bulk_concentration(species, concentration));
    ekl_species_adjust(species, 0, concentration);
    species->was_given_by_cell = false;
    return EKL_OK;
}

ekl_status ekl_species_set_bulk_concentration(ekl_species *species, double concentration) {
    EKL_REQUIRE(species);
    EKL_COLLECTIVE(comm_of(species), ekl_species_set_bulk_concentration(species, concentration));
    EKL_TRY(check_concentration(concentration));
    EKL_TRY(ekl_check_same(comm_of(species), "the concentration", &concentration,
                           sizeof concentration));
    species->bulk = concentration;
    ekl_lattice_touch(species->lattice, EKL_CHANGE_CONTENT);
    return EKL_OK;
}

ekl_status ekl_species_get_bulk_concentration(const ekl_species *species, double *concentration) {
    EKL_GIVE(species, concentration, species->bulk);
}

ekl_status ekl_species_get_amount(ekl_species *species, double *amount) {
    EKL_REQUIRE(species);
    EKL_COLLECTIVE(comm_of(species), ekl_species_get_amount(species, amount));
    EKL_GIVE(species, amount, ekl_species_amount(species));
}
