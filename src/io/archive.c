#include "io/archive.h"

#include "core/memory.h"
#include "io/bytes.h"
#include "io/joint.h"

#include <stdarg.h>
#include <stdlib.h>

enum { HEADER = 24, RECORD_HEADER = 16, ALIGNMENT = 8, NAME_SIZE = 96, CHUNK = 1 << 16 };

/* As in PNG, a transfer that takes the file for text changes these bytes. */
static const unsigned char MAGIC[8] = {0x89, 'E', 'K', 'L', '\r', '\n', 0x1A, '\n'};

typedef struct {
    char name[NAME_SIZE];
    uint64_t type, width, count, offset;
    bool is_used;
} entry;

struct ekl_archive {
    ekl_joint_file file; /* while loading, every rank's stream is the file */
    const char *path;
    bool is_loading, is_excused;
    int version;
    char group[NAME_SIZE / 2], place[NAME_SIZE];
    uint64_t length; /* of the file, or of what has been saved so far */
    uint64_t values; /* where those of the present record start */
    ekl_crc crc;
    uint64_t summed; /* where the CRC has got to */
    entry *entries;  /* of a file that is being loaded, sorted by name */
    size_t entry_count;
    unsigned char chunk[CHUNK];
};

static uint64_t padded(uint64_t bytes) {
    return (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

/* ---- Records ---- */

bool ekl_is_loading(const ekl_archive *archive) {
    return archive->is_loading;
}

int ekl_archive_version(const ekl_archive *archive) {
    return archive->version;
}

ekl_comm *ekl_archive_comm(const ekl_archive *archive) {
    return archive->file.comm;
}

void ekl_archive_excuse(ekl_archive *archive) {
    archive->is_excused = true;
}

void ekl_archive_enter(ekl_archive *archive, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(archive->group, sizeof archive->group, format, arguments);
    va_end(arguments);
}

const char *ekl_archive_place(const ekl_archive *archive) {
    return archive->place;
}

/* An entry starts with its name. */
static int compare_names(const void *first, const void *second) {
    return strcmp(first, second);
}

static entry *go_to(ekl_archive *archive, const char *name) {
    (void)snprintf(archive->place, sizeof archive->place, "%s/%s", archive->group, name);
    if (!archive->entries)
        return NULL;
    return bsearch(archive->place, archive->entries, archive->entry_count, sizeof(entry),
                   compare_names);
}

bool ekl_archive_has(ekl_archive *archive, const char *name, bool is_saved) {
    return archive->is_loading ? go_to(archive, name) != NULL : is_saved;
}

ekl_status ekl_archive_count(ekl_archive *archive, ekl_record record, size_t *count) {
    if (!archive->is_loading)
        return EKL_OK;
    const entry *found = go_to(archive, record.name);
    if (!found)
        return EKL_FAIL(EKL_ERROR_FORMAT, "it has no record %s", archive->place);
    if (found->type != record.type || found->width != record.width)
        return EKL_FAIL(EKL_ERROR_FORMAT, "%s has type %d and width %llu, not %d and %zu",
                        found->name, (int)found->type, (unsigned long long)found->width,
                        (int)record.type, record.width);
    *count = (size_t)found->count;
    return EKL_OK;
}

ekl_status ekl_archive_expect(ekl_archive *archive, ekl_record record, size_t count) {
    size_t found = count;
    EKL_TRY(ekl_archive_count(archive, record, &found));
    if (found == count)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_FORMAT, "%s has %zu items, not %zu", archive->place, found, count);
}

static ekl_status seek(const ekl_archive *archive, uint64_t offset) {
    if (fseeko(archive->file.stream, (off_t)offset, SEEK_SET) == 0)
        return EKL_OK;
    return ekl_file_failure(archive->is_loading ? "read" : "write", archive->path);
}

static void add_to_checksum(ekl_archive *archive, uint64_t at, const unsigned char *bytes,
                            size_t count) {
    ekl_crc_skip(&archive->crc, at - archive->summed);
    ekl_crc_add(&archive->crc, bytes, count);
    archive->summed = at + count;
}

/* Of what all ranks have added. */
static uint32_t finish_checksum(ekl_archive *archive) {
    ekl_crc_skip(&archive->crc, archive->length - archive->summed);
    return ekl_crc_join(&archive->crc, archive->length - HEADER, archive->file.comm);
}

ekl_status ekl_archive_copy(ekl_archive *archive, unsigned char *bytes, size_t count) {
    if (archive->is_loading) {
        if (fread(bytes, 1, count, archive->file.stream) == count)
            return EKL_OK;
        return ferror(archive->file.stream) ? ekl_file_failure("read", archive->path)
                                            : EKL_FAIL(EKL_ERROR_FORMAT, "it ends within a record");
    }
    if (ekl_comm_rank(archive->file.comm) == 0)
        add_to_checksum(archive, archive->length, bytes, count);
    archive->length += count;
    if (fwrite(bytes, 1, count, archive->file.stream) == count)
        return EKL_OK;
    return ekl_file_failure("write", archive->path);
}

static ekl_status pad(ekl_archive *archive) {
    unsigned char zeros[ALIGNMENT] = {0};
    return ekl_archive_copy(archive, zeros, padded(archive->length) - archive->length);
}

static ekl_status write_record_header(ekl_archive *archive, ekl_record record, size_t count) {
    unsigned char header[RECORD_HEADER];
    ekl_put_bytes(header, 2, strlen(archive->place));
    ekl_put_bytes(header + 2, 2, record.type);
    ekl_put_bytes(header + 4, 4, record.width);
    ekl_put_bytes(header + 8, 8, count);
    EKL_TRY(pad(archive));
    EKL_TRY(ekl_archive_copy(archive, header, sizeof header));
    EKL_TRY(ekl_archive_copy(archive, (unsigned char *)archive->place, strlen(archive->place)));
    return pad(archive);
}

ekl_status ekl_archive_begin(ekl_archive *archive, ekl_record record, size_t count) {
    EKL_TRY(ekl_archive_expect(archive, record, count));
    entry *found = go_to(archive, record.name);
    if (!found)
        return write_record_header(archive, record, count);
    found->is_used = true;
    archive->values = found->offset;
    return seek(archive, found->offset);
}

ekl_status ekl_archive_begin_spread(ekl_archive *archive, ekl_record record, size_t count) {
    EKL_TRY(ekl_archive_begin(archive, record, count));
    if (archive->is_loading)
        return EKL_OK;
    const uint64_t bytes = count * record.width * ekl_value_bytes(record.type);
    archive->length += bytes;
    return ekl_joint_leave_gap(&archive->file, bytes, &archive->values);
}

ekl_status ekl_archive_copy_spans(ekl_archive *archive, ekl_span *spans, size_t count,
                                  unsigned char *bytes) {
    size_t length = 0;
    for (size_t i = 0; i < count; length += spans[i++].length) {
        spans[i].start += archive->values;
        if (!archive->is_loading)
            add_to_checksum(archive, spans[i].start, bytes + length, spans[i].length);
    }
    if (!archive->is_loading)
        return ekl_joint_fill(&archive->file, spans, count, bytes);
    return archive->file.shared ? ekl_shared_file_move(archive->file.shared, spans, count, bytes)
                                : ekl_archive_copy(archive, bytes, length);
}

/* ---- Saving ---- */

typedef struct {
    ekl_archive *archive;
    ekl_description describe;
    void *state;
} saving;

/* The header goes in last, so that a partial file is no checkpoint. */
static ekl_status write_file(const ekl_joint_file *file, const void *context) {
    const saving *job = context;
    ekl_archive *archive = job->archive;
    archive->file = *file;
    archive->length = HEADER;
    EKL_TRY(seek(archive, HEADER));
    EKL_TRY(job->describe(archive, job->state));
    EKL_TRY(pad(archive));

    unsigned char header[HEADER];
    memcpy(header, MAGIC, sizeof MAGIC);
    ekl_put_bytes(header + 8, 4, EKL_FORMAT_VERSION);
    ekl_put_bytes(header + 12, 4, finish_checksum(archive));
    ekl_put_bytes(header + 16, 8, archive->length);
    EKL_TRY(seek(archive, 0));
    return ekl_archive_copy(archive, header, sizeof header);
}

static ekl_status create(const char *path, ekl_archive **archive) {
    EKL_ALLOCATE(*archive, 1, "a checkpoint's buffer");
    (*archive)->path = path;
    (*archive)->version = EKL_FORMAT_VERSION;
    (*archive)->summed = HEADER;
    ekl_crc_start(&(*archive)->crc);
    return EKL_OK;
}

ekl_status ekl_archive_save(ekl_comm *comm, const char *path, ekl_description describe,
                            void *state) {
    saving job = {.describe = describe, .state = state};
    EKL_TRY(create(path, &job.archive));
    const ekl_status status = ekl_joint_replace(comm, path, write_file, &job);
    ekl_free(job.archive);
    return status;
}

/* ---- Loading ---- */

static ekl_status refuse(const ekl_archive *archive, const char *verdict, const char *remedy) {
    return EKL_FAIL(EKL_ERROR_FORMAT, "\"%s\" %s: %s; %s", archive->path, verdict, ekl_last_error(),
                    remedy);
}

static ekl_status read_header(ekl_archive *archive, unsigned char header[HEADER]) {
    const size_t count = fread(header, 1, HEADER, archive->file.stream);
    if (ferror(archive->file.stream) || fseeko(archive->file.stream, 0, SEEK_END) != 0)
        return ekl_file_failure("read", archive->path);
    archive->length = (uint64_t)ftello(archive->file.stream);
    if (count == 0 || memcmp(header, MAGIC, count < sizeof MAGIC ? count : sizeof MAGIC) != 0) {
        const bool is_mangled = count >= sizeof MAGIC && memcmp(header, MAGIC, 4) == 0;
        ekl_record_error(count == 0   ? "it is empty"
                         : is_mangled ? "its line ends have been converted, as if it were text"
                                      : "it starts with other bytes");
        return refuse(archive, "is not an ekl checkpoint",
                      "give an unchanged file that a solver has saved");
    }
    const uint64_t version = count == HEADER ? ekl_get_bytes(header + 8, 4) : 0;
    if (version <= EKL_FORMAT_VERSION) {
        archive->version = (int)version;
        return EKL_OK;
    }
    ekl_record_error("it has format version %llu, and ekl %s reads up to %d",
                     (unsigned long long)version, ekl_version_string(), EKL_FORMAT_VERSION);
    return refuse(archive, "is from a newer release", "upgrade ekl");
}

/* Each rank reads an equal part. */
static ekl_status sum_own_part(ekl_archive *archive) {
    const uint64_t rank = (uint64_t)ekl_comm_rank(archive->file.comm),
                   ranks = (uint64_t)ekl_comm_size(archive->file.comm);
    const uint64_t part = (archive->length - HEADER) / ranks, start = HEADER + part * rank;
    const uint64_t end = rank + 1 < ranks ? start + part : archive->length;
    EKL_TRY(seek(archive, start));
    for (uint64_t at = start; at < end; at += CHUNK) {
        const size_t count = end - at < CHUNK ? end - at : CHUNK;
        EKL_TRY(ekl_archive_copy(archive, archive->chunk, count));
        add_to_checksum(archive, at, archive->chunk, count);
    }
    return EKL_OK;
}

static ekl_status verify(ekl_archive *archive, const unsigned char header[HEADER]) {
    const unsigned long long length = archive->length, promised = ekl_get_bytes(header + 16, 8);
    if (length < HEADER)
        return EKL_FAIL(EKL_ERROR_FORMAT, "it is truncated within its header");
    if (length != promised)
        return EKL_FAIL(EKL_ERROR_FORMAT, "it is %s, with %llu bytes in place of %llu",
                        length < promised ? "truncated" : "too long", length, promised);
    if (archive->version == 0)
        return EKL_FAIL(EKL_ERROR_FORMAT, "its format version is 0");
    EKL_TRY(sum_own_part(archive));
    if (finish_checksum(archive) == ekl_get_bytes(header + 12, 4))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_FORMAT, "its checksum does not match");
}

