#include "coupling/forces.h"

#include "coupling/flow.h"
#include "coupling/potential.h"
#include "coupling/reservoirs.h"
#include "electrokinetics/stress.h"
#include "particles/roster.h"

_Static_assert(offsetof(ekl_body, held_friction) ==
                   offsetof(ekl_body, field_force) + 2 * sizeof(ekl_vec3),
               "the results of ekl_stress_on_body are summed as one");

static ekl_vec3 *member_of(ekl_body *body, size_t offset) {
    return (ekl_vec3 *)(void *)((char *)body + offset);
}

ekl_vec3 ekl_balance_by_charge(const ekl_simulation *sim, size_t force, ekl_vec3 remainder) {
    double sums[4] = {0}; /* the force, and the charges */
    EKL_EACH_OWN_BODY (body, &sim->bodies) {
        EKL_EACH_AXIS (axis)
            sums[axis] += member_of(body, force)->at[axis] - body->held_friction.at[axis];
        sums[3] += fabs(body->charge);
    }
    ekl_comm_reduce(sim->grid.comm, sums, 4, NULL, 0);
    remainder = ekl_add(remainder, ekl_vec_from(sums));
    if (sums[3] == 0)
        return remainder;
    EKL_EACH_BODY (body, &sim->bodies)
        ekl_accumulate(member_of(body, force), -fabs(body->charge) / sums[3], remainder);
    return ekl_vec(0, 0, 0);
}

void ekl_forces_on_bodies(ekl_simulation *sim) {
    sim->flow.balancing_force = ekl_vec(0, 0, 0);
    if (!sim->potential.values)
        return;
    const ekl_stress stress = {&sim->ions.solutes, sim->flow.occupant,
                               ekl_poisson_coupling(sim->lattice), ekl_ambient_total(sim->lattice)};
    if (sim->bodies.count == 1) { /* inside any parallel region, its threads would be new ones */
        ekl_stress_on_body(&stress, sim->bodies.members, sim->grid.cpu.threads);
    } else {
        EKL_EACH_BODY_IN_THREADS (i, &sim->grid, &sim->bodies)
            ekl_stress_on_body(&stress, &sim->bodies.members[i], 1);
    }
    ekl_bodies_total(&sim->bodies, offsetof(ekl_body, field_force), 3 * sizeof(ekl_vec3));
    if (ekl_is_bounded(sim->lattice))
        return;
    const ekl_vec3 left =
        ekl_balance_by_charge(sim, offsetof(ekl_body, field_force), sim->ions.total_friction);
    sim->flow.balancing_force = ekl_scale(-1 / ekl_fluid_cells(sim), left);
}
