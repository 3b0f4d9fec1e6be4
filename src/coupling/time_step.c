#include "coupling/time_step.h"

#include "model/particles.h"

/* In lattice units. A flow that follows slowly diffusing solutes is all but steady, and a steady
 * flow does not depend on the viscosity. */
static const double SOLUTE_VISCOSITY = 1, TOP_VISCOSITY = 10;
static const double TOP_VISCOSITY_IF_OPEN = 1.25; /* among obstacles, 2 can blow up */
static const double SAFE_SPEED = 0.15;
static const double ACCURATE_PRESSURE = 0.05; /* against a bulk modulus of 1/3 */
static const double SHARE_OF_SAFE_SOLUTE_STEP = 0.6;
static const double ACCURATE_STRAIN = 0.1; /* that the solutes' stress makes before it is updated */
static const double SHORT_PORE = 4;        /* cells */
static const double STEPS_A_PERIOD = 400, FEWEST_STEPS_A_PERIOD = 10;

void ekl_limit_step(ekl_step_limits *limits, const char *reason, double longest, double safe,
                    double accurate) {
    if (longest < limits->longest) {
        limits->longest = longest;
        limits->reason = reason;
    }
    limits->safe = fmin(limits->safe, safe);
    limits->accurate = fmin(limits->accurate, accurate);
}

void ekl_limit_step_by_frequency(ekl_step_limits *limits, const ekl_simulation *sim) {
    const double frequency = ekl_top_frequency(sim);
    if (frequency > 0)
        ekl_limit_step(limits, "the frequency", 1 / frequency / FEWEST_STEPS_A_PERIOD,
                       4 / frequency / STEPS_A_PERIOD, 1 / frequency / STEPS_A_PERIOD);
}

/* The drop over one cell, in V. At an electrode that blocks the ions it is Gouy and Chapman's
 * field, but no more than the whole voltage. Between reservoirs the voltage spreads over at least
 * a short pore. */
static double electrode_drop(const ekl_lattice *lattice, const ekl_scales *scales) {
    bool blocks = false;
    for (int i = 0; i < ekl_surface_count(&lattice->boundaries); i++) {
        const ekl_surface *surface = ekl_surface_at(&lattice->boundaries, i);
        blocks |= ekl_is_electrode(surface) && surface->ions == EKL_IONS_CLOSED;
    }
    const double voltage = ekl_top_voltage(lattice, false);
    const double thermal = 2 * ekl_thermal_voltage(lattice) / scales->top_valence;
    const double layer =
        thermal * sqrt(scales->top_screening) * lattice->spacing * sinh(voltage / thermal);
    return fmax(voltage / SHORT_PORE, blocks ? fmin(layer, voltage) : 0);
}

/* A cell must not lose more than it has: the links' weights, its charge relaxing, and drift. */
static void limit_by_solutes(const ekl_simulation *sim, const ekl_scales *scales,
                             ekl_step_limits *limits) {
    const ekl_lattice *lattice = sim->lattice;
    const double h = lattice->spacing,
                 per_volt = scales->top_valence / ekl_thermal_voltage(lattice);
    double links = 6 * ekl_link_weight(1) + 12 * ekl_link_weight(EKL_FIRST_DIAGONAL);
    if (lattice->set_count || ekl_is_bounded(lattice))
        links = fmax(6, sim->shore.top_openness) + ekl_any_reservoir(lattice);
    const double bulk =
        links + scales->top_screening * h * h + per_volt * ekl_top_applied_field(sim) * h;
    const double drop =
        per_volt > 0 ? fmax(scales->surface_field * h, electrode_drop(lattice, scales)) : 0;
    const double crossing = h * h / scales->fastest_diffusivity;
    const double safe = crossing / (bulk + per_volt * drop);
    ekl_limit_step(limits, "the fastest solute", crossing / bulk, safe,
                   SHARE_OF_SAFE_SOLUTE_STEP * safe);

    const double stress =
        scales->osmotic_pressure + ekl_solvent_permittivity(lattice) * drop * drop / (2 * h * h);
    limits->accurate =
        fmin(limits->accurate, h * sqrt(ACCURATE_PRESSURE * lattice->solvent.density / stress));

    const double field = ekl_top_applied_field(sim);
    const double strain_rate =
        (stress + ekl_solvent_permittivity(lattice) * field * field) / lattice->solvent.viscosity;
    limits->transport_rate =
        fmax(limits->transport_rate,
             fmax(1 / (SHARE_OF_SAFE_SOLUTE_STEP * safe), strain_rate / ACCURATE_STRAIN));
}

