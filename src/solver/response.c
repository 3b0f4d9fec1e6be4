/* Coefficients that take one or two steady states to find. */
#include "solver/solver.h"

#include "coupling/reservoirs.h"
#include "model/particles.h"
#include "model/surface.h"

#include <ekl/measure.h>
#include <ekl/steady.h>

/* ---- The system must be at rest by itself ---- */

static ekl_status refuse_driving(const char *answer, const char *driving) {
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "a %s is that of a system which nothing else drives, and this one has %s; take "
                    "that away, or use run_to_steady_state and measure",
                    answer, driving);
}

static bool faces_differ(const ekl_lattice *lattice, int first, int second) {
    const ekl_surface *a = &lattice->boundaries.faces[first],
                      *b = &lattice->boundaries.faces[second];
    if (a->flow == EKL_FLOW_OPEN && b->flow == EKL_FLOW_OPEN && a->pressure != b->pressure)
        return true;
    if (a->ions == EKL_IONS_RESERVOIR && b->ions == EKL_IONS_RESERVOIR &&
        a->potential.steady != b->potential.steady)
        return true;
    return ekl_reservoirs_differ(lattice, first, second);
}

static bool is_pushed(const ekl_particle *particle) {
    if (particle->fixed != 0)
        return ekl_norm(particle->velocity) + ekl_norm(particle->angular_velocity) > 0;
    return ekl_norm(particle->external_force) + ekl_norm(particle->external_torque) > 0;
}

static ekl_status check_undriven(const ekl_simulation *sim, const char *answer) {
    const ekl_lattice *lattice = sim->lattice;
    if (ekl_norm(sim->drive.amplitude) > 0)
        return refuse_driving(answer, "an alternating field");
    if (ekl_any_flux(lattice))
        return refuse_driving(answer, "a flux from a surface");
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        if (ekl_norm(lattice->boundaries.faces[face].velocity) > 0)
            return refuse_driving(answer, "a sliding face");
        for (int other = 0; other < face; other++)
            if (faces_differ(lattice, face, other))
                return refuse_driving(answer, "faces of different pressure, potential or content");
    }
    bool any = false;
    EKL_EACH_PARTICLE (particle, lattice)
        any |= is_pushed(particle);
    return ekl_comm_any(lattice->grid.comm, any)
               ? refuse_driving(answer, "a particle that is pushed, towed or spun")
               : EKL_OK;
}

/* How far a probe takes the system from equilibrium, in kT or as a Peclet or Reynolds number. The
 * response is linear to about that share, and less would be lost in round-off. */
static double probe_strength(double tolerance) {
    return fmin(fmax(tolerance, 1e-5), 1e-2);
}

static double side_of(const ekl_lattice *lattice, int axis) {
    return (double)lattice->grid.shape[axis] * lattice->spacing;
}

/* In V/m. */
static double probe_field(const ekl_lattice *lattice, int axis, double tolerance) {
    return probe_strength(tolerance) * ekl_thermal_voltage(lattice) / side_of(lattice, axis);
}

static void drive(ekl_solver *solver, ekl_drive driving) {
    solver->sim.drive = driving;
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
}

/* ---- Mobility ---- */

static ekl_status read_mobility(ekl_solver *solver, const ekl_particles *particles,
                                double *mobility) {
    const ekl_vec3 field = solver->sim.drive.electric_field;
    ekl_vec3 flow;
    EKL_TRY(ekl_solver_mean_flow(solver, &flow));
    for (const ekl_particle *each = particles->members;
         each != particles->members + particles->count; each++)
        mobility[each->id] = ekl_dot(ekl_sub(each->velocity, flow), field) / ekl_dot(field, field);
    ekl_particles_gather(particles, mobility, 1);
    return EKL_OK;
}

static ekl_status search_mobility(ekl_solver *solver, const ekl_particles *particles,
                                  ekl_drive driving, ekl_stage stage, double *mobility) {
    drive(solver, driving);
    EKL_TRY(ekl_solver_search(solver, stage));
    return read_mobility(solver, particles, mobility);
}

