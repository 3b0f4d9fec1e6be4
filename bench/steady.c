/* The steady solver on the Table I case: its cost in ordinary steps, and how that grows with the
 * box, and its result against that of time steps. */
#include "support/compare.h"
#include "support/systems.h"

#include "core/timer.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

static const double TOLERANCE = 1e-4;

static double slip_of(ekl_solver *solver, const ekl_particles *sphere) {
    double velocity[3], flow[3];
    check(ekl_particles_get(sphere, EKL_PARTICLE_VELOCITY, velocity, 3));
    check(ekl_solver_get_mean_fluid_velocity(solver, flow));
    return velocity[0] - flow[0];
}

/* From the uniform salt. */
static double time_search(void *side) {
    ekl_particles *sphere = NULL;
    ekl_solver *solver = fresh_colloid(*(int64_t *)side, 1, &sphere);
    const double start = ekl_now();
    check(ekl_solver_run_to_steady_state(solver, TOLERANCE, 0));
    const double seconds = ekl_now() - start;
    int64_t iterations = 0, steps = 0;
    double residual = 0;
    check(ekl_solver_get_convergence(solver, &iterations, &steps, &residual));
    printf("Side %3lld: %lld iterations, %lld steps of the fluid, %.2f s\n",
           (long long)*(int64_t *)side, (long long)iterations, (long long)steps, seconds);
    ekl_solver_destroy(solver);
    return seconds;
}

static void compare_with_steps(void) {
    ekl_solver *stepped = table_one(FREE_SPHERE);
    const double ratio = compare((contender){"steady state", time_search, &(int64_t){64}},
                                 (contender){"ordinary step", time_step_of, stepped}, 3);
    printf("The steady state costs %.0f ordinary steps.\n", ratio);
    ekl_solver_destroy(stepped);
}

static void grow_the_box(void) {
    int64_t side = 16;
    for (; side <= 128; side *= 2)
        time_search(&side);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("The process peaked at %.0f bytes a cell.\n",
           1024.0 * (double)usage.ru_maxrss / (128 * 128 * 128));
}

/* The marched sphere moves, so its speed is the mean over one cell. A fluid 20 times as dense as
 * water takes longer steps. */
static void compare_with_marching(void) {
    const double cloud_forms = 0.25e-6; /* s */
    ekl_particles *sphere = NULL;
    ekl_solver *solver = fresh_colloid(64, 1, &sphere);
    check(ekl_solver_run_to_steady_state(solver, TOLERANCE, 0));
    const double steady = slip_of(solver, sphere);
    ekl_solver_destroy(solver);

    solver = fresh_colloid(64, 20, &sphere);
    const double time_step = 6e-11;
    check(ekl_solver_set_time_step(solver, time_step));
    check(ekl_solver_run(solver, cloud_forms));
    const int steps = (int)(1e-9 / steady / time_step);
    double marched = 0;
    for (int step = 0; step < steps; step++) {
        check(ekl_solver_step(solver, 1));
        marched += slip_of(solver, sphere) / steps;
    }
    ekl_solver_destroy(solver);
    printf("Steady: %.5g m/s. Marched: %.5g m/s. Difference: %+.2f %%.\n", steady, marched,
           100 * (steady / marched - 1));
}

int main(int argc, char **argv) {
    const char *part = argc > 1 ? argv[1] : "";
    const bool all = !*part, cost = !strcmp(part, "cost"), sides = !strcmp(part, "sides"),
               march = !strcmp(part, "march");
    if (!(all || cost || sides || march)) {
        fprintf(stderr, "usage: %s [cost | sides | march]\n", argv[0]);
        return 2;
    }
    if (all || cost)
        compare_with_steps();
    if (all || sides)
        grow_the_box();
    if (all || march)
        compare_with_marching();
    return 0;
}
