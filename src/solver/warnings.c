/* Systems that run, but whose results are not to be trusted. Each check says whether it has
 * delivered its warning. */
#include "solver/solver.h"

#include "model/species.h"
#include "model/surface.h"

static bool warn_of_debye_length(const ekl_solver *solver) {
    const ekl_lattice *lattice = solver->sim.lattice;
    const double cells = 4, h = lattice->spacing, screening = solver->scales.top_screening;
    return screening * (cells * h) * (cells * h) > 1 &&
           ekl_warn(lattice,
                    "the Debye length of %.3g m is only %.3g cells, so double layers are "
                    "under-resolved; use a spacing of at most %.3g m, or less salt",
                    1 / sqrt(screening), 1 / sqrt(screening) / h, 1 / sqrt(screening) / cells);
}

static bool warn_of_radius(const ekl_solver *solver) {
    const ekl_lattice *lattice = solver->sim.lattice;
    const double cells = 1.999, radius = solver->scales.smallest_radius;
    return radius > 0 && radius < cells * lattice->spacing &&
           ekl_warn(lattice,
                    "a radius of %.3g m is only %.3g cells, so the particle is under-resolved; use "
                    "a spacing of at most %.3g m",
                    radius, radius / lattice->spacing, radius / 4);
}

static bool warn_of_mach_number(const ekl_solver *solver) {
    const ekl_simulation *sim = &solver->sim;
    const double limit = 0.1, mach = sim->flow.top_speed / EKL_SOUND_SPEED;
    return mach > limit &&
           ekl_warn(sim->lattice,
                    "the lattice Mach number has reached %.3g, above %g, so the fluid is "
                    "compressible; use a time_step well below %.3g s, or weaker driving",
                    mach, limit, sim->units.time * limit / mach);
}

static bool warn_of_applied_field(const ekl_solver *solver) {
    const ekl_lattice *lattice = solver->sim.lattice;
    const double limit = 0.5;
    const double field =
        ekl_norm(solver->sim.drive.electric_field) + ekl_norm(solver->sim.drive.amplitude);
    const double drop =
        solver->scales.top_valence * field * lattice->spacing / ekl_thermal_voltage(lattice);
    return drop > limit &&
           ekl_warn(lattice,
                    "the electric field of %.3g V/m gives an ion %.3g kT in one cell, which is too "
                    "strong for the grid; use at most %.3g V/m, or a finer spacing",
                    field, drop, field * limit / drop);
}

static bool warn_of_steep_potential(const ekl_solver *solver) {
    const double limit = 4, drop = solver->sim.ions.steepest_drop;
    return drop > limit &&
           ekl_warn(solver->sim.lattice,
                    "the local field gives an ion %.3g kT between neighbouring cells, so a double "
                    "layer is under-resolved; use a finer spacing, or less charge or voltage",
                    drop);
}

static bool warn_of_instructions(const ekl_solver *solver) {
    return solver->lacks_saved_instructions &&
           ekl_warn(solver->sim.lattice,
                    "this processor lacks the instruction set of the checkpoint, so the run will "
                    "differ by round-off from one that was not stopped");
}

static bool warn_of_linear_law(const ekl_solver *solver) {
    const ekl_simulation *sim = &solver->sim;
    const double limit = 1.01 / solver->scales.top_valence,
                 volts = ekl_thermal_voltage(sim->lattice);
    return sim->layer.cloud.linear && sim->layer.peak > limit &&
           ekl_warn(sim->lattice,
                    "the potential reaches %.3g mV, and debye-huckel holds only below %.3g mV; use "
                    "poisson-boltzmann",
                    1e3 * volts * sim->layer.peak, 1e3 * volts / solver->scales.top_valence);
}

static bool warn_of_crowding(const ekl_solver *solver) {
    const ekl_simulation *sim = &solver->sim;
    const double h = sim->lattice->spacing,
                 screening = solver->scales.screening * sim->layer.crowding;
    return screening * h * h > 1 && !sim->layer.cloud.linear &&
           ekl_warn(sim->lattice,
                    "counter-ions shorten the Debye length at a surface to %.3g cells, so its "
                    "double layer is under-resolved; use a spacing below %.3g m",
                    1 / sqrt(screening) / h, 1 / sqrt(screening));
}

static bool warn_of_unused_concentrations(const ekl_solver *solver) {
    const ekl_lattice *lattice = solver->sim.lattice;
    if (ekl_solver_has(solver, EKL_HAS_LINK_FLUXES) || ekl_solver_has(solver, EKL_HAS_BEADS))
        return false;
    for (size_t i = 0; i < lattice->species_count; i++)
        if (lattice->species[i]->was_given_by_cell)
            return ekl_warn(lattice,
                            "\"%s\" was given a concentration for each cell, and %s uses only its "
                            "bulk_concentration of %g mol/m^3; set that, or use link-flux or ggem",
                            lattice->species[i]->name, solver->steps->name,
                            lattice->species[i]->bulk);
    return false;
}

static bool has_field_along(const ekl_simulation *sim, int surface) {
    EKL_EACH_AXIS (axis)
        if ((surface >= EKL_FIRST_WALL || axis != surface / 2) &&
            (sim->drive.electric_field.at[axis] != 0 || sim->drive.amplitude.at[axis] != 0))
            return true;
    return false;
}

/* Where double layers are in equilibrium, a surface's potential is meant as its zeta. */
static bool warn_of_electrode_in_field(const ekl_solver *solver) {
    const ekl_simulation *sim = &solver->sim;
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    if (!ekl_solver_has(solver, EKL_HAS_LINK_FLUXES) &&
        !(ekl_solver_has(solver, EKL_HAS_BEADS) && sim->dlvo.given.debye_length == 0))
        return false;
    for (int i = 0; i < ekl_surface_count(boundaries); i++) {
        const ekl_surface *surface = ekl_surface_at(boundaries, i);
        if (ekl_is_electrode(surface) && surface->ions != EKL_IONS_RESERVOIR &&
            has_field_along(sim, i))
            return ekl_warn(
                sim->lattice,
                "the electric_field runs along %s, whose potential then acts as a fixed "
                "zeta and not as that of a conductor; for a conductor, drive the box by "
                "the potentials of its faces",
                ekl_name_of_surface(i).text);
    }
    return false;
}

void ekl_solver_warn(ekl_solver *solver) {
    static const struct {
        bool (*check)(const ekl_solver *);
        unsigned features; /* that a method needs for it to apply */
    } checks[] = {
        {warn_of_debye_length, EKL_HAS_BODIES},    {warn_of_radius, EKL_HAS_BODIES},
        {warn_of_mach_number, EKL_HAS_LB_FLUID},   {warn_of_applied_field, EKL_HAS_LINK_FLUXES},
        {warn_of_steep_potential, EKL_HAS_BODIES}, {warn_of_instructions, 0},
        {warn_of_linear_law, EKL_HAS_LAYERS},      {warn_of_crowding, EKL_HAS_LAYERS},
        {warn_of_unused_concentrations, 0},        {warn_of_electrode_in_field, 0}};
    const ekl_method_steps *steps = solver->steps;
    unsigned bit = 1;
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++, bit <<= 1)
        if (!(solver->warned & bit) && !(checks[i].features & ~steps->features) &&
            checks[i].check(solver))
            solver->warned |= bit;
    for (ekl_warning_check *const *own = steps->warnings; own && *own; own++, bit <<= 1)
        if (!(solver->warned & bit) && (*own)(&solver->sim))
            solver->warned |= bit;
}
