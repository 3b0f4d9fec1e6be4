/* The square root of a positive semidefinite operator times a vector, from products alone. */
#ifndef EKL_GGEM_LANCZOS_H
#define EKL_GGEM_LANCZOS_H

#include "grid/grid.h"

/* Vectors have `length` values on this rank, and room for `room`, which `apply` may overwrite. */
typedef struct {
    void (*apply)(const void *context, double *vector, double *product);
    const void *context;
    size_t length, room;
} ekl_linear_operator;

enum { EKL_LANCZOS_MOST_STEPS = 150 };

/* Starts zeroed, and keeps its memory. */
typedef struct {
    double *basis[EKL_LANCZOS_MOST_STEPS + 1];
    double *rotations;
    int steps; /* the products that the last root took */
} ekl_lanczos;

/* With all ranks: replaces the vector, to within `error` times its norm. Eigenvalues that round-off
 * or a cutoff has made negative count as zero. The result does not depend on the threads. */
ekl_status ekl_lanczos_root(ekl_lanczos *lanczos, const ekl_grid *grid,
                            const ekl_linear_operator *operator, double error, double *vector);

double ekl_lanczos_each_array(const ekl_lanczos *lanczos, ekl_visitor *visit);

#endif
