/* The row kernels of multigrid.c. The context of each is an ekl_level_job. */
#ifndef EKL_ELECTROSTATICS_MULTIGRID_KERNELS_H
#define EKL_ELECTROSTATICS_MULTIGRID_KERNELS_H

#include "electrostatics/multigrid.h"

typedef struct {
    const ekl_level *level;
    int colour; /* the parity of x + y + z in the cells to relax */
} ekl_level_job;

/* Over the level's rows. */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_multigrid_relax_from_zero);
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_multigrid_relax);
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_multigrid_prolong);
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_multigrid_find_bulk);

/* Over the rows of the next coarser level. */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_multigrid_restrict);
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_multigrid_coarsen_row); /* sums: the screening */

#endif
