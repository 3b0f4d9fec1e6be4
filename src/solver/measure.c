/* Measurements on planes and surfaces. */
#include "solver/solver.h"

#include "coupling/loads.h"
#include "coupling/planes.h"
#include "model/species.h"
#include "model/surface.h"

#include <ekl/measure.h>

/* In cells: what a position may be off by through rounding. */
static const double SLACK = 1e-6;

ekl_status ekl_check_axis(int axis) {
    if (axis < 0 || axis > 2)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "axis is %d; give 0, 1 or 2 for x, y or z", axis);
    return EKL_OK;
}

static ekl_status find_plane(ekl_solver *solver, int axis, double position, ekl_plane *plane) {
    EKL_TRY(ekl_check_axis(axis));
    EKL_TRY(ekl_check_value("position", position, "m", EKL_FINITE));
    const double h = solver->sim.lattice->spacing, cells = position / h;
    const double side = (double)solver->sim.grid.shape[axis];
    if (cells < -SLACK || cells > side + SLACK)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "%c = %g m is outside the box; give 0 to %g m",
                        "xyz"[axis], position, side * h);
    if (fabs(cells - round(cells)) > SLACK)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the plane %c = %.9g m cuts through cells; give %.9g or %.9g m",
                        "xyz"[axis], position, floor(cells) * h, ceil(cells) * h);
    *plane = (ekl_plane){axis, llround(cells)};
    const int64_t given[] = {plane->axis, plane->above};
    EKL_CHECK_SAME(solver, "the plane", given);
    return ekl_solver_evaluate(solver);
}

/* Cell volumes a step, in m^3/s. */
static double unit_flow_rate(const ekl_simulation *sim) {
    return ekl_cell_volume(sim->lattice) / sim->units.time;
}

ekl_status ekl_solver_get_flow_rate(ekl_solver *solver, int axis, double position, double *rate) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_get_flow_rate(solver, axis, position, rate));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_BODIES, "flow rate"));
    ekl_plane plane;
    EKL_TRY(find_plane(solver, axis, position, &plane));
    EKL_GIVE(solver, rate, unit_flow_rate(&solver->sim) * ekl_volume_through(&solver->sim, plane));
}

ekl_status ekl_solver_get_species_flux(ekl_solver *solver, const ekl_species *species, int axis,
                                       double position, double *flux) {
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_get_species_flux(solver, species, axis, position, flux));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LINK_FLUXES, "flux of a species"));
    size_t index;
    EKL_TRY(ekl_species_index(solver->sim.lattice, species, &index));
    EKL_CHECK_SAME(solver, "the species", index);
    ekl_plane plane;
    EKL_TRY(find_plane(solver, axis, position, &plane));
    double amount;
    EKL_TRY(ekl_amount_through(&solver->sim, plane, index, &amount));
    EKL_GIVE(solver, flux, unit_flow_rate(&solver->sim) * amount);
}

ekl_status ekl_solver_get_current(ekl_solver *solver, int axis, double position, double *current) {
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_get_current(solver, axis, position, current));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LINK_FLUXES, "current"));
    ekl_plane plane;
    EKL_TRY(find_plane(solver, axis, position, &plane));
    const ekl_simulation *sim = &solver->sim;
    double charge = ekl_body_charge_through(sim, plane);
    for (size_t i = 0; i < sim->lattice->species_count; i++) {
        double amount;
        EKL_TRY(ekl_amount_through(sim, plane, i, &amount));
        charge += sim->lattice->species[i]->valence * amount;
    }
    EKL_GIVE(solver, current, EKL_FARADAY_CONSTANT * unit_flow_rate(sim) * charge);
}

ekl_status ekl_solver_get_surface_force(ekl_solver *solver, int surface, double force[3]) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_get_surface_force(solver, surface, force));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_BODIES, "force on a surface"));
    EKL_REQUIRE(force);
    ekl_surface found;
    EKL_TRY(ekl_surface_fetch_together(solver->sim.lattice, surface, &found));
    if (found.flow == EKL_FLOW_PERIODIC || found.flow == EKL_FLOW_OPEN)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "%s is %s, so nothing there bears a force; ask for a wall, or a no-slip or "
                        "free-slip face",
                        ekl_name_of_surface(surface).text,
                        found.flow == EKL_FLOW_OPEN ? "open" : "periodic");
    EKL_TRY(ekl_solver_evaluate(solver));
    ekl_vec3 load;
    EKL_TRY(ekl_force_on_surface(&solver->sim, surface, &load));
    ekl_vec_to(ekl_scale(ekl_unit_force(solver->sim.units), load), force);
    return EKL_OK;
}

ekl_status ekl_solver_get_electrode_charge(ekl_solver *solver, int surface, double *charge) {
    EKL_COLLECTIVE(ekl_solver_comm(solver),
                   ekl_solver_get_electrode_charge(solver, surface, charge));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_BODIES, "charge on an electrode"));
    ekl_surface found;
    EKL_TRY(ekl_surface_fetch_together(solver->sim.lattice, surface, &found));
    if (!ekl_is_electrode(&found))
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "%s is no electrode; give it a potential, or read the surface's own charge",
                        ekl_name_of_surface(surface).text);
    EKL_TRY(ekl_solver_evaluate(solver));
    EKL_GIVE(solver, charge, ekl_charge_on_electrode(&solver->sim, surface));
}
