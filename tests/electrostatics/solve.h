/* One solve of a medium, for the tests. */
#ifndef EKL_TESTS_ELECTROSTATICS_SOLVE_H
#define EKL_TESTS_ELECTROSTATICS_SOLVE_H

#include "electrostatics/media.h"
#include "support/harness.h"

/* Returns the iterations. */
static inline int solve(medium *m, double tolerance) {
    ekl_elliptic *solver = NULL;
    OK(ekl_elliptic_create(&m->grid, &m->problem, &solver));
    OK(ekl_elliptic_solve(solver, m->source, tolerance, m->solution));
    const int iterations = ekl_elliptic_iterations(solver);
    ekl_elliptic_destroy(solver);
    return iterations;
}

#endif
