#include "model/surface.h"

#include "model/facets.h"

#include <stdio.h>

ekl_surface_name ekl_name_of_surface(int number) {
    ekl_surface_name name;
    if (number < EKL_FIRST_WALL)
        (void)snprintf(name.text, sizeof name.text, "face %c%c", "xyz"[number / 2],
                       "-+"[number % 2]);
    else
        (void)snprintf(name.text, sizeof name.text, "wall %d", number);
    return name;
}

ekl_status ekl_surface_fetch(const ekl_lattice *lattice, int number, ekl_surface *surface) {
    EKL_REQUIRE(lattice);
    if (number < 0 || number >= ekl_surface_count(&lattice->boundaries))
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "there is no surface %d; give an ekl_face, or the number of one of the %d "
                        "walls, which count from %d",
                        number, lattice->boundaries.wall_count, EKL_FIRST_WALL);
    *surface = *ekl_surface_at(&lattice->boundaries, number);
    return EKL_OK;
}

ekl_status ekl_surface_fetch_together(const ekl_lattice *lattice, int number,
                                      ekl_surface *surface) {
    EKL_TRY(ekl_surface_fetch(lattice, number, surface));
    return ekl_check_same(lattice->grid.comm, "the surface", &number, sizeof number);
}

/* The first thing that it has and a periodic face cannot, or NULL. */
static const char *needs_a_boundary(const ekl_surface *surface) {
    if (surface->ions == EKL_IONS_RESERVOIR)
        return "a reservoir";
    if (surface->given == EKL_GIVEN_POTENTIAL)
        return "a potential";
    if (surface->charge_density != 0 || surface->pattern)
        return "a surface charge";
    if (ekl_is_regulated(&surface->chemistry))
        return "charge regulation";
    return ekl_has_flux(&surface->chemistry) ? "a flux" : NULL;
}

/* What is wrong with it and how to mend that, or NULL. */
static const char *contradiction(const ekl_surface *surface) {
    if (surface->flow != EKL_FLOW_NO_SLIP && ekl_norm(surface->velocity) > 0)
        return "a velocity unless it is no-slip; change its flow, or make the velocity zero";
    if (surface->flow != EKL_FLOW_OPEN && surface->pressure != 0)
        return "a pressure unless it is open; change its flow, or make the pressure zero";
    if (ekl_is_electrode(surface) && ekl_is_regulated(&surface->chemistry))
        return "charge regulation and be an electrode; remove the regulation, or give it a surface "
               "charge in place of the potential";
    if (surface->ions == EKL_IONS_RESERVOIR && ekl_has_flux(&surface->chemistry))
        return "a flux and be a reservoir; make the flux zero, or close it to ions";
    return NULL;
}

ekl_status ekl_surface_check(const ekl_surface *surface, int number) {
    if (surface->flow == EKL_FLOW_PERIODIC && needs_a_boundary(surface))
        return EKL_FAIL(
            EKL_ERROR_SETUP,
            "%s cannot have %s and be periodic; make its flow no-slip, free-slip or open",
            ekl_name_of_surface(number).text, needs_a_boundary(surface));
    if (contradiction(surface))
        return EKL_FAIL(EKL_ERROR_SETUP, "%s cannot have %s", ekl_name_of_surface(number).text,
                        contradiction(surface));
    return EKL_OK;
}

ekl_status ekl_surface_agree(const ekl_lattice *lattice, int number, const ekl_surface *surface) {
    EKL_TRY(ekl_surface_check(surface, number));
    const struct {
        double choices[4], values[3];
        ekl_vec3 velocity;
        ekl_voltage potential;
    } settings = {{number, surface->flow, surface->ions, surface->given},
                  {surface->pressure, surface->charge_density, surface->relative_permittivity},
                  surface->velocity,
                  surface->potential};
    return ekl_check_same(lattice->grid.comm, "the surface or its settings", &settings,
                          sizeof settings);
}

