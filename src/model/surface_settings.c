/* The charge, the potential and the chemistry that a user gives to a face or a wall. */
#include "grid/halo.h"
#include "model/facets.h"
#include "model/surface.h"

#include <ekl/distributed.h>

static ekl_status commit_charge(ekl_lattice *lattice, int number, ekl_surface *surface,
                                double density, double *pattern) {
    surface->given = EKL_GIVEN_CHARGE;
    surface->charge_density = density;
    surface->pattern = pattern;
    surface->potential = (ekl_voltage){0};
    EKL_TRY(ekl_surface_commit(lattice, number, surface, EKL_CHANGE_CONTENT));
    EKL_EACH_FACET (facet, &lattice->boundaries)
        if (facet->surface == number)
            facet->given = ekl_given_charge_density(lattice, facet);
    return EKL_OK;
}

ekl_status ekl_surface_set_charge_density(ekl_lattice *lattice, int surface, double density) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_surface_set_charge_density(lattice, surface, density));
    ekl_surface copy;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &copy));
    EKL_TRY(ekl_check_value("surface_charge", density, "C/m^2", EKL_FINITE));
    return commit_charge(lattice, surface, &copy, density, NULL);
}

ekl_status ekl_surface_get_charge_density(const ekl_lattice *lattice, int surface,
                                          double *density) {
    ekl_surface copy;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &copy));
    EKL_GIVE(lattice, density, copy.pattern || ekl_is_electrode(&copy) ? NAN : copy.charge_density);
}

static ekl_status check_pattern(const ekl_grid *cells, int surface, ekl_extent extent,
                                const double *densities, size_t length) {
    static const char *const items[][2] = {
        [EKL_WHOLE_BOX] = {"cells of the face", "cells of the box"},
        [EKL_OWN_BLOCK] = {"cells of the face on this rank", "cells of this rank"}};
    const size_t count = extent == EKL_WHOLE_BOX ? ekl_grid_cells(cells) : ekl_block_cells(cells);
    if (count)
        EKL_REQUIRE(densities);
    EKL_TRY(ekl_check_length("surface_charge", length, count,
                             items[extent][surface >= EKL_FIRST_WALL], 1));
    return ekl_check_same(cells->comm, "the surface", &surface, sizeof surface);
}

static ekl_status set_pattern(ekl_lattice *lattice, int surface, ekl_extent extent,
                              const double *densities, size_t length) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, set_pattern(lattice, surface, extent, densities, length));
    ekl_surface copy;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &copy));
    const ekl_grid cells = ekl_pattern_grid(&lattice->grid, surface);
    EKL_TRY(check_pattern(&cells, surface, extent, densities, length));
    EKL_TRY(ekl_check_values("surface_charge", densities, length, "C/m^2", EKL_FINITE));
    if (extent == EKL_WHOLE_BOX)
        EKL_TRY(
            ekl_check_same(cells.comm, "surface_charge", densities, length * sizeof *densities));
    double *pattern = NULL;
    EKL_TRY(ekl_grid_ensure_field(&cells, "a pattern of surface charge", &pattern));
    if (cells.length)
        ekl_grid_import(&cells, extent, pattern, densities);
    if (surface >= EKL_FIRST_WALL)
        ekl_halo_exchange(&cells, pattern);
    const ekl_status status = commit_charge(lattice, surface, &copy, 0, pattern);
    if (status != EKL_OK)
        ekl_free(pattern);
    return status;
}

static ekl_status get_pattern(const ekl_lattice *lattice, int surface, ekl_extent extent,
                              double *densities, size_t length) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, get_pattern(lattice, surface, extent, densities, length));
    double uniform;
    EKL_TRY(ekl_surface_get_charge_density(lattice, surface, &uniform));
    const ekl_grid cells = ekl_pattern_grid(&lattice->grid, surface);
    EKL_TRY(check_pattern(&cells, surface, extent, densities, length));
    const double *pattern = ekl_surface_at(&lattice->boundaries, surface)->pattern;
    if (pattern && length)
        ekl_grid_export(&cells, extent, pattern, densities);
    for (size_t i = 0; i < length && !pattern; i++)
        densities[i] = uniform;
    return EKL_OK;
}

ekl_status ekl_surface_set_charge_pattern(ekl_lattice *lattice, int surface,
                                          const double *densities, size_t length) {
    return set_pattern(lattice, surface, EKL_WHOLE_BOX, densities, length);
}

ekl_status ekl_surface_get_charge_pattern(const ekl_lattice *lattice, int surface,
                                          double *densities, size_t length) {
    return get_pattern(lattice, surface, EKL_WHOLE_BOX, densities, length);
}

ekl_status ekl_surface_set_local_charge_pattern(ekl_lattice *lattice, int surface,
                                                const double *densities, size_t length) {
    return set_pattern(lattice, surface, EKL_OWN_BLOCK, densities, length);
}

