/* Random changes to a checkpoint, most of which leave its list of records sound. */
#ifndef EKL_TESTS_FUZZ_MUTATION_H
#define EKL_TESTS_FUZZ_MUTATION_H

#include "fuzz/forgery.h"

/* One change, which follows from the seed. */
void mutate(forgery *file, uint64_t seed);

/* One such change: takes out the fields of a lattice that has two species and no wall. */
void drop_fields(forgery *file);

/* Gives the file the donor's solver, or its values for a group of records. */
void cross(forgery *file, const forgery *donor, uint64_t seed);

#endif
