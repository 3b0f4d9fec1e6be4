#include "coupling/regulation.h"

#include "coupling/charges.h"
#include "coupling/potential.h"
#include "electrokinetics/skin.h"
#include "model/particles.h"

static const ekl_solute *solute_of(const ekl_simulation *sim, const ekl_regulation *regulation) {
    size_t i = 0;
    while (sim->ions.species[i] != regulation->species)
        i++;
    return &sim->ions.solutes.members[i];
}

/* `area` is in spacing^2. */
static ekl_sites sites_of(const ekl_lattice *lattice, const ekl_regulation *regulation, double area,
                          double bound) {
    const double moles = regulation->site_density * EKL_ELEMENTARY_CHARGE / EKL_FARADAY_CONSTANT;
    return (ekl_sites){moles * area / lattice->spacing, regulation->dissociation_constant, bound};
}

/* The ions in the half cell bend the potential; with them, Debye and Hückel's is of fourth order.
 */
static ekl_film film_of(const ekl_simulation *sim, const ekl_solute *solute,
                        const ekl_facet *facet) {
    const ekl_solutes *solutes = &sim->ions.solutes;
    const double fraction = solutes->fluid_fraction[facet->cell];
    const double bend =
        ekl_poisson_coupling(sim->lattice) * ekl_charge_concentration(solutes, facet->cell) / 8;
    const double drop = solute->valence ? ekl_drop_from_facet(sim, facet) + bend : 0;
    return (ekl_film){solute->amount[facet->cell], fraction, 2 * solute->diffusivity * fraction,
                      solute->valence * drop};
}

static void regulate_facet(const ekl_simulation *sim, const ekl_regulation *regulation,
                           ekl_facet *facet) {
    const ekl_solute *solute = solute_of(sim, regulation);
    const ekl_sites sites = sites_of(sim->lattice, regulation, facet->area, facet->bound);
    facet->bound = ekl_bound_after_step(sites, film_of(sim, solute, facet));
    solute->amount[facet->cell] -= sites.amount * (facet->bound - sites.bound);
}

/* The charge may have a part that fluxes left, so only its change follows from theta. */
static void regulate_particle(const ekl_simulation *sim, const ekl_regulation *regulation,
                              const ekl_body *body, ekl_particle *particle) {
    const ekl_solutes *solutes = &sim->ions.solutes;
    const ekl_solute *solute = solute_of(sim, regulation);
    const ekl_sites sites =
        sites_of(sim->lattice, regulation, ekl_sphere_area(body->sphere.radius), particle->bound);
    const ekl_film film =
        ekl_skin_as_film(solutes, solute, body, ekl_poisson_coupling(sim->lattice));
    particle->bound = ekl_bound_after_step(sites, film);
    const double taken = sites.amount * (particle->bound - sites.bound);
    ekl_skin_take(solutes, solute, body, film, taken);
    particle->charge +=
        solute->valence * taken * EKL_FARADAY_CONSTANT * ekl_cell_volume(sim->lattice);
}

void ekl_regulation_step(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    if (!ekl_any_regulation(lattice))
        return;
    EKL_EACH_FACET (facet, &lattice->boundaries) {
        const ekl_surface *surface = ekl_surface_at(&lattice->boundaries, facet->surface);
        if (ekl_is_regulated(&surface->chemistry))
            regulate_facet(sim, &surface->chemistry.regulation, facet);
    }
    const ekl_body *body = sim->bodies.members;
    EKL_EACH_PARTICLE (particle, lattice) {
        const ekl_chemistry *chemistry = &lattice->sets[each_set]->chemistry;
        if (ekl_is_regulated(chemistry))
            regulate_particle(sim, &chemistry->regulation, body, particle);
        body++;
    }
}
