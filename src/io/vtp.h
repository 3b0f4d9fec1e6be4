/* Straight lines as binary VTK PolyData. Line i joins the points 2 i and 2 i + 1. */
#ifndef EKL_IO_VTP_H
#define EKL_IO_VTP_H

#include "grid/comm.h"

typedef struct {
    uint64_t place; /* among all points */
    ekl_vec3 position;
    int64_t particle;
} ekl_line_end;

typedef struct {
    ekl_comm *comm;
    double time;
    size_t lines, count; /* on all ranks; and the ends on this one, whose places rise */
    ekl_line_end (*end)(const void *context, size_t index);
    const void *context;
} ekl_lines;

/* With all ranks. */
ekl_status ekl_vtp_write(const char *path, const ekl_lines *lines);

#endif