/* Moves `*at` on to the next record. */
static ekl_status read_entry(ekl_archive *archive, uint64_t *at, entry *found) {
    unsigned char header[RECORD_HEADER];
    EKL_TRY(seek(archive, *at));
    EKL_TRY(ekl_archive_copy(archive, header, sizeof header));
    const size_t name_bytes = ekl_get_bytes(header, 2);
    *found = (entry){.type = ekl_get_bytes(header + 2, 2),
                     .width = ekl_get_bytes(header + 4, 4),
                     .count = ekl_get_bytes(header + 8, 8),
                     .offset = *at + RECORD_HEADER + padded(name_bytes)};
    if (name_bytes < NAME_SIZE)
        EKL_TRY(ekl_archive_copy(archive, (unsigned char *)found->name, name_bytes));
    const uint64_t item = found->width * ekl_value_bytes((ekl_record_type)found->type);
    if (strspn(found->name, "abcdefghijklmnopqrstuvwxyz0123456789_/") != name_bytes ||
        found->type < EKL_RECORD_REAL || found->type > EKL_RECORD_TEXT || item == 0 ||
        found->offset > archive->length || found->count > (archive->length - found->offset) / item)
        return EKL_FAIL(EKL_ERROR_FORMAT, "the record at byte %llu is malformed",
                        (unsigned long long)*at);
    *at = found->offset + padded(found->count * item);
    return EKL_OK;
}

