/* How the lattice step scales: from one thread to two, and from 128^3 cells to 256^3. */
#include "core/cpu.h"
#include "core/timer.h"
#include "support/compare.h"
#include "support/systems.h"

#include <stdio.h>

typedef struct {
    ekl_solver *solver; /* NULL stands for bare arithmetic, which shows what the machine allows */
    int threads;
} team;

/* Enough independent chains to keep a core's units busy, so that a shared core shows. */
static double time_arithmetic(int threads) {
    enum { CHAINS = 24, PARTS = 2, TURNS = 10000000 };
    volatile double sums[PARTS];
    const double start = ekl_now();
    (void)threads;
    EKL_OMP(parallel for num_threads(threads))
    for (int part = 0; part < PARTS; part++) {
        double values[CHAINS], sum = 0;
        for (int i = 0; i < CHAINS; i++)
            values[i] = start + i;
        for (int turn = 0; turn < TURNS; turn++)
            for (int i = 0; i < CHAINS; i++)
                values[i] = 0.5 * values[i] + 1;
        for (int i = 0; i < CHAINS; i++)
            sum += values[i];
        sums[part] = sum;
    }
    (void)sums;
    return ekl_now() - start;
}

static double time_team(void *context) {
    const team *crew = context;
    if (!crew->solver)
        return time_arithmetic(crew->threads);
    check(ekl_solver_set_threads(crew->solver, crew->threads));
    return time_step_of(crew->solver);
}

static void compare_teams(const char *name, ekl_solver *solver) {
    const double gain = compare((contender){"one thread", time_team, &(team){solver, 1}},
                                (contender){"two threads", time_team, &(team){solver, 2}}, 7);
    printf("%s: two threads are %.2f times as fast as one.\n", name, gain);
}

int main(void) {
    ekl_solver *small = plain_fluid(128), *colloid = table_one(FREE_SPHERE);
    if (ekl_cpu_detect().threads > 1) {
        compare_teams("Bare arithmetic", NULL);
        compare_teams("The plain fluid at 128^3", small);
        compare_teams("Table I", colloid);
    }
    ekl_solver *large = plain_fluid(256);
    const double ratio = compare((contender){"256^3", time_step_of, large},
                                 (contender){"128^3", time_step_of, small}, 5);
    printf("A cell of the plain fluid costs %.2f times as much at 256^3 as at 128^3.\n", ratio / 8);
    ekl_solver_destroy(small);
    ekl_solver_destroy(large);
    ekl_solver_destroy(colloid);
    return 0;
}
