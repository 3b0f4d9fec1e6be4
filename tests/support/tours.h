/* Short tours through the public calls of each method, on the smallest systems that reach all its
 * parts. A tour ends early if it meets the allocation that starve.h fails. */
#ifndef EKL_TESTS_TOURS_H
#define EKL_TESTS_TOURS_H

#include "support/harness.h"

#include <stdbool.h>

typedef struct {
    int64_t communicator; /* a Fortran handle */
    bool is_distributed;
    const char *folder; /* for its files; NULL if it is to write none */
} tour_setting;

extern const int tour_count;

/* Returns whether it ran out of memory. It then repeats that call, and makes sure that the solver
 * still steps. Else it leaves "NUMBER.ekl" in the folder, and gives the first sphere's position. */
bool take_tour(int number, tour_setting setting, double position[3]);

#endif
