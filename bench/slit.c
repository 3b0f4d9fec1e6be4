/* A step in a charged slit beside one in a periodic box of the same electrolyte. */
#include "support/compare.h"
#include "support/systems.h"

#include <stdio.h>

int main(void) {
    ekl_solver *periodic = table_one(NO_SPHERE);
    for (int axis = 0; axis < 3; axis++) {
        ekl_solver *slit = table_one((table_one_variant)(SLIT_ACROSS_X + axis));
        const double ratio = compare((contender){"slit", time_step_of, slit},
                                     (contender){"periodic", time_step_of, periodic}, 11);
        printf("A slit across %c costs %.2f periodic steps.\n", "xyz"[axis], ratio);
        ekl_solver_destroy(slit);
    }
    ekl_solver_destroy(periodic);
    return 0;
}
