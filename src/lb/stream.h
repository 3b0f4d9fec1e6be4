/* The populations that enter the block through its faces. */
#ifndef EKL_LB_STREAM_H
#define EKL_LB_STREAM_H

#include "lb/fluid.h"

/* Whether the collision kernel is to serve the z faces. */
bool ekl_rows_wrap_themselves(const ekl_fluid *fluid);

/* Follows a collision. It never overwrites what a cell of the block has sent. */
void ekl_stream_through_faces(const ekl_fluid *fluid);

#endif
