#include "io/vtp.h"

#include "core/memory.h"
#include "io/bytes.h"
#include "io/joint.h"
#include "io/notation.h"

enum { POSITIONS, PARTICLES, CONNECTIVITY, OFFSETS, ARRAYS, BATCH = 1 << 14, WORD = 8 };

static const struct {
    const char *before, *attributes, *after;
    uint64_t words; /* for each line */
} arrays[ARRAYS] = {
    {"<Points>", "type=\"Float64\" NumberOfComponents=\"3\"", "</Points>", 6},
    {"<PointData>", "type=\"Int64\" Name=\"particle\"", "</PointData>", 2},
    {"<Lines>", "type=\"Int64\" Name=\"connectivity\"", "", 2},
    {"", "type=\"Int64\" Name=\"offsets\"", "</Lines>", 1},
};

static void print_header(FILE *file, const ekl_lines *lines) {
    (void)fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"PolyData\" version=\"1.0\" "
                "byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<PolyData>\n<FieldData>"
                "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
                "format=\"ascii\">",
                file);
    ekl_print_numbers(file, &lines->time, 1);
    (void)fprintf(
        file, "</DataArray></FieldData>\n<Piece NumberOfPoints=\"%zu\" NumberOfLines=\"%zu\">\n",
        2 * lines->lines, lines->lines);
    unsigned long long offset = 0;
    for (int i = 0; i < ARRAYS; offset += WORD * (1 + arrays[i++].words * lines->lines))
        (void)fprintf(file, "%s<DataArray %s format=\"appended\" offset=\"%llu\"/>%s\n",
                      arrays[i].before, arrays[i].attributes, offset, arrays[i].after);
    (void)fputs("</Piece>\n</PolyData>\n<AppendedData encoding=\"raw\">\n_", file);
}

/* Gives an end's words of an array, and returns how many those are. */
static size_t words_of(int array, ekl_line_end end, uint64_t words[3]) {
    if (array == POSITIONS) {
        memcpy(words, end.position.at, sizeof end.position.at);
        return 3;
    }
    words[0] = array == PARTICLES ? (uint64_t)end.particle : end.place + (array == OFFSETS);
    return array != OFFSETS || end.place % 2;
}

typedef struct {
    ekl_span spans[BATCH];
    unsigned char bytes[BATCH * 3 * WORD];
} batch;

static ekl_status write_array(const ekl_joint_file *file, const ekl_lines *lines, int array,
                              batch *room) {
    const uint64_t total = WORD * arrays[array].words * lines->lines;
    uint64_t start, words[3];
    ekl_put_bytes(room->bytes, WORD, total);
    (void)fwrite(room->bytes, 1, WORD, file->stream);
    if (total == 0)
        return EKL_OK;
    EKL_TRY(ekl_joint_leave_gap(file, total, &start));
    for (size_t i = 0; ekl_comm_any(file->comm, i < lines->count);) {
        size_t spans = 0, used = 0;
        for (; i < lines->count && spans < BATCH; i++) {
            const ekl_line_end end = lines->end(lines->context, i);
            const size_t count = words_of(array, end, words);
            const uint64_t place = array == OFFSETS ? end.place / 2 : end.place;
            for (size_t n = 0; n < count; n++)
                ekl_put_bytes(room->bytes + WORD * used++, WORD, words[n]);
            if (count > 0)
                room->spans[spans++] = (ekl_span){start + place * count * WORD, count * WORD};
        }
        EKL_TRY(ekl_joint_fill(file, room->spans, spans, room->bytes));
    }
    return EKL_OK;
}

static ekl_status write_file(const ekl_joint_file *file, const void *lines) {
    batch *room;
    EKL_ALLOCATE(room, 1, "a file's buffer");
    print_header(file->stream, lines);
    ekl_status status = EKL_OK;
    for (int array = 0; array < ARRAYS && status == EKL_OK; array++)
        status = write_array(file, lines, array, room);
    ekl_free(room);
    (void)fputs("\n</AppendedData>\n</VTKFile>\n", file->stream);
    return status;
}

ekl_status ekl_vtp_write(const char *path, const ekl_lines *lines) {
    return ekl_joint_replace(lines->comm, path, write_file, lines);
}
