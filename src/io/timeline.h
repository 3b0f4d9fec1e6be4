/* What is known of the frames of a series on the disk, and the formats that keep such a series. */
#ifndef EKL_IO_TIMELINE_H
#define EKL_IO_TIMELINE_H

#include "io/file.h"

typedef struct {
    double time;
    int64_t end; /* the byte after it, if all frames share one file */
    bool has_pieces;
} ekl_frame;

/* Of several ranks, only the first has one. */
typedef struct {
    ekl_path path;
    ekl_frame *frames; /* in order of time; released with ekl_free */
    size_t count;
} ekl_timeline;

/* The files are valid at every moment of each of these. */
typedef struct {
    /* Lists the frames of a file that exists. */
    ekl_status (*scan)(ekl_timeline *timeline, FILE *file);
    /* Deletes all but the first `count` frames, and creates the file if need be. */
    ekl_status (*keep)(ekl_timeline *timeline, size_t count);
} ekl_timeline_format;

/* Takes up the series at `path`, or starts one, and deletes its frames from `end_time` on. */
ekl_status ekl_timeline_open(ekl_timeline *timeline, const ekl_timeline_format *format,
                             const char *path, double end_time);

/* The number of frames before `time`. */
size_t ekl_frames_before(const ekl_timeline *timeline, double time);

/* Adds a frame to the list alone. */
ekl_status ekl_timeline_add(ekl_timeline *timeline, ekl_frame frame);

/* EKL_ERROR_FORMAT, for a line of a file that was not written here. */
ekl_status ekl_timeline_refuse(const ekl_timeline *timeline, size_t line);

#endif
