/* The container of a checkpoint: a checksummed list of named, typed records (see doc/files.md).
 *
 * The same calls save and load. One function goes through the state record by record, and the
 * archive copies each one out or in. All ranks make the same calls. */
#ifndef EKL_IO_ARCHIVE_H
#define EKL_IO_ARCHIVE_H

#include "grid/shared_file.h"

/* Raise it in each release that adds a record, so that older ones refuse the file at once. */
enum { EKL_FORMAT_VERSION = 1 };

typedef enum { EKL_RECORD_REAL = 1, EKL_RECORD_INTEGER = 2, EKL_RECORD_TEXT = 3 } ekl_record_type;

/* A record has `width` values for each of a number of items. */
typedef struct {
    const char *name; /* within the present group */
    ekl_record_type type;
    size_t width;
} ekl_record;

static inline size_t ekl_value_bytes(ekl_record_type type) {
    return type == EKL_RECORD_TEXT ? 1 : 8;
}

typedef struct ekl_archive ekl_archive;
typedef ekl_status (*ekl_description)(ekl_archive *archive, void *state);

ekl_status ekl_archive_save(ekl_comm *comm, const char *path, ekl_description describe,
                            void *state);

/* The whole file is verified before `describe` runs, which must use every record. Whatever that
 * refuses comes back as EKL_ERROR_FORMAT, with the path. It is a collective call of its own. */
ekl_status ekl_archive_load(ekl_comm *comm, const char *path, ekl_description describe,
                            void *state);

bool ekl_is_loading(const ekl_archive *archive);
int ekl_archive_version(const ekl_archive *archive); /* of the file's format */
ekl_comm *ekl_archive_comm(const ekl_archive *archive);

/* Lets the failure that follows come back as it is, since the file is not at fault. */
void ekl_archive_excuse(ekl_archive *archive);

/* Sets the group, such as "species/2", of the records that follow. */
void ekl_archive_enter(ekl_archive *archive, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether the file has this record; while saving, `is_saved`. */
bool ekl_archive_has(ekl_archive *archive, const char *name, bool is_saved);

/* While loading, gives the record's number of items, which the size of the file bounds. */
ekl_status ekl_archive_count(ekl_archive *archive, ekl_record record, size_t *count);

/* While loading, refuses another number of items. Call it before allocating for them. */
ekl_status ekl_archive_expect(ekl_archive *archive, ekl_record record, size_t count);

/* Starts a record that is the same on all ranks. All its bytes then go through ekl_archive_copy. */
ekl_status ekl_archive_begin(ekl_archive *archive, ekl_record record, size_t count);
ekl_status ekl_archive_copy(ekl_archive *archive, unsigned char *bytes, size_t count);

/* Starts one that is spread over the ranks. They then copy their spans of its values, in rising
 * order and in the same number of calls. The spans count from the first value, and are used up. */
ekl_status ekl_archive_begin_spread(ekl_archive *archive, ekl_record record, size_t count);
ekl_status ekl_archive_copy_spans(ekl_archive *archive, ekl_span *spans, size_t count,
                                  unsigned char *bytes);

/* The full name of the record that was last named, for messages. */
const char *ekl_archive_place(const ekl_archive *archive);

#endif
