/* The full link-flux step of the Table I case: its parts, its memory, and what motion costs. */
#include "support/compare.h"
#include "support/systems.h"

#include <stdio.h>

static void print_parts(ekl_solver *solver) {
    static const char *const names[] = {"fluid", "ions", "potential", "particles"};
    int64_t steps = 0;
    check(ekl_solver_get_step_count(solver, &steps));
    printf("A step with the free sphere spends, in ms:");
    for (int timer = 0; timer <= EKL_TIMER_PARTICLES; timer++) {
        double seconds = 0;
        check(ekl_solver_get_timing(solver, (ekl_timer)timer, &seconds));
        printf(" %s %.2f", names[timer], 1e3 * seconds / (double)steps);
    }
    double bytes = 0;
    check(ekl_solver_get_diagnostic(solver, EKL_DIAGNOSTIC_MEMORY, &bytes));
    printf("\nIts arrays take %.0f bytes a cell.\n", bytes / (64 * 64 * 64));
}

int main(void) {
    ekl_solver *moving = table_one(FREE_SPHERE), *fixed = table_one(FIXED_SPHERE);
    const double ratio = compare((contender){"free sphere", time_step_of, moving},
                                 (contender){"fixed sphere", time_step_of, fixed}, 21);
    printf("A moving sphere costs %.1f %% more than a fixed one.\n", 100 * (ratio - 1));
    print_parts(moving);

    ekl_solver *lagging = table_one(FREE_SPHERE);
    check(ekl_solver_set_transport_lag(lagging, 1));
    const double gain = compare((contender){"no lag", time_step_of, moving},
                                (contender){"transport_lag of 1", time_intervals_of, lagging}, 9);
    printf("Letting transport lag makes the step %.1f times as fast.\n", gain);
    ekl_solver_destroy(lagging);

    compare_precisions(moving, table_one(FREE_SPHERE));
    ekl_solver_destroy(moving);
    ekl_solver_destroy(fixed);
    return 0;
}
