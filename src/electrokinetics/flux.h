/* Diffusion and migration over the 18 links, and the friction that they exert on the fluid. */
#ifndef EKL_ELECTROKINETICS_FLUX_H
#define EKL_ELECTROKINETICS_FLUX_H

#include "electrokinetics/solutes.h"

/* The rows of a tile. The links that enter one are worked out twice, and a wider one needs more
 * cache. */
enum { EKL_FLUX_TILE_X = 16, EKL_FLUX_TILE_Y = 8 };

/* For ekl_sweep_tiles; takes an ekl_solutes. Writes each solute's amount after the step, and the
 * force on each cell, kT/2 times the sum of j c / D over solutes and links (Kuron et al., Eq. 20).
 * Tallies the total force in sum[0..2], the most negative amount's size in max[0], and in max[1]
 * the largest h^2 of link_simd.h, which may be too low if all links are mild. */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_flux_tile);

#endif
