/* Files that are replaced as a whole, and what else the formats need of the operating system. */
#ifndef EKL_IO_FILE_H
#define EKL_IO_FILE_H

#include "core/status.h"

#include <stdbool.h>
#include <stdio.h>

enum { EKL_PATH_SIZE = 4096 };

typedef struct {
    char text[EKL_PATH_SIZE];
} ekl_path;

ekl_status ekl_path_print(ekl_path *path, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* What follows the last slash. */
const char *ekl_file_name(const char *path);

/* From the name's last dot on; empty if it has none. */
const char *ekl_file_ending(const char *path);
bool ekl_file_ends_in(const char *path, const char *ending); /* in either case */

/* The path of `name` in the folder of `path`. */
ekl_status ekl_path_beside(const char *path, const char *name, ekl_path *beside);

/* Creates the folders that are missing, and gives the absolute path without symbolic links. It
 * refuses a path at which there is anything but a regular file. */
ekl_status ekl_path_prepare(const char *path, ekl_path *resolved);

/* The same, with the path under which ekl_file_replace writes. */
ekl_status ekl_path_prepare_partial(const char *path, ekl_path *resolved, ekl_path *partial);

/* EKL_ERROR_IO, with the reason that errno has. `action` is a verb, such as "write". */
ekl_status ekl_file_failure(const char *action, const char *path);

/* Opens a regular file. The caller closes it. */
ekl_status ekl_file_read(const char *path, FILE **file);

/* Returns once all that was written is on the disk, or reports the write that failed. */
ekl_status ekl_file_sync(FILE *file, const char *path);

/* It need not check its writes. */
typedef ekl_status (*ekl_file_writer)(FILE *file, const void *context);

/* Writes "<path>.partial" and renames it, so that `path` is always the old file or the new one. */
ekl_status ekl_file_replace(const char *path, ekl_file_writer writer, const void *context);

#endif
