#include "fuzz/forgery.h"

#include "io/archive.h"
#include "io/bytes.h"

static size_t padded(size_t bytes) {
    return (bytes + 7) / 8 * 8;
}

static size_t item_bytes(const record *in) {
    return in->width * ekl_value_bytes((ekl_record_type)in->type);
}

bool record_at(const forgery *file, size_t start, record *found) {
    if (start + RECORD_HEADER > file->size)
        return false;
    const unsigned char *header = file->bytes + start;
    const size_t name_bytes = ekl_get_bytes(header, 2);
    *found = (record){.start = start,
                      .values = start + RECORD_HEADER + padded(name_bytes),
                      .type = (int)ekl_get_bytes(header + 2, 2),
                      .width = ekl_get_bytes(header + 4, 4),
                      .count = ekl_get_bytes(header + 8, 8)};
    if (name_bytes >= sizeof found->name || found->width > file->size || found->count > file->size)
        return false;
    found->end = found->values + padded(found->count * item_bytes(found));
    if (found->end > file->size)
        return false;
    memcpy(found->name, header + RECORD_HEADER, name_bytes);
    return true;
}

bool find_record(const forgery *file, const char *name, record *found) {
    for (size_t at = FILE_HEADER; record_at(file, at, found); at = found->end)
        if (strcmp(found->name, name) == 0)
            return true;
    return false;
}

double get_value(const forgery *file, const record *in, size_t index) {
    if (in->type == EKL_RECORD_TEXT)
        return file->bytes[in->values + index];
    const uint64_t bits = ekl_get_bytes(file->bytes + in->values + 8 * index, 8);
    double value = (double)(int64_t)bits;
    if (in->type == EKL_RECORD_REAL)
        memcpy(&value, &bits, sizeof value);
    return value;
}

void put_value(forgery *file, const record *in, size_t index, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    if (in->type != EKL_RECORD_REAL)
        bits = (uint64_t)(fabs(value) < 0x1p63 ? llround(value)
                          : value < 0          ? INT64_MIN
                                               : INT64_MAX);
    const size_t bytes = ekl_value_bytes((ekl_record_type)in->type);
    ekl_put_bytes(file->bytes + in->values + bytes * index, bytes, bits);
}

static bool resize_span(forgery *file, size_t start, size_t end, size_t count) {
    if (file->size - (end - start) + count > file->room)
        return false;
    memmove(file->bytes + start + count, file->bytes + end, file->size - end);
    file->size += count - (end - start);
    return true;
}

void replace_bytes(forgery *file, size_t start, size_t end, const unsigned char *bytes,
                   size_t count) {
    if (resize_span(file, start, end, count) && count > 0)
        memmove(file->bytes + start, bytes, count);
}

void set_item_count(forgery *file, const record *in, size_t count) {
    const size_t before = in->count * item_bytes(in), after = count * item_bytes(in);
    if (!resize_span(file, in->values + (before < after ? before : after), in->end,
                     padded(after) - (before < after ? before : after)))
        return;
    unsigned char *values = file->bytes + in->values;
    for (size_t i = before < after ? before : after; i < padded(after); i++)
        values[i] = before && i < after ? values[i % before] : 0;
    ekl_put_bytes(file->bytes + in->start + 8, 8, count);
}

static bool starts_with(const record *in, const char *prefix) {
    return strncmp(in->name, prefix, strlen(prefix)) == 0;
}

void graft_records(forgery *file, const forgery *donor, const char *prefix) {
    EACH_RECORD (own, file) {
        if (!starts_with(&own, prefix))
            continue;
        replace_bytes(file, own.start, own.end, NULL, 0);
        own.end = own.start;
    }
    EACH_RECORD (given, donor) {
        if (starts_with(&given, prefix))
            replace_bytes(file, file->size, file->size, donor->bytes + given.start,
                          given.end - given.start);
    }
}

void sign(forgery *file) {
    if (file->size < FILE_HEADER)
        return;
    ekl_crc crc;
    ekl_crc_start(&crc);
    ekl_crc_add(&crc, file->bytes + FILE_HEADER, file->size - FILE_HEADER);
    ekl_put_bytes(file->bytes + 12, 4, crc.value);
    ekl_put_bytes(file->bytes + 16, 8, file->size);
}
