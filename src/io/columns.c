#include "io/columns.h"

#include "grid/halo.h"
#include "io/bytes.h"

enum { BATCH = 1 << 17 }; /* values */

/* Values that lie side by side in memory and in the record: an item, or a row of cells. */
typedef struct {
    char *values;
    const int32_t *blank;
    size_t place; /* of the first, in the record */
} stretch;

/* One record on its way through a buffer. */
typedef struct passage {
    ekl_archive *archive;
    const ekl_column *column;
    size_t count, length; /* this rank's stretches, and the values of each */
    stretch (*find)(const struct passage *job, size_t i);
    bool is_spread;

    char *memory;
    ekl_share share; /* of a table */
    size_t item_size;
    const ekl_grid *grid; /* of a field */
    const int32_t *blank;

    ekl_span *spans;
    unsigned char *buffer;
} passage;

static bool holds_floats(const ekl_column *column) {
    return column->record.type == EKL_RECORD_REAL && column->value_size == sizeof(float);
}

/* A value travels as the bits of a double or of a 64-bit integer. */
static uint64_t fetch(const ekl_column *column, const void *value) {
    int32_t narrow;
    uint64_t wide;
    if (column->value_size == 1)
        return *(const unsigned char *)value;
    if (holds_floats(column)) {
        memcpy(&wide, &(double){*(const float *)value}, sizeof wide);
        return wide;
    }
    if (column->value_size == sizeof narrow) {
        memcpy(&narrow, value, sizeof narrow);
        return (uint64_t)narrow;
    }
    memcpy(&wide, value, sizeof wide);
    return wide;
}

