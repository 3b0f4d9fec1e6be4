/* Fluxes and charge regulation on a set of particles. */
#include "model/particles.h"

ekl_status ekl_particles_set_flux(ekl_particles *particles, const ekl_species *species,
                                  double cap_flux, double rest_flux, double half_angle) {
    EKL_REQUIRE(particles);
    ekl_comm *comm = particles->lattice->grid.comm;
    EKL_COLLECTIVE(comm,
                   ekl_particles_set_flux(particles, species, cap_flux, rest_flux, half_angle));
    size_t index;
    EKL_TRY(ekl_species_index(particles->lattice, species, &index));
    EKL_TRY(ekl_check_value("cap_flux", cap_flux, "mol/m^2/s", EKL_FINITE));
    EKL_TRY(ekl_check_value("rest_flux", rest_flux, "mol/m^2/s", EKL_FINITE));
    if (!(half_angle >= 0 && half_angle <= EKL_PI))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "half_angle is %g rad; give 0 to pi", half_angle);
    return ekl_set_exchange(
        particles->lattice, &particles->chemistry, index,
        (ekl_exchange){.flux = rest_flux, .cap_flux = cap_flux, .half_angle = half_angle});
}

ekl_status ekl_particles_get_flux(const ekl_particles *particles, const ekl_species *species,
                                  double *cap_flux, double *rest_flux, double *half_angle) {
    EKL_REQUIRE(particles);
    EKL_REQUIRE(cap_flux);
    EKL_REQUIRE(rest_flux);
    EKL_REQUIRE(half_angle);
    size_t index;
    EKL_TRY(ekl_species_index(particles->lattice, species, &index));
    const ekl_exchange exchange = ekl_exchange_of(&particles->chemistry, index);
    *cap_flux = exchange.cap_flux;
    *rest_flux = exchange.flux;
    *half_angle = exchange.half_angle;
    return EKL_OK;
}

ekl_status ekl_particles_set_regulation(ekl_particles *particles, const ekl_species *species,
                                        double site_density, int site_valence,
                                        double dissociation_constant) {
    EKL_REQUIRE(particles);
    EKL_COLLECTIVE(particles->lattice->grid.comm,
                   ekl_particles_set_regulation(particles, species, site_density, site_valence,
                                                dissociation_constant));
    ekl_regulation regulation;
    EKL_TRY(ekl_regulation_make(particles->lattice, species, site_density, site_valence,
                                dissociation_constant, &regulation));
    particles->chemistry.regulation = regulation;
    for (size_t i = 0; i < particles->count; i++) {
        ekl_particle *particle = &particles->members[i];
        particle->bound = regulation.initial_bound;
        if (species) {
            particle->charge = ekl_site_charge(&regulation, particle);
            particle->zeta = NAN;
        }
    }
    ekl_lattice_touch(particles->lattice, EKL_CHANGE_STRUCTURE);
    return EKL_OK;
}

ekl_status ekl_particles_get_regulation(const ekl_particles *particles, ekl_species **species,
                                        double *site_density, int *site_valence,
                                        double *dissociation_constant) {
    EKL_REQUIRE(particles);
    return ekl_regulation_give(particles->lattice, &particles->chemistry.regulation, species,
                               site_density, site_valence, dissociation_constant);
}

ekl_status ekl_particles_get_bound_fraction(const ekl_particles *particles, double *fractions,
                                            size_t length) {
    EKL_REQUIRE(particles);
    EKL_COLLECTIVE(particles->lattice->grid.comm,
                   ekl_particles_get_bound_fraction(particles, fractions, length));
    EKL_REQUIRE(fractions);
    EKL_TRY(ekl_check_length("bound_fraction", length, particles->total, "particles", 1));
    for (size_t i = 0; i < particles->count; i++)
        fractions[particles->members[i].id] =
            ekl_is_regulated(&particles->chemistry) ? particles->members[i].bound : NAN;
    ekl_particles_gather(particles, fractions, 1);
    return EKL_OK;
}