ekl_status ekl_surface_commit(ekl_lattice *lattice, int number, const ekl_surface *surface,
                              ekl_change change) {
    EKL_TRY(ekl_surface_agree(lattice, number, surface));
    ekl_surface *stored = (ekl_surface *)ekl_surface_at(&lattice->boundaries, number);
    if (ekl_is_electrode(surface) != ekl_is_electrode(stored)) {
        change = EKL_CHANGE_STRUCTURE;
        EKL_EACH_FACET (facet, &lattice->boundaries)
            if (facet->surface == number)
                facet->given = facet->gained = 0;
    }
    if (stored->pattern != surface->pattern)
        ekl_free(stored->pattern);
    if (stored->chemistry.exchanges != surface->chemistry.exchanges)
        ekl_free(stored->chemistry.exchanges);
    *stored = *surface;
    ekl_lattice_touch(lattice, change);
    return EKL_OK;
}

static void add(ekl_surface_totals *totals, double area, double density, double bound) {
    totals->area += area;
    totals->charge += area * density;
    totals->gross_charge += area * fabs(density);
    totals->bound_area += area * bound;
}

/* A lattice without fields has no facets, but no walls either, so its faces are whole. */
static void add_whole_face(const ekl_lattice *lattice, int face, ekl_surface_totals *totals) {
    const ekl_surface *surface = &lattice->boundaries.faces[face];
    if (surface->flow == EKL_FLOW_PERIODIC)
        return;
    const ekl_regulation *regulation = &surface->chemistry.regulation;
    const double sites = ekl_site_charge_density(regulation, regulation->initial_bound);
    const ekl_grid layer = ekl_pattern_grid(&lattice->grid, face);
    const double area = (double)layer.length * lattice->spacing * lattice->spacing;
    const double *given = surface->pattern ? surface->pattern : &surface->charge_density;
    const int64_t count = surface->pattern ? layer.length : 1;
    for (int64_t i = 0; i < count; i++)
        add(totals, area / (double)count, given[i] + sites, regulation->initial_bound);
}

ekl_surface_totals ekl_surface_integrate(const ekl_lattice *lattice, int number) {
    ekl_surface_totals own = {0};
    if (lattice->fluid_fraction) {
        EKL_EACH_FACET (facet, &lattice->boundaries)
            if (number == facet->surface || number == EKL_ALL_SURFACES)
                add(&own, facet->area * lattice->spacing * lattice->spacing,
                    ekl_facet_charge_density(&lattice->boundaries, facet), facet->bound);
    } else {
        for (int face = 0; face < EKL_FACE_COUNT; face++)
            if (number == face || number == EKL_ALL_SURFACES)
                add_whole_face(lattice, face, &own);
    }
    double sums[] = {own.area, own.charge, own.gross_charge, own.bound_area};
    ekl_comm_reduce(lattice->grid.comm, sums, 4, NULL, 0);
    return (ekl_surface_totals){sums[0], sums[1], sums[2], sums[3]};
}

static ekl_status fetch_totals(const ekl_lattice *lattice, int number, ekl_surface *surface,
                               ekl_surface_totals *totals) {
    EKL_TRY(ekl_surface_fetch_together(lattice, number, surface));
    *totals = ekl_surface_integrate(lattice, number);
    return EKL_OK;
}

ekl_status ekl_surface_get_area(const ekl_lattice *lattice, int surface, double *area) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_surface_get_area(lattice, surface, area));
    ekl_surface copy;
    ekl_surface_totals totals;
    EKL_TRY(fetch_totals(lattice, surface, &copy, &totals));
    EKL_GIVE(lattice, area, totals.area);
}

ekl_status ekl_surface_get_charge(const ekl_lattice *lattice, int surface, double *charge) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_surface_get_charge(lattice, surface, charge));
    ekl_surface copy;
    ekl_surface_totals totals;
    EKL_TRY(fetch_totals(lattice, surface, &copy, &totals));
    EKL_GIVE(lattice, charge, ekl_is_electrode(&copy) ? NAN : totals.charge);
}

ekl_status ekl_surface_get_bound_fraction(const ekl_lattice *lattice, int surface,
                                          double *fraction) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_surface_get_bound_fraction(lattice, surface, fraction));
    ekl_surface copy;
    ekl_surface_totals totals;
    EKL_TRY(fetch_totals(lattice, surface, &copy, &totals));
    EKL_GIVE(lattice, fraction,
             ekl_is_regulated(&copy.chemistry) && totals.area > 0 ? totals.bound_area / totals.area
                                                                  : NAN);
}
