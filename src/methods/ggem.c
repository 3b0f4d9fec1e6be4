/* Brownian beads with hydrodynamics, by an Ewald-like split: Hernandez-Ortiz and de Pablo,
 * J. Chem. Phys. 143, 014108 (2015). */
#include "methods/method.h"

#include "core/timer.h"
#include "coupling/beads/ggem.h"
#include "io/columns.h"
#include "steady/beads.h"

enum { MOST_PARTS = 4096 };

static ekl_status find_forces_at(ekl_simulation *sim, double time) {
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    EKL_TRY(ekl_ggem_place(sim));
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    EKL_TRY(ekl_ggem_check_neutral(sim));
    const ekl_geometry *geometry = ekl_ggem_of(sim)->walls.geometry;
    if (geometry && geometry->drive)
        EKL_TRY(geometry->drive(sim, time));
    EKL_TRY(ekl_ggem_ions_find_forces(sim, time));
    if (sim->lattice->set_count > 0)
        EKL_TRY(ekl_ggem_find_forces(sim, time));
    return ekl_ggem_ions_find_fluxes(sim, ekl_vec(0, 0, 0));
}

static ekl_status find_forces(ekl_simulation *sim) {
    return find_forces_at(sim, ekl_time_of(sim));
}

/* Forces that are too strong or too stiff for the step split it, for as long as they last. */
static ekl_status move_in_parts(ekl_simulation *sim) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    double left = sim->units.time;
    for (int part = 0; part < MOST_PARTS && left * ggem->rate <= MOST_PARTS; part++) {
        const double duration = left / fmax(ceil(left * ggem->rate), 1);
        const uint64_t draw = (uint64_t)sim->clock.step * MOST_PARTS + (uint64_t)part;
        EKL_TRY(ekl_ggem_ions_check(sim));
        if (sim->lattice->set_count > 0)
            EKL_TRY(ekl_ggem_move(sim, duration, (int64_t)draw));
        EKL_TRY(ekl_ggem_ions_advance(sim, duration));
        left -= duration;
        if (left == 0)
            return EKL_OK;
        EKL_TRY(find_forces_at(sim, ekl_time_of(sim) + (sim->units.time - left)));
    }
    EKL_TRY(ekl_ggem_ions_check(sim));
    return EKL_FAIL(EKL_ERROR_UNSTABLE,
                    "the forces on the %s are too strong for a time_step of %.3g s; use at most "
                    "%.3g s, or weaker forces, or start the beads apart",
                    ggem->rate == ggem->ions.rate ? "ions" : "beads", sim->units.time,
                    1 / ggem->rate);
}

static ekl_status advance(ekl_simulation *sim) {
    if (sim->lattice->set_count > 0 || sim->lattice->species_count > 0)
        EKL_TRY(move_in_parts(sim));
    sim->clock.step++;
    return EKL_OK;
}

/* Everything else follows from the beads' positions and the concentrations. */
static ekl_status archive_options(ekl_archive *archive, ekl_simulation *sim) {
    static const ekl_column columns[] = {
        EKL_INTEGER("kernel", ekl_ggem_options, kernel, EKL_WITHIN(0, EKL_KERNEL_RPY)),
        EKL_REALS("tolerance", ekl_ggem_options, tolerance,
                  EKL_WITHIN(EKL_FINEST_TOLERANCE, EKL_COARSEST_TOLERANCE)),
        EKL_FLAGS("brownian", ekl_ggem_options, brownian),
        EKL_FLAGS("pair_corrections", ekl_ggem_options, pair_corrections),
        EKL_REALS("imposed_velocity", ekl_ggem_options, imposed.velocity, EKL_ANY),
        EKL_REALS("velocity_gradient", ekl_ggem_options, imposed.gradient, EKL_ANY),
        EKL_REALS("shear_waves", ekl_ggem_options, imposed.waves, EKL_ANY),
    };
    EKL_TRY(ekl_point_forces_archive(archive, sim));
    ekl_archive_enter(archive, "ggem");
    return EKL_ARCHIVE_TABLE(archive, columns, &ekl_ggem_of(sim)->options, 1);
}

