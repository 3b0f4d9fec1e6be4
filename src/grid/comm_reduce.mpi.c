/* Reductions, and agreeing on a failure. Every reduction starts with a ballot of one fixed form, so
 * a rank that has failed can cast its own into whichever the others get to next. */
#include "grid/comm_mpi.h"

#include "core/hash.h"
#include "core/timer.h"

#include <stdio.h>
#include <string.h>

enum { SUMS = 16, MAXIMA = 6 };

/* In s for each rank. Most failures strike all ranks, which then meet in a ballot. Alarms from
 * each to each would swamp a large machine. */
static const double PATIENCE = 1e-4;

typedef struct {
    double waiting; /* the ranks in ekl_comm_meet */
    double failures, sum[SUMS];
    double first_failure, max[MAXIMA]; /* minus the rank */
} ballot;

static double larger(double a, double b) {
    return a > b || isnan(a) ? a : b;
}

static void count_ballots(void *others, void *totals, int *count, MPI_Datatype *type) {
    const ballot *other = others;
    (void)type;
    for (ballot *total = totals; total < (ballot *)totals + *count; total++, other++) {
        total->waiting += other->waiting;
        total->failures += other->failures;
        total->first_failure = larger(total->first_failure, other->first_failure);
        for (int i = 0; i < SUMS; i++)
            total->sum[i] += other->sum[i];
        for (int i = 0; i < MAXIMA; i++)
            total->max[i] = larger(total->max[i], other->max[i]);
    }
}

void ekl_ballots_define(ekl_comm *comm) {
    MPI_Type_contiguous(sizeof(ballot) / sizeof(double), MPI_DOUBLE, &comm->ballot_type);
    MPI_Type_commit(&comm->ballot_type);
    MPI_Op_create(count_ballots, 1, &comm->count_ballots);
}

static void learn_of_failure(ekl_comm *comm, const ballot *result, ekl_status own) {
    ekl_comm_drain(comm);
    const int culprit = (int)-result->first_failure;
    int status = (int)own;
    if (comm->rank == culprit && result->failures < comm->size)
        (void)snprintf(comm->message, sizeof comm->message, "on rank %d: %s", culprit,
                       ekl_last_error());
    else
        (void)snprintf(comm->message, sizeof comm->message, "%s", ekl_last_error());
    MPI_Bcast(&status, 1, MPI_INT, culprit, comm->mpi);
    MPI_Bcast(comm->message, sizeof comm->message, MPI_CHAR, culprit, comm->mpi);
    comm->failure = (ekl_status)status;
    comm->shortages += status == EKL_ERROR_MEMORY;
}

static void learn_of_stray_call(ekl_comm *comm) {
    ekl_comm_drain(comm);
    comm->failure = EKL_ERROR_SETUP;
    (void)snprintf(comm->message, sizeof comm->message,
                   "this call needs all ranks, and only some have made it; make it on every rank, "
                   "or read this rank's part with a local getter");
}

/* Returns whether all ranks are well. */
static bool cast(ekl_comm *comm, ballot *vote, ekl_status own) {
    if (comm->failure != EKL_OK)
        return false;
    vote->failures = own != EKL_OK;
    vote->first_failure = own != EKL_OK ? -comm->rank : -comm->size;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, vote, 1, comm->ballot_type, comm->count_ballots, comm->mpi,
                   &request);
    comm->traffic.reductions++;
    if (own != EKL_OK) {
        int is_done = 0;
        for (const double end = ekl_now() + PATIENCE * comm->size; !is_done && ekl_now() < end;)
            MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
        if (!is_done)
            ekl_comm_raise_alarm(comm);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (vote->failures > 0)
        learn_of_failure(comm, vote, own);
    else if (vote->waiting > 0 && vote->waiting < comm->size)
        learn_of_stray_call(comm);
    return comm->failure == EKL_OK;
}

static bool all_are_well(ekl_comm *comm) {
    return comm && cast(comm, &(ballot){0}, EKL_OK);
}

void ekl_comm_heed_alarm(ekl_comm *comm) {
    (void)all_are_well(comm);
}

ekl_status ekl_comm_agree(ekl_comm *comm, ekl_status status) {
    if (!comm || cast(comm, &(ballot){0}, status))
        return status;
    return ekl_comm_failure(comm);
}

ekl_status ekl_comm_meet(ekl_comm *comm, ekl_status status) {
    if (!comm)
        return status;
    for (ballot vote = {0}; vote.waiting < comm->size && ekl_comm_check_running(comm);) {
        comm->failure = EKL_OK;
        vote = (ballot){.waiting = 1};
        (void)cast(comm, &vote, status);
    }
    status = ekl_comm_failure(comm);
    comm->failure = EKL_OK;
    return status;
}

static void reduce_array(ekl_comm *comm, double *values, size_t count, MPI_Op operation) {
    const size_t most = EKL_LARGEST_PIECE / sizeof *values;
    for (size_t done = 0; done < count; done += most) {
        const int bytes = ekl_next_piece(count * sizeof *values, done * sizeof *values);
        MPI_Allreduce(MPI_IN_PLACE, values + done, bytes / (int)sizeof *values, MPI_DOUBLE,
                      operation, comm->mpi);
        comm->traffic.reductions++;
    }
}

static void copy(double *to, const double *from, size_t count) {
    if (count)
        memcpy(to, from, count * sizeof *to);
}

void ekl_comm_reduce(ekl_comm *comm, double *sums, size_t sum_count, double *maxima,
                     size_t max_count) {
    if (!comm)
        return;
    const size_t voted_sums = sum_count <= SUMS ? sum_count : 0;
    const size_t voted_maxima = max_count <= MAXIMA ? max_count : 0;
    ballot vote = {0};
    copy(vote.sum, sums, voted_sums);
    copy(vote.max, maxima, voted_maxima);
    if (!cast(comm, &vote, EKL_OK))
        return;
    copy(sums, vote.sum, voted_sums);
    copy(maxima, vote.max, voted_maxima);
    reduce_array(comm, sums, sum_count - voted_sums, MPI_SUM);
    reduce_array(comm, maxima, max_count - voted_maxima, MPI_MAX);
}

/* The name counts, or one rank could set the density and another the viscosity. It is cut to the
 * bits that a double holds. */
static double digest(const char *name, const void *value, size_t bytes) {
    const uint64_t start = ekl_hash(EKL_EMPTY_HASH, name, strlen(name));
    return (double)(ekl_hash(start, value, bytes) >> 11);
}

ekl_status ekl_check_same(ekl_comm *comm, const char *name, const void *value, size_t bytes) {
    if (!comm)
        return EKL_OK;
    const double own = digest(name, value, bytes);
    ballot vote = {.max = {own, -own}};
    if (!cast(comm, &vote, EKL_OK))
        return ekl_comm_agree(comm, EKL_OK);
    if (vote.max[0] == -vote.max[1])
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT, "the ranks disagree on %s; pass the same on every rank",
                    name);
}

uint64_t ekl_comm_count_before(ekl_comm *comm, uint64_t count) {
    uint64_t through = count;
    if (all_are_well(comm))
        MPI_Scan(&count, &through, 1, MPI_UINT64_T, MPI_SUM, comm->mpi);
    return through - count;
}

void ekl_comm_broadcast(ekl_comm *comm, int root, void *data, size_t bytes) {
    if (!all_are_well(comm))
        return;
    for (size_t done = 0; done < bytes; done += EKL_LARGEST_PIECE)
        MPI_Bcast((char *)data + done, ekl_next_piece(bytes, done), MPI_BYTE, root, comm->mpi);
}
