/* What a host might do with a checkpoint from anywhere. */
#ifndef EKL_TESTS_FUZZ_WORKOUT_H
#define EKL_TESTS_FUZZ_WORKOUT_H

#include "fuzz/forgery.h"

#include <ekl/ekl.h>

typedef struct {
    ekl_status loading, stepping; /* without a solver, the two are the same */
    char message[1024];           /* of the first of them that failed */
    const char *fault;            /* NULL if the library has behaved; else see ekl_last_error */
} outcome;

/* Signs the file and loads it; reads the results, takes a step, saves and loads that. It writes to
 * the present folder. Any call may refuse, but for the last. */
outcome work_out(forgery *file);

#endif
