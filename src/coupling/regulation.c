#include "coupling/regulation.h"

#include "coupling/charges.h"
#include "coupling/potential.h"
#include "coupling/suspension.h"
#include "electrokinetics/skin.h"

const ekl_solute *ekl_regulating_solute(const ekl_simulation *sim,
                                        const ekl_regulation *regulation) {
    size_t i = 0;
    while (sim->ions.species[i] != regulation->species)
        i++;
    return &sim->ions.solutes.members[i];
}

ekl_sites ekl_sites_of(const ekl_lattice *lattice, const ekl_regulation *regulation, double area,
                       double bound) {
    const double moles = regulation->site_density * EKL_ELEMENTARY_CHARGE / EKL_FARADAY_CONSTANT;
    return (ekl_sites){moles * area / lattice->spacing, regulation->dissociation_constant, bound};
}

/* The ions on the way to the surface bend the potential; with them, Debye and Hückel's is of fourth
 * order at a face. */
ekl_film ekl_film_at_facet(const ekl_simulation *sim, const ekl_solute *solute,
                           const ekl_facet *facet) {
    const ekl_solutes *solutes = &sim->ions.solutes;
    const double fraction = solutes->fluid_fraction[facet->cell];
    const double height = facet->depth * (ekl_norm(facet->normal) > 0 ? facet->area : 1);
    const double bend = ekl_poisson_coupling(sim->lattice) *
                        ekl_charge_concentration(solutes, facet->cell) * height * height / 2;
    const double drop = solute->valence != 0 ? ekl_drop_from_facet(sim, facet) + bend : 0;
    return (ekl_film){solute->amount[facet->cell], fraction,
                      solute->diffusivity *
                          ekl_uncovered(solutes->fluid_fraction, solutes->room, facet->cell) /
                          facet->depth,
                      solute->valence * drop};
}

static void regulate_facet(const ekl_simulation *sim, const ekl_regulation *regulation,
                           ekl_facet *facet) {
    const ekl_solute *solute = ekl_regulating_solute(sim, regulation);
    const ekl_sites sites = ekl_sites_of(sim->lattice, regulation, facet->area, facet->bound);
    facet->bound = ekl_bound_after_step(sites, ekl_film_at_facet(sim, solute, facet));
    solute->amount[facet->cell] -= sites.amount * (facet->bound - sites.bound);
}

/* NULL if the body has no sites. */
static const ekl_regulation *regulation_of(const ekl_simulation *sim, const ekl_body *body) {
    const ekl_chemistry *chemistry = &sim->lattice->sets[body->set]->chemistry;
    return ekl_is_regulated(chemistry) ? &chemistry->regulation : NULL;
}

static ekl_sites sites_on(const ekl_simulation *sim, const ekl_body *body) {
    return ekl_sites_of(sim->lattice, regulation_of(sim, body),
                        ekl_sphere_area(body->sphere.radius), body->bound);
}

void ekl_regulation_survey(const ekl_simulation *sim) {
    EKL_EACH_BODY (body, &sim->bodies)
        if (regulation_of(sim, body))
            ekl_skin_survey(&sim->ions.solutes,
                            ekl_regulating_solute(sim, regulation_of(sim, body)), body,
                            ekl_poisson_coupling(sim->lattice));
    EKL_TOTAL(&sim->bodies, sum);
}

/* Returns the amount from this block. */
static double bind(const ekl_simulation *sim, const ekl_body *body) {
    const ekl_solute *solute = ekl_regulating_solute(sim, regulation_of(sim, body));
    const ekl_sites sites = sites_on(sim, body);
    const ekl_film film = ekl_skin_as_film(solute, body);
    const double wanted = sites.amount * (ekl_bound_after_step(sites, film) - sites.bound);
    return ekl_skin_take(&sim->ions.solutes, solute, body, film, wanted);
}

/* The charge may have a part that fluxes left, so only its change follows from theta. */
static void regulate_bodies(const ekl_simulation *sim) {
    ekl_regulation_survey(sim);
    EKL_EACH_BODY (body, &sim->bodies)
        body->sum.value = regulation_of(sim, body) ? bind(sim, body) : 0;
    EKL_TOTAL(&sim->bodies, sum.value);
    EKL_EACH_OWN_PAIR (particle, body, sim) {
        const double taken = body->sum.value;
        if (taken == 0)
            continue;
        particle->bound += taken / sites_on(sim, body).amount;
        particle->charge += regulation_of(sim, body)->species_valence * taken *
                            EKL_FARADAY_CONSTANT * ekl_cell_volume(sim->lattice);
    }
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
    regulate_bodies(sim);
}
