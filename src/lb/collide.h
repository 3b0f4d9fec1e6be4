#ifndef EKL_LB_COLLIDE_H
#define EKL_LB_COLLIDE_H

#include "lb/fluid.h"

typedef struct {
    const ekl_fluid *before, *after; /* the same storage, seen before and after streaming */
    const ekl_fluid_force *force;
    bool wrap_rows;
    const bool *forced_lines; /* if not NULL, the local force is that of an ekl_row_force */
} ekl_collision;

/* Each takes an ekl_collision, and tallies the sum and the largest of the squared speeds. */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_collide_doubles);
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_collide_floats);

#endif