static double as_double(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void store(const ekl_column *column, void *value, uint64_t bits) {
    if (column->value_size == 1)
        *(char *)value = (char)bits;
    else if (holds_floats(column))
        *(float *)value = (float)as_double(bits);
    else if (column->value_size == sizeof(int32_t))
        memcpy(value, &(int32_t){(int32_t)bits}, sizeof(int32_t));
    else
        memcpy(value, &bits, sizeof bits);
}

static ekl_status refuse(const passage *job, size_t number, double value) {
    const char *place = ekl_archive_place(job->archive);
    if (ekl_is_loading(job->archive))
        return EKL_FAIL(EKL_ERROR_FORMAT, "value %zu of %s is %g, which is out of range", number,
                        place, value);
    return EKL_FAIL(EKL_ERROR_UNSTABLE,
                    "nothing was saved, since the run has blown up: value %zu of %s is %g; go back "
                    "to an earlier checkpoint, and shorten the time_step",
                    number, place, value);
}

static inline ekl_status check(const passage *job, size_t number, uint64_t bits) {
    const ekl_column *column = job->column;
    const double value =
        column->record.type == EKL_RECORD_REAL ? as_double(bits) : (double)(int64_t)bits;
    if ((value >= column->low && value <= column->high) || (column->may_be_nan && isnan(value)))
        return EKL_OK;
    return refuse(job, number, value);
}

static ekl_status pack(const passage *job, stretch part, unsigned char *bytes) {
    const size_t size = job->column->value_size;
    for (size_t i = 0; i < job->length; i++) {
        const uint64_t bits =
            part.blank && part.blank[i] ? 0 : fetch(job->column, part.values + i * size);
        EKL_TRY(check(job, part.place + i, bits));
        ekl_put_bytes(bytes + i * sizeof bits, sizeof bits, bits);
    }
    return EKL_OK;
}

static ekl_status unpack(const passage *job, stretch part, const unsigned char *bytes) {
    const size_t size = job->column->value_size;
    for (size_t i = 0; i < job->length; i++) {
        const uint64_t bits = ekl_get_bytes(bytes + i * sizeof bits, sizeof bits);
        EKL_TRY(check(job, part.place + i, bits));
        store(job->column, part.values + i * size, bits);
    }
    return EKL_OK;
}

static ekl_status pass_batch(const passage *job, size_t first, size_t end) {
    const bool is_loading = ekl_is_loading(job->archive);
    const size_t bytes = job->length * sizeof(uint64_t);
    size_t used = 0;
    for (size_t i = first; i < end; i++) {
        const stretch part = job->find(job, i);
        if (part.values && !is_loading)
            EKL_TRY(pack(job, part, job->buffer + used * bytes));
        if (part.values)
            job->spans[used++] = (ekl_span){part.place * sizeof(uint64_t), bytes};
    }
    EKL_TRY(job->is_spread ? ekl_archive_copy_spans(job->archive, job->spans, used, job->buffer)
                           : ekl_archive_copy(job->archive, job->buffer, used * bytes));
    used = 0;
    for (size_t i = first; is_loading && i < end; i++) {
        const stretch part = job->find(job, i);
        if (part.values)
            EKL_TRY(unpack(job, part, job->buffer + used++ * bytes));
    }
    return EKL_OK;
}

static ekl_status pass_batches(passage *job, size_t batch) {
    ekl_comm *comm = job->is_spread ? ekl_archive_comm(job->archive) : NULL;
    EKL_ALLOCATE(job->spans, batch, "a checkpoint's buffer");
    EKL_ALLOCATE(job->buffer, batch * job->length * sizeof(uint64_t), "a checkpoint's buffer");
    const size_t batches = (size_t)ekl_comm_max(comm, ceil((double)job->count / (double)batch));
    for (size_t first = 0; first < batches * batch; first += batch)
        EKL_TRY(pass_batch(job, first, first + batch < job->count ? first + batch : job->count));
    return EKL_OK;
}

static ekl_status pass(passage job, size_t items) {
    EKL_TRY(job.is_spread ? ekl_archive_begin_spread(job.archive, job.column->record, items)
                          : ekl_archive_begin(job.archive, job.column->record, items));
    if (job.length == 0) /* a block may have no cells of a face */
        job.count = 0;
    const size_t most = job.count ? BATCH / job.length : 0;
    const ekl_status status = pass_batches(&job, 1 + (job.count < most ? job.count : most));
    ekl_free(job.spans);
    ekl_free(job.buffer);
    return status;
}

static stretch find_item(const passage *job, size_t i) {
    const size_t place = job->share.place ? job->share.place(job->share.context, i) : i;
    if (place == EKL_NO_PLACE)
        return (stretch){0};
    return (stretch){job->memory + i * job->item_size + job->column->offset, NULL,
                     place * job->length};
}

ekl_status ekl_archive_share(ekl_archive *archive, const ekl_column *columns, size_t column_count,
                             void *items, ekl_share share, size_t item_size) {
    for (const ekl_column *column = columns; column < columns + column_count; column++)
        if (column->since <= ekl_archive_version(archive))
            EKL_TRY(pass((passage){archive, column, share.count, column->record.width, find_item,
                                   .is_spread = share.place != NULL, .memory = items,
                                   .share = share, .item_size = item_size},
                         share.total));
    return EKL_OK;
}

ekl_status ekl_archive_table(ekl_archive *archive, const ekl_column *columns, size_t column_count,
                             void *items, size_t count, size_t item_size) {
    return ekl_archive_share(archive, columns, column_count, items,
                             (ekl_share){.count = count, .total = count}, item_size);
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

static stretch find_row(const passage *job, size_t i) {
    const ekl_grid *grid = job->grid;
    const int64_t at[3] = {(int64_t)i / grid->size[1], (int64_t)i % grid->size[1], 0};
    const size_t first = (size_t)ekl_grid_index(grid, at[0], at[1], 0);
    return (stretch){job->memory + first * job->column->value_size,
                     job->blank ? job->blank + first : NULL, (size_t)ekl_flat_index(grid, at)};
}

ekl_status ekl_archive_cells(ekl_archive *archive, const ekl_column *column, const ekl_grid *grid,
                             void *field, const int32_t *blank) {
    return pass((passage){archive, column, (size_t)(grid->size[0] * grid->size[1]),
                          (size_t)grid->size[2], find_row, .is_spread = true, .memory = field,
                          .grid = grid, .blank = blank},
                ekl_grid_cells(grid));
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
