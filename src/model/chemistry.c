#include "model/chemistry.h"

#include "model/particles.h"
#include "model/species.h"

bool ekl_has_flux(const ekl_chemistry *chemistry) {
    for (size_t i = 0; i < chemistry->exchange_count; i++)
        if (chemistry->exchanges[i].flux != 0 || chemistry->exchanges[i].cap_flux != 0)
            return true;
    return false;
}

static bool anywhere(const ekl_lattice *lattice, bool (*holds)(const ekl_chemistry *)) {
    for (int i = 0; i < ekl_surface_count(&lattice->boundaries); i++)
        if (holds(&ekl_surface_at(&lattice->boundaries, i)->chemistry))
            return true;
    for (size_t i = 0; i < lattice->set_count; i++)
        if (holds(&lattice->sets[i]->chemistry))
            return true;
    return false;
}

bool ekl_any_flux(const ekl_lattice *lattice) {
    return anywhere(lattice, ekl_has_flux);
}

bool ekl_any_regulation(const ekl_lattice *lattice) {
    return anywhere(lattice, ekl_is_regulated);
}

ekl_status ekl_species_index(const ekl_lattice *lattice, const ekl_species *species,
                             size_t *index) {
    EKL_REQUIRE(species);
    for (*index = 0; *index < lattice->species_count; ++*index)
        if (lattice->species[*index] == species)
            return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT,
                    "species \"%s\" belongs to another lattice; pass one of this lattice",
                    species->name);
}

ekl_status ekl_set_exchange(ekl_lattice *lattice, ekl_chemistry *chemistry, size_t species,
                            ekl_exchange exchange) {
    EKL_RESERVE(chemistry->exchanges, species + 1, "the fluxes of a surface");
    const double given[] = {(double)species, exchange.flux, exchange.cap_flux, exchange.half_angle,
                            exchange.concentration};
    EKL_TRY(ekl_check_same(lattice->grid.comm, "the flux or concentration", given, sizeof given));
    if (species >= chemistry->exchange_count)
        chemistry->exchange_count = species + 1;
    const bool had_flux = ekl_has_flux(chemistry);
    chemistry->exchanges[species] = exchange;
    ekl_lattice_touch(lattice, had_flux == ekl_has_flux(chemistry) ? EKL_CHANGE_CONTENT
                                                                   : EKL_CHANGE_STRUCTURE);
    return EKL_OK;
}

static ekl_status regulate(const ekl_lattice *lattice, const ekl_species *species,
                           double site_density, int site_valence, double dissociation_constant,
                           ekl_regulation *regulation) {
    size_t index;
    EKL_TRY(ekl_species_index(lattice, species, &index));
    EKL_TRY(ekl_check_value("site_density", site_density, "1/m^2", EKL_POSITIVE));
    EKL_TRY(
        ekl_check_value("dissociation_constant", dissociation_constant, "mol/m^3", EKL_POSITIVE));
    *regulation = (ekl_regulation){.site_density = site_density,
                                   .dissociation_constant = dissociation_constant,
                                   .species = index,
                                   .site_valence = site_valence,
                                   .species_valence = species->valence};
    regulation->initial_bound = ekl_bound_fraction(regulation, species->bulk);
    return EKL_OK;
}

ekl_status ekl_regulation_make(const ekl_lattice *lattice, const ekl_species *species,
                               double site_density, int site_valence, double dissociation_constant,
                               ekl_regulation *regulation) {
    *regulation = (ekl_regulation){0};
    if (species)
        EKL_TRY(regulate(lattice, species, site_density, site_valence, dissociation_constant,
                         regulation));
    const double given[] = {(double)regulation->species, regulation->site_density,
                            regulation->site_valence, regulation->dissociation_constant};
    return ekl_check_same(lattice->grid.comm, "the regulation", given, sizeof given);
}

ekl_status ekl_regulation_give(const ekl_lattice *lattice, const ekl_regulation *regulation,
                               ekl_species **species, double *site_density, int *site_valence,
                               double *dissociation_constant) {
    EKL_REQUIRE(species);
    EKL_REQUIRE(site_density);
    EKL_REQUIRE(site_valence);
    EKL_REQUIRE(dissociation_constant);
    *species = regulation->site_density > 0 ? lattice->species[regulation->species] : NULL;
    *site_density = regulation->site_density;
    *site_valence = regulation->site_valence;
    *dissociation_constant = regulation->dissociation_constant;
    return EKL_OK;
}
