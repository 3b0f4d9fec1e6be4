#include "coupling/beads/ggem.h"

#include "core/timer.h"
#include "ggem/bead_charges.h"
#include "model/charge.h"
#include "model/occupancy.h"
#include "model/species.h"

/* What is explicit in a step is of first order. These keep its error near 2 %: the diffusion that
 * the flow takes away, and the drag that a bead gets from a cloud that is a step behind. */
static const double FLOW_WEIGHT = 25, CLOUD_WEIGHT = 25;
static const double DRIFT_WEIGHT = 2; /* four times what is stable */

static const double DEFICIT_TO_WARN = 1e-3; /* of the mean concentration */
static const double DEFICIT_TO_FAIL = 0.1;  /* of the highest */

static ekl_ggem_ions *ions_of(const ekl_simulation *sim) {
    return &ekl_ggem_of(sim)->ions;
}

/* ---- What they can go with ---- */

static ekl_status check_charges(const ekl_simulation *sim) {
    if (sim->dlvo.given.debye_length > 0)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "the species of ggem screen its beads, and a debye_length of %g m would do "
                        "so again; leave out one or the other",
                        sim->dlvo.given.debye_length);
    EKL_EACH_PARTICLE (particle, sim->lattice)
        if (!isnan(particle->zeta))
            return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                            "particle %zu has a zeta potential, but ions pass through the beads of "
                            "ggem, which have no surface to hold one; give its charge",
                            particle->id);
    return ekl_check_neutral(sim->lattice);
}

ekl_status ekl_ggem_ions_adopt(ekl_simulation *sim, ekl_change change) {
    if (sim->lattice->species_count == 0 || change > EKL_CHANGE_CONTENT)
        return EKL_OK;
    EKL_TRY(ekl_comm_agree(sim->grid.comm, check_charges(sim)));
    EKL_TRY(ekl_lattice_fill_particles(sim->lattice));
    EKL_TRY(ekl_lattice_ensure_fields(sim->lattice));
    const ekl_ion_transport *transport =
        ekl_is_bounded(sim->lattice) ? &ekl_link_transport : &ekl_spectral_transport;
    if (ions_of(sim)->transport != transport) {
        ekl_ggem_ions_each_array(ions_of(sim), ekl_release);
        *ions_of(sim) = (ekl_ggem_ions){.transport = transport};
    }
    return EKL_OK;
}

double ekl_ggem_ions_each_array(const ekl_ggem_ions *ions, ekl_visitor *visit) {
    return ions->state ? ions->transport->each_array(ions->state, visit) : 0;
}

void ekl_ggem_ions_limit_step(const ekl_simulation *sim, const ekl_scales *scales,
                              ekl_step_limits *limits) {
    const ekl_lattice *lattice = sim->lattice;
    if (lattice->species_count == 0 || lattice->set_count > 0)
        return;
    const double h = lattice->spacing;
    const double drift =
        scales->top_valence * ekl_top_applied_field(sim) / (ekl_thermal_voltage(lattice) * h);
    limits->accurate =
        0.1 / (scales->fastest_diffusivity * (scales->screening + 1 / (h * h) + drift));
}

/* ---- The extremes, which set the step and the warnings ---- */

/* Tallies the sum, the highest value, and minus the lowest if that is negative. */
static void survey_row(const void *concentration, ekl_row row, ekl_tally *tally) {
    const double *c = concentration;
    double sum = 0, most = tally->max[0], least = -tally->max[1];
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        sum += c[i];
        most = c[i] > most ? c[i] : most;
        least = c[i] < least ? c[i] : least;
    }
    *tally = (ekl_tally){{tally->sum[0] + sum}, {most, -least}};
}

/* Returns the rate of what the transport treats explicitly: the screening beyond that of the mean
 * concentrations, and drift against diffusion. */
