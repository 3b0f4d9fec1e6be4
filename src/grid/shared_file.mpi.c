/* Collective MPI-IO, which merges the ranks' many short spans into a few long ones.
 *
 * Open MPI 4 can report success for a write that has failed, and then hang in MPI_File_sync. Where
 * several ranks do the writing, they can also overwrite each other's bytes. So what is written is
 * read back, and the operating system is asked for the sync. */
#include "grid/shared_file.h"

#include "core/limits.h"
#include "core/memory.h"
#include "grid/comm_mpi.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

struct ekl_shared_file {
    ekl_comm *comm;
    MPI_File mpi;
    const char *path;
    bool is_written;
    MPI_Aint *starts; /* work space */
    int *lengths;
    char *echo;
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

/* Shows this rank only its spans. */
static int set_view(const ekl_shared_file *file, const ekl_span *spans, size_t count, int bytes) {
    int blocks = 0;
    for (const ekl_span *span = spans; span != spans + count; span++) {
        if (blocks == 0 || span[-1].start + span[-1].length != span->start) {
            file->starts[blocks] = (MPI_Aint)span->start;
            file->lengths[blocks++] = 0;
        }
        file->lengths[blocks - 1] += (int)span->length;
    }
    if (bytes == 0)
        return MPI_File_set_view(file->mpi, 0, MPI_BYTE, MPI_BYTE, "native", MPI_INFO_NULL);
    MPI_Datatype view;
    MPI_Type_create_hindexed(blocks, file->lengths, file->starts, MPI_BYTE, &view);
    MPI_Type_commit(&view);
    const int code = MPI_File_set_view(file->mpi, 0, MPI_BYTE, view, "native", MPI_INFO_NULL);
    MPI_Type_free(&view);
    return code;
}

static int read_view(const ekl_shared_file *file, void *data, int bytes) {
    MPI_Status status;
    int count = 0;
    const int code = MPI_File_read_at_all(file->mpi, 0, data, bytes, MPI_BYTE, &status);
    if (code == MPI_SUCCESS && bytes > 0)
        MPI_Get_count(&status, MPI_BYTE, &count);
    return code == MPI_SUCCESS && count != bytes ? MPI_ERR_IO : code;
}

static bool has_arrived(const ekl_shared_file *file, const char *data, int bytes) {
    return read_view(file, file->echo, bytes) == MPI_SUCCESS &&
           (bytes == 0 || memcmp(file->echo, data, (size_t)bytes) == 0);
}

/* Slow, but it touches no bytes of another rank. */
static int write_one_by_one(const ekl_shared_file *file, const char *data, int bytes) {
    int code = MPI_SUCCESS;
    for (int block = 0, done = 0; done < bytes && code == MPI_SUCCESS;
         done += file->lengths[block++])
        code = MPI_File_write_at(file->mpi, done, data + done, file->lengths[block], MPI_BYTE,
                                 MPI_STATUS_IGNORE);
    return code;
}

static ekl_status write_view(const ekl_shared_file *file, const char *data, int bytes) {
    EKL_TRY(agree_on(
        file, MPI_File_write_at_all(file->mpi, 0, data, bytes, MPI_BYTE, MPI_STATUS_IGNORE)));
    const bool is_lost = !has_arrived(file, data, bytes);
    if (!ekl_comm_any(file->comm, is_lost))
        return ekl_comm_failure(file->comm);
    EKL_TRY(agree_on(file, is_lost ? write_one_by_one(file, data, bytes) : MPI_SUCCESS));
    if (has_arrived(file, data, bytes))
        return ekl_comm_agree(file->comm, EKL_OK);
    return EKL_FAIL(EKL_ERROR_IO,
                    "cannot write \"%s\": some of it did not arrive; check that there is room",
                    file->path);
}

ekl_status ekl_shared_file_move(ekl_shared_file *file, const ekl_span *spans, size_t count,
                                void *data) {
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += spans[i].length;
    EKL_TRY(
        ekl_check_rank_limit("bytes in one piece of a file", (double)total, EKL_LARGEST_TRANSFER));
    const int bytes = (int)total;
    EKL_RESERVE(file->starts, count + 1, "the view of a shared file");
    EKL_RESERVE(file->lengths, count + 1, "the view of a shared file");
    EKL_RESERVE(file->echo, file->is_written ? bytes + 1 : 1, "the check of a shared file");
    EKL_AGREE(file->comm);
    EKL_TRY(agree_on(file, set_view(file, spans, count, bytes)));
    return file->is_written ? write_view(file, data, bytes)
                            : agree_on(file, read_view(file, data, bytes));
}

static int sync_to_disk(const char *path) {
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return MPI_ERR_ACCESS;
    const bool is_synced = fsync(descriptor) == 0 || errno == EINVAL;
    (void)close(descriptor);
    return is_synced ? MPI_SUCCESS : MPI_ERR_IO;
}

ekl_status ekl_shared_file_close(ekl_shared_file *file, ekl_status status) {
    if (!file)
        return status;
    (void)ekl_comm_agree(file->comm, status);
    status = agree_on(file, MPI_File_close(&file->mpi));
    if (status == EKL_OK && file->is_written)
        status = agree_on(file, sync_to_disk(file->path));
    ekl_free(file->starts);
    ekl_free(file->lengths);
    ekl_free(file->echo);
    ekl_free(file);
    return status;
}
