/* The fluid and the bodies on their way to a steady state.
 *
 * A steady flow is the same at any time step, so the fluid takes the one at which it settles
 * soonest, whatever the solutes would allow. One iteration is a burst of such steps under fixed
 * forces, which are in the solutes' flow fields and in the bodies. */
#ifndef EKL_STEADY_FLOW_H
#define EKL_STEADY_FLOW_H

#include "coupling/simulation.h"
#include "steady/anderson.h"

/* In cells a step. */
#define EKL_STEADY_TOP_SPEED 0.1

enum { EKL_FLOW_DENSITY = 3, EKL_FLOW_BODIES, EKL_FLOW_KINDS };

typedef struct {
    ekl_simulation *sim;
    ekl_unknowns *kinds;      /* borrowed; the first three are the momentum */
    double best_time_step;    /* s */
    int burst;                /* steps */
    double mass;              /* of the fluid and the bodies; infinite if anything holds them */
    ekl_vec3 drift;           /* m/s: of the centre of mass at the start */
    double speed, peak_speed; /* m/s: root mean squares over the box */
} ekl_steady_flow;

/* `flow` has its first two members. This fills in the rest, and the unknowns. */
ekl_status ekl_steady_flow_prepare(ekl_steady_flow *flow, const ekl_anderson *mixer);

/* The time step (s) to go on with, given the top speed in cells a step. */
double ekl_steady_flow_pace(const ekl_steady_flow *flow, double top_speed);

/* Changes the time step so that a steady flow stays one. The forces must be found anew. */
void ekl_steady_flow_set_pace(const ekl_steady_flow *flow, double time_step);

/* Gives the fluid and the free bodies the drift, and nothing else. */
void ekl_steady_flow_calm(const ekl_steady_flow *flow);

/* The last step of a burst leaves the velocity in place of the forces, if it is to carry solutes.
 */
ekl_status ekl_steady_flow_step(ekl_simulation *sim, bool keeps_forces);

/* These go before and after an iteration, and leave its change in the unknowns. A flow and a
 * pressure below the least (m/s, Pa) are measured against that. */
void ekl_steady_flow_remember(ekl_steady_flow *flow);
void ekl_steady_flow_compare(ekl_steady_flow *flow, double least_speed, double least_pressure);

/* Adds the unknowns to the state. */
void ekl_steady_flow_correct(ekl_steady_flow *flow);

#endif