static double pressure_drop(const ekl_lattice *lattice) {
    double lowest = INFINITY, highest = -INFINITY;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (lattice->boundaries.faces[face].flow == EKL_FLOW_OPEN) {
            lowest = fmin(lowest, lattice->boundaries.faces[face].pressure);
            highest = fmax(highest, lattice->boundaries.faces[face].pressure);
        }
    return fmax(highest - lowest, 0);
}

/* The time in which a rate gets to one. */
static double period_of(double rate) {
    return rate > 0 ? 1 / rate : INFINITY;
}

/* Nothing but the flow limits the step. Its speed is put at Smoluchowski's for kT / e. */
static void limit_by_electrophoresis(const ekl_simulation *sim, ekl_step_limits *limits) {
    const ekl_lattice *lattice = sim->lattice;
    const double field = ekl_top_applied_field(sim) +
                         ekl_top_voltage(lattice, true) / (SHORT_PORE * lattice->spacing);
    const double speed = ekl_solvent_permittivity(lattice) * ekl_thermal_voltage(lattice) * field /
                         lattice->solvent.viscosity;
    const double crossing = period_of(speed / lattice->spacing);
    ekl_limit_step(limits, "", INFINITY, SAFE_SPEED * crossing, EKL_ACCURATE_SPEED * crossing);
}

double ekl_viscous_time(const ekl_lattice *lattice) {
    return lattice->spacing * lattice->spacing * lattice->solvent.density /
           lattice->solvent.viscosity;
}

ekl_step_limits ekl_fluid_step_limits(const ekl_lattice *lattice, double viscosity, double speed) {
    const double viscous = ekl_viscous_time(lattice),
                 crossing = period_of(speed / lattice->spacing);
    ekl_step_limits limits = {TOP_VISCOSITY * viscous, "the viscosity", TOP_VISCOSITY * viscous,
                              viscosity * viscous, 0};
    ekl_limit_step(&limits, "the top speed", EKL_BODY_TOP_SPEED * crossing, SAFE_SPEED * crossing,
                   EKL_ACCURATE_SPEED * crossing);
    return limits;
}

ekl_step_limits ekl_step_limits_of(const ekl_simulation *sim, const ekl_scales *scales) {
    const ekl_lattice *lattice = sim->lattice;
    const double h = lattice->spacing, density = lattice->solvent.density;
    const double viscous = ekl_viscous_time(lattice);
    ekl_step_limits limits = ekl_fluid_step_limits(
        lattice, lattice->species_count ? SOLUTE_VISCOSITY : EKL_PLAIN_VISCOSITY,
        ekl_top_speed(sim));
    limits.transport_rate = STEPS_A_PERIOD * ekl_top_frequency(sim);
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (lattice->boundaries.faces[face].flow == EKL_FLOW_OPEN)
            ekl_limit_step(&limits, "the viscosity at an open face",
                           TOP_VISCOSITY_IF_OPEN * viscous, TOP_VISCOSITY_IF_OPEN * viscous,
                           INFINITY);
    ekl_limit_step_by_frequency(&limits, sim);
    const double acoustic =
        period_of(sqrt(pressure_drop(lattice) / (ACCURATE_PRESSURE * density)) / h);
    ekl_limit_step(&limits, "the pressure drop", INFINITY, 2 * acoustic, acoustic);
    if (sim->ions_in_equilibrium)
        limit_by_electrophoresis(sim, &limits);
    else if (lattice->species_count)
        limit_by_solutes(sim, scales, &limits);
    return limits;
}
