/* Making a step of the solutes longer, once its fluxes are known. */
#ifndef EKL_ELECTROKINETICS_STRETCH_H
#define EKL_ELECTROKINETICS_STRETCH_H

#include "electrokinetics/solutes.h"

/* Both take an ekl_solutes that has the amounts after one step, and the fluid's velocity. The first
 * tallies in max[0] the largest share of its content that a cell has lost. The second multiplies
 * the changes of the amounts, and the velocity, by the span. */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_loss_row);
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_stretch_row);

#endif
