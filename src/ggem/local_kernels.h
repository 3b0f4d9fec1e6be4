/* The loops of local.c, each over a batch of owned beads. */
#ifndef EKL_GGEM_LOCAL_KERNELS_H
#define EKL_GGEM_LOCAL_KERNELS_H

#include "ggem/local.h"

/* Packs the couplings from where the first row begins. */
typedef void ekl_row_builder(const ekl_local_mobility *local, const ekl_split *split,
                             const ekl_beads *beads, const double *shares, size_t begin,
                             size_t end);
typedef void ekl_row_multiplier(const ekl_local_mobility *local, bool adds, ekl_vec3 *velocities,
                                size_t begin, size_t end);

EKL_DECLARE_KERNEL(ekl_row_builder, ekl_build_local_rows);
EKL_DECLARE_KERNEL(ekl_row_multiplier, ekl_multiply_local_rows);

#endif
