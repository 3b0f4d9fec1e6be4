/* The row kernels of elliptic_cg.c. The context of each is an ekl_cg_job. */
#ifndef EKL_ELECTROSTATICS_ELLIPTIC_KERNELS_H
#define EKL_ELECTROSTATICS_ELLIPTIC_KERNELS_H

#include "electrostatics/elliptic_cg.h"

/* Where nothing anchors the solution, means are over the free cells: those without screening. */
typedef struct {
    const ekl_cg *solver;
    const double *source;
    double *solution;
    double source_mean, solution_mean; /* to be left out */
    double scale;                      /* keeps the residual within the range of a float */
    double tolerance, source_norm, solution_norm;
    double retained, step; /* beta and alpha of conjugate gradients */
} ekl_cg_job;

/* In double precision. */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_cg_import);         /* max: minus the coefficients */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_cg_measure_source); /* sums: f^2; f and 1 in free cells */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_cg_sum_solution);   /* sums: u in free cells */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_cg_shift_solution);
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_cg_residual); /* sums: r^2, not scaled; u^2 */

/* With r the scaled residual, z the cycle's answer to it, p the direction and q the response. */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_cg_overlap); /* sums: z q */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_cg_turn);    /* p = z + retained p */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_cg_respond); /* q = A p; sums: p q, p r */
EKL_DECLARE_KERNEL(ekl_row_kernel, ekl_cg_advance); /* u and r take the step; sums: r^2 */

#endif
