#include "model/zeta.h"

#include "model/particles.h"
#include "model/species.h"

#include <ekl/theory.h>

static bool awaits_charge(const ekl_particle *particle) {
    return !isnan(particle->zeta) && particle->zeta != 0 && particle->charge == 0;
}

static ekl_status make_bulk(const ekl_lattice *lattice, ekl_electrolyte **bulk) {
    const size_t count = lattice->species_count;
    double *numbers; /* the diffusivities, the concentrations, and room for the valences */
    EKL_ALLOCATE(numbers, 3 * count, "the bulk electrolyte");
    int *valences = (int *)(void *)(numbers + 2 * count);
    for (size_t i = 0; i < count; i++) {
        valences[i] = lattice->species[i]->valence;
        numbers[i] = lattice->species[i]->diffusivity;
        numbers[count + i] = lattice->species[i]->bulk;
    }
    const ekl_solvent *solvent = &lattice->solvent;
    const ekl_status status = ekl_electrolyte_create(solvent->temperature, solvent->viscosity,
                                                     solvent->relative_permittivity, valences,
                                                     numbers, numbers + count, count, bulk);
    ekl_free(numbers);
    return status;
}

/* Particles of a set are mostly alike, so the last answer is often the next. */
static ekl_status convert(const ekl_lattice *lattice, ekl_electrolyte **bulk) {
    const ekl_particle *last = NULL;
    EKL_EACH_PARTICLE (particle, lattice) {
        if (!awaits_charge(particle))
            continue;
        if (!*bulk)
            EKL_TRY(make_bulk(lattice, bulk));
        if (last && last->zeta == particle->zeta && last->radius == particle->radius)
            particle->charge = last->charge;
        else
            EKL_TRY(ekl_theory_sphere_charge(*bulk, EKL_CHARGE_POISSON_BOLTZMANN, particle->radius,
                                             particle->zeta, &particle->charge));
        last = particle;
    }
    return EKL_OK;
}

ekl_status ekl_charge_from_zetas(ekl_lattice *lattice) {
    ekl_electrolyte *bulk = NULL;
    const ekl_status status = ekl_comm_agree(lattice->grid.comm, convert(lattice, &bulk));
    if (ekl_comm_any(lattice->grid.comm, bulk != NULL) || status != EKL_OK)
        ekl_lattice_touch(lattice, EKL_CHANGE_CONTENT);
    ekl_electrolyte_destroy(bulk);
    if (status == EKL_OK || status == EKL_ERROR_MEMORY)
        return status;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "a particle's zeta potential cannot be turned into a charge, which takes a "
                    "neutral bulk with salt; add the species first, or give the charge (%s)",
                    ekl_last_error());
}
