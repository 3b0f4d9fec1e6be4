/* The iterative solver: conjugate gradients, preconditioned by multigrid.
 *
 * Search directions are in single precision, which halves their memory and time. The solution and
 * the residual that decides on convergence are in double precision, so the result loses nothing. */
#ifndef EKL_ELECTROSTATICS_ELLIPTIC_CG_H
#define EKL_ELECTROSTATICS_ELLIPTIC_CG_H

#include "electrostatics/multigrid.h"

typedef struct {
    const ekl_grid *grid;
    ekl_elliptic_problem problem;
    double *ones, *zeros;        /* rows that stand in for the problem's absent arrays */
    ekl_level *levels;           /* the finest one's source is the residual */
    float *direction, *response; /* the response is the operator on the direction */
    bool anchored;               /* something fixes the level of the solution */
    double most_negative;        /* of the coefficients, or zero */
    int iterations;
} ekl_cg;

/* On failure, *solver is still to be destroyed. The rest are as in elliptic.h. */
ekl_status ekl_cg_create(const ekl_grid *grid, const ekl_elliptic_problem *problem,
                         ekl_cg **solver);
void ekl_cg_destroy(ekl_cg *solver);
void ekl_cg_refresh(ekl_cg *solver);
ekl_status ekl_cg_solve(ekl_cg *solver, const double *source, double tolerance, double *solution);
size_t ekl_cg_bytes(const ekl_cg *solver);

#endif
