/* The bodies' new velocities. Backward Euler in the friction of links and gaps, and in the
 * contacts, is stable however light the bodies and however narrow the gaps. */
#ifndef EKL_PARTICLES_MOTION_H
#define EKL_PARTICLES_MOTION_H

#include "particles/gaps.h"

/* Work space, which starts zeroed. */
typedef struct {
    struct ekl_motion_node *nodes;
    struct ekl_motion_edge *edges;
    size_t *joined;
} ekl_motion;

ekl_status ekl_motion_reserve(ekl_motion *motion, const ekl_bodies *bodies, const ekl_gaps *gaps);

/* With all ranks, after ekl_bodies_gather. Gives each free body its velocity and spin, and every
 * body what it gets across its gaps. What the surfaces get is added to their entries of
 * `surface_forces`. */
void ekl_bodies_accelerate(const ekl_fluid *fluid, const ekl_bodies *bodies, const ekl_gaps *gaps,
                           const ekl_motion *motion, ekl_vec3 *surface_forces);

#endif
