/* Diffusion and migration over the 18 links, and the friction that they exert on the fluid. */
#ifndef EKL_ELECTROKINETICS_FLUX_H
#define EKL_ELECTROKINETICS_FLUX_H

#include "electrokinetics/solutes.h"

/* Takes an ekl_solutes. Writes each solute's amount after the step, and the force on each cell,
 * kT/2 times the sum of j c / D over solutes and links (Kuron et al., Eq. 20). Tallies the total
 * force in sum[0..2], the most negative amount's size in max[0], and in max[1] the largest h^2 of
 * link_simd.h that is not mild. */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_flux_row);

#endif
