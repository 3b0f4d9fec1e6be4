/* The plain fluid beside the memory system's limit: an in-place update of as many bytes.
 *
 * usage: fluid [CELLS_PER_AXIS] */
#include "core/timer.h"
#include "grid/grid.h"
#include "support/compare.h"
#include "support/systems.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    double *values;
    int64_t length;
    int streams;
} array;

/* One stream a thread does not saturate every memory system, so several run side by side. */
static double time_update(void *context) {
    const array *a = context;
    const int passes = 4, line = 8;
    const int64_t lines = a->length / a->streams / line - 3; /* off a power of two */
    const double start = ekl_now();
    for (int pass = 0; pass < passes; pass++) {
        EKL_OMP(parallel for schedule(static))
        for (int64_t i = 0; i < lines; i++)
            for (int stream = 0; stream < a->streams; stream++) {
                double *values = a->values + (stream * lines + i) * line;
                for (int j = 0; j < line; j++)
                    values[j] += 1;
            }
    }
    return (ekl_now() - start) / passes;
}

static ekl_status allocate(array *a) {
    EKL_ALLOCATE(a->values, a->length, "the roofline's array");
    return EKL_OK;
}

static void choose_streams(array *a) {
    array trial = *a;
    double best = INFINITY;
    for (int i = 0; i < 12; i++) {
        trial.streams = 1 << i % 4;
        const double time = time_update(&trial);
        if (time < best)
            best = time, *a = trial;
    }
}

int main(int argc, char **argv) {
    const int64_t side = argc > 1 ? strtol(argv[1], NULL, 10) : 128, cells = side * side * side;
    ekl_solver *solver = plain_fluid(side);
    array a = {NULL, 19 * cells, 1};
    if (allocate(&a) != EKL_OK)
        fail();
    choose_streams(&a);

    const double share = compare((contender){"in-place update, 304 bytes a cell", time_update, &a},
                                 (contender){"fluid step", time_step_of, solver}, 15);
    printf(
        "The fluid at %lld^3 reaches %.0f %% of the roofline (%d streams a thread): %.0f MLUPS.\n",
        (long long)side, 100 * share, a.streams, 1e-6 * (double)cells / time_step_of(solver));
    ekl_free(a.values);
    ekl_solver_destroy(solver);
    return EXIT_SUCCESS;
}
