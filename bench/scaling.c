/* How the lattice step scales: from one thread to two, and from 128^3 cells to 256^3. */
#include "core/cpu.h"
#include "core/memory.h"
#include "core/timer.h"
#include "support/compare.h"
#include "support/roofline.h"
#include "support/systems.h"

#include <stdio.h>

enum { SIDE = 128 };

/* Enough independent chains to keep a core's units busy, so that a shared core shows. */
static double time_arithmetic(void *unused, int threads) {
    enum { CHAINS = 24, PARTS = 2, TURNS = 10000000 };
    volatile double sums[PARTS];
    const double start = ekl_now();
    (void)unused, (void)threads;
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

static double time_memory(void *context, int threads) {
    roofline *update = context;
    update->threads = threads;
    return time_update(update);
}

static double time_solver(void *solver, int threads) {
    check(ekl_solver_set_threads(solver, threads));
    return time_step_of(solver);
}

/* What a second core adds to the memory's speed changes with the host's other work. So the limits
 * are timed in the same rounds. */
static void compare_teams(ekl_solver *fluid, ekl_solver *colloid) {
    enum { JOBS = 4, ROUNDS = 41 };
    roofline update = roofline_of((int64_t)SIDE * SIDE * SIDE);
    const struct {
        const char *name;
        double (*measure)(void *context, int threads);
        void *context;
    } jobs[JOBS] = {{"bare arithmetic", time_arithmetic, NULL},
                    {"an update in place", time_memory, &update},
                    {"the plain fluid at 128^3", time_solver, fluid},
                    {"Table I", time_solver, colloid}};
    double gains[JOBS][ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
        for (int i = 0; i < JOBS; i++) {
            const double alone = jobs[i].measure(jobs[i].context, 1);
            gains[i][round] = alone / jobs[i].measure(jobs[i].context, 2);
        }
    puts("Two threads over one: the median, and the quartiles.");
    for (int i = 0; i < JOBS; i++) {
        const double middle = median(gains[i], ROUNDS);
        printf("  %-28s %.2f  (%.2f to %.2f)\n", jobs[i].name, middle, gains[i][ROUNDS / 4],
               gains[i][3 * ROUNDS / 4]);
    }
    ekl_free(update.values);
}

int main(void) {
    ekl_solver *small = plain_fluid(SIDE), *colloid = table_one(FREE_SPHERE);
    if (ekl_cpu_detect().threads > 1)
        compare_teams(small, colloid);
    ekl_solver *large = plain_fluid(2 * (int64_t)SIDE);
    const double ratio = compare((contender){"256^3", time_step_of, large},
                                 (contender){"128^3", time_step_of, small}, 5);
    printf("A cell of the plain fluid costs %.2f times as much at 256^3 as at 128^3.\n", ratio / 8);
    ekl_solver_destroy(small);
    ekl_solver_destroy(large);
    ekl_solver_destroy(colloid);
    return 0;
}
