/* The connected regions of the fluid. Each that touches no reservoir keeps its own solutes. */
#ifndef EKL_STEADY_REGIONS_H
#define EKL_STEADY_REGIONS_H

#include "grid/grid.h"

typedef struct {
    const ekl_grid *grid;
    const double *fraction;
    int32_t *number; /* a field; -1 where there is no fluid */
    size_t count;    /* over all ranks; some numbers may have no cell */
} ekl_regions;

/* `scratch` is a field. The caller frees `number`, even after a failure. */
ekl_status ekl_regions_find(ekl_regions *regions, double *scratch);

/* For each region, the sum over all ranks of a field times the fluid fraction; or the volume, for
 * NULL. */
void ekl_regions_integrate(const ekl_regions *regions, const double *field, double *sums);

/* The same over this rank's block alone. */
void ekl_regions_integrate_block(const ekl_regions *regions, const double *field, double *sums);

#endif
