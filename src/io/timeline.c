#include "io/timeline.h"

#include "core/memory.h"

#include <sys/stat.h>

static ekl_status scan(ekl_timeline *timeline, const ekl_timeline_format *format) {
    const char *path = timeline->path.text;
    struct stat found;
    if (stat(path, &found) != 0 || found.st_size == 0)
        return EKL_OK;
    FILE *file;
    EKL_TRY(ekl_file_read(path, &file));
    ekl_status status = format->scan(timeline, file);
    if (ferror(file))
        status = ekl_file_failure("read", path);
    (void)fclose(file);
    return status;
}

ekl_status ekl_timeline_open(ekl_timeline *timeline, const ekl_timeline_format *format,
                             const char *path, double end_time) {
    EKL_TRY(ekl_path_prepare(path, &timeline->path));
    EKL_TRY(scan(timeline, format));
    return format->keep(timeline, ekl_frames_before(timeline, end_time));
}

size_t ekl_frames_before(const ekl_timeline *timeline, double time) {
    size_t count = timeline->count;
    while (count > 0 && timeline->frames[count - 1].time >= time)
        count--;
    return count;
}

ekl_status ekl_timeline_add(ekl_timeline *timeline, ekl_frame frame) {
    EKL_RESERVE(timeline->frames, timeline->count + 1, "the list of frames");
    timeline->frames[timeline->count++] = frame;
    return EKL_OK;
}

ekl_status ekl_timeline_refuse(const ekl_timeline *timeline, size_t line) {
    return EKL_FAIL(
        EKL_ERROR_FORMAT,
        "\"%s\" is not a series as ekl writes it under this name (from line %zu on); move "
        "it away, or give another path",
        timeline->path.text, line);
}
