/* Springs between particles. Each is held twice, as two ends that travel with their particles. */
#ifndef EKL_MODEL_SPRINGS_H
#define EKL_MODEL_SPRINGS_H

#include "grid/grid.h"
#include "io/archive.h"
#include "model/spring_law.h"

typedef struct {
    int64_t index;        /* among all springs */
    int64_t own, partner; /* particle numbers */
    ekl_spring spring;
    bool is_second; /* `own` is the second of the pair */
    int rank;       /* where it is going, while it travels */
} ekl_spring_end;

typedef struct {
    size_t total;         /* springs on all ranks */
    size_t count;         /* ends on this one */
    ekl_spring_end *ends; /* by rising index */
} ekl_springs;

/* With all ranks, before the particles of a set migrate: sends their ends ahead. */
ekl_status ekl_springs_migrate(const ekl_particles *particles);

/* The copy has its own `ends`. */
ekl_status ekl_springs_copy(const ekl_springs *springs, ekl_springs *copy);

/* The shortest offset, in cells, that differs from this one by whole periods. */
static inline ekl_vec3 ekl_nearest_image(const ekl_grid *grid, ekl_vec3 offset) {
    EKL_EACH_AXIS (axis) {
        const double side = (double)grid->shape[axis];
        if (grid->periodic[axis] && 2 * fabs(offset.at[axis]) > side)
            offset.at[axis] -= side * round(offset.at[axis] / side);
    }
    return offset;
}

/* Loading leaves each end with its particle, which must not have migrated yet. */
ekl_status ekl_archive_springs(ekl_archive *archive, ekl_lattice *lattice);

#endif
