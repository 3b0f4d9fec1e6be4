/* A checkpoint in memory, to be changed record by record. It follows doc/files.md, and shares only
 * the checksum with the library's reader. */
#ifndef EKL_TESTS_FUZZ_FORGERY_H
#define EKL_TESTS_FUZZ_FORGERY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { FILE_HEADER = 24, RECORD_HEADER = 16 };

typedef struct {
    unsigned char *bytes;
    size_t size, room;
} forgery;

typedef struct {
    size_t start, values, end; /* offsets in the file */
    int type;
    size_t width, count;
    char name[96];
} record;

/* False at the end of the file, and at a malformed record. */
bool record_at(const forgery *file, size_t start, record *found);
bool find_record(const forgery *file, const char *name, record *found);

#define EACH_RECORD(each, file)                                                                    \
    for (record each = {.end = FILE_HEADER}; record_at(file, (each).end, &(each));)

/* Of a record of doubles, integers or bytes. An integer takes the nearest value that it can. */
double get_value(const forgery *file, const record *in, size_t index);
void put_value(forgery *file, const record *in, size_t index, double value);

/* Each leaves the file as it is if that lacks the room. New items repeat the old ones. */
void replace_bytes(forgery *file, size_t start, size_t end, const unsigned char *bytes,
                   size_t count);
void set_item_count(forgery *file, const record *in, size_t count);

/* Puts the donor's records whose names start with `prefix` in place of the file's own. */
void graft_records(forgery *file, const forgery *donor, const char *prefix);

/* Mends the length and the checksum. */
void sign(forgery *file);

#endif
