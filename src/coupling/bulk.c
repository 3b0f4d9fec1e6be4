#include "coupling/bulk.h"

#include "grid/halo.h"
#include "model/species.h"

static ekl_status check_bulk(const ekl_lattice *lattice, const char *method) {
    double net = 0, gross = 0;
    for (size_t i = 0; i < lattice->species_count; i++) {
        const double charge = lattice->species[i]->valence * lattice->species[i]->bulk;
        net += charge;
        gross += fabs(charge);
    }
    if (gross == 0)
        return EKL_FAIL(
            EKL_ERROR_SETUP,
            "%s needs salt, and the bulk has no ions; add some species, or use link-flux", method);
    if (fabs(net) > 1e-9 * gross)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "%s needs a neutral bulk, and the bulk concentrations leave %g mol/m^3 of "
                        "unit charges; change them so that they cancel",
                        method, net);
    return EKL_OK;
}

static ekl_status check_reservoir(const ekl_lattice *lattice, int face, const char *method) {
    if (!ekl_is_electrode(&lattice->boundaries.faces[face]))
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "%s takes a reservoir for bulk, which has no surface charge; give it a "
                        "potential, or use link-flux",
                        method);
    for (size_t i = 0; i < lattice->species_count; i++)
        if (ekl_reservoir_concentration(lattice, face, i) != lattice->species[i]->bulk)
            return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                            "%s has one bulk, and a reservoir holds %g mol/m^3 of \"%s\" in place "
                            "of %g; use link-flux",
                            method, ekl_reservoir_concentration(lattice, face, i),
                            lattice->species[i]->name, lattice->species[i]->bulk);
    return EKL_OK;
}

ekl_status ekl_bulk_check(const ekl_lattice *lattice, const char *method) {
    if (ekl_any_flux(lattice) || ekl_any_regulation(lattice))
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED, "%s has no surface %s; remove it, or use link-flux",
                        method, ekl_any_flux(lattice) ? "flux" : "charge regulation");
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (lattice->boundaries.faces[face].ions == EKL_IONS_RESERVOIR)
            EKL_TRY(check_reservoir(lattice, face, method));
    return check_bulk(lattice, method);
}

/* Beyond kT, the linear law would make co-ions negative. They stop at zero, and the counter-ions
 * make up the charge. */
static void publish_cell(const ekl_simulation *sim, int64_t cell) {
    const ekl_cloud *cloud = &sim->layer.cloud;
    const double psi = sim->potential.values[cell];
    double missing = 0, counter_charge = 0;
    for (size_t s = 0; s < cloud->count; s++) {
        const ekl_ion ion = cloud->ions[s];
        const double c = ion.bulk * (1 + ekl_ion_excess(cloud, ion, psi));
        sim->lattice->species[s]->concentration[cell] = c > 0 ? c : 0;
        missing += c < 0 ? ion.valence * c : 0;
        counter_charge += ion.valence * psi < 0 ? ion.valence * c : 0;
    }
    for (size_t s = 0; s < cloud->count && missing != 0; s++)
        if (cloud->ions[s].valence * psi < 0)
            sim->lattice->species[s]->concentration[cell] *= 1 + missing / counter_charge;
}

static void publish_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    const ekl_lattice *lattice = sim->lattice;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        if (lattice->fluid_fraction[i] > 0)
            publish_cell(sim, i);
        else
            for (size_t s = 0; s < lattice->species_count; s++)
                lattice->species[s]->concentration[i] = 0;
}

void ekl_bulk_publish_cloud(const ekl_simulation *sim) {
    ekl_sweep_block(&sim->grid, publish_row, sim);
    for (size_t s = 0; s < sim->lattice->species_count; s++)
        ekl_halo_exchange(&sim->grid, sim->lattice->species[s]->concentration);
    ekl_lattice_touch(sim->lattice, EKL_CHANGE_CONTENT); /* for any other solver on it */
}