/* Held beads push each other without any field. Reversing the field takes that part out. */
static ekl_status search_both_ways(ekl_solver *solver, const ekl_particles *particles,
                                   ekl_drive driving, double tolerance, double *mobility) {
    ekl_drive reversed = driving;
    reversed.electric_field = ekl_scale(-1, driving.electric_field);
    double *backward;
    EKL_ALLOCATE(backward, particles->total, "the mobilities");
    ekl_status status = search_mobility(solver, particles, reversed,
                                        (ekl_stage){tolerance, 0, false, 0, 0.5}, backward);
    if (status == EKL_OK)
        status = search_mobility(solver, particles, driving,
                                 (ekl_stage){tolerance, 0, false, 0.5, 1}, mobility);
    for (size_t i = 0; i < particles->total && status == EKL_OK; i++)
        mobility[i] = (mobility[i] + backward[i]) / 2;
    ekl_free(backward);
    return status;
}

ekl_status ekl_solver_find_mobility(ekl_solver *solver, const ekl_particles *particles,
                                    double tolerance, double *mobility, size_t length) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_BODIES | EKL_HAS_BEADS, "electrophoretic mobility"));
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_find_mobility(solver, particles, tolerance, mobility, length));
    EKL_REQUIRE(particles);
    EKL_REQUIRE(mobility);
    const ekl_lattice *lattice = solver->sim.lattice;
    if (particles->lattice != lattice)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the particles belong to another lattice; pass a set of the solver's");
    EKL_TRY(ekl_check_tolerance(solver, tolerance));
    EKL_TRY(ekl_check_length("mobility", length, particles->total, "particles", 1));
    EKL_TRY(check_undriven(&solver->sim, "mobility"));

    const ekl_drive own = solver->sim.drive;
    const bool probes = ekl_norm(own.electric_field) == 0;
    ekl_drive driving = own;
    driving.body_force = ekl_vec(0, 0, 0);
    const bool reverses = ekl_solver_has(solver, EKL_HAS_BEADS); /* and so is of second order */
    if (probes)
        driving.electric_field.x = probe_field(lattice, 0, reverses ? sqrt(tolerance) : tolerance);
    const ekl_status status =
        reverses ? search_both_ways(solver, particles, driving, tolerance, mobility)
                 : search_mobility(solver, particles, driving,
                                   (ekl_stage){tolerance, 0, probes, 0, 1}, mobility);
    drive(solver, own);
    return status;
}

/* ---- The transport matrix ---- */

typedef struct {
    ekl_solver *solver;
    int axis;
    ekl_drive own_drive;
    double own_pressure, own_potential; /* of the low face */
} sample;

static ekl_surface *low_face(const sample *probed) {
    return &probed->solver->sim.lattice->boundaries.faces[2 * (size_t)probed->axis];
}

static void set_low_face(const sample *probed, double pressure_rise, double potential_rise) {
    low_face(probed)->pressure = probed->own_pressure + pressure_rise;
    low_face(probed)->potential.steady = probed->own_potential + potential_rise;
    ekl_lattice_touch(probed->solver->sim.lattice, EKL_CHANGE_DRIVE);
}

/* The gradients are in Pa/m and V/m. */
static void apply(const sample *probed, double pressure_fall, double field) {
    const ekl_lattice *lattice = probed->solver->sim.lattice;
    const double length = side_of(lattice, probed->axis);
    ekl_drive driving = probed->own_drive;
    driving.body_force = driving.electric_field = ekl_vec(0, 0, 0);
    if (lattice->grid.periodic[probed->axis]) {
        driving.body_force.at[probed->axis] = pressure_fall;
        driving.electric_field.at[probed->axis] = field;
    } else {
        set_low_face(probed, pressure_fall * length, field * length);
    }
    drive(probed->solver, driving);
}

/* The flow rate and the current, over the cross-section. */
static ekl_status respond(const sample *probed, ekl_stage stage, double fluxes[2]) {
    const ekl_lattice *lattice = probed->solver->sim.lattice;
    const int axis = probed->axis;
    const double middle = floor((double)lattice->grid.shape[axis] / 2) * lattice->spacing;
    EKL_TRY(ekl_solver_search(probed->solver, stage));
    EKL_TRY(ekl_solver_get_flow_rate(probed->solver, axis, middle, &fluxes[0]));
    EKL_TRY(ekl_solver_get_current(probed->solver, axis, middle, &fluxes[1]));
    for (int i = 0; i < 2; i++)
        fluxes[i] /= side_of(lattice, (axis + 1) % 3) * side_of(lattice, (axis + 2) % 3);
    return EKL_OK;
}

