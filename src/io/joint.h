/* A file that all ranks write together. Each runs the same code on a stream, which is the file for
 * the first rank and goes nowhere for the others. Where the ranks have different things to say,
 * they leave a gap in the stream and fill it in. Everything here needs all ranks. */
#ifndef EKL_IO_JOINT_H
#define EKL_IO_JOINT_H

#include "grid/shared_file.h"
#include "io/file.h"

typedef struct {
    ekl_comm *comm;
    FILE *stream;
    const char *path;        /* where it lies while it is being written */
    ekl_shared_file *shared; /* NULL for one process */
} ekl_joint_file;

/* It need not check its writes to the stream. */
typedef ekl_status (*ekl_joint_writer)(const ekl_joint_file *file, const void *context);

/* Runs the writer on a file that the first rank has open. The others pass NULL for both. */
ekl_status ekl_joint_continue(ekl_comm *comm, FILE *stream, const char *path,
                              ekl_joint_writer writer, const void *context);

/* As ekl_file_replace. */
ekl_status ekl_joint_replace(ekl_comm *comm, const char *path, ekl_joint_writer writer,
                             const void *context);

/* It must be filled before anything more goes to the stream. */
ekl_status ekl_joint_leave_gap(const ekl_joint_file *file, uint64_t bytes, uint64_t *start);

/* See ekl_shared_file_move. One process gives all of the gap, in order. */
ekl_status ekl_joint_fill(const ekl_joint_file *file, const ekl_span *spans, size_t count,
                          void *data);

/* The bytes of each rank in turn, which may be any number. */
ekl_status ekl_joint_append(const ekl_joint_file *file, char *data, size_t bytes);

#endif
