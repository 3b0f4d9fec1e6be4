/* VTK ImageData, with the cells' values appended as raw binary. */
#ifndef EKL_IO_VTI_H
#define EKL_IO_VTI_H

#include "grid/grid.h"

typedef struct {
    const char *prefix, *name; /* its name is the two together */
    int width;
    bool is_integer;
} ekl_vti_array;

/* The values are asked for as they are written, from several threads. */
typedef struct {
    const ekl_grid *grid;
    double spacing, time;
    size_t array_count;
    ekl_vti_array (*describe)(const void *context, size_t array);
    void (*read)(const void *context, size_t array, int64_t cell, double *values);
    const void *context;
} ekl_image;

ekl_status ekl_vti_write(const char *path, const ekl_image *image);

#endif
