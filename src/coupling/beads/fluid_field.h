/* A potential at the cells, with its field, as points in the fluid see it. Neither a difference nor
 * an interpolation reaches across the surface of a wall, where the field jumps. */
#ifndef EKL_COUPLING_BEADS_FLUID_FIELD_H
#define EKL_COUPLING_BEADS_FLUID_FIELD_H

#include "coupling/simulation.h"

/* Starts zeroed. Lengths are in cells. */
typedef struct {
    double *potential, *field[3];
} ekl_fluid_field;

/* Allocates it, or makes it zero. */
ekl_status ekl_fluid_field_clear(ekl_fluid_field *fluid, const ekl_simulation *sim);

/* With all ranks: finds the field of its potential, and fills the halos. */
void ekl_fluid_field_differentiate(const ekl_fluid_field *fluid, const ekl_simulation *sim);

/* The potential at a point of the block, and its field. Deep in a wall they are that cell's. */
double ekl_fluid_field_at(const ekl_fluid_field *fluid, const ekl_simulation *sim, ekl_vec3 point,
                          ekl_vec3 *field);

static inline double ekl_fluid_field_each_array(const ekl_fluid_field *fluid, ekl_visitor *visit) {
    return visit(fluid->potential) + visit(fluid->field[0]) + visit(fluid->field[1]) +
           visit(fluid->field[2]);
}

static inline bool ekl_is_in_wall(const ekl_lattice *lattice, int64_t cell) {
    return lattice->boundaries.wall_labels && lattice->boundaries.wall_labels[cell];
}

/* The index of the block's cell that is nearest to a point. */
int64_t ekl_cell_at(const ekl_grid *grid, ekl_vec3 point);

#endif
