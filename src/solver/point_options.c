/* The options and results of the forces between point particles. */
#include "solver/solver.h"

#include "coupling/points/laws.h"

#include <ekl/points.h>

typedef struct {
    const char *name, *unit;
    size_t offset;
} option;

#define OPTION(member, unit) ((option){#member, unit, offsetof(ekl_dlvo_options, member)})

static double *value_in(ekl_dlvo_options *options, option which) {
    return (double *)(void *)((char *)options + which.offset);
}

static ekl_status set(ekl_solver *solver, option which, double value) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), set(solver, which, value));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_DLVO, which.name));
    EKL_TRY(ekl_check_value(which.name, value, which.unit, EKL_NON_NEGATIVE));
    ekl_dlvo_options options = solver->sim.dlvo.given;
    *value_in(&options, which) = value;
    EKL_TRY(ekl_dlvo_options_check(options, solver->sim.lattice));
    EKL_CHECK_SAME(solver, which.name, value);
    solver->sim.dlvo.given = options;
    ekl_solver_invalidate(solver, EKL_CHANGE_CONTENT);
    return EKL_OK;
}

static ekl_status get(ekl_solver *solver, option which, double *value) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), get(solver, which, value));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_DLVO, which.name));
    EKL_TRY(ekl_solver_update(solver));
    EKL_GIVE(solver, value, *value_in(&solver->sim.dlvo.in_use, which));
}

ekl_status ekl_solver_set_debye_length(ekl_solver *solver, double length) {
    return set(solver, OPTION(debye_length, "m"), length);
}

ekl_status ekl_solver_get_debye_length(ekl_solver *solver, double *length) {
    return get(solver, OPTION(debye_length, "m"), length);
}

ekl_status ekl_solver_set_energy_tolerance(ekl_solver *solver, double tolerance) {
    return set(solver, OPTION(energy_tolerance, "kT"), tolerance);
}

ekl_status ekl_solver_get_energy_tolerance(ekl_solver *solver, double *tolerance) {
    return get(solver, OPTION(energy_tolerance, "kT"), tolerance);
}

ekl_status ekl_solver_set_contact_gap(ekl_solver *solver, double gap) {
    return set(solver, OPTION(contact_gap, "m"), gap);
}

ekl_status ekl_solver_get_contact_gap(ekl_solver *solver, double *gap) {
    return get(solver, OPTION(contact_gap, "m"), gap);
}

ekl_status ekl_solver_set_contact_stiffness(ekl_solver *solver, double stiffness) {
    return set(solver, OPTION(contact_stiffness, "J/m^2.5"), stiffness);
}

ekl_status ekl_solver_get_contact_stiffness(ekl_solver *solver, double *stiffness) {
    return get(solver, OPTION(contact_stiffness, "J/m^2.5"), stiffness);
}

ekl_status ekl_solver_get_potential_energy(ekl_solver *solver, double *energy) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_get_potential_energy(solver, energy));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_DLVO, "potential energy"));
    EKL_REQUIRE(energy);
    EKL_TRY(ekl_solver_evaluate(solver));
    return solver->steps->potential_energy(&solver->sim, energy);
}