/* In Pa/m. A rough search finds the permeability, from which the probe's speed follows. */
static ekl_status find_probe_pressure(const sample *probed, double tolerance, double *fall) {
    const ekl_solver *solver = probed->solver;
    const ekl_lattice *lattice = solver->sim.lattice;
    const double side = fmax(side_of(lattice, 0), fmax(side_of(lattice, 1), side_of(lattice, 2)));
    double diffusivity = lattice->solvent.viscosity / lattice->solvent.density;
    if (lattice->species_count)
        diffusivity = fmin(diffusivity, solver->scales.slowest_diffusivity);
    const double speed = probe_strength(tolerance) * diffusivity / side;
    *fall = speed * lattice->solvent.viscosity / (side * side);
    if (lattice->species_count == 0)
        return EKL_OK;
    double fluxes[2];
    apply(probed, *fall, 0);
    EKL_TRY(respond(probed, (ekl_stage){0.2, 0, true, 0, 0.1}, fluxes));
    const double least_permeability = 1e-4 * lattice->spacing * lattice->spacing;
    *fall = speed / fmax(fluxes[0] / *fall, least_permeability / lattice->solvent.viscosity);
    return EKL_OK;
}

static ekl_status probe(const sample *probed, double tolerance, double matrix[4]) {
    const ekl_lattice *lattice = probed->solver->sim.lattice;
    const bool conducts = probed->solver->scales.top_valence > 0;
    const double field = probe_field(lattice, probed->axis, tolerance), half = conducts ? 0.55 : 1;
    double fall, by_pressure[2], by_field[2] = {0};
    EKL_TRY(find_probe_pressure(probed, tolerance, &fall));
    apply(probed, fall, 0);
    EKL_TRY(respond(probed, (ekl_stage){tolerance, 0, true, 0.1, half}, by_pressure));
    if (conducts) {
        apply(probed, 0, field);
        EKL_TRY(respond(probed, (ekl_stage){tolerance, 0, true, half, 1}, by_field));
    }
    for (size_t i = 0; i < 2; i++) {
        matrix[2 * i] = by_pressure[i] / fall;
        matrix[2 * i + 1] = by_field[i] / field;
    }
    return EKL_OK;
}

static ekl_status check_sample(const ekl_lattice *lattice, int axis) {
    EKL_TRY(ekl_check_axis(axis));
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        const ekl_surface *surface = &lattice->boundaries.faces[face];
        const bool is_open = surface->flow == EKL_FLOW_OPEN;
        const bool is_reservoir = surface->ions == EKL_IONS_RESERVOIR;
        if (face / 2 != axis && (is_open || is_reservoir))
            return EKL_FAIL(EKL_ERROR_SETUP,
                            "a sample is probed along %c, but %s lets fluid or solutes out at the "
                            "side; close it, or make it periodic",
                            "xyz"[axis], ekl_name_of_surface(face).text);
        if (face / 2 == axis && !lattice->grid.periodic[axis] &&
            !(is_open && (is_reservoir || lattice->species_count == 0)))
            return EKL_FAIL(EKL_ERROR_SETUP,
                            "a sample is probed along %c, but %s blocks the way; make it periodic, "
                            "or an open reservoir",
                            "xyz"[axis], ekl_name_of_surface(face).text);
        if (is_reservoir && !ekl_is_electrode(surface))
            return EKL_FAIL(EKL_ERROR_SETUP,
                            "a sample is probed along %c, but %s has a surface charge, so no "
                            "voltage can be applied; give it a potential",
                            "xyz"[axis], ekl_name_of_surface(face).text);
    }
    return EKL_OK;
}

ekl_status ekl_solver_find_transport_matrix(ekl_solver *solver, int axis, double tolerance,
                                            double matrix[4]) {
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LINK_FLUXES, "transport matrix"));
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_find_transport_matrix(solver, axis, tolerance, matrix));
    EKL_REQUIRE(matrix);
    EKL_TRY(ekl_check_tolerance(solver, tolerance));
    EKL_CHECK_SAME(solver, "axis", axis);
    EKL_TRY(check_sample(solver->sim.lattice, axis));
    EKL_TRY(check_undriven(&solver->sim, "transport matrix"));
    EKL_TRY(ekl_solver_update(solver));
    sample probed = {.solver = solver, .axis = axis, .own_drive = solver->sim.drive};
    probed.own_pressure = low_face(&probed)->pressure;
    probed.own_potential = low_face(&probed)->potential.steady;
    const ekl_status status = probe(&probed, tolerance, matrix);
    set_low_face(&probed, 0, 0);
    drive(solver, probed.own_drive);
    return status;
}
