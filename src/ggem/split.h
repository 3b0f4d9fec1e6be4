/* The mobility, split into a global part that is smooth on the mesh and a local one of short range.
 *
 * The global part is the mobility times a filter between 0 and 1, so both parts are positive
 * semidefinite, and each can have noise of its own (Fiore et al., J. Chem. Phys. 146, 124116,
 * 2017). For soft beads of one radius it is the paper's split.
 *
 * The mesh carries a few sizes of bead, each at the cost of its own transforms. Where the beads
 * have more radii than the tolerance can tell apart, each is a blend of those sizes. */
#ifndef EKL_GGEM_SPLIT_H
#define EKL_GGEM_SPLIT_H

#include "ggem/form.h"
#include "ggem/tuning.h"

#include <stdbool.h>

enum { EKL_MAX_SIZES = 16 };

/* All that a split depends on, but for the mesh. */
typedef struct {
    ekl_kernel kernel;
    int radius_count; /* of distinct radii; one more than EKL_MAX_SIZES stands for any more */
    double radii[EKL_MAX_SIZES + 1]; /* the smallest, rising, and last of all the largest */
    double density;                  /* beads a cell */
    double tolerance;
} ekl_split_request;

/* Starts zeroed. */
typedef struct {
    ekl_split_request request;
    ekl_tuning tuning;
    int size_count;
    double sizes[EKL_MAX_SIZES]; /* radii, rising */
    /* By pairs of sizes, the larger first: the global part in unbounded fluid, and for the soft
     * kernel the whole mobility. */
    ekl_radial_table global[EKL_MAX_SIZES][EKL_MAX_SIZES], whole[EKL_MAX_SIZES][EKL_MAX_SIZES];
    ekl_radial_table global_flow[EKL_MAX_SIZES]; /* at a point of the fluid */
    /* The local part itself, for soft beads of one size; else its reach is 0. */
    ekl_radial_table local;
} ekl_split;

/* Chooses the sizes and the tuning, and allocates nothing. EKL_ERROR_SETUP if the radii are too far
 * apart for the tolerance. */
ekl_status ekl_split_choose(ekl_split *split, const ekl_split_request *request,
                            const int64_t shape[3]);
ekl_status ekl_split_tabulate(ekl_split *split);
double ekl_split_each_array(const ekl_split *split, ekl_visitor *visit);

double ekl_split_filter(const ekl_split *split, double k);

/* The largest bead's in unbounded fluid, to which the tolerance is relative. */
double ekl_split_unit_mobility(const ekl_split *split);

/* A bead's shares of each size. They add up to 1. */
void ekl_split_blend(const ekl_split *split, double radius, double *shares);

typedef struct {
    double radius;
    const double *shares;
} ekl_blend;

static inline ekl_radial ekl_split_between_sizes(const ekl_split *split, int larger, int smaller,
                                                 double distance) {
    const ekl_radial_table *whole = &split->whole[larger][smaller];
    ekl_radial sum = {0};
    if (split->request.kernel == EKL_KERNEL_SOFT)
        sum = distance < whole->reach ? ekl_radial_look_up(whole, distance) : ekl_oseen(distance);
    return ekl_radial_add(sum, -1, ekl_radial_look_up(&split->global[larger][smaller], distance));
}

/* The local mobility of two beads within the cutoff, or of a bead with itself. */
static inline __attribute__((always_inline)) ekl_radial
ekl_split_local(const ekl_split *split, ekl_blend a, ekl_blend b, double distance) {
    if (distance < split->local.reach)
        return ekl_radial_look_up(&split->local, distance);
    ekl_radial sum = {0};
    if (split->request.kernel == EKL_KERNEL_RPY)
        sum = ekl_rpy(a.radius, b.radius, distance);
    if (split->size_count == 1)
        return ekl_radial_add(sum, 1, ekl_split_between_sizes(split, 0, 0, distance));
    for (int m = 0; m < split->size_count; m++)
        for (int n = 0; n <= m; n++) {
            const double share =
                a.shares[m] * b.shares[n] + (m > n ? a.shares[n] * b.shares[m] : 0);
            if (share != 0)
                sum = ekl_radial_add(sum, share, ekl_split_between_sizes(split, m, n, distance));
        }
    return sum;
}

/* The local part of a bead's flow at a point of the fluid within the cutoff. */
ekl_radial ekl_split_local_flow(const ekl_split *split, ekl_blend bead, double distance);

#endif
