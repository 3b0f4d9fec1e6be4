/* What solid regions cost: a round pore through a block of 96^3 cells, beside the open box. */
#include "support/compare.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 96, RADIUS = 24 };

/* Along x. Returns the share of the cells that are fluid. */
static double add_pore(ekl_lattice *lattice) {
    const size_t cells = (size_t)SIDE * SIDE * SIDE;
    uint8_t *solid = malloc(cells);
    if (!solid)
        exit(EXIT_FAILURE);
    double open = 0;
    for (size_t i = 0; i < cells; i++) {
        const int y = (int)(i / SIDE % SIDE) - SIDE / 2, z = (int)(i % SIDE) - SIDE / 2;
        solid[i] = y * y + z * z > RADIUS * RADIUS;
        open += !solid[i];
    }
    int wall = 0;
    check(ekl_lattice_add_voxel_wall(lattice, solid, cells, &wall));
    free(solid);
    return open / (double)cells;
}

static ekl_solver *start(ekl_lattice *lattice) {
    ekl_solver *solver = NULL;
    check(ekl_solver_create(lattice, EKL_METHOD_LINK_FLUX, &solver));
    check(ekl_solver_set_body_force(solver, (double[]){1e6, 0, 0}));
    ekl_lattice_destroy(lattice);
    return solver;
}

int main(void) {
    ekl_lattice *block = NULL, *box = NULL;
    check(ekl_lattice_create(SIDE, SIDE, SIDE, 1e-6, &block));
    check(ekl_lattice_create(SIDE, SIDE, SIDE, 1e-6, &box));
    const double porosity = add_pore(block);
    ekl_solver *pore = start(block), *open = start(box);
    const double ratio = compare((contender){"pore", time_step_of, pore},
                                 (contender){"open box", time_step_of, open}, 5);
    printf("With %.0f %% of fluid, a step costs %.2f of that of the open box.\n", 100 * porosity,
           ratio);
    ekl_solver_destroy(pore);
    ekl_solver_destroy(open);
    return 0;
}