static ekl_status list_entries(ekl_archive *archive) {
    for (uint64_t at = HEADER; at < archive->length; archive->entry_count++) {
        EKL_RESERVE(archive->entries, archive->entry_count + 1, "a checkpoint's list of records");
        EKL_TRY(read_entry(archive, &at, &archive->entries[archive->entry_count]));
    }
    if (!archive->entries)
        return EKL_OK;
    qsort(archive->entries, archive->entry_count, sizeof(entry), compare_names);
    for (size_t i = 1; i < archive->entry_count; i++)
        if (compare_names(&archive->entries[i - 1], &archive->entries[i]) == 0)
            return EKL_FAIL(EKL_ERROR_FORMAT, "the record %s comes twice",
                            archive->entries[i].name);
    return EKL_OK;
}

static ekl_status read_records(ekl_archive *archive, ekl_description describe, void *state) {
    EKL_TRY(list_entries(archive));
    EKL_TRY(describe(archive, state));
    for (size_t i = 0; i < archive->entry_count; i++)
        if (!archive->entries[i].is_used)
            return EKL_FAIL(EKL_ERROR_FORMAT,
                            "the record %s is unknown to format version %d, for such a system",
                            archive->entries[i].name, archive->version);
    return EKL_OK;
}

static ekl_status open_file(ekl_archive *archive, unsigned char header[HEADER]) {
    ekl_joint_file *file = &archive->file;
    EKL_TRY(ekl_file_read(archive->path, &file->stream));
    EKL_TRY(read_header(archive, header));
    EKL_TRY(ekl_check_same(file->comm, "the checkpoint", header, HEADER));
    return file->comm ? ekl_shared_file_open(file->comm, archive->path, false, &file->shared)
                      : EKL_OK;
}

