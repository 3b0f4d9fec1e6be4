/* A step of m dv/dt = F - gamma v + noise, in SI units: a kick by the force, the exact motion under
 * friction and noise alone, and a kick by the new force. The kicks share the impulse so that a
 * constant force is exact too. That is velocity Verlet for a small gamma dt / m, and Brownian
 * dynamics for a large one. */
#ifndef EKL_LANGEVIN_INTEGRATOR_H
#define EKL_LANGEVIN_INTEGRATOR_H

#include "core/cpu.h"

/* Every array runs on for EKL_OVERRUN finite values. */
typedef struct {
    double *position[3], *velocity[3];
    const double *force[3];
    const double *external[3]; /* more force, or NULL */
    const double *friction;
    const double *inverse_mass; /* zero keeps the velocity */
    const double *stiffness;    /* of the forces on a particle, in `stiffness_unit` */
    const int64_t *ids;
    double stiffness_unit, thermal_energy, time_step;
    uint64_t seed;
    int64_t draw; /* keys the noise, with the seed and the ids */
} ekl_motion_job;

/* Both take the particles from `first`, a multiple of EKL_OVERRUN, up to `end`. */
typedef void ekl_flight_kernel(const ekl_motion_job *job, size_t first, size_t end);

/* The second kick. Returns one over the longest step that the stiffness allows next. */
typedef double ekl_landing_kernel(const ekl_motion_job *job, size_t first, size_t end);

EKL_DECLARE_KERNEL(ekl_flight_kernel, ekl_langevin_fly);
EKL_DECLARE_KERNEL(ekl_landing_kernel, ekl_langevin_land);

/* A step relaxes a spring between two particles by the lesser of 2 k dt / gamma and k dt^2 / m. It
 * is unstable from two on, and is held to this. */
#define EKL_TOP_RELAXATION 1.5

#endif
