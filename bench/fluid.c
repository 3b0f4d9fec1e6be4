/* The plain fluid beside the memory system's limit: an in-place update of as many bytes.
 *
 * usage: fluid [CELLS_PER_AXIS] */
#include "core/memory.h"
#include "support/compare.h"
#include "support/roofline.h"
#include "support/systems.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    const int64_t side = argc > 1 ? strtol(argv[1], NULL, 10) : 128, cells = side * side * side;
    ekl_solver *solver = plain_fluid(side);
    roofline a = roofline_of(cells);

    const double share = compare((contender){"in-place update, 304 bytes a cell", time_update, &a},
                                 (contender){"fluid step", time_step_of, solver}, 15);
    printf(
        "The fluid at %lld^3 reaches %.0f %% of the roofline (%d streams a thread): %.0f MLUPS.\n",
        (long long)side, 100 * share, a.streams, 1e-6 * (double)cells / time_step_of(solver));
    ekl_free(a.values);

    compare_precisions(solver, plain_fluid(side));
    ekl_solver_destroy(solver);
    return EXIT_SUCCESS;
}
