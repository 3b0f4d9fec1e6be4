/* Point particles in a solvent at rest: what drives them, their steps, and how long those may be.
 */
#ifndef EKL_COUPLING_POINTS_BROWNIAN_H
#define EKL_COUPLING_POINTS_BROWNIAN_H

#include "coupling/points/forces.h"
#include "coupling/time_step.h"

/* Starts zeroed. The arrays have a value for each point, in SI units. */
typedef struct {
    ekl_point_forces forces;
    double *friction, *inverse_mass;
    double *external[3];  /* of use only if `has_external` */
    double *buoyant_mass; /* these two only if `is_driven` */
    double *charge;       /* what gives the electrophoretic speed against Stokes's friction */
    bool has_external, is_driven;
    uint64_t builds; /* of the list that the arrays go with */

    /* Found with the forces, over all ranks. */
    double rate;    /* one over the longest stable step */
    double overlap; /* the deepest, in cells */
    /* What the forces were found with. */
    ekl_vec3 gravity, field;
    ekl_instruction_set instructions;
} ekl_brownian;

/* Refuses what needs a moving solvent or a turning particle. */
ekl_status ekl_brownian_check(const ekl_brownian *state, const ekl_simulation *sim);

ekl_step_limits ekl_brownian_limits(const ekl_brownian *state, const ekl_simulation *sim);

/* Reads what the host has changed, and has the forces for it. */
ekl_status ekl_brownian_catch_up(ekl_brownian *state, const ekl_simulation *sim);

/* Moves on by `duration`, to `end` (s), and finds the forces there. `draw` keys the noise. */
ekl_status ekl_brownian_move(ekl_brownian *state, const ekl_simulation *sim, double duration,
                             double end, int64_t draw);

double ekl_brownian_each_array(const ekl_brownian *state, ekl_visitor *visit);

#endif
