/* Whether a lattice can take more. Whatever adds to it, by a call or from a file, asks first. */
#ifndef EKL_MODEL_CAPACITY_H
#define EKL_MODEL_CAPACITY_H

#include "model/lattice.h"

/* `count` is over all ranks. */
ekl_status ekl_check_room_for_set(const ekl_lattice *lattice, double count);
ekl_status ekl_check_room_for_springs(const ekl_lattice *lattice, size_t count);
ekl_status ekl_check_room_for_species(const ekl_lattice *lattice, size_t count);
ekl_status ekl_check_room_for_walls(const ekl_lattice *lattice, size_t count);

#endif
