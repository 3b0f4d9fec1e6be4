#include "support/flavours.h"

#include "core/status.h"

const char *const flavour_names[FLAVOURS] = {
    "link-flux", "debye-huckel", "poisson-boltzmann",      "langevin",
    "point-lb",  "ggem",         "ggem with debye_length", "ggem with species"};

ekl_status start_flavour(test_system *system, flavour f) {
    EKL_TRY(ekl_solver_create(system->lattice, method_of(f), &system->solver));
    if (is_ggem(f)) {
        OK(ekl_solver_set_tolerance(system->solver, FLAVOUR_TOLERANCE));
        OK(ekl_solver_set_brownian(system->solver, 0));
    }
    if (f == SCREENED_GGEM)
        EKL_TRY(ekl_solver_set_debye_length(system->solver, FLAVOUR_DEBYE_CELLS * system->spacing));
    return ekl_solver_set_time_step(system->solver, system->time_step);
}
