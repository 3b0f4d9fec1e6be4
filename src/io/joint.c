#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#include "io/joint.h"

#include <errno.h>
#include <fcntl.h>

static ekl_status write_shared(ekl_joint_file file, ekl_joint_writer writer, const void *context) {
    EKL_TRY(ekl_shared_file_open(file.comm, file.path, true, &file.shared));
    return ekl_shared_file_close(file.shared, writer(&file, context));
}

ekl_status ekl_joint_continue(ekl_comm *comm, FILE *stream, const char *path,
                              ekl_joint_writer writer, const void *context) {
    if (!comm)
        return writer(&(ekl_joint_file){.stream = stream, .path = path}, context);
    ekl_path shared = {0};
    if (stream)
        EKL_TRY(ekl_path_print(&shared, "%s", path));
    ekl_comm_broadcast(comm, 0, &shared, sizeof shared);
    EKL_TRY(ekl_comm_failure(comm));
    if (stream)
        return write_shared((ekl_joint_file){comm, stream, path, NULL}, writer, context);
    FILE *nowhere = fopen("/dev/null", "we");
    if (!nowhere)
        return ekl_file_failure("write", "/dev/null");
    const ekl_status status =
        write_shared((ekl_joint_file){comm, nowhere, shared.text, NULL}, writer, context);
    (void)fclose(nowhere);
    return status;
}

typedef struct {
    ekl_comm *comm;
    const char *path;
    ekl_joint_writer writer;
    const void *context;
} replacement;

static ekl_status write_partial(FILE *stream, const void *context) {
    const replacement *job = context;
    ekl_path target, partial;
    EKL_TRY(ekl_path_prepare_partial(job->path, &target, &partial));
    return ekl_joint_continue(job->comm, stream, partial.text, job->writer, job->context);
}

ekl_status ekl_joint_replace(ekl_comm *comm, const char *path, ekl_joint_writer writer,
                             const void *context) {
    if (ekl_comm_rank(comm) == 0)
        return ekl_file_replace(path, write_partial, &(replacement){comm, path, writer, context});
    return ekl_joint_continue(comm, NULL, NULL, writer, context);
}

/* MPI libraries are poor at reporting a full disk, so the room is claimed first where the file
 * system can do that. posix_fallocate would write to every block where it cannot. */
static bool reserve(FILE *stream, off_t start, off_t bytes) {
#ifdef __linux__
    return bytes == 0 || fallocate(fileno(stream), 0, start, bytes) == 0 ||
           (errno != ENOSPC && errno != EDQUOT && errno != EFBIG);
#else
    (void)stream, (void)start, (void)bytes;
    return true;
#endif
}

ekl_status ekl_joint_leave_gap(const ekl_joint_file *file, uint64_t bytes, uint64_t *start) {
    const off_t here = ftello(file->stream);
    if (file->shared && ekl_comm_rank(file->comm) == 0 &&
        (!reserve(file->stream, here, (off_t)bytes) ||
         fseeko(file->stream, (off_t)bytes, SEEK_CUR) != 0))
        return ekl_file_failure("write", file->path);
    *start = (uint64_t)here;
    ekl_comm_broadcast(file->comm, 0, start, sizeof *start);
    return ekl_comm_failure(file->comm);
}

ekl_status ekl_joint_fill(const ekl_joint_file *file, const ekl_span *spans, size_t count,
                          void *data) {
    if (file->shared)
        return ekl_shared_file_move(file->shared, spans, count, data);
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += spans[i].length;
    if (fwrite(data, 1, bytes, file->stream) == bytes)
        return EKL_OK;
    return ekl_file_failure("write", file->path);
}

ekl_status ekl_joint_append(const ekl_joint_file *file, char *data, size_t bytes) {
    ekl_span span = {0};
    EKL_TRY(
        ekl_joint_leave_gap(file, (uint64_t)ekl_comm_sum(file->comm, (double)bytes), &span.start));
    span.start += ekl_comm_count_before(file->comm, bytes);
    for (size_t done = 0; ekl_comm_any(file->comm, done < bytes); done += span.length) {
        span.start += span.length;
        span.length = bytes - done < EKL_LARGEST_TRANSFER ? bytes - done : EKL_LARGEST_TRANSFER;
        EKL_TRY(ekl_joint_fill(file, &span, 1, data + done));
    }
    return EKL_OK;
}
