/* The direct solver for constant coefficients: transforms over two axes, and a tridiagonal solve
 * along the third. */
#ifndef EKL_ELECTROSTATICS_TRANSFORM_H
#define EKL_ELECTROSTATICS_TRANSFORM_H

#include "electrostatics/elliptic.h"

typedef struct ekl_transform ekl_transform;

/* Whether there is a plane for every rank. */
bool ekl_transform_suits(const ekl_grid *grid);

/* On failure, *solver is still to be destroyed. The rest are as in elliptic.h. */
ekl_status ekl_transform_create(const ekl_grid *grid, const ekl_elliptic_problem *problem,
                                ekl_transform **solver);
void ekl_transform_destroy(ekl_transform *solver);
ekl_status ekl_transform_solve(ekl_transform *solver, const double *source, double *solution);
size_t ekl_transform_bytes(const ekl_transform *solver);

#endif
