#include "coupling/forces.h"

#include "coupling/flow.h"
#include "coupling/potential.h"
#include "model/particles.h"

ekl_stress ekl_stress_of(const ekl_simulation *sim) {
    return (ekl_stress){&sim->ions.solutes, sim->flow.occupant, ekl_poisson_coupling(sim->lattice)};
}

static void balance(ekl_simulation *sim) {
    ekl_vec3 remainder = sim->ions.total_friction;
    double charges = 0;
    EKL_EACH_BODY (body, &sim->bodies) {
        remainder = ekl_add(remainder, ekl_sub(body->field_force, body->held_friction));
        charges += fabs(body->charge);
    }
    if (charges == 0) {
        sim->flow.balancing_force = ekl_scale(-1 / ekl_fluid_cells(sim), remainder);
        return;
    }
    EKL_EACH_BODY (body, &sim->bodies)
        ekl_accumulate(&body->field_force, -fabs(body->charge) / charges, remainder);
}

void ekl_forces_on_bodies(ekl_simulation *sim) {
    sim->flow.balancing_force = ekl_vec(0, 0, 0);
    if (!sim->potential.values)
        return;
    const ekl_stress stress = ekl_stress_of(sim);
    EKL_OMP(parallel for schedule(static) num_threads(sim->grid.cpu.threads) if (sim->bodies.count > 1))
    for (size_t i = 0; i < sim->bodies.count; i++)
        ekl_stress_on_body(&stress, &sim->bodies.members[i]);
    if (!ekl_is_bounded(sim->lattice))
        balance(sim);
}
