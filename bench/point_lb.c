/* point-lb with 10 000 spheres of one cell, beside the plain fluid on the same grid.
 *
 * usage: point_lb [CELLS_PER_AXIS]; the default makes a volume fraction of 0.8 %. */
#include "support/compare.h"
#include "support/systems.h"

#include <stdio.h>
#include <stdlib.h>

/* The forces are those of bench/langevin.c, and end at 14 radii. */
static ekl_solver *suspension(int64_t side) {
    const double radius = 100e-9;
    ekl_lattice *lattice;
    ekl_particles *spheres;
    ekl_solver *solver;
    check(ekl_lattice_create(side, side, side, radius, &lattice));
    check(ekl_particles_create_random(lattice, 10000, &radius, 1, radius, 1, &spheres));
    check(ekl_particles_fill(spheres, EKL_PARTICLE_ZETA, (double[]){0.05}, 1));
    check(ekl_particles_fill(spheres, EKL_PARTICLE_DENSITY, (double[]){1800}, 1));
    check(ekl_solver_create(lattice, EKL_METHOD_POINT_LB, &solver));
    check(ekl_solver_set_debye_length(solver, radius));
    check(ekl_solver_set_energy_tolerance(solver, 2.3e-4));
    check(ekl_solver_set_gravity(solver, (double[]){0, 0, -1e4}));
    check(ekl_lattice_destroy(lattice));
    return solver;
}

int main(int argc, char **argv) {
    const int64_t side = argc > 1 ? strtol(argv[1], NULL, 10) : 174;
    ekl_solver *fluid = plain_fluid(side), *points = suspension(side);
    for (int frozen = 1; frozen >= 0; frozen--) {
        check(ekl_solver_set_frozen(points, frozen));
        const double cost = compare((contender){"point-lb step", time_step_of, points},
                                    (contender){"fluid step", time_step_of, fluid}, 7);
        printf("With %s particles, a step at %lld^3 costs %.2f plain fluid steps.\n",
               frozen ? "frozen" : "moving", (long long)side, cost);
    }
    ekl_solver_destroy(points);
    ekl_solver_destroy(fluid);
    return EXIT_SUCCESS;
}
