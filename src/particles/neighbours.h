/* Which spheres overlap, in a time proportional to their number. To find those that are merely
 * close, add half of the range to each radius. Any unit of length will do. */
#ifndef EKL_PARTICLES_NEIGHBOURS_H
#define EKL_PARTICLES_NEIGHBOURS_H

#include "grid/sphere.h"

/* Along an axis that is not periodic the side does not matter. */
typedef struct {
    ekl_vec3 side;
    bool periodic[3];
} ekl_domain;

typedef struct {
    size_t first, second;
    ekl_vec3 offset; /* from the first's centre to that of one periodic image of the second */
} ekl_pair;

typedef void ekl_pair_visitor(void *context, ekl_pair pair);

/* Starts zeroed, and keeps its memory from one search to the next. */
typedef struct {
    ekl_pair *pairs;
    size_t count;
    struct ekl_filed_sphere *filed;
    size_t *buckets;
    ekl_pair_visitor *visit; /* if set, it gets the pairs, and none is listed */
    void *context;
} ekl_neighbours;

/* Lists each pair once for every image that overlaps, a sphere's own images included. The order
 * depends on nothing but the arguments. Radii must be positive. */
ekl_status ekl_neighbours_find(ekl_neighbours *neighbours, ekl_domain domain,
                               const ekl_sphere *spheres, size_t count);

/* The same pairs, one by one, where a list of them could outgrow the memory. */
ekl_status ekl_neighbours_visit(ekl_domain domain, const ekl_sphere *spheres, size_t count,
                                ekl_pair_visitor *visit, void *context);

#endif
