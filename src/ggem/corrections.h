/* What two rigid spheres add to the RPY mobility, summed over all pairs: within a cutoff one by
 * one, and beyond it as an even suspension. Lengths are in cells. */
#ifndef EKL_GGEM_CORRECTIONS_H
#define EKL_GGEM_CORRECTIONS_H

#include "ggem/beads.h"
#include "ggem/split.h"
#include "theory/pair_mobility.h"

enum { EKL_MOST_CORRECTED_RADII = 4 };

/* Starts zeroed. */
typedef struct {
    int count;
    double radii[EKL_MOST_CORRECTED_RADII]; /* rising */
    double cutoff;
    ekl_pair_correction *tables; /* [larger][smaller] */
    /* [own][partner]: the own mobility that the partners beyond the cutoff add, over their density
     */
    double beyond[EKL_MOST_CORRECTED_RADII][EKL_MOST_CORRECTED_RADII];
} ekl_corrections;

/* The request must list every radius. The tables are kept for as long as the radii are. */
ekl_status ekl_corrections_prepare(ekl_corrections *corrections, const ekl_split_request *request);

/* With all ranks: adds to the owned beads' velocities, in this `unit`, those that ekl_stokes_solve
 * lacks. The list must reach to the cutoff, and the ghosts must have their forces. */
void ekl_corrections_add(const ekl_corrections *corrections, const ekl_beads *beads,
                         const ekl_vec3 *forces, double unit, ekl_vec3 *velocities);

#endif