static ekl_status read_file(ekl_archive *archive, ekl_description describe, void *state) {
    ekl_comm *comm = archive->file.comm;
    unsigned char header[HEADER] = {0};
    (void)ekl_comm_enter(comm);
    ekl_status status = ekl_comm_agree(comm, open_file(archive, header));
    if (status != EKL_OK)
        return ekl_comm_leave(comm, status);
    status = verify(archive, header);
    if (status == EKL_OK)
        status = read_records(archive, describe, state);
    status = ekl_comm_leave(comm, ekl_shared_file_close(archive->file.shared, status));
    if (status == EKL_OK || status == EKL_ERROR_IO || status == EKL_ERROR_MEMORY ||
        archive->is_excused)
        return status;
    return refuse(archive, "is damaged", "use another copy, or an earlier checkpoint");
}

ekl_status ekl_archive_load(ekl_comm *comm, const char *path, ekl_description describe,
                            void *state) {
    ekl_archive *archive;
    const ekl_status created = create(path, &archive);
    if (created != EKL_OK)
        return ekl_comm_leave(comm, created);
    archive->is_loading = true;
    archive->file.comm = comm;
    const ekl_status status = read_file(archive, describe, state);
    if (archive->file.stream)
        (void)fclose(archive->file.stream);
    ekl_free(archive->entries);
    ekl_free(archive);
    return status;
}
