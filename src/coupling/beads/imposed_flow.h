/* The flow that ggem's fluid has without any force, in SI units. See ekl_imposed_part. */
#ifndef EKL_COUPLING_BEADS_IMPOSED_FLOW_H
#define EKL_COUPLING_BEADS_IMPOSED_FLOW_H

#include "coupling/time_step.h"

/* Entry [i][j] is that of the velocity along i, as it varies along j. */
typedef struct {
    ekl_vec3 velocity;
    double gradient[3][3], waves[3][3];
} ekl_imposed_flow;

/* Refuses a flow that is not incompressible, or that the system or the options rule out. */
ekl_status ekl_imposed_flow_check(const ekl_simulation *sim, const ekl_imposed_flow *flow);

void ekl_imposed_flow_limit_step(const ekl_simulation *sim, ekl_step_limits *limits);

/* With all ranks: adds to the beads' `slip`. Refuses beads that are too far apart for a gradient.
 */
ekl_status ekl_imposed_flow_carry_beads(const ekl_simulation *sim);

/* At the centre of a cell of this block. */
ekl_vec3 ekl_imposed_flow_in(const ekl_simulation *sim, int64_t cell);

#endif
