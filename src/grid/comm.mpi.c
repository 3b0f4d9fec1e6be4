/* A communicator's life, and the bounds of a collective call. */
#include "grid/comm_mpi.h"

#include "core/memory.h"

#include <stdio.h>

static bool mpi_is_running(void) {
    int initialized, finalized;
    MPI_Initialized(&initialized);
    MPI_Finalized(&finalized);
    return initialized && !finalized;
}

static ekl_status find_host(int64_t handle, MPI_Comm *host) {
    if (!mpi_is_running())
        return EKL_FAIL(EKL_ERROR_SETUP, "MPI is not running; call MPI_Init before making a "
                                         "distributed lattice, and MPI_Finalize after its use");
    *host = handle == (MPI_Fint)handle ? MPI_Comm_f2c((MPI_Fint)handle) : MPI_COMM_NULL;
    int is_inter = 1;
    if (*host &&
        *host != MPI_COMM_NULL) /* Open MPI gives NULL for a handle that it does not know */
        MPI_Comm_test_inter(*host, &is_inter);
    if (is_inter)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "%lld is not the handle of an intracommunicator; pass one that this rank "
                        "belongs to, through MPI_Comm_c2f",
                        (long long)handle);
    return EKL_OK;
}

static void release(ekl_comm *comm) {
    ekl_free(comm->sends);
    ekl_free(comm->receives);
    ekl_free(comm->buffer);
    if (!mpi_is_running()) /* a host may finalise first, as Python does at its exit */
        return;
    MPI_Op_free(&comm->count_ballots);
    MPI_Type_free(&comm->ballot_type);
    MPI_Comm_free(&comm->mpi);
}

ekl_status ekl_comm_open(int64_t handle, ekl_comm **comm) {
    MPI_Comm host;
    EKL_TRY(find_host(handle, &host));
    ekl_comm opened = {.references = 1};
    MPI_Comm_rank(host, &opened.rank);
    MPI_Comm_size(host, &opened.size);
    *comm = NULL;
    if (opened.size == 1)
        return EKL_OK;
    if (MPI_Comm_dup(host, &opened.mpi) != MPI_SUCCESS)
        return EKL_FAIL(EKL_ERROR_SETUP, "MPI cannot duplicate the communicator; destroy the "
                                         "lattices that are no longer needed");
    MPI_Comm_set_errhandler(opened.mpi, MPI_ERRORS_RETURN);
    ekl_ballots_define(&opened);
    opened.sharers = ekl_count_sharers(opened.mpi);

    ekl_comm *kept = ekl_allocate(1, sizeof *kept, "a communicator");
    const ekl_status status = ekl_comm_agree(&opened, kept ? EKL_OK : EKL_ERROR_MEMORY);
    if (kept && status == EKL_OK) {
        *kept = opened;
        *comm = kept;
    } else {
        release(&opened);
        ekl_free(kept);
    }
    return status;
}

void ekl_comm_retain(ekl_comm *comm) {
    if (comm)
        comm->references++;
}

void ekl_comm_close(ekl_comm *comm) {
    if (!comm || --comm->references > 0)
        return;
    release(comm);
    ekl_free(comm);
}

int ekl_comm_rank(const ekl_comm *comm) {
    return comm ? comm->rank : 0;
}

int ekl_comm_size(const ekl_comm *comm) {
    return comm ? comm->size : 1;
}

int ekl_comm_sharers(const ekl_comm *comm) {
    return comm ? comm->sharers : 1;
}

bool ekl_comm_check_running(ekl_comm *comm) {
    if (mpi_is_running())
        return true;
    comm->failure = EKL_ERROR_SETUP;
    (void)snprintf(comm->message, sizeof comm->message,
                   "MPI has been finalised; be done with a distributed lattice before that");
    return false;
}

bool ekl_comm_enter(ekl_comm *comm) {
    if (!comm || comm->is_entered)
        return false;
    comm->is_entered = true;
    if (ekl_comm_check_running(comm) && comm->is_paused)
        (void)ekl_comm_agree(comm, EKL_OK); /* finds out whether the others make this call too */
    return true;
}

ekl_status ekl_comm_failure(const ekl_comm *comm) {
    return comm && comm->failure != EKL_OK ? EKL_FAIL(comm->failure, "%s", comm->message) : EKL_OK;
}

bool ekl_comm_pause(ekl_comm *comm) {
    if (!comm)
        return false;
    const bool was_entered = comm->is_entered;
    comm->is_entered = false;
    comm->is_paused = true;
    return was_entered;
}

void ekl_comm_resume(ekl_comm *comm, bool was_entered) {
    if (!comm)
        return;
    (void)ekl_comm_meet(comm, EKL_OK);
    comm->is_entered = was_entered;
    comm->is_paused = false;
}

ekl_status ekl_comm_leave(ekl_comm *comm, ekl_status status) {
    if (!comm)
        return status;
    status = ekl_comm_agree(comm, status);
    comm->failure = EKL_OK;
    comm->is_entered = false;
    return status;
}

int64_t ekl_comm_shortages(const ekl_comm *comm) {
    return comm ? comm->shortages : 0;
}

ekl_traffic ekl_comm_traffic(const ekl_comm *comm) {
    return comm ? comm->traffic : (ekl_traffic){0};
}

void ekl_comm_count_traffic(ekl_comm *comm, int64_t messages, int64_t bytes) {
    if (!comm)
        return;
    comm->traffic.messages += messages;
    comm->traffic.bytes += bytes;
}
