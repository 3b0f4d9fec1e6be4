#include "coupling/points/laws.h"

#include "coupling/scales.h"
#include "langevin/collisions.h"
#include "model/species.h"
#include "model/surface.h"

#include <ekl/theory.h>

static const double DEFAULT_TOLERANCE = 1e-3; /* kT */
static const double CONTACT_GAP = 0.01;       /* of the smallest radius */

/* ---- What the laws cannot honour ---- */

static ekl_status check_span(const char *name, double value, const char *unit, double least,
                             double most) {
    if (value == 0 || (value >= least && value <= most))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT, "%s is %g %s; give %.3g to %.3g %s", name, value, unit,
                    least, most, unit);
}

ekl_status ekl_dlvo_options_check(ekl_dlvo_options options, const ekl_lattice *lattice) {
    const double h = lattice->spacing, box = h * ekl_norm(ekl_domain_of(&lattice->grid).side);
    const double kt = ekl_thermal_energy(lattice), least = 1e-10 * box;
    EKL_TRY(check_span("energy_tolerance", options.energy_tolerance, "kT", 1e-15, 1));
    EKL_TRY(check_span("debye_length", options.debye_length, "m", least, 1e4 * box));
    EKL_TRY(check_span("contact_gap", options.contact_gap, "m", least, box));
    return check_span("contact_stiffness", options.contact_stiffness, "J/m^2.5", kt / pow(box, 2.5),
                      kt / pow(least, 2.5));
}

static const char *trouble_with(const ekl_surface *surface) {
    return surface->flow == EKL_FLOW_OPEN        ? "is open"
           : surface->ions == EKL_IONS_RESERVOIR ? "is a reservoir"
           : surface->pattern                    ? "has a pattern of charge"
           : surface->potential.amplitude != 0   ? "has an alternating potential"
           : surface->relative_permittivity > 0  ? "has a permittivity of its own"
                                                 : NULL;
}

/* Poisson's equation honours any bare surface, and a reservoir is a terminal of the current. */
static bool is_solved_for(const ekl_surface *surface, ekl_point_style style, double debye_length) {
    const bool is_terminal = surface->ions == EKL_IONS_RESERVOIR && ekl_is_electrode(surface);
    return style.solves_fields && surface->flow != EKL_FLOW_OPEN &&
           (is_terminal || debye_length == 0);
}

static ekl_status check_system(const ekl_simulation *sim, ekl_point_style style,
                               const char *method) {
    const ekl_lattice *lattice = sim->lattice;
    if (ekl_any_flux(lattice) || ekl_any_regulation(lattice))
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "%s has no surface chemistry; remove the %s, or use link-flux", method,
                        ekl_any_flux(lattice) ? "flux" : "charge regulation");
    for (int i = 0; i < ekl_surface_count(&lattice->boundaries); i++) {
        const ekl_surface *surface = ekl_surface_at(&lattice->boundaries, i);
        const char *trouble = trouble_with(surface);
        if (trouble && !is_solved_for(surface, style, sim->dlvo.given.debye_length))
            return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                            "%s %s, which %s cannot honour; change that, or use link-flux",
                            ekl_name_of_surface(i).text, trouble, method);
    }
    EKL_EACH_PARTICLE (particle, lattice)
        if (!isnan(particle->relative_permittivity))
            return EKL_FAIL(
                EKL_ERROR_UNSUPPORTED,
                "particle %zu has a relative_permittivity, and the points of %s are not "
                "polarised; leave it unset, or use link-flux",
                particle->id, method);
    return ekl_check_boundaries(lattice);
}

ekl_status ekl_check_points_do_not_turn(const ekl_lattice *lattice, const char *method) {
    EKL_EACH_PARTICLE (particle, lattice)
        if (ekl_norm(particle->external_torque) > 0 ||
            (particle->fixed != 0 && ekl_norm(particle->angular_velocity) > 0))
            return EKL_FAIL(
                EKL_ERROR_UNSUPPORTED,
                "particle %zu has an external_torque or is kept spinning, and the points "
                "of %s do not turn; use link-flux",
                particle->id, method);
    return ekl_comm_agree(lattice->grid.comm, EKL_OK);
}

/* ---- Charges ---- */

/* In m. */
static double debye_length_of(const ekl_lattice *lattice) {
    double strength = 0;
    for (size_t i = 0; i < lattice->species_count; i++)
        strength += lattice->species[i]->bulk * pow(lattice->species[i]->valence, 2);
    return strength > 0 ? sqrt(ekl_solvent_permittivity(lattice) * ekl_thermal_voltage(lattice) /
                               (EKL_FARADAY_CONSTANT * strength))
                        : INFINITY;
}

double ekl_zeta_of(const ekl_point_laws *laws, const ekl_lattice *lattice,
                   const ekl_particle *particle) {
    const double radius = particle->radius, thinness = laws->dlvo.kappa * radius / lattice->spacing;
    if (!isnan(particle->zeta))
        return particle->zeta;
    return particle->charge /
           (4 * EKL_PI * ekl_solvent_permittivity(lattice) * radius * (1 + thinness));
}

