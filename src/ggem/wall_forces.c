#include "ggem/wall_forces.h"

#include "core/linear.h"

#include <float.h>
#include <string.h>

enum { MOST_ITERATIONS = 1000 };

/* The errors of a coarser product could outweigh the compliance across the walls. */
static const double COARSEST_PRODUCT = 1e-3;
static const double TOWING_SHARE = 0.01; /* of the tolerance */
static const char WHAT[] = "the forces of the walls";

static ekl_comm *comm_of(const ekl_wall_forces *walls) {
    return walls->gathering.beads.grid->comm;
}

static double own_dot(const ekl_wall_forces *walls, const ekl_vec3 *a, const ekl_vec3 *b) {
    double sum = 0;
    for (size_t i = 0; i < walls->count; i++)
        sum += ekl_dot(a[i], b[i]);
    return sum;
}

/* From `direction` to `product`. */
static ekl_status multiply(ekl_wall_forces *walls) {
    ekl_ghosts_spread(&walls->gathering.ghosts, walls->direction, sizeof(ekl_vec3),
                      sizeof(ekl_vec3));
    EKL_TRY(ekl_stokes_solve(&walls->stokes, &(ekl_stokes_load){.forces = walls->direction},
                             walls->product));
    for (size_t i = 0; i < walls->count; i++) {
        const ekl_marker *marker = &walls->markers[i];
        ekl_accumulate(&walls->product[i], 1,
                       ekl_comply(ekl_compliance_of(walls->kernel, marker), marker->normal,
                                  walls->direction[i]));
    }
    return EKL_OK;
}

/* Finds `guess`, and returns about the power that it would take to remove the residual. */
static double precondition(const ekl_wall_forces *walls, const ekl_vec3 *residual) {
    ekl_sparse_inverse_apply(&walls->inverse, residual, walls->guess);
    return ekl_comm_sum(comm_of(walls), own_dot(walls, residual, walls->guess));
}

/* The forces that give the markers the velocities in `residual`. The root of the power that is left
 * bounds the error in any bead's velocity. */
static ekl_status iterate(ekl_wall_forces *walls, double tolerance, ekl_vec3 *residual,
                          ekl_vec3 *forces) {
    double power = precondition(walls, residual);
    const double goal = tolerance * tolerance * power;
    memset(forces, 0, walls->count * sizeof *forces);
    memcpy(walls->direction, walls->guess, walls->count * sizeof *forces);
    for (walls->iterations = 0; power > goal; walls->iterations++) {
        EKL_TRY(multiply(walls));
        const double step =
            power / ekl_comm_sum(comm_of(walls), own_dot(walls, walls->direction, walls->product));
        if (!(step > 0) || walls->iterations == MOST_ITERATIONS)
            return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                            "the flow on the walls has not converged in %d iterations; use a finer "
                            "mesh for the narrowest gaps, or another tolerance than %g",
                            walls->iterations, walls->tolerance);
        for (size_t i = 0; i < walls->count; i++) {
            ekl_accumulate(&forces[i], step, walls->direction[i]);
            ekl_accumulate(&residual[i], -step, walls->product[i]);
        }
        const double before = power;
        power = precondition(walls, residual);
        for (size_t i = 0; i < walls->count; i++)
            walls->direction[i] =
                ekl_add(walls->guess[i], ekl_scale(power / before, walls->direction[i]));
    }
    if (!isfinite(power))
        return EKL_FAIL(EKL_ERROR_UNSTABLE, "the flow on the walls overflows; use weaker forces");
    return EKL_OK;
}

static ekl_status tow(ekl_wall_forces *walls, int axis, ekl_vec3 *velocities) {
    EKL_RESERVE(walls->towing[axis], walls->count, WHAT);
    for (size_t i = 0; i < walls->count; i++)
        velocities[i] = ekl_vec(axis == 0, axis == 1, axis == 2);
    EKL_TRY(iterate(walls, TOWING_SHARE * walls->tolerance, velocities, walls->towing[axis]));
    ekl_vec3 sum = {0};
    for (size_t i = 0; i < walls->count; i++)
        ekl_accumulate(&sum, 1, walls->towing[axis][i]);
    ekl_vec_to(ekl_comm_sum_vector(comm_of(walls), sum), walls->resistance[axis]);
    return EKL_OK;
}

