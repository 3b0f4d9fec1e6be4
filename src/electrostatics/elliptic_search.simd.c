/* The vector operations of conjugate gradients. The lanes beyond a row's end are zero in the
 * residual and the response, which keeps them out of every sum. */
#include "electrostatics/elliptic_kernels.h"
#include "electrostatics/multigrid_lanes.h"

void EKL_KERNEL(ekl_cg_overlap)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_cg *solver = ((const ekl_cg_job *)context)->solver;
    ekl_wide_sum sum = {0};
    for (int64_t i = row.first; i < row.first + row.count; i += EKL_FLOATS)
        sum += ekl_widen(ekl_load_floats(solver->levels->solution + i) *
                         ekl_load_floats(solver->response + i));
    tally->sum[0] += ekl_total(sum);
}

void EKL_KERNEL(ekl_cg_turn)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_cg_job *job = context;
    const float retained = (float)job->retained, *z = job->solver->levels->solution;
    float *p = job->solver->direction;
    (void)tally;
    for (int64_t i = row.first, end = i + row.count; i < end; i += EKL_FLOATS) {
        ekl_floats turned = ekl_load_floats(z + i);
        if (retained != 0)
            turned += retained * ekl_load_floats(p + i);
        ekl_store_floats(p + i, ekl_first_floats(turned, end - i));
    }
}

void EKL_KERNEL(ekl_cg_respond)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_cg *solver = ((const ekl_cg_job *)context)->solver;
    const ekl_stencil stencil = ekl_stencil_of(solver->levels);
    const float *p = solver->direction, *r = solver->levels->source;
    float *q = solver->response;
    ekl_wide_sum curvature = {0}, slope = {0};
    for (int64_t i = row.first, end = i + row.count; i < end; i += EKL_FLOATS) {
        const ekl_floats response = ekl_first_floats(ekl_apply_stencil(&stencil, p, i), end - i);
        curvature += ekl_widen(ekl_load_floats(p + i) * response);
        slope += ekl_widen(ekl_load_floats(p + i) * ekl_load_floats(r + i));
        ekl_store_floats(q + i, response);
    }
    tally->sum[0] += ekl_total(curvature);
    tally->sum[1] += ekl_total(slope);
}

void EKL_KERNEL(ekl_cg_advance)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_cg_job *job = context;
    const float step = (float)job->step, *p = job->solver->direction, *q = job->solver->response;
    const double unscaled_step = (double)step / job->scale;
    float *r = job->solver->levels->source;
    double *u = job->solution;
    ekl_wide_sum squares = {0};
    for (int64_t i = row.first; i < row.first + row.count; i += EKL_FLOATS) {
        const ekl_floats residual = ekl_load_floats(r + i) - step * ekl_load_floats(q + i);
        squares += ekl_widen(residual * residual);
        ekl_store_floats(r + i, residual);
    }
    for (int64_t i = row.first; i < row.first + row.count; i++)
        u[i] += unscaled_step * (double)p[i];
    tally->sum[0] += ekl_total(squares);
}
