#include "model/charge.h"

#include "model/occupancy.h"
#include "model/species.h"
#include "model/surface.h"
#include "model/zeta.h"

static void add(ekl_charge *total, double charge) {
    total->net += charge;
    total->gross += fabs(charge);
}

ekl_charge ekl_total_charge(const ekl_lattice *lattice) {
    const ekl_surface_totals surfaces = ekl_surface_integrate(lattice, EKL_ALL_SURFACES);
    ekl_charge total = {surfaces.charge, surfaces.gross_charge};
    for (size_t i = 0; i < lattice->species_count; i++) {
        const ekl_species *species = lattice->species[i];
        if (species->valence)
            add(&total, species->valence * EKL_FARADAY_CONSTANT * ekl_species_amount(species));
    }
    ekl_charge own = {0};
    EKL_EACH_PARTICLE (particle, lattice)
        add(&own, particle->charge);
    double sums[] = {own.net, own.gross};
    ekl_comm_reduce(lattice->grid.comm, sums, 2, NULL, 0);
    return (ekl_charge){total.net + sums[0], total.gross + sums[1]};
}

double ekl_charge_density_in(const ekl_lattice *lattice, int64_t cell) {
    double density = 0;
    for (size_t i = 0; i < lattice->species_count; i++)
        density += EKL_FARADAY_CONSTANT * lattice->species[i]->valence *
                   lattice->species[i]->concentration[cell] * lattice->fluid_fraction[cell];
    return density;
}

static bool is_neutral(ekl_charge charge) {
    return fabs(charge.net) <= 1e-9 * charge.gross;
}

ekl_status ekl_check_neutral(const ekl_lattice *lattice) {
    if (ekl_any_electrode(lattice) || lattice->is_resuming)
        return EKL_OK;
    const ekl_charge charge = ekl_total_charge(lattice);
    if (is_neutral(charge))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "the box has an excess charge of %g C (%+g e), and no electrode or reservoir; "
                    "call neutralize with a %s species",
                    charge.net, charge.net / EKL_ELEMENTARY_CHARGE,
                    charge.net > 0 ? "negative" : "positive");
}

void ekl_cancel_residual_charge(ekl_lattice *lattice) {
    if (ekl_any_electrode(lattice))
        return;
    const double net = ekl_total_charge(lattice).net;
    double opposite = 0;
    for (size_t i = 0; i < lattice->species_count; i++)
        if (lattice->species[i]->valence * net < 0)
            opposite += lattice->species[i]->valence * EKL_FARADAY_CONSTANT *
                        ekl_species_amount(lattice->species[i]);
    for (size_t i = 0; i < lattice->species_count && opposite != 0; i++)
        if (lattice->species[i]->valence * net < 0)
            ekl_species_adjust(lattice->species[i], 1 - net / opposite, 0);
}

ekl_status ekl_lattice_get_net_charge(ekl_lattice *lattice, double *charge) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_lattice_get_net_charge(lattice, charge));
    EKL_TRY(ekl_charge_from_zetas(lattice));
    EKL_GIVE(lattice, charge, ekl_total_charge(lattice).net);
}

ekl_status ekl_lattice_neutralize(ekl_lattice *lattice, ekl_species *species) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_lattice_neutralize(lattice, species));
    size_t index;
    EKL_TRY(ekl_species_index(lattice, species, &index));
    EKL_TRY(ekl_check_same(lattice->grid.comm, "the species", &index, sizeof index));
    EKL_TRY(ekl_charge_from_zetas(lattice));
    const ekl_charge charge = ekl_total_charge(lattice);
    if (species->valence * charge.net >= 0) {
        if (is_neutral(charge))
            return EKL_OK;
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "adding \"%s\" (valence %+d) cannot cancel an excess charge of %+g e; "
                        "neutralize with a %s species",
                        species->name, species->valence, charge.net / EKL_ELEMENTARY_CHARGE,
                        charge.net > 0 ? "negative" : "positive");
    }
    const double volume = ekl_fluid_volume(lattice);
    if (volume == 0)
        return EKL_FAIL(EKL_ERROR_SETUP, "there is no fluid to add \"%s\" to; remove some solid",
                        species->name);
    ekl_species_adjust(species, 1,
                       -charge.net / (species->valence * EKL_FARADAY_CONSTANT * volume));
    return EKL_OK;
}
