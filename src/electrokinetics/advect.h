/* Volume-of-fluid advection (Capuani, Pagonabarraga and Frenkel): the content of a cell is shifted
 * by its velocity, and shared among the cells that it then overlaps. */
#ifndef EKL_ELECTROKINETICS_ADVECT_H
#define EKL_ELECTROKINETICS_ADVECT_H

#include "electrokinetics/solutes.h"

/* Takes an ekl_solutes whose amounts and velocities have the halos of
 * ekl_halo_exchange_with_others. Leaves the new amounts in the concentration fields: in open fluid
 * they are the same thing. */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_advect_row);

/* One of the eight cells that a shifted cell overlaps. Bit a of `corner` says whether it lies one
 * step downwind along axis a. Sets `step` to where it is, and returns its share. */
static inline double ekl_downwind_share(ekl_vec3 velocity, int corner, int step[3]) {
    double share = 1;
    EKL_EACH_AXIS (axis) {
        const bool crosses = corner >> axis & 1;
        step[axis] = !crosses ? 0 : velocity.at[axis] > 0 ? 1 : -1;
        share *= crosses ? fabs(velocity.at[axis]) : 1 - fabs(velocity.at[axis]);
    }
    return share;
}

static inline ekl_vec3 ekl_flow_at(const ekl_solutes *solutes, int64_t cell) {
    return ekl_vec(solutes->flow[0][cell], solutes->flow[1][cell], solutes->flow[2][cell]);
}

#endif
