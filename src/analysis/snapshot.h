/* Spheres at one moment, in metres, and the search for close pairs among them. */
#ifndef EKL_ANALYSIS_SNAPSHOT_H
#define EKL_ANALYSIS_SNAPSHOT_H

#include "grid/comm.h"
#include "particles/neighbours.h"

#include <ekl/analysis.h>

typedef struct {
    ekl_sphere sphere;
    size_t id; /* from zero to the total */
} ekl_snapshot_member;

struct ekl_snapshot {
    ekl_grid grid; /* a single block, unless it comes from a split lattice */
    double spacing;
    ekl_lattice *lender; /* of the grid's communicator, and held while that is in use */
    size_t first_set;    /* of the lattice, that the members come from */

    ekl_domain domain;
    bool is_solid[EKL_FACE_COUNT]; /* the face keeps a centre one radius away */
    bool has_walls;
    double largest_radius;

    ekl_snapshot_member *members; /* those whose centres are in this rank's block */
    size_t count, total;
};

/* Refuses fewer than two spheres and, if the measure takes the box as `uniform`, walls in it. */
ekl_status ekl_snapshot_check(const ekl_snapshot *snapshot, const char *measure, bool uniform);

/* The side of the cube that each sphere has to itself. */
double ekl_snapshot_mean_spacing(const ekl_snapshot *snapshot);

/* A member, or a copy of another rank's, in a search. */
typedef struct {
    ekl_sphere sphere;
    double search_radius; /* two probes are a pair if these overlap */
    double reach;         /* blocks within this distance of the centre get a copy */
    size_t index;         /* among its owner's probes */
    int owner;
    double found; /* for the caller */
} ekl_probe;

/* The members come first, in an order that suits the search. */
typedef struct {
    ekl_probe *items;
    size_t count;
} ekl_probes;

/* Makes a probe of each member. Free `items` afterwards, whatever the status. */
ekl_status ekl_probes_start(const ekl_snapshot *snapshot, ekl_probes *probes);

/* With all ranks: replaces the copies, and visits each pair of probes once for every image. */
ekl_status ekl_probes_search(const ekl_snapshot *snapshot, ekl_probes *probes,
                             ekl_pair_visitor *visit, void *context);

#endif