double ekl_henry_charge(const ekl_point_laws *laws, const ekl_lattice *lattice,
                        const ekl_particle *particle, ekl_charge_memo *memo) {
    if (memo->last && ekl_are_alike(memo->last, particle))
        return memo->charge;
    double factor = 1;
    (void)ekl_theory_henry_function(
        EKL_HENRY_EXACT, laws->dlvo.kappa * particle->radius / lattice->spacing, &factor);
    *memo = (ekl_charge_memo){particle, 4 * EKL_PI * ekl_solvent_permittivity(lattice) *
                                            particle->radius * factor *
                                            ekl_zeta_of(laws, lattice, particle)};
    return memo->charge;
}

double ekl_driven_charge(const ekl_point_laws *laws, const ekl_simulation *sim,
                         const ekl_particle *particle, ekl_charge_memo *memo) {
    return ekl_top_applied_field(sim) == 0 ? 0
                                           : ekl_henry_charge(laws, sim->lattice, particle, memo);
}

static ekl_traits traits_at(const ekl_point_laws *laws, double radius, double zeta) {
    return ekl_dlvo_traits(
        &laws->dlvo, laws->lacks_screening ? 0 : laws->amplitude_unit * radius * zeta, radius);
}

ekl_traits ekl_traits_of(const ekl_point_laws *laws, const ekl_lattice *lattice,
                         const ekl_particle *particle) {
    return traits_at(laws, particle->radius / lattice->spacing,
                     ekl_zeta_of(laws, lattice, particle));
}

double ekl_wall_amplitude(const ekl_point_laws *laws, const ekl_lattice *lattice, int surface) {
    const ekl_surface *wall = ekl_surface_at(&lattice->boundaries, surface);
    if (wall->ions == EKL_IONS_RESERVOIR) /* its potential drives a current, and has no layer */
        return 0;
    if (wall->given == EKL_GIVEN_POTENTIAL)
        return laws->amplitude_unit * wall->potential.steady;
    if (wall->charge_density == 0 || laws->dlvo.kappa == 0)
        return 0;
    return laws->amplitude_unit * wall->charge_density * lattice->spacing /
           (ekl_solvent_permittivity(lattice) * laws->dlvo.kappa);
}

/* ---- The extremes, which stand for all particles ---- */

enum { RADIUS, LEAST_RADIUS, ZETA, LEAST_ZETA, LEAST_SIZE_OF_ZETA, EXTREMES }; /* least: negated */

static void find_extremes(const ekl_point_laws *laws, const ekl_lattice *lattice,
                          double extremes[EXTREMES]) {
    for (int i = 0; i < EXTREMES; i++)
        extremes[i] = -INFINITY;
    EKL_EACH_PARTICLE (particle, lattice) {
        const double radius = particle->radius / lattice->spacing;
        const double zeta = ekl_zeta_of(laws, lattice, particle);
        const double own[EXTREMES] = {radius, -radius, zeta, -zeta, -fabs(zeta)};
        for (int i = 0; i < EXTREMES; i++)
            extremes[i] = own[i] > extremes[i] ? own[i] : extremes[i];
    }
    ekl_comm_reduce(lattice->grid.comm, NULL, 0, extremes, EXTREMES);
}

static ekl_cast cast_of(const ekl_point_laws *laws, const ekl_lattice *lattice,
                        const double extremes[EXTREMES]) {
    const double radii[] = {-extremes[LEAST_RADIUS], extremes[RADIUS]};
    const double zetas[] = {extremes[ZETA], -extremes[LEAST_ZETA],
                            copysign(extremes[LEAST_SIZE_OF_ZETA], extremes[ZETA])};
    ekl_cast cast = {.sphere_count = laws->are_alike ? 1 : EKL_CAST_SPHERES,
                     .has_pairs = ekl_particle_total(lattice) > 1};
    for (int i = 0; i < cast.sphere_count; i++)
        cast.spheres[i] = traits_at(laws, radii[i % 2], zetas[i / 2]);
    for (int i = 0; i < ekl_surface_count(&lattice->boundaries); i++) {
        if (ekl_surface_at(&lattice->boundaries, i)->flow == EKL_FLOW_PERIODIC)
            continue;
        const double wall = ekl_wall_amplitude(laws, lattice, i);
        cast.walls[0] = cast.wall_count ? fmin(cast.walls[0], wall) : wall;
        cast.walls[1] = cast.wall_count ? fmax(cast.walls[1], wall) : wall;
        cast.walls[2] = cast.wall_count && fabs(cast.walls[2]) < fabs(wall) ? cast.walls[2] : wall;
        cast.wall_count = EKL_CAST_WALLS;
    }
    return cast;
}

static void find_ranges(ekl_point_laws *laws, const ekl_cast *cast) {
    for (int i = 0; i < cast->sphere_count; i++) {
        const ekl_traits sphere = cast->spheres[i];
        laws->top_reach = fmax(laws->top_reach, ekl_dlvo_reach(&laws->dlvo, sphere));
        for (int w = 0; w < cast->wall_count; w++)
            laws->wall_range =
                fmax(laws->wall_range,
                     sphere.radius + ekl_dlvo_wall_range(&laws->dlvo, sphere, cast->walls[w]));
    }
}