/* Nothing has inertia. */
static ekl_vec3 at_rest(const ekl_simulation *sim) {
    (void)sim;
    return (ekl_vec3){0};
}

/* Forces drive none through a periodic box. */
static ekl_status mean_flow(ekl_simulation *sim, ekl_vec3 *flow) {
    if (ekl_ggem_of(sim)->walls.geometry)
        return ekl_ggem_mean_flow_between_walls(sim, flow);
    *flow = ekl_ggem_of(sim)->options.imposed.velocity;
    return EKL_OK;
}

static ekl_status potential_energy(ekl_simulation *sim, double *energy) {
    double of_pairs = 0, of_charges;
    if (sim->lattice->set_count > 0)
        EKL_TRY(ekl_point_forces_energy(&ekl_ggem_of(sim)->pairs, sim, &of_pairs));
    EKL_TRY(ekl_ggem_coulomb_energy(sim, &of_charges));
    *energy = of_pairs + of_charges;
    return EKL_OK;
}

static double diagnose(const ekl_simulation *sim, ekl_diagnostic diagnostic, double value) {
    if (diagnostic == EKL_DIAGNOSTIC_MEMORY)
        return value + ekl_ggem_bytes(ekl_ggem_of(sim));
    const bool is_given = diagnostic == EKL_DIAGNOSTIC_DEBYE_LENGTH && !sim->lattice->species_count;
    return is_given ? sim->dlvo.in_use.debye_length : value;
}

static bool warn_of_overlap(const ekl_simulation *sim) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const double limit = 0.6;
    return sim->clock.step > 0 && ggem->overlap > limit * ggem->pairs.laws.smallest_radius &&
           ggem->overlap > 6 * ggem->pairs.laws.dlvo.contact_gap &&
           ekl_warn(sim->lattice,
                    "two beads overlap by %.3g m; place them apart, or raise the contact_stiffness "
                    "if they are under load",
                    ggem->overlap * sim->lattice->spacing);
}

static bool warn_of_anchors(const ekl_simulation *sim) {
    return sim->clock.step > 0 && ekl_ggem_of(sim)->has_anchors &&
           ekl_warn(sim->lattice, "the fluid of ggem passes through a fixed bead; for an obstacle, "
                                  "hold a free bead in place with an external_force");
}

static ekl_warning_check *const warnings[] = {warn_of_overlap,           warn_of_anchors,
                                              ekl_warn_of_thin_clouds,   ekl_warn_of_deep_wells,
                                              ekl_warn_of_negative_ions, NULL};

const ekl_method_steps ekl_ggem_steps = {
    .name = "ggem",
    .features = EKL_HAS_BEADS | EKL_HAS_STEADY_STATE | EKL_HAS_FLOW | EKL_HAS_DLVO |
                EKL_HAS_HAMAKER | EKL_HAS_GRAVITY,
    .fields = 1 << EKL_FIELD_VELOCITY | 1 << EKL_FIELD_POTENTIAL | 1 << EKL_FIELD_ELECTRIC_FIELD |
              1 << EKL_FIELD_CHARGE_DENSITY,
    .adopt = ekl_ggem_adopt,
    .limit_step = ekl_ggem_limits,
    .find_forces = find_forces,
    .advance = advance,
    .create = ekl_ggem_create,
    .destroy = ekl_ggem_destroy,
    .archive = archive_options,
    .search = ekl_steady_beads,
    .prepare_fields = ekl_ggem_prepare_fields,
    .read_field = ekl_ggem_read_field,
    .mean_fluid_velocity = mean_flow,
    .total_momentum = at_rest,
    .potential_energy = potential_energy,
    .diagnose = diagnose,
    .warnings = warnings};
