/* Copies of spheres on the other blocks that they reach, and the traffic between owner and copies.
 *
 * A block gets one copy of a sphere, however many of its periodic images reach it, and none of its
 * own spheres. Copies travel axis by axis, so a block talks to its six face neighbours, and to
 * farther ones only if a sphere reaches beyond those. */
#ifndef EKL_GRID_GHOSTS_H
#define EKL_GRID_GHOSTS_H

#include "grid/sphere.h"

/* Starts zeroed. The items that go with the spheres are numbered like them: first those that this
 * rank owns, then the copies. */
typedef struct {
    ekl_sphere *spheres; /* in cells */
    size_t owned, count;

    double margin;
    ekl_comm *comm;
    struct ekl_ghost_trip *trips;
    size_t trip_count;
    size_t *listed; /* the items that each trip sends, and then those that it brings */
    size_t listed_count;
} ekl_ghosts;

/* Forgets the copies, and makes room for the caller to fill in this rank's own spheres. */
ekl_status ekl_ghosts_start(ekl_ghosts *ghosts, size_t owned);

/* With all ranks: appends the copies, whose centres are the owner's and are not wrapped. A copy
 * comes wherever the cube round the sphere, grown by `margin` cells, touches the block. */
ekl_status ekl_ghosts_plan(ekl_ghosts *ghosts, const ekl_grid *grid, double margin);

/* For a caller that keeps its items in another order: item i is now at number[i]. */
void ekl_ghosts_renumber(ekl_ghosts *ghosts, const size_t *number);

/* With all ranks. Item i starts `stride` * i bytes after `first`. The first gives every copy the
 * owner's bytes. The second adds the copies' values to the owner's, and leaves rubbish in them. */
void ekl_ghosts_spread(const ekl_ghosts *ghosts, void *first, size_t stride, size_t bytes);
void ekl_ghosts_collect(const ekl_ghosts *ghosts, double *first, size_t stride, size_t doubles);

/* Both in turn: the owner and every copy get the sum over all of them. */
void ekl_ghosts_total(const ekl_ghosts *ghosts, double *first, size_t stride, size_t doubles);

double ekl_ghosts_each_array(const ekl_ghosts *ghosts, ekl_visitor *visit);
void ekl_ghosts_free(ekl_ghosts *ghosts);

#endif
