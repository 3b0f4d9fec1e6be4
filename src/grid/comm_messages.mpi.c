/* Messages between two ranks, with waits that an alarm can end. */
#include "grid/comm_mpi.h"

#include "core/memory.h"

enum { BATCH = 32 }; /* of requests: more than a step has under way */

/* Returns NULL, and fails the call on all ranks, if there is no memory. */
static void *grow(ekl_comm *comm, void *memory, size_t count, size_t size) {
    if (comm->failure != EKL_OK)
        return NULL;
    void *grown = ekl_grow(memory, count, size, "the messages to other ranks");
    if (!grown)
        (void)ekl_comm_agree(comm, EKL_ERROR_MEMORY);
    return grown;
}

void *ekl_comm_buffer(ekl_comm *comm, size_t bytes) {
    char *buffer = comm ? grow(comm, comm->buffer, bytes, 1) : NULL;
    if (buffer)
        comm->buffer = buffer;
    return buffer;
}

static MPI_Request *new_request(ekl_comm *comm, MPI_Request **requests, int *count) {
    MPI_Request *grown =
        grow(comm, *requests, (size_t)*count / BATCH * BATCH + BATCH, sizeof(MPI_Request));
    if (!grown)
        return NULL;
    *requests = grown;
    return &grown[(*count)++];
}

void ekl_comm_send(ekl_comm *comm, int rank, const void *data, size_t bytes) {
    for (size_t done = 0; comm && rank >= 0 && done < bytes; done += EKL_LARGEST_PIECE) {
        MPI_Request *request = new_request(comm, &comm->sends, &comm->send_count);
        if (!request)
            return;
        MPI_Isend((const char *)data + done, ekl_next_piece(bytes, done), MPI_BYTE, rank,
                  EKL_TAG_DATA, comm->mpi, request);
        comm->unanswered++;
        ekl_comm_count_traffic(comm, 1, ekl_next_piece(bytes, done));
    }
}

void ekl_comm_receive(ekl_comm *comm, int rank, void *data, size_t bytes) {
    for (size_t done = 0; comm && rank >= 0 && done < bytes; done += EKL_LARGEST_PIECE) {
        MPI_Request *request = new_request(comm, &comm->receives, &comm->receive_count);
        if (!request)
            return;
        MPI_Irecv((char *)data + done, ekl_next_piece(bytes, done), MPI_BYTE, rank, EKL_TAG_DATA,
                  comm->mpi, request);
        comm->unanswered--;
    }
}

static bool have_ended(ekl_comm *comm, MPI_Request *requests, int *count) {
    int are_done = 1;
    if (*count && MPI_Testall(*count, requests, &are_done, MPI_STATUSES_IGNORE) != MPI_SUCCESS)
        (void)ekl_comm_agree(comm, EKL_FAIL(EKL_ERROR_IO, "MPI could not deliver a message; check "
                                                          "that all ranks make the same calls"));
    if (are_done)
        *count = 0;
    return are_done;
}

bool ekl_comm_wait(ekl_comm *comm) {
    while (comm && comm->failure == EKL_OK) {
        if (have_ended(comm, comm->receives, &comm->receive_count) &&
            have_ended(comm, comm->sends, &comm->send_count))
            break;
        int is_alarmed;
        MPI_Iprobe(MPI_ANY_SOURCE, EKL_TAG_ALARM, comm->mpi, &is_alarmed, MPI_STATUS_IGNORE);
        if (is_alarmed)
            ekl_comm_heed_alarm(comm);
    }
    return !comm || comm->failure == EKL_OK;
}

void ekl_comm_raise_alarm(ekl_comm *comm) {
    for (int rank = 0; rank < comm->size; rank++) {
        MPI_Request request;
        MPI_Isend(NULL, 0, MPI_BYTE, rank, EKL_TAG_ALARM, comm->mpi, &request);
        MPI_Request_free(&request);
        comm->unanswered++; // NOLINT(clang-analyzer-optin.mpi.MPI-Checker): the drain waits for it
    }
}

static void cancel_receives(ekl_comm *comm) {
    for (int i = 0; i < comm->receive_count; i++) {
        if (comm->receives[i] == MPI_REQUEST_NULL)
            continue;
        MPI_Status status;
        int was_cancelled;
        MPI_Cancel(&comm->receives[i]);
        MPI_Wait(&comm->receives[i], &status);
        MPI_Test_cancelled(&status, &was_cancelled);
        comm->unanswered += was_cancelled;
    }
    comm->receive_count = 0;
}

/* Each is received into no room at all, which MPI reports as an error, and takes no memory. */
static void discard_arrivals(ekl_comm *comm) {
    for (;;) {
        int has_arrived;
        MPI_Status status;
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, comm->mpi, &has_arrived, &status);
        if (!has_arrived)
            return;
        MPI_Recv(NULL, 0, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, comm->mpi,
                 MPI_STATUS_IGNORE);
        comm->unanswered--;
    }
}

void ekl_comm_drain(ekl_comm *comm) {
    cancel_receives(comm);
    for (int64_t under_way = 1; under_way > 0;) {
        discard_arrivals(comm);
        MPI_Allreduce(&comm->unanswered, &under_way, 1, MPI_INT64_T, MPI_SUM, comm->mpi);
    }
    MPI_Waitall(comm->send_count, comm->sends, MPI_STATUSES_IGNORE);
    comm->send_count = 0;
}
