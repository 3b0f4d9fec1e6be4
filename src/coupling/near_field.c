#include "coupling/near_field.h"

#include "particles/cover.h"

#include <string.h>

/* In m: the distance at which Hamaker's theory gives measured surface energies. */
static const double ATOMIC_GAP = 0.165e-9;

static ekl_gap_rules rules_of(const ekl_simulation *sim) {
    const ekl_units units = sim->units;
    return (ekl_gap_rules){.viscosity = sim->flow.viscosity,
                           .lubricates = sim->near_field.lubrication,
                           .hamaker =
                               sim->near_field.hamaker / (ekl_unit_force(units) * units.length),
                           .atomic_gap = ATOMIC_GAP / units.length,
                           .is_bounded = ekl_is_bounded(sim->lattice),
                           .has_walls = sim->lattice->boundaries.wall_count > 0,
                           .holds_bodies = sim->holds_particles};
}

double ekl_near_field_margin(const ekl_simulation *sim, double radius) {
    return ekl_gap_margin(&(ekl_gap_rules){.hamaker = sim->near_field.hamaker}, radius);
}

ekl_status ekl_near_field_build(ekl_simulation *sim) {
    EKL_RESERVE(sim->near_field.surface_forces, ekl_surface_count(&sim->lattice->boundaries),
                "the forces on the walls");
    return EKL_OK;
}

ekl_status ekl_near_field_find(ekl_simulation *sim) {
    ekl_near_field *near = &sim->near_field;
    if (sim->bodies.total == 0)
        return EKL_OK;
    const ekl_gap_rules rules = rules_of(sim);
    EKL_TRY(ekl_gaps_find(&sim->flow.fluid, &sim->bodies, &rules, &near->gaps));
    return ekl_motion_reserve(&near->motion, &sim->bodies, &near->gaps);
}

void ekl_near_field_step(const ekl_simulation *sim) {
    const ekl_near_field *near = &sim->near_field;
    const ekl_fluid *fluid = &sim->flow.fluid;
    ekl_vec3 *forces = near->surface_forces;
    const size_t surfaces = (size_t)ekl_surface_count(&sim->lattice->boundaries);
    memset(forces, 0, surfaces * sizeof *forces);
    ekl_covers_press_surfaces(fluid, &sim->bodies, forces);
    ekl_bodies_accelerate(fluid, &sim->bodies, &near->gaps, &near->motion, forces);
    if (ekl_is_bounded(sim->lattice))
        ekl_comm_reduce(sim->grid.comm, forces->at, 3 * surfaces, NULL, 0);
    for (size_t i = 0; i < surfaces; i++)
        forces[i] = ekl_scale(ekl_unit_force(sim->units), forces[i]);
}
