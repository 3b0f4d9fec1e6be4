/* A build without MPI, in which every communicator is NULL. */
#include "grid/comm.h"

ekl_status ekl_comm_open(int64_t handle, ekl_comm **comm) {
    (void)handle, (void)comm;
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                    "this build of ekl has no MPI; install an MPI with its headers and FFTW's MPI "
                    "library, and build ekl again with EKL_MPI=ON");
}

void ekl_comm_retain(ekl_comm *comm) {
    (void)comm;
}

void ekl_comm_close(ekl_comm *comm) {
    (void)comm;
}

int ekl_comm_rank(const ekl_comm *comm) {
    (void)comm;
    return 0;
}

int ekl_comm_size(const ekl_comm *comm) {
    (void)comm;
    return 1;
}

int ekl_comm_sharers(const ekl_comm *comm) {
    return ekl_comm_size(comm);
}

ekl_status ekl_comm_failure(const ekl_comm *comm) {
    (void)comm;
    return EKL_OK;
}

ekl_status ekl_comm_meet(ekl_comm *comm, ekl_status status) {
    return ekl_comm_agree(comm, status);
}

bool ekl_comm_pause(ekl_comm *comm) {
    return ekl_comm_enter(comm);
}

void ekl_comm_resume(ekl_comm *comm, bool was_entered) {
    (void)comm, (void)was_entered;
}

bool ekl_comm_enter(ekl_comm *comm) {
    (void)comm;
    return false;
}

ekl_status ekl_comm_leave(ekl_comm *comm, ekl_status status) {
    return ekl_comm_agree(comm, status);
}

ekl_status ekl_comm_agree(ekl_comm *comm, ekl_status status) {
    (void)comm;
    return status;
}

ekl_status ekl_check_same(ekl_comm *comm, const char *name, const void *value, size_t bytes) {
    (void)comm, (void)name, (void)value, (void)bytes;
    return EKL_OK;
}

void ekl_comm_reduce(ekl_comm *comm, double *sums, size_t sum_count, double *maxima,
                     size_t max_count) {
    (void)comm, (void)sums, (void)sum_count, (void)maxima, (void)max_count;
}

uint64_t ekl_comm_count_before(ekl_comm *comm, uint64_t count) {
    (void)comm, (void)count;
    return 0;
}

void ekl_comm_broadcast(ekl_comm *comm, int root, void *data, size_t bytes) {
    (void)comm, (void)root, (void)data, (void)bytes;
}

void ekl_comm_send(ekl_comm *comm, int rank, const void *data, size_t bytes) {
    (void)comm, (void)rank, (void)data, (void)bytes;
}

void ekl_comm_receive(ekl_comm *comm, int rank, void *data, size_t bytes) {
    (void)comm, (void)rank, (void)data, (void)bytes;
}

bool ekl_comm_wait(ekl_comm *comm) {
    (void)comm;
    return true;
}

void *ekl_comm_buffer(ekl_comm *comm, size_t bytes) {
    (void)comm, (void)bytes;
    return NULL;
}

int64_t ekl_comm_shortages(const ekl_comm *comm) {
    (void)comm;
    return 0;
}

ekl_traffic ekl_comm_traffic(const ekl_comm *comm) {
    (void)comm;
    return (ekl_traffic){0};
}

void ekl_comm_count_traffic(ekl_comm *comm, int64_t messages, int64_t bytes) {
    (void)comm, (void)messages, (void)bytes;
}
