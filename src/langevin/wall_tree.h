/* The nearest point of a wall that is made of square facets, in a time that grows with the
 * logarithm of their number. Lengths are in cells. */
#ifndef EKL_LANGEVIN_WALL_TREE_H
#define EKL_LANGEVIN_WALL_TREE_H

#include "particles/neighbours.h"

/* Starts zeroed. */
typedef struct {
    struct ekl_wall_node *nodes;
    size_t count;
} ekl_wall_tree;

/* A facet is given by its centre, whose one whole coordinate is along its normal. The centres are
 * reordered. */
ekl_status ekl_wall_tree_build(ekl_wall_tree *tree, ekl_vec3 *centres, size_t count);

/* Whether the wall or a periodic image of it comes within `range` of a point that is in or near the
 * box. If so, `away` leads from the nearest place to the point. */
bool ekl_wall_tree_find(const ekl_wall_tree *tree, const ekl_domain *domain, ekl_vec3 point,
                        double range, ekl_vec3 *away);

#endif