ekl_status ekl_surface_get_local_charge_pattern(const ekl_lattice *lattice, int surface,
                                                double *densities, size_t length) {
    return get_pattern(lattice, surface, EKL_OWN_BLOCK, densities, length);
}

static ekl_status commit_potential(ekl_lattice *lattice, int number, ekl_surface *surface) {
    surface->given = EKL_GIVEN_POTENTIAL;
    surface->charge_density = 0;
    surface->pattern = NULL;
    return ekl_surface_commit(lattice, number, surface, EKL_CHANGE_DRIVE);
}

ekl_status ekl_surface_set_potential(ekl_lattice *lattice, int surface, double potential) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_surface_set_potential(lattice, surface, potential));
    ekl_surface copy;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &copy));
    EKL_TRY(ekl_check_value("potential", potential, "V", EKL_FINITE));
    copy.potential.steady = potential;
    return commit_potential(lattice, surface, &copy);
}

ekl_status ekl_surface_get_potential(const ekl_lattice *lattice, int surface, double *potential) {
    ekl_surface copy;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &copy));
    EKL_GIVE(lattice, potential, ekl_is_electrode(&copy) ? copy.potential.steady : NAN);
}

ekl_status ekl_surface_set_alternating_potential(ekl_lattice *lattice, int surface,
                                                 double amplitude, double frequency, double phase) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_surface_set_alternating_potential(
                                           lattice, surface, amplitude, frequency, phase));
    ekl_surface copy;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &copy));
    EKL_TRY(ekl_check_value("amplitude", amplitude, "V", EKL_FINITE));
    EKL_TRY(ekl_check_value("frequency", frequency, "Hz", EKL_NON_NEGATIVE));
    EKL_TRY(ekl_check_value("phase", phase, "rad", EKL_FINITE));
    copy.potential = (ekl_voltage){copy.potential.steady, amplitude, frequency, phase};
    return commit_potential(lattice, surface, &copy);
}

ekl_status ekl_surface_get_alternating_potential(const ekl_lattice *lattice, int surface,
                                                 double *amplitude, double *frequency,
                                                 double *phase) {
    ekl_surface copy;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &copy));
    EKL_REQUIRE(amplitude);
    EKL_REQUIRE(frequency);
    EKL_REQUIRE(phase);
    *amplitude = copy.potential.amplitude;
    *frequency = copy.potential.frequency;
    *phase = copy.potential.phase;
    return EKL_OK;
}

ekl_status ekl_surface_set_flux(ekl_lattice *lattice, int surface, const ekl_species *species,
                                double flux) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_surface_set_flux(lattice, surface, species, flux));
    ekl_surface trial;
    size_t index;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &trial));
    EKL_TRY(ekl_species_index(lattice, species, &index));
    EKL_TRY(ekl_check_value("flux", flux, "mol/m^2/s", EKL_FINITE));
    ekl_exchange exchange = ekl_exchange_of(&trial.chemistry, index);
    exchange.flux = flux;
    trial.chemistry.exchanges = &exchange;
    trial.chemistry.exchange_count = 1;
    EKL_TRY(ekl_surface_agree(lattice, surface, &trial));
    ekl_surface *stored = (ekl_surface *)ekl_surface_at(&lattice->boundaries, surface);
    return ekl_set_exchange(lattice, &stored->chemistry, index, exchange);
}

ekl_status ekl_surface_get_flux(const ekl_lattice *lattice, int surface, const ekl_species *species,
                                double *flux) {
    ekl_surface copy;
    size_t index;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &copy));
    EKL_TRY(ekl_species_index(lattice, species, &index));
    EKL_GIVE(lattice, flux, ekl_surface_flux(&copy, index));
}

ekl_status ekl_surface_set_regulation(ekl_lattice *lattice, int surface, const ekl_species *species,
                                      double site_density, int site_valence,
                                      double dissociation_constant) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm,
                   ekl_surface_set_regulation(lattice, surface, species, site_density, site_valence,
                                              dissociation_constant));
    ekl_surface copy;
    ekl_regulation *regulation = &copy.chemistry.regulation;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &copy));
    EKL_TRY(ekl_regulation_make(lattice, species, site_density, site_valence, dissociation_constant,
                                regulation));
    EKL_TRY(ekl_surface_commit(lattice, surface, &copy, EKL_CHANGE_STRUCTURE));
    EKL_EACH_FACET (facet, &lattice->boundaries)
        if (facet->surface == surface)
            facet->bound = regulation->initial_bound;
    return EKL_OK;
}

ekl_status ekl_surface_get_regulation(const ekl_lattice *lattice, int surface,
                                      ekl_species **species, double *site_density,
                                      int *site_valence, double *dissociation_constant) {
    ekl_surface copy;
    EKL_TRY(ekl_surface_fetch(lattice, surface, &copy));
    return ekl_regulation_give(lattice, &copy.chemistry.regulation, species, site_density,
                               site_valence, dissociation_constant);
}
