/* The list names a frame only after it is whole, and no longer before it is deleted. */
#include "io/pvd.h"

#include "io/notation.h"

#include <string.h>
#include <unistd.h>

static const char *const HEAD[] = {
    "<?xml version=\"1.0\"?>", "<VTKFile type=\"Collection\" version=\"1.0\">", "  <Collection>"};
static const char ENTRY[] = "    <DataSet timestep=\"", TAIL[] = "  </Collection>";

enum { HEAD_LINES = sizeof HEAD / sizeof *HEAD, NAME_SIZE = 1024, LINE_SIZE = 8 * NAME_SIZE };

/* A byte that XML cannot hold is spelt %XX in the name of the file itself. */
static void name_frame(const ekl_timeline *timeline, size_t frame, char name[NAME_SIZE]) {
    const char *stem = ekl_file_name(timeline->path.text), *dot = strrchr(stem, '.');
    const char *end = dot ? dot : stem + strlen(stem);
    int length = 0;
    while (stem < end && length < NAME_SIZE - 64) {
        const size_t bytes = ekl_xml_character(stem);
        length += bytes ? snprintf(name + length, 8, "%.*s", (int)bytes, stem)
                        : snprintf(name + length, 8, "%%%02X", (unsigned char)*stem);
        stem += bytes ? bytes : 1;
    }
    (void)snprintf(name + length, 32, "_%06zu.vti", frame);
}

static ekl_status locate_frame(const ekl_timeline *timeline, size_t frame, ekl_path *path) {
    const char *list = timeline->path.text;
    char name[NAME_SIZE];
    name_frame(timeline, frame, name);
    return ekl_path_print(path, "%.*s%s", (int)(ekl_file_name(list) - list), list, name);
}

static void print_entry(FILE *file, const ekl_timeline *timeline, size_t frame, double time) {
    char name[NAME_SIZE];
    name_frame(timeline, frame, name);
    (void)fputs(ENTRY, file);
    ekl_print_numbers(file, &time, 1);
    (void)fputs("\" file=\"", file);
    ekl_print_xml(file, name);
    (void)fputs("\"/>", file);
}

static ekl_status print_list(FILE *file, const void *context) {
    const ekl_timeline *timeline = context;
    for (size_t i = 0; i < HEAD_LINES; i++)
        (void)fprintf(file, "%s\n", HEAD[i]);
    for (size_t i = 0; i < timeline->count; i++) {
        print_entry(file, timeline, i, timeline->frames[i].time);
        (void)fputc('\n', file);
    }
    (void)fprintf(file, "%s\n</VTKFile>\n", TAIL);
    return EKL_OK;
}

static bool is_next_entry(const ekl_timeline *timeline, const char *line, double *time) {
    char expected[LINE_SIZE] = "";
    FILE *memory =
        ekl_parse_number(line, ENTRY, time) ? fmemopen(expected, sizeof expected, "w") : NULL;
    if (!memory)
        return false;
    print_entry(memory, timeline, timeline->count, *time);
    (void)fclose(memory);
    return strcmp(line, expected) == 0;
}

static ekl_status scan(ekl_timeline *timeline, FILE *file) {
    char line[LINE_SIZE];
    for (size_t i = 0; i < HEAD_LINES; i++)
        if (!ekl_read_line(file, line, sizeof line) || strcmp(line, HEAD[i]) != 0)
            return ekl_timeline_refuse(timeline, i + 1);
    double time;
    while (ekl_read_line(file, line, sizeof line) && is_next_entry(timeline, line, &time))
        EKL_TRY(ekl_timeline_add(timeline, (ekl_frame){.time = time}));
    if (strcmp(line, TAIL) == 0)
        return EKL_OK;
    return ekl_timeline_refuse(timeline, HEAD_LINES + timeline->count + 1);
}

/* Lists the first `count` frames. After a failure, `otherwise` are still listed. */
static ekl_status relist(ekl_timeline *timeline, size_t count, size_t otherwise) {
    timeline->count = count;
    const ekl_status status = ekl_file_replace(timeline->path.text, print_list, timeline);
    if (status != EKL_OK)
        timeline->count = otherwise;
    return status;
}

/* A kill may have left one frame more than was listed. */
static ekl_status keep(ekl_timeline *timeline, size_t count) {
    const size_t listed = timeline->count;
    EKL_TRY(relist(timeline, count, listed));
    for (size_t i = count; i < listed + (listed > 0); i++) {
        ekl_path path;
        EKL_TRY(locate_frame(timeline, i, &path));
        (void)unlink(path.text);
    }
    return EKL_OK;
}

const ekl_timeline_format ekl_pvd_format = {scan, keep};

/* A frame that takes the place of one with the same time stays listed throughout. */
ekl_status ekl_pvd_append(ekl_timeline *timeline, const ekl_image *image) {
    const size_t frame = ekl_frames_before(timeline, image->time);
    const bool repeats = frame < timeline->count && timeline->frames[frame].time == image->time;
    if (frame + repeats < timeline->count)
        EKL_TRY(keep(timeline, frame + repeats));
    ekl_path path;
    EKL_TRY(locate_frame(timeline, frame, &path));
    EKL_TRY(ekl_vti_write(path.text, image));
    if (repeats)
        return EKL_OK;
    EKL_TRY(ekl_timeline_add(timeline, (ekl_frame){.time = image->time}));
    return relist(timeline, frame + 1, frame);
}
