/* The splitting, cutoff and window that meet a tolerance on a given mesh at the least cost.
 *
 * Errors are estimated from the spectrum of the global part, and the cost from a fixed model, so
 * the choice depends on no timing and no processor. */
#ifndef EKL_GGEM_TUNING_H
#define EKL_GGEM_TUNING_H

#include <stdint.h>

typedef struct {
    double alpha;  /* the global part decays like exp(-k^2 / (4 alpha^2)); it is cut at k = pi */
    double cutoff; /* of the local part */
    int width;     /* of Kaiser's window */
    double shape;
} ekl_tuning;

/* Errors are relative to whatever the tolerance is. */
typedef struct {
    /* What a unit range of wave numbers round k adds to an interaction, at most. */
    double (*spectrum)(const void *context, double alpha, double k);
    /* The distance beyond which the local part may be dropped. */
    double (*cutoff)(const void *context, double alpha, double error);
    const void *context;
    double top_alpha;
    const int64_t *shape; /* of the mesh */
    double density;       /* beads a cell */
    double tolerance;
} ekl_split_problem;

ekl_tuning ekl_tune(const ekl_split_problem *problem);

/* Of a bead, within a cutoff. */
double ekl_neighbour_count(double density, double cutoff);

#endif