static double survey_species(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    ekl_ggem_ions *ions = ions_of(sim);
    const double volts = ekl_thermal_voltage(lattice);
    const double screening = EKL_FARADAY_CONSTANT / (ekl_solvent_permittivity(lattice) * volts);
    double relaxation = 0, transport = 0;
    ions->top_screening = ions->deficit = 0;
    ions->have_failed = false;
    for (size_t j = 0; j < lattice->species_count; j++) {
        const ekl_species *species = lattice->species[j];
        const ekl_tally tally = ekl_sweep(&sim->grid, survey_row, species->concentration);
        const double mean = tally.sum[0] / (double)ekl_grid_cells(&sim->grid);
        const double d = species->diffusivity, z = species->valence;
        const bool fails = !isfinite(mean) || tally.max[1] > DEFICIT_TO_FAIL * tally.max[0];
        if (!ions->have_failed && (fails || tally.max[1] > ions->deficit * mean)) {
            ions->deficit = tally.max[1] / mean;
            ions->deficient = j;
            ions->have_failed = fails;
        }
        ions->top_screening += screening * z * z * tally.max[0];
        relaxation += d * screening * z * z * (tally.max[0] - mean);
        transport = fmax(transport, FLOW_WEIGHT * pow(ions->top_speed, 2) / d +
                                        DRIFT_WEIGHT * d * pow(z * ions->top_field / volts, 2));
    }
    return relaxation + transport;
}

/* Returns the rate at which a bead would be pulled back into a cloud that stood still. */
static double survey_beads(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    const double permittivity = ekl_solvent_permittivity(lattice);
    double valence = 0, top[2] = {0}; /* charge times mobility, and missed potential */
    for (size_t j = 0; j < lattice->species_count; j++)
        valence = fmax(valence, fabs((double)lattice->species[j]->valence));
    EKL_EACH_PARTICLE (particle, lattice) {
        const double charge = fabs(particle->charge), xi = ekl_charge_xi(particle->radius);
        if (particle->fixed == 0)
            top[0] = fmax(top[0], charge / ekl_friction_of(lattice, particle));
        top[1] = fmax(top[1], charge * xi * erfc(EKL_CHARGE_EDGE / (2 * xi * lattice->spacing)));
    }
    ekl_comm_reduce(sim->grid.comm, NULL, 0, top, 2);
    ions_of(sim)->missed_well =
        valence * top[1] / (2 * pow(EKL_PI, 1.5) * permittivity * ekl_thermal_voltage(lattice));
    return top[0] * ions_of(sim)->top_charge / (3 * permittivity);
}

/* The rate at which charge is moved by the flow that it drives itself. */
static double electroviscous_rate(const ekl_simulation *sim) {
    const double field = ions_of(sim)->top_field;
    return ekl_solvent_permittivity(sim->lattice) * field * (field + ekl_top_applied_field(sim)) /
           sim->lattice->solvent.viscosity;
}

/* ---- A step ---- */

ekl_status ekl_ggem_ions_find_forces(ekl_simulation *sim, double time) {
    const ekl_ion_transport *transport = ions_of(sim)->transport;
    if (!transport)
        return EKL_OK;
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    EKL_TRY(transport->find_forces(sim, ekl_field_at_time(&sim->drive, time)));
    ekl_lap(&watch, EKL_TIMER_POTENTIAL);
    return EKL_OK;
}

ekl_status ekl_ggem_ions_find_fluxes(ekl_simulation *sim, ekl_vec3 frame) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    ekl_ggem_ions *ions = &ggem->ions;
    if (!ions->transport)
        return EKL_OK;
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    EKL_TRY(ions->transport->find_fluxes(sim, ekl_sub(frame, ggem->options.imposed.velocity)));
    ions->rate = survey_species(sim) + electroviscous_rate(sim) + CLOUD_WEIGHT * survey_beads(sim);
    ions->rate = fmax(ions->rate, ions->explicit_rate);
    ggem->rate = fmax(sim->lattice->set_count > 0 ? ggem->rate : 0, ions->rate);
    ekl_lap(&watch, EKL_TIMER_IONS);
    return EKL_OK;
}