static ekl_status find_resistance(ekl_wall_forces *walls) {
    ekl_vec3 *velocities;
    EKL_ALLOCATE(velocities, walls->count, WHAT);
    ekl_status status = EKL_OK;
    for (int axis = 0; axis < 3 && status == EKL_OK; axis++)
        status = tow(walls, axis, velocities);
    ekl_free(velocities);
    return status;
}

static ekl_status place_markers(ekl_wall_forces *walls, const ekl_mesh *mesh) {
    const double radius = ekl_marker_radius(walls->kernel);
    const ekl_split_request request = {
        walls->kernel, 1, {radius}, EKL_MARKER_DENSITY, fmin(walls->tolerance, COARSEST_PRODUCT)};
    const ekl_tuning *tuning = &walls->stokes.split.tuning;
    EKL_TRY(ekl_split_choose(&walls->stokes.split, &request, mesh->grid->shape));
    EKL_TRY(ekl_stokes_prepare(&walls->stokes, mesh));
    EKL_TRY(ekl_gathering_start(&walls->gathering, walls->count));
    for (size_t i = 0; i < walls->count; i++)
        ekl_gathering_put(&walls->gathering, i,
                          (ekl_member){walls->markers[i].position, tuning->cutoff / 2, radius, 0,
                                       walls->markers[i].id});
    EKL_TRY(ekl_gathering_close(&walls->gathering, mesh->grid, tuning));
    return ekl_stokes_place(&walls->stokes, &walls->gathering.beads);
}

ekl_status ekl_wall_forces_prepare(ekl_wall_forces *walls, const ekl_mesh *mesh,
                                   const ekl_marker *markers, size_t count, ekl_kernel kernel,
                                   double tolerance) {
    walls->markers = markers;
    walls->count = count;
    walls->kernel = kernel;
    walls->tolerance = tolerance;
    EKL_TRY(place_markers(walls, mesh));
    EKL_RESERVE(walls->direction, walls->gathering.beads.count, WHAT);
    EKL_RESERVE(walls->product, walls->gathering.beads.count, WHAT);
    EKL_RESERVE(walls->guess, count, WHAT);
    EKL_TRY(ekl_sparse_inverse_build(&walls->inverse, mesh->grid, kernel, markers, count));
    return find_resistance(walls);
}

/* A power of two, so that scaling by it is exact. Squares of the values themselves might overflow,
 * or vanish. */
static double size_of(const ekl_wall_forces *walls, const ekl_vec3 *values) {
    double top = DBL_MIN;
    for (size_t i = 0; i < walls->count; i++)
        top = fmax(top, fabs(values[i].x) + fabs(values[i].y) + fabs(values[i].z));
    return ldexp(1, ilogb(ekl_comm_max(comm_of(walls), top)));
}

/* By reciprocity, the markers resist a flow with the sum of its products with the towing forces. */
ekl_status ekl_wall_forces_solve(ekl_wall_forces *walls, ekl_vec3 *slip, ekl_vec3 net_force,
                                 ekl_vec3 *forces, ekl_vec3 *mean_flow) {
    ekl_vec3 resisted;
    EKL_EACH_AXIS (axis)
        resisted.at[axis] = own_dot(walls, walls->towing[axis], slip);
    *mean_flow = ekl_sub(net_force, ekl_comm_sum_vector(comm_of(walls), resisted));
    double matrix[9];
    memcpy(matrix, walls->resistance, sizeof matrix);
    ekl_solve_positive_definite(3, matrix, mean_flow->at);
    for (size_t i = 0; i < walls->count; i++)
        slip[i] = ekl_add(slip[i], *mean_flow);
    const double size = size_of(walls, slip);
    for (size_t i = 0; i < walls->count; i++)
        slip[i] = ekl_scale(-1 / size, slip[i]);
    EKL_TRY(iterate(walls, walls->tolerance, slip, forces));
    for (size_t i = 0; i < walls->count; i++)
        forces[i] = ekl_scale(size, forces[i]);
    return EKL_OK;
}

double ekl_wall_forces_each_array(const ekl_wall_forces *walls, ekl_visitor *visit) {
    double sum = visit(walls->direction) + visit(walls->product) + visit(walls->guess);
    EKL_EACH_AXIS (axis)
        sum += visit(walls->towing[axis]);
    return sum + ekl_gathering_each_array(&walls->gathering, visit) +
           ekl_stokes_each_array(&walls->stokes, visit) +
           ekl_sparse_inverse_each_array(&walls->inverse, visit);
}
