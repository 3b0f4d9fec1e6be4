/* Extended XYZ: for each frame a count, a line of keys and values, and a line for each particle. */
#ifndef EKL_IO_XYZ_H
#define EKL_IO_XYZ_H

#include "grid/grid.h"
#include "io/timeline.h"

/* A column of doubles within a particle's struct. */
typedef struct {
    const char *name;
    size_t offset;
    int width;
} ekl_xyz_column;

typedef struct {
    const void *members; /* this rank's */
    size_t count, total;
} ekl_xyz_set;

typedef struct {
    const char *name;
    double amount;
} ekl_xyz_solute;

typedef struct {
    const ekl_grid *grid;
    double time;
    int64_t step;
    double sides[3];
    const ekl_xyz_column *columns;
    size_t column_count, particle_size, set_count, solute_count;
    size_t id_offset; /* of the size_t in a particle that gives its place in its set */
    ekl_xyz_set (*set)(const void *context, size_t index);
    ekl_xyz_solute (*solute)(const void *context, size_t index);
    const void *context;
} ekl_snapshot;

extern const ekl_timeline_format ekl_xyz_format;

/* With all ranks. */
ekl_status ekl_xyz_write(const char *path, const ekl_snapshot *snapshot);
ekl_status ekl_xyz_append(ekl_timeline *timeline, const ekl_snapshot *snapshot);

#endif