ekl_status ekl_ggem_ions_check(const ekl_simulation *sim) {
    const ekl_ggem_ions *ions = ions_of(sim);
    if (!ions->have_failed)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_UNSTABLE,
                    "the concentration of \"%s\" has fallen to %.3g times its mean, so the mesh "
                    "cannot resolve the ions; use a spacing well below %.3g m, or weaker charges "
                    "and fields, or a smoother start",
                    sim->lattice->species[ions->deficient]->name, -ions->deficit,
                    sim->lattice->spacing);
}

ekl_status ekl_ggem_ions_advance(ekl_simulation *sim, double duration) {
    const ekl_ion_transport *transport = ions_of(sim)->transport;
    if (!transport)
        return EKL_OK;
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    EKL_TRY(ekl_ggem_place(sim));
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    EKL_TRY(transport->advance(sim, duration));
    ekl_lap(&watch, EKL_TIMER_IONS);
    return EKL_OK;
}

/* ---- Results ---- */

typedef struct {
    const double *concentration, *fraction;
    double mean;
} mixture;

/* The linear terms add up to zero, and take the round-off of a weak cloud with them. */
static void mixing_row(const void *context, ekl_row row, ekl_tally *tally) {
    const mixture *job = context;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        const double c = job->concentration[i], excess = c - job->mean;
        tally->sum[0] += job->fraction[i] * ((c > 0 ? c * log(c / job->mean) : 0) - excess);
    }
}

ekl_status ekl_ggem_ions_free_energy(const ekl_simulation *sim, double *energy) {
    const ekl_lattice *lattice = sim->lattice;
    *energy = 0;
    if (!ions_of(sim)->transport)
        return EKL_OK;
    EKL_TRY(ions_of(sim)->transport->coulomb_energy(sim, energy));
    double mixing = 0;
    for (size_t j = 0; j < lattice->species_count; j++) {
        const mixture job = {lattice->species[j]->concentration, lattice->fluid_fraction,
                             ekl_species_amount(lattice->species[j]) / ekl_fluid_volume(lattice)};
        mixing += ekl_sweep(&sim->grid, mixing_row, &job).sum[0];
    }
    *energy += ekl_cell_energy_unit(lattice) * mixing;
    return EKL_OK;
}

bool ekl_warn_of_thin_clouds(const ekl_simulation *sim) {
    const double h = sim->lattice->spacing, screening = ions_of(sim)->top_screening;
    return screening * h * h > 2 &&
           ekl_warn(sim->lattice,
                    "where the ions are densest the Debye length is only %.3g cells, so their "
                    "clouds are under-resolved; use a spacing below %.3g m, or less salt or charge",
                    1 / sqrt(screening) / h, 1 / sqrt(screening));
}

bool ekl_warn_of_deep_wells(const ekl_simulation *sim) {
    const double missed = ions_of(sim)->missed_well;
    return missed > 1 &&
           ekl_warn(sim->lattice,
                    "the mesh misses %.3g kT of an ion's energy at the centre of a bead, so the "
                    "cloud there is under-resolved; use a spacing below %.3g m, or less charge",
                    missed, sim->lattice->spacing);
}

bool ekl_warn_of_negative_ions(const ekl_simulation *sim) {
    const ekl_ggem_ions *ions = ions_of(sim);
    return ions->deficit > DEFICIT_TO_WARN &&
           ekl_warn(sim->lattice,
                    "the concentration of \"%s\" has fallen to %.3g times its mean, since it "
                    "varies too sharply for the mesh; it is not clipped, so use a spacing below "
                    "%.3g m, or a smoother start",
                    sim->lattice->species[ions->deficient]->name, -ions->deficit,
                    sim->lattice->spacing);
}
