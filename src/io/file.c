#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

ekl_status ekl_path_print(ekl_path *path, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(path->text, sizeof path->text, format, arguments);
    va_end(arguments);
    if (length >= 0 && length < EKL_PATH_SIZE)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT, "the path \"%.60s...\" has %d bytes; give fewer than %d",
                    path->text, length, EKL_PATH_SIZE);
}

const char *ekl_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *ekl_file_ending(const char *path) {
    const char *dot = strrchr(ekl_file_name(path), '.');
    return dot ? dot : path + strlen(path);
}

bool ekl_file_ends_in(const char *path, const char *ending) {
    return strcasecmp(ekl_file_ending(path), ending) == 0;
}

ekl_status ekl_path_beside(const char *path, const char *name, ekl_path *beside) {
    return ekl_path_print(beside, "%.*s%s", (int)(ekl_file_name(path) - path), path, name);
}

static ekl_status folder_of(const char *path, ekl_path *folder) {
    const int length = (int)(ekl_file_name(path) - path);
    return length ? ekl_path_print(folder, "%.*s", length, path) : ekl_path_print(folder, ".");
}

ekl_status ekl_file_failure(const char *action, const char *path) {
    char reason[128] = "unknown error";
    (void)strerror_r(errno, reason, sizeof reason);
    return EKL_FAIL(EKL_ERROR_IO, "cannot %s \"%s\": %s", action, path, reason);
}

static ekl_status check_regular(const char *path) {
    struct stat found;
    if (stat(path, &found) != 0 || S_ISREG(found.st_mode))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_IO, "\"%s\" is %s; give the path of a regular file", path,
                    S_ISDIR(found.st_mode) ? "a folder" : "a device, pipe or socket");
}

static ekl_status make_folders(char *folder) {
    for (char *slash = folder; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (access(folder, F_OK) != 0 && mkdir(folder, 0777) != 0 && errno != EEXIST)
            return ekl_file_failure("create the folder", folder);
    }
    return EKL_OK;
}

ekl_status ekl_path_prepare(const char *path, ekl_path *resolved) {
    if (!*ekl_file_name(path))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "the path \"%s\" has no file name; add one", path);
    EKL_TRY(check_regular(path));
    if (realpath(path, resolved->text))
        return EKL_OK;
    ekl_path folder, absolute;
    EKL_TRY(folder_of(path, &folder));
    EKL_TRY(make_folders(folder.text));
    if (!realpath(folder.text, absolute.text))
        return ekl_file_failure("write", path);
    return ekl_path_print(resolved, "%s/%s", absolute.text, ekl_file_name(path));
}

ekl_status ekl_path_prepare_partial(const char *path, ekl_path *resolved, ekl_path *partial) {
    EKL_TRY(ekl_path_prepare(path, resolved));
    return ekl_path_print(partial, "%s.partial", resolved->text);
}

ekl_status ekl_file_read(const char *path, FILE **file) {
    EKL_TRY(check_regular(path));
    *file = fopen(path, "rbe");
    return *file ? EKL_OK : ekl_file_failure("read", path);
}

ekl_status ekl_file_sync(FILE *file, const char *path) {
    if (fflush(file) == 0 && !ferror(file) && (fsync(fileno(file)) == 0 || errno == EINVAL))
        return EKL_OK;
    return ekl_file_failure("write", path);
}

/* The name is fixed, so that kills leave no more than one such file. The lock keeps two writers
 * apart, where the file system has locks. */
static bool is_ours(int descriptor, const char *partial) {
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return false;
    struct stat opened, named; /* the other writer may have renamed it just now */
    return fstat(descriptor, &opened) == 0 && stat(partial, &named) == 0 &&
           opened.st_ino == named.st_ino;
}

static ekl_status open_partial(const char *path, const char *partial, FILE **file) {
    EKL_TRY(check_regular(partial));
    const int descriptor = open(partial, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return ekl_file_failure("write", path);
    ekl_status status = EKL_OK;
    if (!is_ours(descriptor, partial))
        status = EKL_FAIL(EKL_ERROR_IO,
                          "another run is writing \"%s\"; give each run a path of its own", path);
    else if (ftruncate(descriptor, 0) != 0 || !(*file = fdopen(descriptor, "wb")))
        status = ekl_file_failure("write", path);
    if (status != EKL_OK)
        (void)close(descriptor);
    return status;
}

/* Makes the rename outlast a power cut. Not every file system can, and the file is whole anyway. */
static void sync_folder(const char *path) {
    ekl_path folder;
    const int descriptor =
        folder_of(path, &folder) == EKL_OK ? open(folder.text, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return;
    (void)fsync(descriptor);
    (void)close(descriptor);
}

static ekl_status commit(FILE *file, const char *partial, const char *path) {
    EKL_TRY(ekl_file_sync(file, path));
    struct stat old;
    if (stat(path, &old) == 0)
        (void)fchmod(fileno(file), old.st_mode & 0777);
    if (rename(partial, path) != 0)
        return ekl_file_failure("replace", path);
    sync_folder(path);
    return EKL_OK;
}

ekl_status ekl_file_replace(const char *path, ekl_file_writer writer, const void *context) {
    ekl_path target, partial;
    FILE *file = NULL;
    EKL_TRY(ekl_path_prepare_partial(path, &target, &partial));
    EKL_TRY(open_partial(target.text, partial.text, &file));
    ekl_status status = writer(file, context);
    if (status == EKL_OK)
        status = commit(file, partial.text, target.text);
    if (status != EKL_OK)
        (void)unlink(partial.text);
    (void)fclose(file);
    return status;
}
