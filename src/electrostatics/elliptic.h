/* The one solver for -div(eps grad u) + kappa^2 u = f, in lattice units.
 *
 * The discrete equation of a cell is  sum over its six faces of g (u - u') + screening u = f,
 * where u' is the neighbour's value and g the conductance of the face between them. On a face of
 * the box that is not periodic, g is 2 if the face is held and 0 if not, and u' = 0: the caller
 * moves boundary values and surface charges into f. */
#ifndef EKL_ELECTROSTATICS_ELLIPTIC_H
#define EKL_ELECTROSTATICS_ELLIPTIC_H

#include "grid/grid.h"

typedef struct ekl_elliptic ekl_elliptic;

/* The arrays are fields of the grid. They are borrowed, and their halos need not be filled; on a
 * split grid, the solver writes to those of the conductances. */
typedef struct {
    bool held[EKL_FACE_COUNT];
    /* Of the face between a cell and its upper neighbour on each axis. All NULL: one everywhere.
     * A cell with no conductance at all, such as one inside an electrode, needs some screening. */
    double *conductance[3];
    const double *screening; /* added to uniform_screening; may be NULL */
    double uniform_screening;
    bool forces_multigrid;
} ekl_elliptic_problem;

static inline bool ekl_has_uniform_coefficients(const ekl_elliptic_problem *problem) {
    return !problem->conductance[0] && !problem->screening;
}

/* Takes transforms for uniform coefficients, as long as their slabs can use the ranks, and
 * multigrid-preconditioned conjugate gradients elsewhere. The grid is borrowed. Creating,
 * refreshing and solving need all ranks. */
ekl_status ekl_elliptic_create(const ekl_grid *grid, const ekl_elliptic_problem *problem,
                               ekl_elliptic **solver);
void ekl_elliptic_destroy(ekl_elliptic *solver);

/* To be called when the values in the problem's arrays have changed. */
void ekl_elliptic_refresh(ekl_elliptic *solver);

/* `solution` holds the first guess, and gets its periodic halos filled. The result depends on
 * nothing but the problem, the source and that guess. If nothing fixes the level of u, the mean of
 * the source is left out and the mean of the solution is zero. `source` may be overwritten. An
 * iteration ends at a residual of `tolerance` times the source, in the 2-norm, and leaves a guess
 * that meets this untouched; with uniform coefficients it goes on to round-off, whatever the
 * tolerance. Input that is not finite gives EKL_ERROR_CONVERGENCE, and so does an iteration that
 * stalls, which leaves its last iterate.
 *
 * Screening in cells with no conductance fixes no level: the means are then over the other cells.
 */
ekl_status ekl_elliptic_solve(ekl_elliptic *solver, double *source, double tolerance,
                              double *solution);

/* Of the last solve; zero for transforms. */
int ekl_elliptic_iterations(const ekl_elliptic *solver);
size_t ekl_elliptic_bytes(const ekl_elliptic *solver);

#endif
