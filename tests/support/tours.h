/* Short tours through the public calls, on the smallest systems that reach every part of the
 * library. They assert nothing themselves, so that any thread may take one. */
#ifndef EKL_TESTS_TOURS_H
#define EKL_TESTS_TOURS_H

#include "support/harness.h"

#include <stdbool.h>

enum { MOST_TOUR_CALLS = 80, TRACED_VALUES = 6 };

/* After each call: the first values that the tour has read, and the first sphere's position. */
typedef struct {
    double after[MOST_TOUR_CALLS][TRACED_VALUES];
} tour_trace;

/* A call that runs out of memory ends the tour. It is then made again and the solver takes a step,
 * unless the tour gives up. Either way everything is destroyed. */
typedef struct {
    int64_t communicator; /* a Fortran handle */
    bool is_distributed;
    const char *prefix; /* of its files, in the working folder; a checkpoint is PREFIX.ekl */
    bool gives_up;
    const tour_trace *expected; /* of a call that is made again; may be NULL */
} tour_setting;

typedef struct {
    bool has_starved;
    char fault[400]; /* empty if all went as it should */
    tour_trace trace;
} tour_report;

/* The first have a lattice, and can be distributed. */
extern const int lattice_tour_count, tour_count;

tour_report take_tour(int number, tour_setting setting);

#endif
