/* The list names a frame only after it is whole, and no longer before it is deleted. */
#include "io/pvd.h"

#include "io/notation.h"
#include "io/pvti.h"

#include <string.h>

static const char *const HEAD[] = {
    "<?xml version=\"1.0\"?>", "<VTKFile type=\"Collection\" version=\"1.0\">", "  <Collection>"};
static const char ENTRY[] = "    <DataSet timestep=\"", TAIL[] = "  </Collection>";

enum { HEAD_LINES = sizeof HEAD / sizeof *HEAD, LINE_SIZE = 8 * sizeof(ekl_name) };

static void name_frame(const ekl_timeline *timeline, size_t number, bool has_pieces,
                       ekl_name *name) {
    ekl_name_after(timeline->path.text, name, "_%06zu.%s", number, has_pieces ? "pvti" : "vti");
}

static ekl_status locate_frame(const ekl_timeline *timeline, size_t number, bool has_pieces,
                               ekl_path *path) {
    ekl_name name;
    name_frame(timeline, number, has_pieces, &name);
    return ekl_path_beside(timeline->path.text, name.text, path);
}

static void remove_frame(const ekl_timeline *timeline, size_t number, bool has_pieces) {
    ekl_path path;
    if (locate_frame(timeline, number, has_pieces, &path) == EKL_OK)
        ekl_vtk_remove(path.text);
}

static void print_entry(FILE *file, const ekl_timeline *timeline, size_t number, ekl_frame frame) {
    ekl_name name;
    name_frame(timeline, number, frame.has_pieces, &name);
    (void)fputs(ENTRY, file);
    ekl_print_numbers(file, &frame.time, 1);
    (void)fputs("\" file=\"", file);
    ekl_print_xml(file, name.text);
    (void)fputs("\"/>", file);
}

static ekl_status print_list(FILE *file, const void *context) {
    const ekl_timeline *timeline = context;
    for (size_t i = 0; i < HEAD_LINES; i++)
        (void)fprintf(file, "%s\n", HEAD[i]);
    for (size_t i = 0; i < timeline->count; i++) {
        print_entry(file, timeline, i, timeline->frames[i]);
        (void)fputc('\n', file);
    }
    (void)fprintf(file, "%s\n</VTKFile>\n", TAIL);
    return EKL_OK;
}

static bool is_next_entry(const ekl_timeline *timeline, const char *line, ekl_frame *frame) {
    frame->has_pieces = strstr(line, ".pvti\"/>") != NULL;
    char expected[LINE_SIZE] = "";
    FILE *memory = ekl_parse_number(line, ENTRY, &frame->time)
                       ? fmemopen(expected, sizeof expected, "w")
                       : NULL;
    if (!memory)
        return false;
    print_entry(memory, timeline, timeline->count, *frame);
    (void)fclose(memory);
    return strcmp(line, expected) == 0;
}

static ekl_status scan(ekl_timeline *timeline, FILE *file) {
    char line[LINE_SIZE];
    for (size_t i = 0; i < HEAD_LINES; i++)
        if (!ekl_read_line(file, line, sizeof line) || strcmp(line, HEAD[i]) != 0)
            return ekl_timeline_refuse(timeline, i + 1);
    ekl_frame frame = {0};
    while (ekl_read_line(file, line, sizeof line) && is_next_entry(timeline, line, &frame))
        EKL_TRY(ekl_timeline_add(timeline, frame));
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
        remove_frame(timeline, i, false);
        remove_frame(timeline, i, true);
    }
    return EKL_OK;
}

const ekl_timeline_format ekl_pvd_format = {scan, keep};

/* A frame that takes the place of one with the same time stays listed throughout. */
static ekl_status make_room(ekl_timeline *timeline, ekl_frame frame, ekl_path *path) {
    const size_t number = ekl_frames_before(timeline, frame.time);
    const bool repeats = number < timeline->count && timeline->frames[number].time == frame.time;
    if (number + repeats < timeline->count)
        EKL_TRY(keep(timeline, number + repeats));
    return locate_frame(timeline, number, frame.has_pieces, path);
}

static ekl_status enter(ekl_timeline *timeline, ekl_frame frame) {
    const size_t number = ekl_frames_before(timeline, frame.time);
    if (number == timeline->count) {
        EKL_TRY(ekl_timeline_add(timeline, frame));
        return relist(timeline, number + 1, number);
    }
    const ekl_frame old = timeline->frames[number];
    if (old.has_pieces == frame.has_pieces)
        return EKL_OK;
    timeline->frames[number] = frame;
    const ekl_status status = relist(timeline, number + 1, number + 1);
    if (status == EKL_OK)
        remove_frame(timeline, number, old.has_pieces);
    else
        timeline->frames[number] = old;
    return status;
}

ekl_status ekl_pvd_append(ekl_timeline *timeline, const ekl_image *image) {
    ekl_comm *comm = image->grid->comm;
    const bool is_first = ekl_comm_rank(comm) == 0;
    const ekl_frame frame = {.time = image->time, .has_pieces = comm != NULL};
    ekl_path path = {0};
    if (is_first)
        EKL_TRY(make_room(timeline, frame, &path));
    ekl_comm_broadcast(comm, 0, &path, sizeof path);
    EKL_TRY(ekl_comm_failure(comm));
    EKL_TRY(ekl_vtk_write(path.text, image));
    return is_first ? enter(timeline, frame) : EKL_OK;
}
