/* The faces and walls that point particles meet. A wall is the staircase of its cells. Lengths are
 * in cells. */
#ifndef EKL_COUPLING_POINTS_OBSTACLES_H
#define EKL_COUPLING_POINTS_OBSTACLES_H

#include "langevin/wall_tree.h"
#include "model/lattice.h"

/* Starts zeroed. */
typedef struct {
    ekl_domain domain;
    int count; /* of surfaces, numbered as in the model */
    ekl_wall_tree *trees;
} ekl_obstacles;

/* With all ranks: collects the parts of the walls that are within `range` of this block. */
ekl_status ekl_obstacles_find(ekl_obstacles *obstacles, const ekl_lattice *lattice, double range);

typedef struct {
    double distance; /* negative beyond a face; infinite if there is nothing within range */
    ekl_vec3 normal; /* away from the surface */
} ekl_proximity;

/* Of a point in or near the box to the nearest point of one surface. */
ekl_proximity ekl_obstacle_near(const ekl_obstacles *obstacles, int surface, ekl_vec3 point,
                                double range);

double ekl_obstacles_each_array(const ekl_obstacles *obstacles, ekl_visitor *visit);

#endif
