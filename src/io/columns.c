#include "io/columns.h"

#include "grid/halo.h"
#include "io/bytes.h"

enum { BUFFER = 1 << 14 };

/* One record on its way through a buffer. */
typedef struct {
    ekl_archive *archive;
    const ekl_column *column;
    size_t done, total; /* values */
    size_t used, room;  /* bytes of the buffer */
    unsigned char buffer[BUFFER];
} passage;

/* A value travels as the bits of a double or of a 64-bit integer. */
static uint64_t fetch(const char *value, size_t size) {
    int32_t narrow;
    uint64_t wide;
    if (size == 1)
        return (unsigned char)*value;
    if (size == sizeof narrow) {
        memcpy(&narrow, value, sizeof narrow);
        return (uint64_t)narrow;
    }
    memcpy(&wide, value, sizeof wide);
    return wide;
}

static void store(char *value, size_t size, uint64_t bits) {
    if (size == 1)
        *value = (char)bits;
    else if (size == sizeof(int32_t))
        memcpy(value, &(int32_t){(int32_t)bits}, sizeof(int32_t));
    else
        memcpy(value, &bits, sizeof bits);
}

static ekl_status refuse(const passage *job, double value) {
    const char *place = ekl_archive_place(job->archive);
    if (ekl_is_loading(job->archive))
        return EKL_FAIL(EKL_ERROR_FORMAT, "value %zu of %s is %g, which is out of range", job->done,
                        place, value);
    return EKL_FAIL(EKL_ERROR_UNSTABLE,
                    "nothing was saved, since the run has blown up: value %zu of %s is %g; go back "
                    "to an earlier checkpoint, and shorten the time_step",
                    job->done, place, value);
}

static inline ekl_status check(const passage *job, uint64_t bits) {
    const ekl_column *column = job->column;
    double value = (double)(int64_t)bits;
    if (column->record.type == EKL_RECORD_REAL)
        memcpy(&value, &bits, sizeof value);
    if ((value >= column->low && value <= column->high) || (column->may_be_nan && isnan(value)))
        return EKL_OK;
    return refuse(job, value);
}

static ekl_status begin(passage *job, ekl_archive *archive, const ekl_column *column,
                        size_t count) {
    job->archive = archive;
    job->column = column;
    job->total = count * column->record.width;
    job->done = job->used = job->room = 0;
    return ekl_archive_begin(archive, column->record, count);
}

static ekl_status save_values(passage *job, const char *values, size_t count,
                              const int32_t *blank) {
    const size_t size = job->column->value_size;
    for (size_t i = 0; i < count; i++) {
        const uint64_t bits = blank && blank[i] ? 0 : fetch(values + i * size, size);
        EKL_TRY(check(job, bits));
        ekl_put_bytes(job->buffer + job->used, sizeof bits, bits);
        job->used += sizeof bits;
        if (++job->done == job->total || job->used == BUFFER) {
            EKL_TRY(ekl_archive_copy(job->archive, job->buffer, job->used));
            job->used = 0;
        }
    }
    return EKL_OK;
}

static ekl_status load_values(passage *job, char *values, size_t count) {
    const size_t size = job->column->value_size;
    for (size_t i = 0; i < count; i++, job->done++, job->used += sizeof(uint64_t)) {
        if (job->used == job->room) {
            const size_t left = (job->total - job->done) * sizeof(uint64_t);
            job->room = left < BUFFER ? left : BUFFER;
            job->used = 0;
            EKL_TRY(ekl_archive_copy(job->archive, job->buffer, job->room));
        }
        const uint64_t bits = ekl_get_bytes(job->buffer + job->used, sizeof bits);
        EKL_TRY(check(job, bits));
        store(values + i * size, size, bits);
    }
    return EKL_OK;
}

/* Values that lie side by side in memory. */
static ekl_status pass(passage *job, char *values, size_t count, const int32_t *blank) {
    return ekl_is_loading(job->archive) ? load_values(job, values, count)
                                        : save_values(job, values, count, blank);
}

ekl_status ekl_archive_table(ekl_archive *archive, const ekl_column *columns, size_t column_count,
                             void *items, size_t count, size_t item_size) {
    passage job;
    for (const ekl_column *column = columns; column < columns + column_count; column++) {
        if (column->is_optional && !ekl_archive_has(archive, column->record.name, true))
            continue;
        EKL_TRY(begin(&job, archive, column, count));
        for (size_t i = 0; i < count; i++)
            EKL_TRY(pass(&job, (char *)items + i * item_size + column->offset, column->record.width,
                         NULL));
    }
    return EKL_OK;
}

ekl_status ekl_archive_array(ekl_archive *archive, const ekl_column *column, void *values,
                             size_t count) {
    return ekl_archive_table(archive, column, 1, values, count,
                             column->value_size * column->record.width);
}

ekl_status ekl_archive_number(ekl_archive *archive, const char *name, size_t *number) {
    const ekl_column column = EKL_PLAIN(name, INTEGER, size_t, EKL_WITHIN(0, 1 << 30));
    return ekl_archive_array(archive, &column, number, 1);
}

ekl_status ekl_archive_text(ekl_archive *archive, const char *name, char **text) {
    const ekl_record record = {name, EKL_RECORD_TEXT, 1};
    size_t length = ekl_is_loading(archive) ? 0 : strlen(*text);
    EKL_TRY(ekl_archive_count(archive, record, &length));
    if (ekl_is_loading(archive))
        EKL_ALLOCATE(*text, length + 1, "a name");
    EKL_TRY(ekl_archive_begin(archive, record, length));
    EKL_TRY(ekl_archive_copy(archive, (unsigned char *)*text, length));
    if (strlen(*text) == length)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_FORMAT, "%s holds a zero byte", ekl_archive_place(archive));
}

ekl_status ekl_archive_cells(ekl_archive *archive, const ekl_column *column, const ekl_grid *grid,
                             void *field, const int32_t *blank) {
    passage job;
    EKL_TRY(begin(&job, archive, column, ekl_grid_cells(grid)));
    for (int64_t x = 0; x < grid->size[0]; x++)
        for (int64_t y = 0; y < grid->size[1]; y++) {
            const size_t first = (size_t)ekl_grid_index(grid, x, y, 0);
            EKL_TRY(pass(&job, (char *)field + first * column->value_size, (size_t)grid->size[2],
                         blank ? blank + first : NULL));
        }
    return EKL_OK;
}

ekl_status ekl_archive_field(ekl_archive *archive, const ekl_column *column, const ekl_grid *grid,
                             double **field) {
    EKL_TRY(ekl_archive_expect(archive, column->record, ekl_grid_cells(grid)));
    EKL_TRY(ekl_grid_ensure_field(grid, "a field of the checkpoint", field));
    EKL_TRY(ekl_archive_cells(archive, column, grid, *field, NULL));
    if (ekl_is_loading(archive))
        ekl_halo_exchange(grid, *field);
    return EKL_OK;
}
