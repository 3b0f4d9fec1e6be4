/* The spheres of Bartuschat and Ruede under MPI.
 *
 * usage: ranks speed      on N ranks, against N threads, for their block of 144^3
 *        ranks traffic    on 8, 27, 64, ... ranks, each with 72^3 cells and 8 spheres */
#include "solver/solver.h"
#include "support/compare.h"
#include "support/systems.h"

#include <ekl/mpi.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { START_STEPS = 30, ROUNDS = 5 };

static int rank, ranks;

static ekl_solver *spheres_on_ranks(int64_t side, bool is_duct) {
    ekl_lattice *lattice = NULL;
    check(ekl_lattice_create_mpi(MPI_COMM_WORLD, side, side, side, SPHERE_SPACING, &lattice));
    ekl_solver *solver = spheres_in(lattice, EKL_METHOD_DEBYE_HUCKEL, is_duct);
    check(ekl_solver_set_threads(solver, 1));
    return solver;
}

/* ---- Speed ---- */

/* MPI's own barrier spins, and would take the cores from the threads. */
static void sleep_until_all_are_here(void) {
    MPI_Request request;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int are_here = 0; !are_here; usleep(2000))
        MPI_Test(&request, &are_here, MPI_STATUS_IGNORE);
}

static double time_threads(void *solver) {
    const double seconds = solver ? time_cycle(solver) : 1;
    sleep_until_all_are_here();
    MPI_Barrier(MPI_COMM_WORLD);
    return seconds;
}

static void compare_with_threads(void) {
    ekl_solver *split = spheres_on_ranks(4 * SPHERE_PITCH, true), *whole = NULL;
    check(ekl_solver_step(split, START_STEPS));
    time_cycle(split);
    if (rank == 0) {
        whole = sphere_block(EKL_METHOD_DEBYE_HUCKEL, (int64_t[]){4, 4, 4});
        check(ekl_solver_set_threads(whole, ranks));
        check(ekl_solver_step(whole, START_STEPS));
    }
    time_threads(whole);
    const double ratio = compare((contender){"threads", time_threads, whole},
                                 (contender){"ranks", time_cycle, split}, ROUNDS);
    printf("%d ranks have %.0f %% of the throughput of %d threads.\n", ranks, 100 * ratio, ranks);
    ekl_solver_destroy(whole);
    ekl_solver_destroy(split);
}

/* ---- Traffic ---- */

enum { MESSAGES, BYTES, REDUCTIONS, COUNTS };

static void count(const ekl_solver *solver, int64_t counts[COUNTS]) {
    check(ekl_lattice_get_traffic(solver->sim.lattice, &counts[MESSAGES], &counts[BYTES],
                                  &counts[REDUCTIONS]));
}

/* Of the busiest rank, and the mean. */
static void print_share(const char *name, double own) {
    double most, sum;
    MPI_Allreduce(&own, &most, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    MPI_Allreduce(&own, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    printf("  %-12s %10.1f at most, %10.1f on average\n", name, most, sum / ranks);
}

/* Over two steps, since the fluid's even and odd steps differ. */
static void count_steps(ekl_solver *solver, const char *title) {
    int64_t before[COUNTS], after[COUNTS];
    check(ekl_solver_step(solver, 1));
    const int64_t iterations = solver->sim.layer.iterations;
    count(solver, before);
    check(ekl_solver_step(solver, 2));
    count(solver, after);
    printf("%s, with %.1f multigrid iterations:\n", title,
           (double)(solver->sim.layer.iterations - iterations) / 2);
    print_share("messages", (double)(after[MESSAGES] - before[MESSAGES]) / 2);
    print_share("kB", (double)(after[BYTES] - before[BYTES]) / 2e3);
    print_share("reductions", (double)(after[REDUCTIONS] - before[REDUCTIONS]) / 2);
}

static void count_traffic(void) {
    const int64_t blocks = llround(cbrt(ranks));
    ekl_solver *solver = spheres_on_ranks(2 * SPHERE_PITCH * blocks, false);
    printf("%d ranks\n", ranks);
    count_steps(solver, "A step that keeps its layers");
    check(ekl_solver_set_layer_lag(solver, 0));
    count_steps(solver, "A step that solves for them");
    printf("Memory:\n");
    print_share("MB", ekl_simulation_bytes(&solver->sim) / 1e6);
    ekl_solver_destroy(solver);
}

int main(int argc, char **argv) {
    int provided;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (rank > 0 && !freopen("/dev/null", "w", stdout))
        return 1;
    const char *part = argc == 2 ? argv[1] : "";
    int status = 0;
    if (strcmp(part, "speed") == 0 && 4 % ranks == 0)
        compare_with_threads();
    else if (strcmp(part, "traffic") == 0 && pow(round(cbrt(ranks)), 3) == ranks)
        count_traffic();
    else
        status = printf("usage: ranks speed (on 2 or 4 ranks), or ranks traffic (on a cube)\n") > 0;
    MPI_Finalize();
    return status;
}