/* Beyond these, the searches along a collision would overflow, or never end. */
static ekl_status check_scales(const ekl_point_laws *laws, const ekl_lattice *lattice,
                               const double extremes[EXTREMES]) {
    const double h = lattice->spacing, top_energy = 1e30;
    const double least = 1e-12 * ekl_norm(ekl_domain_of(&lattice->grid).side);
    if (!(laws->smallest_radius >= least && laws->dlvo.kappa * least <= 1))
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "the %s is %.3g m, and positions in this box resolve %.3g m; use a smaller "
                        "box, and check that every value is in SI units",
                        laws->smallest_radius >= least ? "Debye length" : "smallest radius",
                        h * fmin(laws->smallest_radius, 1 / laws->dlvo.kappa), h * least);
    double amplitude = laws->amplitude_unit * fmax(extremes[ZETA], extremes[LEAST_ZETA]);
    for (int i = 0; i < ekl_surface_count(&lattice->boundaries); i++)
        amplitude = fmax(amplitude, fabs(ekl_wall_amplitude(laws, lattice, i)));
    const double energy = amplitude * amplitude * laws->largest_radius + laws->dlvo.hamaker;
    if (energy <= top_energy)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "the charges and the hamaker constant give energies of %.3g kT; check that "
                    "every value is in SI units",
                    energy);
}

/* The given contact gap and stiffness are in the laws, or else zero. */
static ekl_status meet_particles(ekl_point_laws *laws, const ekl_lattice *lattice) {
    ekl_dlvo *dlvo = &laws->dlvo;
    double extremes[EXTREMES];
    find_extremes(laws, lattice, extremes);
    laws->smallest_radius = -extremes[LEAST_RADIUS];
    laws->largest_radius = extremes[RADIUS];
    laws->are_alike =
        laws->smallest_radius == laws->largest_radius && extremes[ZETA] == -extremes[LEAST_ZETA];
    laws->lacks_screening = dlvo->kappa == 0 && fmax(extremes[ZETA], extremes[LEAST_ZETA]) > 0;
    EKL_TRY(check_scales(laws, lattice, extremes));
    const ekl_cast cast = cast_of(laws, lattice, extremes);
    laws->common = cast.spheres[0];
    find_ranges(laws, &cast);
    if (dlvo->contact_gap == 0 && dlvo->hamaker == 0)
        dlvo->contact_gap = laws->style.soft_contact * laws->smallest_radius;
    if (dlvo->contact_gap == 0)
        dlvo->contact_gap =
            ekl_choose_contact_gap(*dlvo, &cast, CONTACT_GAP * laws->smallest_radius);
    ekl_choose_contact(dlvo, &cast);
    const double density =
        (double)ekl_particle_total(lattice) / (double)ekl_grid_cells(&lattice->grid);
    const ekl_collisions collisions = ekl_collisions_of(dlvo, &cast, density);
    laws->stiffness = collisions.stiffness;
    laws->clearance = collisions.clearance;
    return EKL_OK;
}

ekl_status ekl_point_laws_derive(ekl_point_laws *laws, ekl_simulation *sim, const char *method) {
    const ekl_lattice *lattice = sim->lattice;
    EKL_TRY(check_system(sim, laws->style, method));
    const ekl_dlvo_options given = sim->dlvo.given;
    EKL_TRY(ekl_dlvo_options_check(given, lattice));
    const double h = lattice->spacing, kt = ekl_thermal_energy(lattice),
                 hertz_unit = kt / pow(h, 2.5);
    const double debye_length = given.debye_length > 0    ? given.debye_length
                                : laws->style.has_coulomb ? INFINITY
                                                          : debye_length_of(lattice);
    *laws = (ekl_point_laws){
        .style = laws->style,
        .dlvo = {.kappa = h / debye_length,
                 .hamaker = sim->near_field.hamaker / kt,
                 .tolerance =
                     given.energy_tolerance > 0 ? given.energy_tolerance : DEFAULT_TOLERANCE,
                 .contact_gap = given.contact_gap / h,
                 .hertz = given.contact_stiffness / hertz_unit},
        .amplitude_unit = sqrt(4 * EKL_PI * ekl_solvent_permittivity(lattice) * h / kt)};
    ekl_dlvo_find_ranges(&laws->dlvo);
    if (lattice->set_count > 0)
        EKL_TRY(meet_particles(laws, lattice));
    sim->dlvo.in_use = (ekl_dlvo_options){
        debye_length, laws->dlvo.tolerance,
        given.contact_gap > 0 ? given.contact_gap : laws->dlvo.contact_gap * h,
        given.contact_stiffness > 0 ? given.contact_stiffness : laws->dlvo.hertz * hertz_unit};
    return ekl_comm_agree(lattice->grid.comm, EKL_OK);
}
