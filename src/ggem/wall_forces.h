/* The forces with which the markers cancel a flow on the walls, by conjugate gradients.
 *
 * The periodic solver has no mean flow, and balances a net force by a gradient of pressure. Here
 * the walls balance it instead, and the mean flow is whatever makes them do so. */
#ifndef EKL_GGEM_WALL_FORCES_H
#define EKL_GGEM_WALL_FORCES_H

#include "ggem/gathering.h"
#include "ggem/sparse_inverse.h"
#include "ggem/stokes.h"

/* Starts zeroed, and must stay where it is. */
typedef struct {
    const ekl_marker *markers;
    size_t count;
    ekl_kernel kernel;
    double tolerance;

    ekl_gathering gathering;
    ekl_stokes stokes; /* of the markers alone */
    ekl_sparse_inverse inverse;
    ekl_vec3 *towing[3];     /* the forces that move all markers at unit speed along an axis */
    double resistance[3][3]; /* and their sums */
    ekl_vec3 *direction, *product, *guess;

    int iterations; /* of the last solve */
} ekl_wall_forces;

/* With all ranks. It borrows the mesh and this rank's markers. */
ekl_status ekl_wall_forces_prepare(ekl_wall_forces *walls, const ekl_mesh *mesh,
                                   const ekl_marker *markers, size_t count, ekl_kernel kernel,
                                   double tolerance);

/* With all ranks. `slip` is the flow at the markers, and is used up; `net_force` is all that drives
 * it. The result depends on no earlier solve. */
ekl_status ekl_wall_forces_solve(ekl_wall_forces *walls, ekl_vec3 *slip, ekl_vec3 net_force,
                                 ekl_vec3 *forces, ekl_vec3 *mean_flow);

double ekl_wall_forces_each_array(const ekl_wall_forces *walls, ekl_visitor *visit);

/* To tune for: as many markers a cell would fill a cutoff with the neighbours that a wall does. */
#define EKL_MARKER_DENSITY 0.2

#endif
