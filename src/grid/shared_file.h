/* One file that all ranks write or read at once, each its own parts. One process needs none. */
#ifndef EKL_GRID_SHARED_FILE_H
#define EKL_GRID_SHARED_FILE_H

#include "grid/comm.h"

/* In bytes. */
typedef struct {
    uint64_t start, length;
} ekl_span;

/* What one call may move on one rank. */
enum { EKL_LARGEST_TRANSFER = 1 << 30 };

typedef struct ekl_shared_file ekl_shared_file;

/* With all ranks, as are the rest. The file exists, and `path` outlives the handle. */
ekl_status ekl_shared_file_open(ekl_comm *comm, const char *path, bool is_written,
                                ekl_shared_file **file);

/* Writes or reads the spans, which are in rising order and lie back to back in `data`. */
ekl_status ekl_shared_file_move(ekl_shared_file *file, const ekl_span *spans, size_t count,
                                void *data);

/* Returns once all that was written is on the disk: with `status`, or a failure of any rank. NULL
 * is harmless. */
ekl_status ekl_shared_file_close(ekl_shared_file *file, ekl_status status);

#endif
