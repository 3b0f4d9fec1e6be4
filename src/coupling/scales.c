#include "coupling/scales.h"

#include "model/occupancy.h"
#include "model/species.h"

/* `face` is a reservoir, or -1 for the mean over the box. */
static void add_solution(const ekl_simulation *sim, int face, ekl_scales *scales) {
    const ekl_lattice *lattice = sim->lattice;
    const double volume = ekl_fluid_volume(lattice), thermal_voltage = ekl_thermal_voltage(lattice);
    double total = 0, strength = 0;
    for (size_t i = 0; i < lattice->species_count; i++) {
        const ekl_species *species = lattice->species[i];
        const double c = sim->ions_in_equilibrium ? species->bulk
                         : face < 0               ? ekl_species_amount(species) / volume
                                                  : ekl_reservoir_concentration(lattice, face, i);
        total += c;
        strength += c * species->valence * species->valence;
    }
    const double screening =
        EKL_FARADAY_CONSTANT * strength / (ekl_solvent_permittivity(lattice) * thermal_voltage);
    if (face < 0)
        scales->screening = screening;
    scales->top_screening = fmax(scales->top_screening, screening);
    scales->osmotic_pressure =
        fmax(scales->osmotic_pressure, EKL_FARADAY_CONSTANT * thermal_voltage * total);
}

static double least_positive(double least, double value) {
    return least > 0 ? fmin(least, value) : value;
}

static void add_solutes(const ekl_simulation *sim, ekl_scales *scales) {
    const ekl_lattice *lattice = sim->lattice;
    for (size_t i = 0; i < lattice->species_count; i++) {
        const ekl_species *species = lattice->species[i];
        scales->slowest_diffusivity =
            least_positive(scales->slowest_diffusivity, species->diffusivity);
        scales->fastest_diffusivity = fmax(scales->fastest_diffusivity, species->diffusivity);
        scales->top_valence = fmax(scales->top_valence, fabs((double)species->valence));
    }
    for (int face = -1; face < EKL_FACE_COUNT && lattice->species_count; face++)
        if (face < 0 || lattice->boundaries.faces[face].ions == EKL_IONS_RESERVOIR)
            add_solution(sim, face, scales);
}

ekl_scales ekl_scales_of(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    ekl_scales scales = {0};
    add_solutes(sim, &scales);
    enum { MINUS_SMALLEST, LARGEST, CHARGE_DENSITY, MAXIMA };
    double top[MAXIMA] = {[MINUS_SMALLEST] = -INFINITY};
    EKL_EACH_PARTICLE (particle, lattice) {
        const double radius = particle->radius;
        top[MINUS_SMALLEST] = fmax(top[MINUS_SMALLEST], -radius);
        top[LARGEST] = fmax(top[LARGEST], radius);
        top[CHARGE_DENSITY] =
            fmax(top[CHARGE_DENSITY], fabs(particle->charge) / ekl_sphere_area(radius));
    }
    EKL_EACH_FACET (facet, &lattice->boundaries)
        top[CHARGE_DENSITY] =
            fmax(top[CHARGE_DENSITY], fabs(ekl_facet_charge_density(&lattice->boundaries, facet)));
    ekl_comm_reduce(lattice->grid.comm, NULL, 0, top, MAXIMA);
    scales.smallest_radius = fmin(-top[MINUS_SMALLEST], top[LARGEST]);
    scales.largest_radius = top[LARGEST];
    scales.surface_field = top[CHARGE_DENSITY] / ekl_solvent_permittivity(lattice);
    return scales;
}

double ekl_top_applied_field(const ekl_simulation *sim) {
    double field = 0;
    EKL_EACH_AXIS (axis)
        field += fabs(sim->drive.electric_field.at[axis]) + fabs(sim->drive.amplitude.at[axis]);
    return field;
}

double ekl_top_speed(const ekl_simulation *sim) {
    double speed =
        sim->flow.top_speed > 0 ? sim->flow.top_speed * ekl_unit_velocity(sim->units) : 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        speed = fmax(speed, ekl_norm(sim->lattice->boundaries.faces[face].velocity));
    EKL_EACH_PARTICLE (particle, sim->lattice)
        speed = fmax(speed, ekl_norm(particle->velocity) +
                                ekl_norm(particle->angular_velocity) * particle->radius);
    return ekl_comm_max(sim->grid.comm, speed);
}

double ekl_top_frequency(const ekl_simulation *sim) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    double frequency = ekl_norm(sim->drive.amplitude) > 0 ? sim->drive.frequency : 0;
    for (int i = 0; i < ekl_surface_count(boundaries); i++)
        if (ekl_surface_at(boundaries, i)->potential.amplitude != 0)
            frequency = fmax(frequency, ekl_surface_at(boundaries, i)->potential.frequency);
    return frequency;
}

double ekl_top_voltage(const ekl_lattice *lattice, bool reservoirs_only) {
    double lowest = INFINITY, highest = -INFINITY;
    for (int i = 0; i < ekl_surface_count(&lattice->boundaries); i++) {
        const ekl_surface *surface = ekl_surface_at(&lattice->boundaries, i);
        if (!ekl_is_electrode(surface) || (reservoirs_only && surface->ions == EKL_IONS_CLOSED))
            continue;
        lowest = fmin(lowest, surface->potential.steady - fabs(surface->potential.amplitude));
        highest = fmax(highest, surface->potential.steady + fabs(surface->potential.amplitude));
    }
    return fmax(highest - lowest, 0);
}
