/* The faces of the box and the walls inside it. Both are surfaces: numbers 0 to 5 are the faces,
 * and the walls follow in the order they were added. */
#ifndef EKL_MODEL_BOUNDARIES_H
#define EKL_MODEL_BOUNDARIES_H

#include "grid/grid.h"

typedef struct {
    /* A field: zero in a cell that is free of walls, else minus the number of the wall that holds
     * its centre. Periodic halos are filled. NULL while there is no wall. */
    int32_t *wall_labels;
} ekl_boundaries;

#endif
