#include "io/xyz.h"

#include "io/notation.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char TIME_KEY[] = "Time=";

enum { LINE_SIZE = 80 };

/* ---- A frame ---- */

static void print_box(FILE *file, const ekl_snapshot *snapshot) {
    const double *side = snapshot->sides;
    const bool *periodic = snapshot->periodic;
    (void)fputs(" Lattice=\"", file);
    ekl_print_numbers(file, (double[]){side[0], 0, 0, 0, side[1], 0, 0, 0, side[2]}, 9);
    (void)fprintf(file, "\" pbc=\"%c %c %c\"", "FT"[periodic[0]], "FT"[periodic[1]],
                  "FT"[periodic[2]]);
}

/* As JSON, a name such as "1" or "T" is not taken for a number or a flag. */
static void print_solutes(FILE *file, const ekl_snapshot *snapshot) {
    if (snapshot->solute_count == 0)
        return;
    for (size_t i = 0; i < snapshot->solute_count; i++) {
        const ekl_xyz_solute solute = snapshot->solute(snapshot->context, i);
        (void)fputs(i ? ", " : " Amounts=\"_JSON {", file);
        ekl_print_quoted_json(file, solute.name);
        (void)fputs(": ", file);
        ekl_print_numbers(file, &solute.amount, 1);
    }
    (void)fputs("}\"", file);
}

static void print_keys(FILE *file, const ekl_snapshot *snapshot) {
    (void)fputs(TIME_KEY, file);
    ekl_print_numbers(file, &snapshot->time, 1);
    (void)fprintf(file, " Step=%lld", (long long)snapshot->step);
    print_box(file, snapshot);
    (void)fputs(" Properties=species:S:1", file);
    for (size_t i = 0; i < snapshot->column_count; i++)
        (void)fprintf(file, ":%s:R:%d", snapshot->columns[i].name, snapshot->columns[i].width);
    (void)fputs(":set:I:1", file);
    print_solutes(file, snapshot);
    (void)fputc('\n', file);
}

/* X is the element that stands for none. */
static void print_particle(FILE *file, const ekl_snapshot *snapshot, const char *particle,
                           size_t set) {
    (void)fputs("X ", file);
    for (size_t i = 0; i < snapshot->column_count; i++) {
        const ekl_xyz_column *column = &snapshot->columns[i];
        ekl_print_numbers(file, (const void *)(particle + column->offset), column->width);
        (void)fputc(' ', file);
    }
    (void)fprintf(file, "%zu\n", set);
}

static size_t particle_count(const ekl_snapshot *snapshot) {
    size_t count = 0;
    for (size_t i = 0; i < snapshot->set_count; i++)
        count += snapshot->set(snapshot->context, i).count;
    return count;
}

static void print_after_count(FILE *file, const ekl_snapshot *snapshot) {
    print_keys(file, snapshot);
    for (size_t i = 0; i < snapshot->set_count; i++) {
        const ekl_xyz_set set = snapshot->set(snapshot->context, i);
        for (size_t j = 0; j < set.count && !ferror(file); j++)
            print_particle(file, snapshot, (const char *)set.members + j * snapshot->particle_size,
                           i);
    }
}

static ekl_status print_frame(FILE *file, const void *snapshot) {
    (void)fprintf(file, "%zu\n", particle_count(snapshot));
    print_after_count(file, snapshot);
    return EKL_OK;
}

ekl_status ekl_xyz_write(const char *path, const ekl_snapshot *snapshot) {
    return ekl_file_replace(path, print_frame, snapshot);
}

/* ---- A trajectory ---- */

/* A kill leaves a frame unfinished. Only something else can cut one that was whole. */
typedef enum { WHOLE, UNFINISHED, CUT, FOREIGN } finding;

static finding read_count(FILE *file, char line[LINE_SIZE]) {
    const bool is_whole = ekl_read_line(file, line, LINE_SIZE);
    return line[strspn(line, "0123456789")] ? FOREIGN : is_whole ? WHOLE : UNFINISHED;
}

