#include "methods/resolved.h"

#include "coupling/flow.h"
#include "coupling/ions.h"
#include "coupling/potential.h"
#include "coupling/shore.h"
#include "coupling/suspension.h"
#include "electrokinetics/displace.h"
#include "model/occupancy.h"

ekl_status ekl_resolved_check(const ekl_simulation *sim, ekl_change change) {
    if (sim->lattice->springs.total > 0)
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED, "resolved particles have no springs; use langevin, "
                                               "point-lb or ggem");
    if (change == EKL_CHANGE_STRUCTURE) {
        EKL_TRY(ekl_simulation_check_memory(sim));
        EKL_TRY(ekl_check_boundaries(sim->lattice));
    }
    return ekl_suspension_check(sim->lattice);
}

static ekl_status build_structure(ekl_simulation *sim) {
    ekl_lattice *lattice = sim->lattice;
    if (lattice->set_count || lattice->species_count || ekl_is_bounded(lattice) ||
        sim->potential.has_had_sources) {
        EKL_TRY(ekl_lattice_ensure_fields(lattice));
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, "a work array", &sim->scratch));
    }
    /* Particles are about to change rank, while another solver may point at them. */
    ekl_lattice_touch(lattice, EKL_CHANGE_PLACEMENT);
    ekl_potential_reset(sim);
    EKL_TRY(ekl_flow_build(sim));
    EKL_TRY(ekl_shore_build(sim));
    return ekl_ions_build(sim);
}

/* Ions in equilibrium leave the fluid fraction where it was when their layers were last solved for.
 * Transported solutes need it where the bodies are. */
static ekl_status bring_fraction_along(const ekl_simulation *sim) {
    ekl_lattice *lattice = sim->lattice;
    if (sim->ions.solutes.count == 0 || sim->bodies.total == 0 || lattice->is_resuming)
        return EKL_OK;
    ekl_update_fluid_fraction(&sim->bodies, sim->flow.occupant, lattice->boundaries.room,
                              lattice->whole_cells, sim->scratch);
    bool lags = false;
    EKL_EACH_BODY (body, &sim->bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            lags |= fabs(sim->scratch[cell->index] - lattice->fluid_fraction[cell->index]) > 1e-9;
    return ekl_comm_any(sim->grid.comm, lags) ? ekl_lattice_remap(lattice, EKL_KEEP_AMOUNTS)
                                              : EKL_OK;
}

ekl_status ekl_resolved_build(ekl_simulation *sim, ekl_change change) {
    if (change == EKL_CHANGE_STRUCTURE)
        EKL_TRY(build_structure(sim));
    if (change > EKL_CHANGE_PLACEMENT)
        return EKL_OK;
    if (sim->lattice->fields_lag)
        EKL_TRY(ekl_lattice_ensure_fields(sim->lattice));
    sim->potential.medium_is_current = false;
    EKL_TRY(ekl_suspension_place(sim));
    ekl_ions_place(sim);
    EKL_TRY(ekl_lattice_use_whole_cells(sim->lattice, !sim->partial_volumes));
    return bring_fraction_along(sim);
}
