/* Particles must stay out of walls and inside closed faces. Half a cell of overlap is let pass,
 * since the grid knows a wall no better than that. */
#ifndef EKL_MODEL_CLEARANCE_H
#define EKL_MODEL_CLEARANCE_H

#include "model/particles.h"

/* One set, or all of them, against one surface or EKL_ALL_SURFACES. */
ekl_status ekl_check_clearance(ekl_particles *particles, int surface);
ekl_status ekl_check_all_clear(const ekl_lattice *lattice, int surface);

#endif
