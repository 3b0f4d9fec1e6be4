/* The solver handle inside a host's MPI program. */
#include "mpi/ranks.h"
#include "support/systems.h"

#include "core/timer.h"

#include <unistd.h>
#ifdef _OPENMP
#include <omp.h>
#endif

enum { NX = 10, NY = 9, NZ = 8, CELLS = NX * NY * NZ };

static bool is_last(void) {
    return world_rank() == world_size() - 1;
}

/* It takes over the lattice. */
static ekl_solver *stir(ekl_lattice *lattice, uint64_t seed) {
    double velocity[3 * CELLS];
    for (int i = 0; i < COUNT(velocity); i++)
        velocity[i] = random_between(&seed, -1, 1);
    ekl_solver *solver;
    OK(ekl_solver_create(lattice, EKL_METHOD_LINK_FLUX, &solver));
    OK(ekl_solver_set_field(solver, EKL_FIELD_VELOCITY, velocity, COUNT(velocity)));
    ekl_lattice_destroy(lattice);
    return solver;
}

static ekl_solver *stirred(cut how) {
    return stir(new_cut_lattice(how, NX, NY, NZ, NM), 1);
}

/* Catches a serial run up with it, and ends both. */
static void assert_is_serial_run(ekl_solver *solver, uint64_t seed) {
    ekl_solver *serial = stir(new_cut_lattice(NOT_CUT, NX, NY, NZ, NM), seed);
    int64_t steps;
    OK(ekl_solver_step(solver, 2));
    OK(ekl_solver_get_step_count(solver, &steps));
    OK(ekl_solver_step(serial, steps));
    assert_runs_agree(solver, serial, 1e-10);
    ekl_solver_destroy(serial);
    ekl_solver_destroy(solver);
}

