/* Systems that can be seen to have no steady state. */
#include "steady/search.h"

#include "coupling/emission.h"
#include "coupling/scales.h"
#include "grid/comm.h"
#include "model/particles.h"

/* Solutes see held particles from their common frame, in which nothing else may stand still. */
static ekl_status check_frame(const ekl_simulation *sim) {
    bool some_move = false, some_stand = ekl_is_bounded(sim->lattice);
    EKL_EACH_PARTICLE (particle, sim->lattice) {
        const bool moves = particle->fixed == 0 || ekl_norm(particle->velocity) > 0;
        some_move |= moves;
        some_stand |= !moves;
    }
    const bool has_solutes = sim->ions.solutes.count > 0 || sim->lattice->fills_particles;
    if (has_solutes && ekl_comm_any(sim->grid.comm, some_move) &&
        ekl_comm_any(sim->grid.comm, some_stand))
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "solutes have no steady state while particles move past walls or fixed "
                        "particles; fix them all, or run for a duration instead");
    return EKL_OK;
}

/* Whether anything can bear a net force along an axis, or, like an open side, carry it off. */
static bool is_anchored(const ekl_simulation *sim, int axis) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    bool anchored = boundaries->wall_count > 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        anchored |=
            boundaries->faces[face].flow == EKL_FLOW_NO_SLIP ||
            boundaries->faces[face].flow == (face / 2 == axis ? EKL_FLOW_FREE_SLIP : EKL_FLOW_OPEN);
    EKL_EACH_PARTICLE (particle, sim->lattice)
        anchored |= particle->fixed != 0;
    return ekl_comm_any(sim->grid.comm, anchored);
}

/* An imbalance within the tolerance is taken for the user's rounding. */
static ekl_status check_forces(const ekl_simulation *sim, int axis, double tolerance) {
    const double density = sim->drive.body_force.at[axis];
    const ekl_surface *faces = sim->lattice->boundaries.faces + 2 * (size_t)axis;
    const double volume = ekl_cell_volume(sim->lattice) * (double)ekl_grid_cells(&sim->grid);
    const double length = sim->lattice->spacing * (double)sim->grid.shape[axis];
    const double on_ends = (faces[0].pressure - faces[1].pressure) * volume / length;
    double sums[2] = {0}; /* net and gross */
    EKL_EACH_PARTICLE (particle, sim->lattice) {
        sums[0] +=
            particle->external_force.at[axis] - density * ekl_sphere_volume(particle->radius);
        sums[1] += fabs(particle->external_force.at[axis]);
    }
    ekl_comm_reduce(sim->grid.comm, sums, 2, NULL, 0);
    const double net = density * volume + on_ends + sums[0];
    const double gross = fabs(density * volume) + fabs(on_ends) + sums[1];
    /* Between open ends, the ions may push back by a pressure or a field of their own. */
    const bool ions_push = faces[0].flow == EKL_FLOW_OPEN && sim->lattice->species_count > 0;
    if (is_anchored(sim, axis) || ions_push || fabs(net) <= tolerance * gross)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "there is no steady state while a net force of %g N along %c speeds up the "
                    "whole box; balance the body_force, pressures and external forces, or add a "
                    "wall or a fixed particle",
                    net, "xyz"[axis]);
}

ekl_status ekl_check_steady_driving(const ekl_simulation *sim) {
    if (ekl_top_frequency(sim) > 0)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "driving at %g Hz has no steady state; run for a duration instead",
                        ekl_top_frequency(sim));
    return check_frame(sim);
}

ekl_status ekl_check_steady_state_exists(const ekl_simulation *sim, double tolerance) {
    EKL_TRY(ekl_check_steady_driving(sim));
    EKL_EACH_AXIS (axis)
        EKL_TRY(check_forces(sim, axis, tolerance));
    return ekl_emission_check_balance(sim->lattice);
}
