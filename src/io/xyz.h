/* Extended XYZ: for each frame a count, a line of keys and values, and a line for each particle. */
#ifndef EKL_IO_XYZ_H
#define EKL_IO_XYZ_H

#include "io/timeline.h"

/* A column of doubles within a particle's struct. */
typedef struct {
    const char *name;
    size_t offset;
    int width;
} ekl_xyz_column;

typedef struct {
    const void *members;
    size_t count;
} ekl_xyz_set;

typedef struct {
    const char *name;
    double amount;
} ekl_xyz_solute;

typedef struct {
    double time;
    int64_t step;
    double sides[3];
    bool periodic[3];
    const ekl_xyz_column *columns;
    size_t column_count, particle_size, set_count, solute_count;
    ekl_xyz_set (*set)(const void *context, size_t index);
    ekl_xyz_solute (*solute)(const void *context, size_t index);
    const void *context;
} ekl_snapshot;

extern const ekl_timeline_format ekl_xyz_format;

ekl_status ekl_xyz_write(const char *path, const ekl_snapshot *snapshot);
ekl_status ekl_xyz_append(ekl_timeline *timeline, const ekl_snapshot *snapshot);

#endif
