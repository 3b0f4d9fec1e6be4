#include "support/compare.h"

#include "core/timer.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_ROUNDS = 99 };

void fail(void) {
    fprintf(stderr, "%s\n", ekl_last_error());
    exit(EXIT_FAILURE);
}

void check(ekl_status status) {
    if (status != EKL_OK)
        fail();
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median(double *values, int count) {
    qsort(values, (size_t)count, sizeof *values, ascending);
    return values[count / 2];
}

double compare(contender first, contender second, int rounds) {
    double firsts[MAX_ROUNDS], seconds[MAX_ROUNDS], ratios[MAX_ROUNDS];
    for (int i = 0; i < rounds; i++) {
        firsts[i] = first.measure(first.context);
        seconds[i] = second.measure(second.context);
        ratios[i] = firsts[i] / seconds[i];
    }
    printf("  %-44s %9.3f ms\n", first.name, 1e3 * median(firsts, rounds));
    printf("  %-44s %9.3f ms\n", second.name, 1e3 * median(seconds, rounds));
    return median(ratios, rounds);
}

/* In pairs, since the fluid's even and odd steps differ. The first pair warms the caches. */
double time_step_of(void *solver) {
    check(ekl_solver_step(solver, 2));
    const double start = ekl_now();
    int steps = 0;
    for (; ekl_now() < start + 0.15; steps += 2)
        check(ekl_solver_step(solver, 2));
    return (ekl_now() - start) / steps;
}

void compare_precisions(ekl_solver *solver, ekl_solver *twin) {
    check(ekl_solver_set_precision(twin, EKL_PRECISION_SINGLE));
    const double gain = compare((contender){"double precision", time_step_of, solver},
                                (contender){"single precision", time_step_of, twin}, 15);
    printf("Single precision makes the step %.2f times as fast.\n", gain);
    ekl_solver_destroy(twin);
}

/* Returns how many steps that takes. */
static int step_until_caught_up(ekl_solver *solver) {
    int steps = 0;
    for (double time = 1, reached = 0; reached < time; steps++) {
        check(ekl_solver_step(solver, 1));
        check(ekl_solver_get_time(solver, &time));
        check(ekl_solver_get_transport_time(solver, &reached));
    }
    return steps;
}

double time_intervals_of(void *solver) {
    step_until_caught_up(solver);
    const double start = ekl_now();
    int steps = 0;
    while (steps % 2 || ekl_now() < start + 0.15)
        steps += step_until_caught_up(solver);
    return (ekl_now() - start) / steps;
}
