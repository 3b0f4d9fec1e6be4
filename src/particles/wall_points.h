/* Where walls and faces come nearest to a sphere. A wall is the staircase of its cells. */
#ifndef EKL_PARTICLES_WALL_POINTS_H
#define EKL_PARTICLES_WALL_POINTS_H

#include "lb/fluid.h"
#include "particles/body.h"

/* A point of a surface that is nearer than those round it. */
typedef struct {
    int32_t label; /* of the body */
    int owner;     /* its rank */
    int surface;
    ekl_vec3 normal; /* from the sphere's centre towards it */
    double gap;
    /* The steps of a sloping wall give many points for one film of fluid. They share it. */
    double share;
} ekl_wall_point;

typedef struct {
    ekl_wall_point *members;
    size_t count;
} ekl_wall_points;

/* Adds those in this block that are within `range` of the body: one for a flat wall, and one for
 * each side of a corner. Open faces have none. Without `has_walls`, only faces are looked at. */
ekl_status ekl_wall_points_add(const ekl_fluid *fluid, bool has_walls, const ekl_body *body,
                               double range, ekl_wall_points *points);

/* With all ranks: brings each point to the owner of its body, and sorts them by label. */
ekl_status ekl_wall_points_deliver(const ekl_grid *grid, ekl_wall_points *points);

/* Sets the shares of all the points of one body. */
void ekl_wall_points_share(ekl_wall_points points, double range);

#endif