/* The host waits for any message throughout, and leaves one of its own under way, with tag zero. */
START_TEST(two_halves_run_while_the_host_sends_messages) {
    const int half = world_rank() % 2;
    MPI_Comm comm;
    MPI_Comm_split(MPI_COMM_WORLD, half, 0, &comm);
    int rank, size;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    ekl_lattice *lattice;
    OK(ekl_lattice_create_mpi(comm, NX, NY, NZ, NM, &lattice));
    ekl_solver *solver = stir(lattice, 1 + (uint64_t)half);
    for (int turn = 0; turn < 3; turn++) {
        int own[] = {turn + rank, turn + world_rank()}, got[2];
        MPI_Request requests[3];
        MPI_Irecv(&got[0], 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, comm, &requests[0]);
        MPI_Isend(&own[1], 1, MPI_INT, (world_rank() + 1) % world_size(), 0, MPI_COMM_WORLD,
                  &requests[1]);
        const ekl_status status = ekl_solver_step(solver, 1 + half);
        MPI_Isend(&own[0], 1, MPI_INT, (rank + 1) % size, 0, comm, &requests[2]);
        MPI_Recv(&got[1], 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
        MPI_Waitall(3, requests, MPI_STATUSES_IGNORE);
        OK(status);
        ck_assert_int_eq(got[0], turn + (rank + size - 1) % size);
        ck_assert_int_eq(got[1], turn + (world_rank() + world_size() - 1) % world_size());
    }
    MPI_Comm_free(&comm); /* the lattice has its own */
    assert_is_serial_run(solver, 1 + (uint64_t)half);
}
END_TEST

START_TEST(a_failure_on_one_rank_changes_nothing_on_any) {
    ekl_solver *solver = stirred(CUT_FREELY);
    ekl_lattice *lattice;
    double values[3 * CELLS] = {is_last() ? NAN : 1};
    OK(ekl_solver_get_lattice(solver, &lattice));
    BAD_ARGUMENT(ekl_solver_set_body_force(solver, values), "body_force[0] is nan");
    BAD_ARGUMENT(ekl_solver_set_field(solver, EKL_FIELD_VELOCITY, values, COUNT(values)), "nan");
    BAD_ARGUMENT(ekl_solver_get_field(solver, EKL_FIELD_PRESSURE, values, CELLS + is_last()),
                 "give");
    BAD_ARGUMENT(ekl_solver_step(solver, is_last() ? -1 : 5), "steps is -1");
    if (world_size() > 1) {
        BAD_ARGUMENT(ekl_solver_step(solver, 1 + is_last()), "disagree on steps");
        BAD_ARGUMENT(ekl_solver_set_time_step(solver, 1e-15 * is_last()), "disagree on time_step");
    }
    if (!is_last()) /* which has found a fault of its own, and skips this */
        REFUSED(ekl_solver_step(solver, 5), EKL_ERROR_IO, "no input");
    REFUSED(ekl_lattice_agree(lattice, is_last() ? EKL_ERROR_IO : EKL_OK, "no input"), EKL_ERROR_IO,
            "no input");
    assert_is_serial_run(solver, 1);
}
END_TEST

typedef struct {
    ekl_solver *solver;
    int calls, last_call;
    ekl_status reading;
} watcher;

static int read_and_count(double fraction, void *context) {
    watcher *watch = context;
    double velocity[3];
    (void)fraction;
    watch->reading = ekl_solver_get_mean_fluid_velocity(watch->solver, velocity);
    return ++watch->calls == watch->last_call;
}

START_TEST(one_rank_cancels_a_run_that_all_watch) {
    watcher watch = {stirred(CUT_FREELY), .last_call = is_last() ? 2 : 0};
    OK(ekl_solver_set_progress_callback(watch.solver, read_and_count, &watch));
    const double start = ekl_now();
    REFUSED(ekl_solver_step(watch.solver, INT64_MAX), EKL_CANCELLED, "stopped the run");
    ck_assert_int_eq(watch.calls, 2);
    OK(watch.reading);
    ck_assert_double_ge(ekl_now() - start, 0.05);
    int64_t steps, most;
    OK(ekl_solver_get_step_count(watch.solver, &steps));
    MPI_Allreduce(&steps, &most, 1, MPI_INT64_T, MPI_MAX, MPI_COMM_WORLD);
    ck_assert_int_eq(steps, most);
    ekl_solver_destroy(watch.solver);
}
END_TEST

START_TEST(one_rank_may_watch_alone_but_not_gather) {
    watcher watch = {stirred(CUT_FREELY), .last_call = 1};
    if (is_last())
        OK(ekl_solver_set_progress_callback(watch.solver, read_and_count, &watch));
    REFUSED(ekl_solver_step(watch.solver, 100), EKL_CANCELLED, "after step 1");
    ck_assert_int_eq(watch.reading, is_last() && world_size() > 1 ? EKL_ERROR_SETUP : EKL_OK);
    assert_is_serial_run(watch.solver, 1);
}
END_TEST

static int64_t reductions_in(ekl_solver *solver, int64_t steps) {
    ekl_lattice *lattice;
    int64_t messages, bytes, before, after;
    OK(ekl_solver_get_lattice(solver, &lattice));
    OK(ekl_lattice_get_traffic(lattice, &messages, &bytes, &before));
    OK(ekl_solver_step(solver, steps));
    OK(ekl_lattice_get_traffic(lattice, &messages, &bytes, &after));
    return after - before;
}

START_TEST(a_call_adds_three_reductions_to_those_of_its_steps) {
    ekl_solver *solver = stirred(CUT_FREELY);
    OK(ekl_solver_step(solver, 1));
    const int64_t one = reductions_in(solver, 1), two = reductions_in(solver, 2);
    ck_assert_int_le(one - (two - one), 3);
    ekl_solver_destroy(solver);
}
END_TEST

START_TEST(ranks_share_the_processors) {
    ekl_solver *solver = stirred(CUT_FREELY);
    int threads, total;
    ck_assert_int_eq(unsetenv("OMP_NUM_THREADS"), 0);
#ifdef _OPENMP
    omp_set_num_threads(omp_get_num_procs());
#endif
    OK(ekl_solver_set_threads(solver, 0));
    OK(ekl_solver_get_threads(solver, &threads));
    MPI_Allreduce(&threads, &total, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    AT_MOST(total, fmax(world_size(), (double)sysconf(_SC_NPROCESSORS_ONLN)));
    ekl_solver_destroy(solver);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, two_halves_run_while_the_host_sends_messages);
    tcase_add_test(tests, a_failure_on_one_rank_changes_nothing_on_any);
    tcase_add_test(tests, one_rank_cancels_a_run_that_all_watch);
    tcase_add_test(tests, one_rank_may_watch_alone_but_not_gather);
    tcase_add_test(tests, a_call_adds_three_reductions_to_those_of_its_steps);
    tcase_add_test(tests, ranks_share_the_processors); /* last, since it changes the default */
}
