/* From a configuration to its settling speed. A new way is two functions and a row of the table. */
#include "study/study.h"

#include "model/particles.h"
#include "solver/solver.h"

static const double REYNOLDS_NUMBER = 1e-7;
static const double PAPERS_TOLERANCE = 5e-5; /* a drift of 5e-8 a step, for 1000 steps */
static const double CELLS_A_BEAD = 10;

static double one_cell(double fraction) {
    (void)fraction;
    return 1;
}

static ekl_status settle_by_point_lb(const ekl_sample *sample, ekl_solver *solver, double *speed) {
    const ekl_solvent solvent = sample->lattice->solvent;
    const double stokes = REYNOLDS_NUMBER * solvent.viscosity / solvent.density / sample->radius;
    const double force[3] = {6 * EKL_PI * solvent.viscosity * sample->radius * stokes};
    double flow[3], sum = 0;
    EKL_TRY(ekl_particles_fill(sample->spheres, EKL_PARTICLE_EXTERNAL_FORCE, force, 3));
    EKL_TRY(ekl_solver_set_frozen(solver, true));
    EKL_TRY(ekl_solver_run_to_steady_state(solver, PAPERS_TOLERANCE, 0));
    EKL_TRY(ekl_solver_get_mean_fluid_velocity(solver, flow));
    EKL_EACH_PARTICLE (particle, sample->lattice)
        sum += particle->velocity.x - flow[0];
    *speed = ekl_comm_sum(sample->lattice->grid.comm, sum) / (double)sample->count / stokes;
    return EKL_OK;
}

static double fastest_for_ggem(double fraction) {
    return cbrt(fraction * CELLS_A_BEAD / ekl_sphere_volume(1));
}

/* One solve is no run, so it is reported as one here, which also lets the host cancel. */
static ekl_status settle_by_ggem(const ekl_sample *sample, ekl_solver *solver, double *speed) {
    const double force[3] = {6 * EKL_PI * sample->lattice->solvent.viscosity * sample->radius};
    double velocity[3], due = 0;
    EKL_TRY(ekl_solver_report(solver, 0, &due));
    EKL_TRY(ekl_solver_set_kernel(solver, EKL_KERNEL_RPY));
    EKL_TRY(ekl_solver_set_pair_corrections(solver, true));
    EKL_TRY(ekl_solver_get_settling_velocity(solver, force, velocity));
    *speed = velocity[0];
    return ekl_solver_report(solver, 1, &due);
}

static const ekl_study_route routes[] = {
    {EKL_METHOD_POINT_LB, one_cell, settle_by_point_lb},
    {EKL_METHOD_GGEM, fastest_for_ggem, settle_by_ggem},
};

ekl_status ekl_study_route_find(ekl_method method, const ekl_study_route **route) {
    EKL_TRY(ekl_check_enum("ekl_method", (int)method, EKL_METHOD_GGEM + 1));
    for (size_t i = 0; i < sizeof routes / sizeof *routes; i++)
        if (routes[i].method == method) {
            *route = &routes[i];
            return EKL_OK;
        }
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                    "a study cannot find settling speeds with this method; use point-lb or ggem");
}
