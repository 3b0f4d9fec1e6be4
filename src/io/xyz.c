#include "io/xyz.h"

#include "grid/route.h"
#include "io/joint.h"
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
    const bool *periodic = snapshot->grid->periodic;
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
        count += snapshot->set(snapshot->context, i).total;
    return count;
}

/* Each rank prints a run of ids, since a line's place in the file follows from those before it. */
typedef struct {
    const ekl_snapshot *snapshot;
    size_t set, run;
    ekl_records particles;
    const char **by_id;
    char *text;
    size_t length;
} printing;

static size_t id_of(const printing *job, const void *particle) {
    size_t id;
    memcpy(&id, (const char *)particle + job->snapshot->id_offset, sizeof id);
    return id;
}

static int printer_of(const void *particle, const void *context) {
    const printing *job = context;
    return (int)(id_of(job, particle) / job->run);
}

static ekl_status collect_run(printing *job, ekl_xyz_set set) {
    ekl_records *particles = &job->particles;
    particles->items = ekl_allocate(set.count, particles->size, "a copy of the particles");
    if (!particles->items)
        return EKL_ERROR_MEMORY;
    particles->count = set.count;
    memcpy(particles->items, set.members, set.count * particles->size);
    EKL_TRY(ekl_route(job->snapshot->grid, particles, printer_of, job));
    EKL_ALLOCATE(job->by_id, job->run, "the order of the particles");
    EKL_AGREE(job->snapshot->grid->comm);
    for (size_t i = 0; i < particles->count; i++) {
        const char *particle = (const char *)particles->items + i * particles->size;
        job->by_id[id_of(job, particle) % job->run] = particle;
    }
    return EKL_OK;
}

static ekl_status print_run(const ekl_joint_file *file, printing *job, ekl_xyz_set set) {
    EKL_TRY(collect_run(job, set));
    FILE *memory = open_memstream(&job->text, &job->length);
    for (size_t i = 0; memory && i < job->particles.count; i++)
        print_particle(memory, job->snapshot, job->by_id[i], job->set);
    const bool has_failed = !memory || ferror(memory);
    if ((memory && fclose(memory) != 0) || has_failed)
        return EKL_FAIL(EKL_ERROR_MEMORY,
                        "there is no memory for the text of %zu particles; use more ranks",
                        job->run);
    return ekl_joint_append(file, job->text, job->length);
}

static ekl_status print_set(const ekl_joint_file *file, const ekl_snapshot *snapshot,
                            size_t index) {
    const ekl_xyz_set set = snapshot->set(snapshot->context, index);
    const size_t size = snapshot->particle_size, ranks = (size_t)ekl_comm_size(file->comm);
    if (ranks == 1) { /* they are in order, and need no copy */
        for (size_t i = 0; i < set.count && !ferror(file->stream); i++)
            print_particle(file->stream, snapshot, (const char *)set.members + i * size, index);
        return EKL_OK;
    }
    printing job = {snapshot, index, (set.total + ranks - 1) / ranks, .particles.size = size};
    const ekl_status status = print_run(file, &job, set);
    ekl_free(job.particles.items);
    ekl_free(job.by_id);
    free(job.text);
    return status;
}

static ekl_status print_after_count(const ekl_joint_file *file, const void *context) {
    const ekl_snapshot *snapshot = context;
    print_keys(file->stream, snapshot);
    for (size_t i = 0; i < snapshot->set_count; i++)
        EKL_TRY(print_set(file, snapshot, i));
    return EKL_OK;
}

static ekl_status print_frame(const ekl_joint_file *file, const void *snapshot) {
    (void)fprintf(file->stream, "%zu\n", particle_count(snapshot));
    return print_after_count(file, snapshot);
}

ekl_status ekl_xyz_write(const char *path, const ekl_snapshot *snapshot) {
    return ekl_joint_replace(snapshot->grid->comm, path, print_frame, snapshot);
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
        EKL_TRY(ekl_timeline_add(timeline, (ekl_frame){.time = time, .end = ftello(file)}));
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
    EKL_TRY(ekl_joint_continue(snapshot->grid->comm, file, path, print_after_count, snapshot));
    EKL_TRY(ekl_file_sync(file, path));
    *end = ftello(file);
    if (pwrite(fileno(file), count, 1, start) != 1)
        return ekl_file_failure("write", path);
    return ekl_file_sync(file, path);
}

ekl_status ekl_xyz_append(ekl_timeline *timeline, const ekl_snapshot *snapshot) {
    if (ekl_comm_rank(snapshot->grid->comm) > 0)
        return ekl_joint_continue(snapshot->grid->comm, NULL, NULL, print_after_count, snapshot);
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
