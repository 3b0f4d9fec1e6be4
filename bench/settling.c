/* The settling speed of one configuration of hard spheres: ggem with pair corrections, beside
 * point-lb. Each time counts from making the solver, on the grid that suits the method.
 *
 * usage: settling [MOST_STEPS [SPHERES]]; by default 1000 and 10 000, at a volume fraction of
 * 0.8 %. Marching that is cut short gives a lower bound. */
#include "support/compare.h"

#include "core/timer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double RADIUS = 100e-9, FRACTION = 0.008, FORCE = 1e-15;
static const double PAPERS_DRIFT = 5e-8; /* of Stokes's speed a step, for PAPERS_PATIENCE steps */
enum { PAPERS_PATIENCE = 1000, STRIDE = 20 };

typedef struct {
    size_t count;
    double speed;        /* the last that was found, over Stokes's */
    int64_t steps, calm; /* of marching: all, and the last that met the rule */
    ekl_lattice *lattice;
    ekl_particles *spheres;
} suspension;

static double stokes_speed(const suspension *sample) {
    double viscosity;
    check(ekl_lattice_get_solvent(sample->lattice, EKL_SOLVENT_VISCOSITY, &viscosity));
    return FORCE / (6 * M_PI * viscosity * RADIUS);
}

static double side_of(const suspension *sample) {
    return RADIUS * cbrt((double)sample->count * 4 * M_PI / 3 / FRACTION);
}

static void place(suspension *sample, double cells) {
    const int64_t n = 2 * llround(cells / 2);
    check(ekl_lattice_destroy(sample->lattice));
    check(ekl_lattice_create(n, n, n, side_of(sample) / (double)n, &sample->lattice));
    check(ekl_particles_create_random(sample->lattice, sample->count, &RADIUS, 1, 0, 1,
                                      &sample->spheres));
    check(ekl_particles_fill(sample->spheres, EKL_PARTICLE_EXTERNAL_FORCE, (double[3]){FORCE}, 3));
}

static double by_ggem(void *context) {
    suspension *sample = context;
    ekl_solver *solver;
    double velocity[3];
    place(sample, 8 * round(cbrt(10.0 * (double)sample->count) / 8));
    const double start = ekl_now();
    check(ekl_solver_create(sample->lattice, EKL_METHOD_GGEM, &solver));
    check(ekl_solver_set_kernel(solver, EKL_KERNEL_RPY));
    check(ekl_solver_set_pair_corrections(solver, 1));
    check(ekl_solver_get_settling_velocity(solver, (double[3]){FORCE}, velocity));
    sample->speed = velocity[0] / stokes_speed(sample);
    check(ekl_solver_destroy(solver));
    return ekl_now() - start;
}

static ekl_solver *frozen_points(const suspension *sample) {
    ekl_solver *solver;
    check(ekl_solver_create(sample->lattice, EKL_METHOD_POINT_LB, &solver));
    check(ekl_solver_set_frozen(solver, 1));
    return solver;
}

static double speed_of(const suspension *sample, ekl_solver *solver) {
    double *velocities = malloc(3 * sample->count * sizeof *velocities), flow[3], sum = 0;
    check(ekl_particles_get(sample->spheres, EKL_PARTICLE_VELOCITY, velocities, 3 * sample->count));
    check(ekl_solver_get_mean_fluid_velocity(solver, flow));
    for (size_t i = 0; i < sample->count; i++)
        sum += velocities[3 * i] - flow[0];
    free(velocities);
    return sum / (double)sample->count / stokes_speed(sample);
}

/* Its own search, which starts from the flow that Fourier transforms give. */
static double by_steady_state(void *context) {
    suspension *sample = context;
    place(sample, 16 * round(side_of(sample) / RADIUS / 16));
    const double start = ekl_now();
    ekl_solver *solver = frozen_points(sample);
    check(ekl_solver_run_to_steady_state(solver, PAPERS_DRIFT * PAPERS_PATIENCE, 0));
    sample->speed = speed_of(sample, solver);
    check(ekl_solver_destroy(solver));
    return ekl_now() - start;
}

/* From rest, at a relaxation time of 1, until the paper's rule is met. Returns the time of a step.
 */
static double by_marching(suspension *sample, int64_t most_steps) {
    place(sample, 16 * round(side_of(sample) / RADIUS / 16));
    ekl_solver *solver = frozen_points(sample);
    sample->speed = speed_of(sample, solver);
    double seconds = 0;
    do {
        const double before = sample->speed, start = ekl_now();
        check(ekl_solver_step(solver, STRIDE));
        seconds += ekl_now() - start;
        sample->steps += STRIDE;
        sample->speed = speed_of(sample, solver);
        sample->calm =
            fabs(sample->speed - before) < STRIDE * PAPERS_DRIFT ? sample->calm + STRIDE : 0;
    } while (sample->calm < PAPERS_PATIENCE && sample->steps < most_steps);
    check(ekl_solver_destroy(solver));
    return seconds / (double)sample->steps;
}

int main(int argc, char **argv) {
    const int64_t most_steps = argc > 1 ? strtol(argv[1], NULL, 10) : 1000;
    const size_t count = argc > 2 ? strtoul(argv[2], NULL, 10) : 10000;
    suspension beads = {.count = count}, steady = beads, marched = beads;
    const double ratio = compare((contender){"point-lb, steady state", by_steady_state, &steady},
                                 (contender){"ggem", by_ggem, &beads}, 3);
    printf("For %zu spheres, ggem is %.1f times as fast as point-lb's own steady state.\n", count,
           ratio);
    fflush(stdout);
    const double before = by_ggem(&beads), step = by_marching(&marched, most_steps);
    const double solve = (before + by_ggem(&beads)) / 2;
    const double steps = (double)(marched.steps + PAPERS_PATIENCE - marched.calm);
    const char *bound = marched.calm < PAPERS_PATIENCE ? "at least " : "";
    printf("It is %s%.0f times as fast as marching, which takes %s%.0f steps of %.1f ms.\n", bound,
           steps * step / solve, bound, steps, 1e3 * step);
    printf("The speeds are %.4f, %.4f and %.4f; points lack the near field.\n", beads.speed,
           steady.speed, marched.speed);
    ekl_lattice_destroy(beads.lattice);
    ekl_lattice_destroy(steady.lattice);
    ekl_lattice_destroy(marched.lattice);
    return EXIT_SUCCESS;
}
