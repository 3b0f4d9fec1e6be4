#include "coupling/emission.h"

#include "electrokinetics/skin.h"
#include "model/particles.h"
#include "model/species.h"
#include "model/surface.h"
#include "particles/roster.h"

#include <stdio.h>

/* What the cap and the rest of a sphere give off, in mol/s for each m^2 of the whole. */
typedef struct {
    double cap, rest;
} shares;

/* A face or a wall has no cap. */
static shares shares_of(const ekl_chemistry *chemistry, size_t species) {
    const ekl_exchange exchange = ekl_exchange_of(chemistry, species);
    const double cap = (1 - cos(exchange.half_angle)) / 2;
    return (shares){cap * exchange.cap_flux, (1 - cap) * exchange.flux};
}

/* ---- Feeding the fluid ---- */

static ekl_status refuse_uptake(const ekl_simulation *sim, const char *surface, size_t species) {
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "in step %lld, at %g s, %s would take up more \"%s\" than has reached it; give "
                    "it a weaker flux, or supply more of that species",
                    (long long)sim->clock.step + 1, ekl_time_of(sim), surface,
                    sim->lattice->species[species]->name);
}

static ekl_status refuse_cover(const ekl_simulation *sim, const char *surface, size_t species) {
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "%s has a flux of \"%s\" where it touches no fluid; move the particles clear, "
                    "or make that flux zero",
                    surface, sim->lattice->species[species]->name);
}

typedef struct {
    char text[40];
} particle_name;

static particle_name name_of(const ekl_body *body) {
    particle_name name;
    (void)snprintf(name.text, sizeof name.text, "particle %zu", body->number);
    return name;
}

/* A facet in a cell that a particle cuts feeds only the fluid part, and the other facets of its
 * surface make up for that. */
static ekl_status feed_from_facets(const ekl_simulation *sim, double *amount, size_t species) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    const double *fraction = sim->lattice->fluid_fraction, *room = boundaries->room;
    ekl_wetting *wetting = sim->ions.wetting;
    for (int i = 0; i < ekl_surface_count(boundaries); i++)
        wetting[i] = (ekl_wetting){0};
    EKL_EACH_FACET (facet, boundaries) {
        wetting[facet->surface].area += facet->area;
        wetting[facet->surface].open_area +=
            facet->area * ekl_uncovered(fraction, room, facet->cell);
    }
    ekl_comm_reduce(sim->grid.comm, &wetting->area, 2 * (size_t)ekl_surface_count(boundaries), NULL,
                    0);
    EKL_EACH_FACET (facet, boundaries) {
        const double flux = ekl_surface_flux(ekl_surface_at(boundaries, facet->surface), species);
        const ekl_wetting whole = wetting[facet->surface];
        if (flux == 0 || facet->area == 0)
            continue;
        if (whole.open_area == 0)
            return refuse_cover(sim, ekl_name_of_surface(facet->surface).text, species);
        amount[facet->cell] += flux / ekl_unit_velocity(sim->units) * facet->area *
                               ekl_uncovered(fraction, room, facet->cell) *
                               (whole.area / whole.open_area);
    }
    return EKL_OK;
}

/* The cap of a body, or the rest of it. */
typedef struct {
    ekl_cap cap;
    double flux;
} patch;

static patch patch_of(const ekl_simulation *sim, const ekl_body *body, size_t species,
                      int is_rest) {
    const ekl_chemistry *chemistry = &sim->lattice->sets[body->set]->chemistry;
    const double half_angle = ekl_exchange_of(chemistry, species).half_angle;
    const shares flux = shares_of(chemistry, species);
    return is_rest ? (patch){{ekl_scale(-1, body->cap_axis), EKL_PI - half_angle}, flux.rest}
                   : (patch){{body->cap_axis, half_angle}, flux.cap};
}

static ekl_status feed_from_bodies(const ekl_simulation *sim, const ekl_solute *solute,
                                   size_t species) {
    const ekl_solutes *solutes = &sim->ions.solutes;
    EKL_EACH_BODY (body, &sim->bodies)
        for (int i = 0; i < 2; i++) {
            const patch part = patch_of(sim, body, species, i);
            body->sum.scalar[i] = part.flux != 0 ? ekl_skin_volume(solutes, body, part.cap) : 0;
        }
    EKL_TOTAL(&sim->bodies, sum.scalar);
    EKL_EACH_BODY (body, &sim->bodies)
        for (int i = 0; i < 2; i++) {
            const patch part = patch_of(sim, body, species, i);
            const double volume = body->sum.scalar[i], area = ekl_sphere_area(body->sphere.radius);
            if (part.flux == 0)
                continue;
            if (volume == 0)
                return refuse_cover(sim, name_of(body).text, species);
            ekl_skin_feed(solutes, solute, body, part.cap,
                          part.flux / ekl_unit_velocity(sim->units) * area / volume);
        }
    return EKL_OK;
}

