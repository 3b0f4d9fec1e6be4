/* A build without MPI, in which no file is shared. */
#include "grid/shared_file.h"

static ekl_status refuse(void) {
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED, "this build of ekl has no MPI");
}

ekl_status ekl_shared_file_open(ekl_comm *comm, const char *path, bool is_written,
                                ekl_shared_file **file) {
    (void)comm, (void)path, (void)is_written, (void)file;
    return refuse();
}

ekl_status ekl_shared_file_move(ekl_shared_file *file, const ekl_span *spans, size_t count,
                                void *data) {
    (void)file, (void)spans, (void)count, (void)data;
    return refuse();
}

ekl_status ekl_shared_file_close(ekl_shared_file *file, ekl_status status) {
    (void)file;
    return status;
}
