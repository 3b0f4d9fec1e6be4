#include "langevin/integrator.h"

#include "core/random_simd.h"
#include "core/simd_math.h"

/* With z = gamma dt / m: decay = exp(-z), first = (1 - decay) / z, second = (1 - first) / z, and
 * spread = 2 second - first. A small z takes the series, in which nothing cancels. */
typedef struct {
    ekl_simd z, decay, first, second, spread;
} relaxation;

EKL_INLINE relaxation relax(const ekl_motion_job *job, size_t i) {
    const ekl_simd z =
        job->time_step * ekl_load(job->friction + i) * ekl_load(job->inverse_mass + i);
    const ekl_mask is_small = z < 0.1;
    const ekl_simd third = ekl_polynomial(-z, ekl_inverse_factorials + 3, 10),
                   second = 0.5 - z * third;
    const ekl_simd inverse = 1 / ekl_max(z, ekl_splat(0.1));
    relaxation r = {.z = z, .decay = ekl_exponential(-z, 13)};
    r.first = ekl_select(is_small, 1 - z * second, (1 - r.decay) * inverse);
    r.second = ekl_select(is_small, second, (1 - r.first) * inverse);
    r.spread = ekl_select(is_small, z * (second - 2 * third), 2 * r.second - r.first);
    return r;
}

/* The velocity that the whole force gives in a step without friction. */
EKL_INLINE ekl_simd impulse(const ekl_motion_job *job, int axis, size_t i) {
    ekl_simd force = ekl_load(job->force[axis] + i);
    if (job->external[axis])
        force += ekl_load(job->external[axis] + i);
    return job->time_step * ekl_load(job->inverse_mass + i) * force;
}

EKL_INLINE void fly(const ekl_motion_job *job, size_t i) {
    ekl_simd uniform[8];
    ekl_random_lanes((ekl_random_key){job->seed, job->draw, 0, EKL_STREAM_THERMAL}, job->ids + i,
                     uniform);
    ekl_random_lanes((ekl_random_key){job->seed, job->draw, 0, EKL_STREAM_OTHER}, job->ids + i,
                     uniform + 4);
    const relaxation r = relax(job, i);
    const ekl_simd thermal = job->thermal_energy * ekl_load(job->inverse_mass + i);
    const ekl_simd mean = job->time_step / (1 + r.decay), share = r.second / r.first;
    /* The position is drawn once both velocities are known. */
    const ekl_simd velocity_noise = ekl_root(thermal * r.z * r.first * (1 + r.decay));
    const ekl_simd position_noise = ekl_root(2 * thermal * job->time_step * mean * r.spread);
    EKL_EACH_AXIS (axis) {
        const ekl_simd size = ekl_root(-2 * ekl_logarithm(uniform[2 * axis]));
        ekl_simd cosine, sine;
        ekl_on_circle(uniform[2 * axis + 1], &cosine, &sine);
        const ekl_simd before = ekl_load(job->velocity[axis] + i) + share * impulse(job, axis, i);
        const ekl_simd after = r.decay * before + velocity_noise * size * cosine;
        const ekl_simd moved = mean * r.first * (before + after) + position_noise * size * sine;
        ekl_store(job->velocity[axis] + i, after);
        ekl_store(job->position[axis] + i, ekl_load(job->position[axis] + i) + moved);
    }
}

void EKL_KERNEL(ekl_langevin_fly)(const ekl_motion_job *job, size_t first, size_t end) {
    const ekl_motion_job copy = *job;
    for (size_t i = first; i < end; i += EKL_LANES)
        fly(&copy, i);
}

double EKL_KERNEL(ekl_langevin_land)(const ekl_motion_job *job, size_t first, size_t end) {
    const ekl_motion_job copy = *job;
    ekl_simd top = ekl_splat(0);
    for (size_t i = first; i < end; i += EKL_LANES) {
        const relaxation r = relax(&copy, i);
        const ekl_simd share = 1 - r.second / r.first;
        EKL_EACH_AXIS (axis)
            ekl_store(copy.velocity[axis] + i,
                      ekl_load(copy.velocity[axis] + i) + share * impulse(&copy, axis, i));
        const ekl_simd spring =
            copy.stiffness_unit / EKL_TOP_RELAXATION * ekl_load(copy.stiffness + i);
        const ekl_simd rate = ekl_min(2 * spring / ekl_load(copy.friction + i),
                                      ekl_root(spring * ekl_load(copy.inverse_mass + i)));
        top = ekl_max(top, ekl_first_lanes(rate, (int64_t)(end - i)));
    }
    return ekl_max_lanes(top, 0);
}
