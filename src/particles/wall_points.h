/* Where walls and faces come nearest to a sphere. A wall is the staircase of its cells, as the
 * fluid sees it. */
#ifndef EKL_PARTICLES_WALL_POINTS_H
#define EKL_PARTICLES_WALL_POINTS_H

#include "grid/sphere.h"
#include "lb/fluid.h"

/* A point of a surface that is nearer than those round it. */
typedef struct {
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

/* Lists those within `range` of the sphere: one for a flat wall, and one for each side of a corner.
 * Open faces have none. Without `has_walls`, only faces are looked at. */
ekl_status ekl_wall_points_find(const ekl_fluid *fluid, bool has_walls, ekl_sphere sphere,
                                double range, ekl_wall_points *points);

#endif
