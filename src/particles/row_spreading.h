/* Spreading and interpolation of vectors inside a step of the fluid, one row at a time. It does
 * what spreading.h does, with no fields to clear, fill and read. */
#ifndef EKL_PARTICLES_ROW_SPREADING_H
#define EKL_PARTICLES_ROW_SPREADING_H

#include "lb/fluid.h"
#include "particles/spreading.h"

/* Starts zeroed, and keeps its memory. */
typedef struct {
    const ekl_spreading *spreading;
    const ekl_grid *grid;
    struct ekl_row_window *windows; /* for each stamp */
    size_t *row_starts;
    struct ekl_touch *touches; /* of a row by a window, in the order of the rows */
    ekl_vec3 *readings;        /* for each touch */
    double *rows;              /* three for each thread */
    bool *marks;               /* of their lines that hold a force */
} ekl_row_spreading;

/* Follows each ekl_spreading_place with Peskin's window. Both arguments are borrowed. */
ekl_status ekl_row_spreading_place(ekl_row_spreading *rows, const ekl_spreading *spreading,
                                   const ekl_grid *grid);

/* What ekl_fluid_step takes. It stays valid for as long as `rows` stays in its place. */
ekl_row_force ekl_row_force_of(const ekl_row_spreading *rows);

/* These go before and after that step. Both arrays have a vector for each point. */
ekl_status ekl_row_spreading_load(ekl_row_spreading *rows, const ekl_vec3 *forces);
void ekl_row_spreading_read(const ekl_row_spreading *rows, ekl_vec3 *velocities);

double ekl_row_spreading_each_array(const ekl_row_spreading *rows, ekl_visitor *visit);

#endif
