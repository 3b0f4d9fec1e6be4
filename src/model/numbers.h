/* Finding a particle by its number, which counts through all sets and must be below their total. */
#ifndef EKL_MODEL_NUMBERS_H
#define EKL_MODEL_NUMBERS_H

#include "model/particles.h"

/* Also gives its id in that set. */
const ekl_particles *ekl_set_with_number(const ekl_lattice *lattice, int64_t number, size_t *id);

/* NULL if another rank has it. */
const ekl_particle *ekl_find_particle(const ekl_lattice *lattice, int64_t number);

#endif
