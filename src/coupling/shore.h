/* The cells beside the true surface of a wall, for the solutes and the potential. A cell whose
 * centre is in a wall stays closed, and the cells beside it take over its fluid: their volume is
 * the `room` of model/boundaries.h, and their links widen to match. */
#ifndef EKL_COUPLING_SHORE_H
#define EKL_COUPLING_SHORE_H

#include "coupling/simulation.h"

/* With all ranks: follows a change of structure. */
ekl_status ekl_shore_build(ekl_simulation *sim);

/* The conductance of the link up an axis, to solutes or a current, were there no particles. */
double ekl_shore_aperture(const ekl_simulation *sim, int64_t cell, int axis);

/* The share of that link which lies in the fluid, if it joins the fluid to a dielectric wall. */
static inline double ekl_shore_depth(const ekl_simulation *sim, int64_t cell, int axis) {
    return sim->shore.shift[axis] ? 0.5 + sim->shore.shift[axis][cell] : 0.5;
}

/* Before advection: turns velocities into the rates at which cells empty. The flow carries solutes
 * through the same apertures on which their friction acts, so Onsager's reciprocity holds. */
void ekl_shore_steer(const ekl_simulation *sim);

/* What that makes of the velocity in one cell. */
ekl_vec3 ekl_shore_rate(const ekl_simulation *sim, int64_t cell, ekl_vec3 velocity);

/* Advection leaves amounts in the concentration fields. This divides them by the room. */
void ekl_shore_dilute(const ekl_simulation *sim);

#endif
