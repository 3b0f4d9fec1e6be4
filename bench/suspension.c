/* The block of Bartuschat and Ruede: 144^3 cells and 64 spheres, with debye-huckel.
 *
 * usage: suspension [step|nonlinear|potential|scaling]
 * The second is the step with poisson-boltzmann. The last takes 12 GB, and runs only if named. */
#include "core/timer.h"
#include "solver/solver.h"
#include "support/compare.h"
#include "support/sor.h"
#include "support/systems.h"

#include <stdio.h>
#include <string.h>

enum { START_STEPS = 60, ROUNDS = 7 };

static const int64_t paper_block[3] = {4, 4, 4};

static ekl_solver *block_at_speed(ekl_method method, const int64_t spheres[3], int steps) {
    ekl_solver *solver = sphere_block(method, spheres);
    check(ekl_solver_step(solver, steps));
    return solver;
}

static double time_potential(void *context) {
    ekl_solver *solver = context;
    const double before = solver->sim.seconds[EKL_TIMER_POTENTIAL];
    const int64_t first = solver->sim.clock.step;
    time_cycle(solver);
    return (solver->sim.seconds[EKL_TIMER_POTENTIAL] - before) /
           (double)(solver->sim.clock.step - first);
}

static void compare_step(ekl_method method) {
    ekl_solver *block = block_at_speed(method, paper_block, START_STEPS), *fluid = plain_fluid(144);
    time_cycle(block);
    const double ratio = compare((contender){"the block", time_cycle, block},
                                 (contender){"plain fluid", time_step_of, fluid}, ROUNDS);
    printf("The whole step costs %.2f plain fluid steps.\n", ratio);
    ekl_solver_destroy(block);
    ekl_solver_destroy(fluid);
}

/* SOR follows a solver of its own, which sets up the equations of every step. */
typedef struct {
    ekl_solver *solver;
    sor baseline;
} follower;

static double time_sor(void *context) {
    follower *f = context;
    check(ekl_solver_step(f->solver, 1));
    check(ekl_solver_evaluate(f->solver));
    sor_copy_equations(&f->baseline, &f->solver->sim);
    const double start = ekl_now();
    sor_step(&f->baseline);
    return ekl_now() - start;
}

static void compare_potential(void) {
    follower f = {.solver = block_at_speed(EKL_METHOD_DEBYE_HUCKEL, paper_block, START_STEPS)};
    check(ekl_solver_set_layer_lag(f.solver, 0));
    check(ekl_solver_evaluate(f.solver));
    f.baseline = sor_create(&f.solver->sim);
    for (int step = 0; step < 10; step++)
        time_sor(&f);
    const double residual = sor_residual(&f.baseline);
    printf("SOR keeps a residual of %.2g, which is ekl's tolerance below.\n", residual);

    ekl_solver *block = block_at_speed(EKL_METHOD_DEBYE_HUCKEL, paper_block, START_STEPS);
    block->sim.layer.tolerance = residual;
    const double lags[] = {block->sim.layer.lag, 0};
    for (int i = 0; i < 2; i++) {
        check(ekl_solver_set_layer_lag(block, lags[i]));
        time_cycle(block);
        const double ratio = compare((contender){"ekl's potential, a step", time_potential, block},
                                     (contender){"29 sweeps of SOR", time_sor, &f}, ROUNDS);
        printf("With a layer_lag of %g, the potential costs %.2f of SOR.\n", lags[i], ratio);
    }
    sor_destroy(&f.baseline);
    ekl_solver_destroy(f.solver);
    ekl_solver_destroy(block);
}

static void compare_sizes(void) {
    ekl_solver *small = block_at_speed(EKL_METHOD_DEBYE_HUCKEL, paper_block, START_STEPS / 2);
    ekl_solver *large =
        block_at_speed(EKL_METHOD_DEBYE_HUCKEL, (int64_t[]){8, 10, 8}, START_STEPS / 2);
    time_cycle(small);
    time_cycle(large);
    const double ratio = compare((contender){"640 spheres", time_cycle, large},
                                 (contender){"64 spheres", time_cycle, small}, 3);
    printf("At ten times the size, a cell takes %.2f times as long.\n", ratio / 10);
    ekl_solver_destroy(small);
    ekl_solver_destroy(large);
}

int main(int argc, char **argv) {
    const char *part = argc > 1 ? argv[1] : NULL;
    if (part && !strstr(" step nonlinear potential scaling ", part)) {
        fprintf(stderr, "usage: suspension [step|nonlinear|potential|scaling]\n");
        return 2;
    }
    if (!part || strcmp(part, "step") == 0)
        compare_step(EKL_METHOD_DEBYE_HUCKEL);
    if (!part || strcmp(part, "nonlinear") == 0)
        compare_step(EKL_METHOD_POISSON_BOLTZMANN);
    if (!part || strcmp(part, "potential") == 0)
        compare_potential();
    if (part && strcmp(part, "scaling") == 0)
        compare_sizes();
    return 0;
}
