/* The elliptic solver on many ranks, in a periodic box, from a guess of zero.
 *
 * usage: mpirun --bind-to none elliptic_ranks time|traffic CELLS_PER_AXIS
 * `time` compares the ranks with as many threads of one; `traffic` counts what a rank sends. */
#include "../tests/electrostatics/media.h"
#include "core/timer.h"
#include "grid/blocks.h"
#include "support/compare.h"

#include <mpi.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { ROUNDS = 9 };

typedef struct {
    medium m;
    ekl_elliptic *solver;
} trial;

/* A dielectric sphere, or none. No rank sees more than its block. */
static void start(trial *t, int64_t side, ekl_comm *comm, int threads, bool has_sphere) {
    const ekl_grid whole = ekl_grid_make((int64_t[]){side, side, side});
    medium *m = &t->m;
    check(ekl_grid_split(whole.shape, comm, (int[]){0, 0, 0}, &m->grid));
    m->grid.cpu.threads = threads;
    m->source = new_field(&m->grid);
    m->solution = new_field(&m->grid);
    m->conductance[0] = new_field(&m->grid);
    EACH_CELL (c, &m->grid) {
        int64_t at[3];
        EKL_EACH_AXIS (axis)
            at[axis] = m->grid.offset[axis] + c.at[axis];
        m->source[c.index] = cos(6 * radius_of(&whole, at)) + noise(at[0], at[1], at[2]);
        m->conductance[0][c.index] = sphere(&whole, at) ? 1 / 40.0 : 1;
    }
    EKL_EACH_AXIS (axis)
        m->problem.conductance[axis] = has_sphere ? m->conductance[0] : NULL;
    check(ekl_elliptic_create(&m->grid, &m->problem, &t->solver));
}

static void finish(trial *t) {
    ekl_elliptic_destroy(t->solver);
    free_medium(&t->m);
}

static double solve(void *context) {
    trial *t = context;
    memset(t->m.solution, 0, ekl_allocated_bytes(t->m.solution));
    check(ekl_comm_agree(t->m.grid.comm, EKL_OK));
    const double begin = ekl_now();
    check(ekl_elliptic_solve(t->solver, t->m.source, 1e-8, t->m.solution));
    return ekl_now() - begin;
}

/* Returns what the first rank says. MPI's own waits spin, and would take its threads' cores. */
static bool hear_from_first(int says) {
    MPI_Request request;
    MPI_Ibcast(&says, 1, MPI_INT, 0, MPI_COMM_WORLD, &request);
    for (int is_done = 0; !is_done; MPI_Test(&request, &is_done, MPI_STATUS_IGNORE))
        usleep(20000);
    return says; // NOLINT(clang-analyzer-optin.mpi.MPI-Checker): MPI_Test has completed it
}

static double solve_with_the_others(void *context) {
    hear_from_first(true);
    return solve(context);
}

static void time_ranks(ekl_comm *comm, int64_t side, bool has_sphere) {
    trial split = {0}, threaded = {0};
    start(&split, side, comm, 1, has_sphere);
    if (ekl_comm_rank(comm) == 0) {
        start(&threaded, side, NULL, ekl_comm_size(comm), has_sphere);
        const double ratio = compare((contender){"threads", solve, &threaded},
                                     (contender){"ranks", solve_with_the_others, &split}, ROUNDS);
        printf("With %s, ranks have %.0f %% of the throughput of threads.\n",
               has_sphere ? "multigrid" : "transforms", 100 * ratio);
        hear_from_first(false);
    } else {
        while (hear_from_first(false))
            solve(&split);
    }
    finish(&split);
    finish(&threaded);
}

static void count_traffic(ekl_comm *comm, int64_t side, bool has_sphere) {
    static const char *const names[] = {"messages", "bytes sent", "reductions", "memory"};
    trial t = {0};
    start(&t, side, comm, 1, has_sphere);
    const ekl_traffic before = ekl_comm_traffic(comm);
    solve(&t);
    const ekl_traffic after = ekl_comm_traffic(comm);
    double sums[] = {
        (double)(after.messages - before.messages), (double)(after.bytes - before.bytes),
        (double)(after.reductions - before.reductions - 1), (double)ekl_elliptic_bytes(t.solver)};
    double most[4];
    memcpy(most, sums, sizeof most);
    ekl_comm_reduce(comm, sums, 4, most, 4);
    if (ekl_comm_rank(comm) == 0) {
        printf("%s, %d iterations; for a rank:\n", has_sphere ? "a sphere" : "uniform",
               ekl_elliptic_iterations(t.solver));
        for (int i = 0; i < 4; i++)
            printf("  %-10s %10.0f on average, %10.0f at most\n", names[i],
                   sums[i] / ekl_comm_size(comm), most[i]);
    }
    finish(&t);
}

int main(int argc, char **argv) {
    const int64_t side = argc == 3 ? strtol(argv[2], NULL, 10) : 0;
    const bool times = side > 0 && strcmp(argv[1], "time") == 0;
    if (side < 1 || side > 4096 || (!times && strcmp(argv[1], "traffic") != 0)) {
        fprintf(stderr, "usage: %s time|traffic CELLS_PER_AXIS\n", argv[0]);
        return EXIT_FAILURE;
    }
    int provided;
    ekl_comm *comm = NULL;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    check(ekl_comm_open(MPI_Comm_c2f(MPI_COMM_WORLD), &comm));
    for (int has_sphere = 0; has_sphere < 2; has_sphere++)
        (times ? time_ranks : count_traffic)(comm, side, has_sphere);
    ekl_comm_close(comm);
    MPI_Finalize();
    return EXIT_SUCCESS;
}
