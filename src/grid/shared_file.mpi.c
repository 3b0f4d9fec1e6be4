/* Collective MPI-IO, which merges the ranks' many short spans into a few long ones. */
#include "grid/shared_file.h"

#include "core/memory.h"
#include "grid/comm_mpi.h"

#include <string.h>
#include <unistd.h>

struct ekl_shared_file {
    ekl_comm *comm;
    MPI_File mpi;
    const char *path;
    bool is_written;
    MPI_Aint *starts; /* work space */
    int *lengths;
};

/* Every rank learns of the outcome, so that none goes on to the next collective routine alone. */
static ekl_status agree_on(const ekl_shared_file *file, int code) {
    if (code == MPI_SUCCESS)
        return ekl_comm_agree(file->comm, EKL_OK);
    char reason[MPI_MAX_ERROR_STRING];
    int length;
    MPI_Error_string(code, reason, &length);
    return ekl_comm_agree(file->comm,
                          EKL_FAIL(EKL_ERROR_IO, "cannot %s \"%s\": %s",
                                   file->is_written ? "write" : "read", file->path, reason));
}

static ekl_status check_path(const char *path, bool is_written) {
#ifdef OPEN_MPI /* version 4 appends to the path in a buffer of 256 bytes */
    enum { LONGEST = 230 };
    if (OMPI_MAJOR_VERSION < 5 && strlen(path) > LONGEST)
        return EKL_FAIL(
            EKL_ERROR_ARGUMENT,
            "the path \"%s\" has %zu bytes, and Open MPI 4 takes %d; give a shorter one", path,
            strlen(path), LONGEST);
#endif
    if (access(path, is_written ? W_OK : R_OK) == 0)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_IO, "cannot open \"%s\"; use a file system that all ranks share",
                    path);
}

ekl_status ekl_shared_file_open(ekl_comm *comm, const char *path, bool is_written,
                                ekl_shared_file **file) {
    EKL_TRY(check_path(path, is_written));
    ekl_shared_file *opened;
    EKL_ALLOCATE(opened, 1, "a shared file");
    *opened = (ekl_shared_file){.comm = comm, .path = path, .is_written = is_written};
    ekl_status status = ekl_comm_agree(comm, EKL_OK);
    if (status == EKL_OK)
        status = agree_on(opened, MPI_File_open(comm->mpi, path,
                                                is_written ? MPI_MODE_RDWR : MPI_MODE_RDONLY,
                                                MPI_INFO_NULL, &opened->mpi));
    if (status != EKL_OK) {
        ekl_free(opened);
        return status;
    }
    MPI_File_set_errhandler(opened->mpi, MPI_ERRORS_RETURN);
    *file = opened;
    return EKL_OK;
}

/* Shows this rank only its spans, and adds up their bytes. */
static int set_view(const ekl_shared_file *file, const ekl_span *spans, size_t count, int *bytes) {
    int blocks = 0;
    for (const ekl_span *span = spans; span != spans + count; span++) {
        if (blocks == 0 || span[-1].start + span[-1].length != span->start) {
            file->starts[blocks] = (MPI_Aint)span->start;
            file->lengths[blocks++] = 0;
        }
        file->lengths[blocks - 1] += (int)span->length;
        *bytes += (int)span->length;
    }
    if (*bytes == 0)
        return MPI_File_set_view(file->mpi, 0, MPI_BYTE, MPI_BYTE, "native", MPI_INFO_NULL);
    MPI_Datatype view;
    MPI_Type_create_hindexed(blocks, file->lengths, file->starts, MPI_BYTE, &view);
    MPI_Type_commit(&view);
    const int code = MPI_File_set_view(file->mpi, 0, MPI_BYTE, view, "native", MPI_INFO_NULL);
    MPI_Type_free(&view);
    return code;
}

ekl_status ekl_shared_file_move(ekl_shared_file *file, const ekl_span *spans, size_t count,
                                void *data) {
    EKL_RESERVE(file->starts, count + 1, "the view of a shared file");
    EKL_RESERVE(file->lengths, count + 1, "the view of a shared file");
    EKL_AGREE(file->comm);
    int bytes = 0, moved = 0;
    EKL_TRY(agree_on(file, set_view(file, spans, count, &bytes)));
    MPI_Status status;
    const int code = file->is_written
                         ? MPI_File_write_all(file->mpi, data, bytes, MPI_BYTE, &status)
                         : MPI_File_read_all(file->mpi, data, bytes, MPI_BYTE, &status);
    if (code == MPI_SUCCESS && bytes > 0)
        MPI_Get_count(&status, MPI_BYTE, &moved);
    return agree_on(file, code == MPI_SUCCESS && moved != bytes ? MPI_ERR_IO : code);
}

ekl_status ekl_shared_file_sync(ekl_shared_file *file) {
    EKL_AGREE(file->comm);
    return agree_on(file, MPI_File_sync(file->mpi));
}

ekl_status ekl_shared_file_close(ekl_shared_file *file, ekl_status status) {
    if (!file)
        return status;
    (void)ekl_comm_agree(file->comm, status);
    status = agree_on(file, MPI_File_close(&file->mpi));
    ekl_free(file->starts);
    ekl_free(file->lengths);
    ekl_free(file);
    return status;
}
