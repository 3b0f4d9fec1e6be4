/* The populations that enter the block through its faces. Nothing here overwrites what a cell of
 * the block has sent. */
#ifndef EKL_LB_STREAM_H
#define EKL_LB_STREAM_H

#include "grid/crossing.h"
#include "lb/fluid.h"

/* Whether the collision kernel is to serve the z faces. */
bool ekl_rows_wrap_themselves(const ekl_fluid *fluid);

enum { EKL_LINKS_ALONG_AXIS = 10 };

/* The populations that are on their way to the two next blocks along a split axis. */
typedef struct {
    ekl_crossing crossings[EKL_LINKS_ALONG_AXIS];
} ekl_passage;

/* With all ranks, once the block's first and last layers along the axis have collided. Other rows
 * may collide before the passage is finished. */
ekl_passage ekl_passage_start(const ekl_fluid *fluid, int axis);
void ekl_passage_finish(const ekl_fluid *fluid, const ekl_passage *passage);

/* Serves the other faces, after all collisions and passages. */
void ekl_stream_through_faces(const ekl_fluid *fluid);

#endif
