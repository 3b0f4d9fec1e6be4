/* Structs and fields as records of an archive. A column says where a record's values lie in memory
 * and what they may be. Saving checks that too, so that no good file makes way for a bad one. */
#ifndef EKL_IO_COLUMNS_H
#define EKL_IO_COLUMNS_H

#include "grid/grid.h"
#include "io/archive.h"

#include <float.h>

typedef struct {
    ekl_record record;
    size_t offset, value_size; /* a value has 4 or 8 bytes, or is a bool */
    double low, high;
    bool may_be_nan;
    int since; /* the format version that added it; an older file leaves the memory as it is */
} ekl_column;

/* The last arguments of the macros below: one range, and then any of the flags. */
#define EKL_WITHIN(least, most) .low = (least), .high = (most)
#define EKL_ANY EKL_WITHIN(-DBL_MAX, DBL_MAX)
#define EKL_FROM_ZERO EKL_WITHIN(0, DBL_MAX)
#define EKL_ABOVE_ZERO EKL_WITHIN(DBL_TRUE_MIN, DBL_MAX)
#define EKL_ANY_INT EKL_WITHIN(-INT32_MAX, INT32_MAX)
#define EKL_OR_NAN .may_be_nan = true
#define EKL_SINCE(version) .since = (version)

/* An array of one `value_type` an item. */
#define EKL_PLAIN(name, type, value_type, ...)                                                     \
    { .record = {name, EKL_RECORD_##type, 1}, .value_size = sizeof(value_type), __VA_ARGS__ }

#define EKL_MEMBER_SIZE(owner, member) sizeof(((owner *)0)->member)
#define EKL_MEMBER(name, type, owner, member, size, ...)                                           \
    {                                                                                              \
        .record = {name, EKL_RECORD_##type, EKL_MEMBER_SIZE(owner, member) / (size)},              \
        .offset = offsetof(owner, member), .value_size = (size), __VA_ARGS__                       \
    }

/* A member of the struct `owner`: any number of doubles; one integer or enum; or any bools. */
#define EKL_REALS(name, owner, member, ...) EKL_MEMBER(name, REAL, owner, member, 8, __VA_ARGS__)
#define EKL_INTEGER(name, owner, member, ...)                                                      \
    {                                                                                              \
        .record = {name, EKL_RECORD_INTEGER, 1}, .offset = offsetof(owner, member),                \
        .value_size = EKL_MEMBER_SIZE(owner, member), __VA_ARGS__                                  \
    }
#define EKL_FLAGS(name, owner, member) EKL_MEMBER(name, INTEGER, owner, member, 1, EKL_WITHIN(0, 1))

/* One record for each of the columns, over `count` items of `item_size` bytes, which are the same
 * on all ranks. */
ekl_status ekl_archive_table(ekl_archive *archive, const ekl_column *columns, size_t column_count,
                             void *items, size_t count, size_t item_size);

#define EKL_ARCHIVE_TABLE(archive, columns, items, count)                                          \
    ekl_archive_table(archive, columns, sizeof(columns) / sizeof *(columns), items, count,         \
                      sizeof *(items))

/* This rank's `count` items of a table that has `total` on all. */
typedef struct {
    size_t count, total;
    /* Where an item is in the whole table, in rising order; or EKL_NO_PLACE to leave it out. Each
     * place is saved by one rank, and may be loaded by any. */
    size_t (*place)(const void *context, size_t item);
    const void *context;
} ekl_share;

#define EKL_NO_PLACE SIZE_MAX

ekl_status ekl_archive_share(ekl_archive *archive, const ekl_column *columns, size_t column_count,
                             void *items, ekl_share share, size_t item_size);

#define EKL_ARCHIVE_SHARE(archive, columns, items, share)                                          \
    ekl_archive_share(archive, columns, sizeof(columns) / sizeof *(columns), items, share,         \
                      sizeof *(items))

ekl_status ekl_archive_array(ekl_archive *archive, const ekl_column *column, void *values,
                             size_t count);

/* A number of things, none of which is allocated until its own records have been found. */
ekl_status ekl_archive_number(ekl_archive *archive, const char *name, size_t *number);

/* Loading allocates it. */
ekl_status ekl_archive_text(ekl_archive *archive, const char *name, char **text);

/* The cells of a field in the order of the whole box, without halos. Where `blank`, if there is
 * one, is not zero, the field holds nothing of meaning, and is saved as zero. */
ekl_status ekl_archive_cells(ekl_archive *archive, const ekl_column *column, const ekl_grid *grid,
                             void *field, const int32_t *blank);

/* The same for a field of doubles that loading allocates, and whose periodic halos it fills. */
ekl_status ekl_archive_field(ekl_archive *archive, const ekl_column *column, const ekl_grid *grid,
                             double **field);

#endif