static finding read_keys(FILE *file, double *time) {
    char line[LINE_SIZE];
    if (ekl_read_line(file, line, sizeof line))
        return ekl_parse_number(line, TIME_KEY, time) && strstr(line, " Step=") ? WHOLE : FOREIGN;
    return strncmp(line, TIME_KEY, strnlen(line, strlen(TIME_KEY))) == 0 ? UNFINISHED : FOREIGN;
}

/* A frame that has a blank line for the first digit of its count is unfinished: see `publish`. */
static finding read_frame(FILE *file, size_t *count, double *time) {
    char line[LINE_SIZE];
    finding found = read_count(file, line);
    const bool is_published = *line != '\0';
    *count = strtoull(line, NULL, 10);
    if (found == WHOLE && !is_published)
        found = read_count(file, line);
    if (found == WHOLE)
        found = read_keys(file, time);
    for (size_t i = 0; found == WHOLE && i < *count; i++)
        found = ekl_read_line(file, line, sizeof line) ? WHOLE : UNFINISHED;
    if (is_published)
        return found == UNFINISHED ? CUT : found;
    return found == WHOLE ? UNFINISHED : found;
}

static ekl_status scan(ekl_timeline *timeline, FILE *file) {
    size_t line = 1, count;
    double time = 0;
    finding found;
    for (; (found = read_frame(file, &count, &time)) == WHOLE; line += 2 + count)
        EKL_TRY(ekl_timeline_add(timeline, (ekl_frame){time, ftello(file)}));
    if (found == CUT)
        return EKL_FAIL(EKL_ERROR_FORMAT,
                        "\"%s\" ends within the frame that starts at line %zu; restore its end, "
                        "with the last newline, or delete that frame",
                        timeline->path.text, line);
    return found == FOREIGN ? ekl_timeline_refuse(timeline, line) : EKL_OK;
}

static off_t end_of(const ekl_timeline *timeline, size_t count) {
    return count ? timeline->frames[count - 1].end : 0;
}

static ekl_status keep(ekl_timeline *timeline, size_t count) {
    const char *path = timeline->path.text;
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return ekl_file_failure("write", path);
    ekl_status status = EKL_OK;
    if (lseek(descriptor, 0, SEEK_END) < end_of(timeline, count))
        status =
            EKL_FAIL(EKL_ERROR_IO,
                     "something else has shortened or removed \"%s\"; open the series again", path);
    else if (ftruncate(descriptor, end_of(timeline, count)) != 0)
        status = ekl_file_failure("write", path);
    else
        timeline->count = count;
    (void)close(descriptor);
    return status;
}

const ekl_timeline_format ekl_xyz_format = {scan, keep};

/* Readers stop at a blank line. So the frame starts with one, until all the rest is on the disk and
 * a single byte, the first digit of the count, makes it appear. */
static ekl_status publish(FILE *file, const char *path, off_t start, const ekl_snapshot *snapshot,
                          int64_t *end) {
    char count[24];
    (void)snprintf(count, sizeof count, "%zu", particle_count(snapshot));
    if (fseeko(file, start, SEEK_SET) != 0)
        return ekl_file_failure("write", path);
    (void)fprintf(file, "\n%s\n", count + 1);
    print_after_count(file, snapshot);
    EKL_TRY(ekl_file_sync(file, path));
    *end = ftello(file);
    if (pwrite(fileno(file), count, 1, start) != 1)
        return ekl_file_failure("write", path);
    return ekl_file_sync(file, path);
}

ekl_status ekl_xyz_append(ekl_timeline *timeline, const ekl_snapshot *snapshot) {
    const char *path = timeline->path.text;
    EKL_TRY(keep(timeline, ekl_frames_before(timeline, snapshot->time)));
    const off_t start = end_of(timeline, timeline->count);
    FILE *file = fopen(path, "r+be");
    if (!file)
        return ekl_file_failure("write", path);
    ekl_frame frame = {.time = snapshot->time};
    ekl_status status = publish(file, path, start, snapshot, &frame.end);
    (void)fclose(file);
    if (status == EKL_OK)
        status = ekl_timeline_add(timeline, frame);
    if (status != EKL_OK && truncate(path, start) != 0)
        return ekl_file_failure("write", path);
    return status;
}
