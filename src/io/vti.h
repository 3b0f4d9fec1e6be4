/* VTK ImageData, with the cells' values appended as raw binary. */
#ifndef EKL_IO_VTI_H
#define EKL_IO_VTI_H

#include "grid/grid.h"
#include "io/file.h"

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

/* With all ranks: the whole box in one file, or each block in one. No piece replaces its old file
 * until all are on the disk. */
ekl_status ekl_vti_write(const char *path, const ekl_image *image);
ekl_status ekl_vti_write_piece(const char *path, const ekl_image *image);

/* What the list of pieces has in common with a piece: the opening of the data set of this type,
 * with the time; the attribute for some cells; and the attributes of an array. */
void ekl_vti_print_start(FILE *file, const char *type, const ekl_image *image,
                         const int64_t offset[3], const int64_t size[3]);
void ekl_vti_print_extent(FILE *file, const char *name, const int64_t offset[3],
                          const int64_t size[3]);
void ekl_vti_print_array(FILE *file, ekl_vti_array array);

#endif
