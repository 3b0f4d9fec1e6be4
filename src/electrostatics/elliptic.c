#include "electrostatics/elliptic.h"

#include "electrostatics/elliptic_cg.h"
#include "electrostatics/transform.h"

struct ekl_elliptic {
    const ekl_grid *grid;
    ekl_transform *transform; /* one of these two is NULL */
    ekl_cg *cg;
};

ekl_status ekl_elliptic_create(const ekl_grid *grid, const ekl_elliptic_problem *problem,
                               ekl_elliptic **solver) {
    const bool iterates = problem->forces_multigrid || !ekl_has_uniform_coefficients(problem) ||
                          !ekl_transform_suits(grid);
    ekl_elliptic *made = NULL;
    EKL_ALLOCATE(made, 1, "the Poisson solver");
    made->grid = grid;
    const ekl_status status = iterates ? ekl_cg_create(grid, problem, &made->cg)
                                       : ekl_transform_create(grid, problem, &made->transform);
    if (status == EKL_OK)
        *solver = made;
    else
        ekl_elliptic_destroy(made);
    return status;
}

void ekl_elliptic_destroy(ekl_elliptic *solver) {
    if (!solver)
        return;
    ekl_transform_destroy(solver->transform);
    ekl_cg_destroy(solver->cg);
    ekl_free(solver);
}

void ekl_elliptic_refresh(ekl_elliptic *solver) {
    if (solver->cg)
        ekl_cg_refresh(solver->cg);
}

ekl_status ekl_elliptic_solve(ekl_elliptic *solver, double *source, double tolerance,
                              double *solution) {
    if (solver->cg)
        return ekl_cg_solve(solver->cg, source, tolerance, solution);
    return ekl_transform_solve(solver->transform, source, solution);
}

int ekl_elliptic_iterations(const ekl_elliptic *solver) {
    return solver->cg ? solver->cg->iterations : 0;
}

size_t ekl_elliptic_bytes(const ekl_elliptic *solver) {
    return solver->cg ? ekl_cg_bytes(solver->cg) : ekl_transform_bytes(solver->transform);
}
