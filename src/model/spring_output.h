#ifndef EKL_MODEL_SPRING_OUTPUT_H
#define EKL_MODEL_SPRING_OUTPUT_H

#include "model/lattice.h"

/* With all ranks: a line for each spring, as VTK PolyData. The time is in s. */
ekl_status ekl_springs_write(const ekl_lattice *lattice, double time, const char *path);

#endif