static ekl_status check_uptake(const ekl_simulation *sim, const double *amount, size_t species) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    EKL_EACH_FACET (facet, boundaries)
        if (amount[facet->cell] < 0 &&
            ekl_surface_flux(ekl_surface_at(boundaries, facet->surface), species) < 0)
            return refuse_uptake(sim, ekl_name_of_surface(facet->surface).text, species);
    EKL_EACH_BODY (body, &sim->bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            if (amount[cell->index] < 0 && cell->nearest)
                return refuse_uptake(sim, name_of(body).text, species);
    return EKL_OK;
}

ekl_status ekl_emission_feed(const ekl_simulation *sim) {
    if (!ekl_any_flux(sim->lattice))
        return EKL_OK;
    EKL_EACH_SOLUTE (solute, &sim->ions.solutes) {
        const size_t species = sim->ions.species[solute - sim->ions.solutes.members];
        EKL_TRY(feed_from_facets(sim, solute->amount, species));
        EKL_TRY(feed_from_bodies(sim, solute, species));
        EKL_TRY(check_uptake(sim, solute->amount, species));
    }
    return ekl_comm_agree(sim->grid.comm, EKL_OK);
}

/* ---- What the surfaces keep ---- */

/* `gross` adds up magnitudes. */
typedef struct {
    double net, gross;
} balance;

static void add(balance *sum, double factor, shares flux) {
    sum->net += factor * (flux.cap + flux.rest);
    sum->gross += fabs(factor) * (fabs(flux.cap) + fabs(flux.rest));
}

/* Into the fluid, in A/m^2 on average. */
static balance current_of(const ekl_lattice *lattice, const ekl_chemistry *chemistry) {
    balance current = {0};
    for (size_t i = 0; i < chemistry->exchange_count; i++)
        add(&current, EKL_FARADAY_CONSTANT * lattice->species[i]->valence, shares_of(chemistry, i));
    return current;
}

void ekl_emission_charge(const ekl_simulation *sim, double steps) {
    const ekl_lattice *lattice = sim->lattice;
    if (!ekl_any_flux(lattice))
        return;
    const double time = steps * sim->units.time;
    EKL_EACH_FACET (facet, &lattice->boundaries) {
        const ekl_surface *surface = ekl_surface_at(&lattice->boundaries, facet->surface);
        if (!ekl_is_electrode(surface))
            facet->gained -= current_of(lattice, &surface->chemistry).net * time;
    }
    EKL_EACH_PARTICLE (particle, lattice)
        particle->charge -= current_of(lattice, &lattice->sets[each_set]->chemistry).net *
                            ekl_sphere_area(particle->radius) * time;
}

/* ---- Steady states ---- */

static bool is_balanced(balance sum) {
    return fabs(sum.net) <= 1e-6 * sum.gross;
}

/* In mol/s. */
static balance production_of(const ekl_lattice *lattice, size_t species) {
    const ekl_boundaries *boundaries = &lattice->boundaries;
    balance production = {0};
    EKL_EACH_FACET (facet, boundaries)
        add(&production, facet->area * lattice->spacing * lattice->spacing,
            shares_of(&ekl_surface_at(boundaries, facet->surface)->chemistry, species));
    EKL_EACH_PARTICLE (particle, lattice)
        add(&production, ekl_sphere_area(particle->radius),
            shares_of(&lattice->sets[each_set]->chemistry, species));
    double sums[] = {production.net, production.gross};
    ekl_comm_reduce(lattice->grid.comm, sums, 2, NULL, 0);
    return (balance){sums[0], sums[1]};
}

static ekl_status check_current(const ekl_lattice *lattice, const ekl_chemistry *chemistry,
                                const char *surface) {
    const balance current = current_of(lattice, chemistry);
    if (is_balanced(current))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "there is no steady state while %s gives off %g A/m^2 and keeps the opposite "
                    "charge; balance its fluxes, or run for a duration instead",
                    surface, current.net);
}

ekl_status ekl_emission_check_balance(const ekl_lattice *lattice) {
    for (size_t i = 0; i < lattice->species_count && !ekl_any_reservoir(lattice); i++)
        if (!is_balanced(production_of(lattice, i)))
            return EKL_FAIL(EKL_ERROR_SETUP,
                            "there is no steady state while surfaces give off %g mol/s of \"%s\" "
                            "in all; balance their fluxes, add a reservoir, or run for a duration "
                            "instead",
                            production_of(lattice, i).net, lattice->species[i]->name);
    for (int i = 0; i < ekl_surface_count(&lattice->boundaries); i++) {
        const ekl_surface *surface = ekl_surface_at(&lattice->boundaries, i);
        if (!ekl_is_electrode(surface))
            EKL_TRY(check_current(lattice, &surface->chemistry, ekl_name_of_surface(i).text));
    }
    for (size_t i = 0; i < lattice->set_count; i++)
        EKL_TRY(check_current(lattice, &lattice->sets[i]->chemistry, "a particle"));
    return EKL_OK;
}
