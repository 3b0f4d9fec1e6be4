/* The baseline of Bartuschat and Ruede: red-black SOR with omega = 1.7, 29 sweeps a step, each step
 * starting from the last. It solves the equations that a debye-huckel solver has just set up. */
#ifndef EKL_BENCH_SOR_H
#define EKL_BENCH_SOR_H

#include "coupling/simulation.h"

/* Every conductance is zero or one, and psi is kept at zero behind a zero. So, as in the paper,
 * the stencil is constant but for its centre. */
typedef struct {
    const ekl_grid *grid;
    double *psi, *inverse_centre, *source;
} sor;

/* Starts from the solver's own solution. */
sor sor_create(const ekl_simulation *sim);
void sor_destroy(sor *baseline);

void sor_copy_equations(const sor *baseline, const ekl_simulation *sim);
void sor_step(const sor *baseline);

/* Over the source, in the 2-norm: the measure of the library's tolerance. */
double sor_residual(const sor *baseline);

#endif
