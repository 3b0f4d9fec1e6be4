#ifndef EKL_PARTICLES_OVERLAPS_H
#define EKL_PARTICLES_OVERLAPS_H

#include "particles/neighbours.h"

/* Writes the other sites of these runs that overlap `site`, and returns their number. `row` needs
 * room for all sites of the runs, and EKL_OVERRUN more. */
typedef uint32_t ekl_overlap_kernel(const ekl_neighbour_list *list, const ekl_runs *runs,
                                    uint32_t site, uint32_t *row);

EKL_DECLARE_KERNEL(ekl_overlap_kernel, ekl_list_overlaps);

#endif
