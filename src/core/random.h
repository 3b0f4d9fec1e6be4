/* Counter-based random numbers, from Random123's Philox4x32-10. A draw depends on its key alone, so
 * it is the same on any thread or rank, and a restart needs no state. */
#ifndef EKL_CORE_RANDOM_H
#define EKL_CORE_RANDOM_H

#include "core/vec3.h"

#include <stdint.h>

#define R123_USE_SSE 0 /* its vector types serve other generators, and do not build everywhere */
#include <Random123/philox.h>

/* Each use has its own, below 256. */
typedef enum {
    EKL_STREAM_THERMAL,   /* the noise on a particle in a step */
    EKL_STREAM_PLACEMENT, /* a trial position; the step is the attempt */
    EKL_STREAM_OTHER      /* and upwards: for a method that draws more than once a step */
} ekl_stream;

typedef struct {
    uint64_t seed;
    int64_t step;
    int64_t id; /* of a particle or a cell, below 2^56 */
    int stream;
} ekl_random_key;

/* Four independent numbers. */
typedef struct {
    double at[4];
} ekl_draw;

static inline philox4x32_key_t ekl_philox_key(ekl_random_key key) {
    return (philox4x32_key_t){{(uint32_t)key.seed, (uint32_t)(key.seed >> 32)}};
}

static inline philox4x32_ctr_t ekl_philox_counter(ekl_random_key key) {
    const uint64_t step = (uint64_t)key.step, id = (uint64_t)key.id | (uint64_t)key.stream << 56;
    return (philox4x32_ctr_t){
        {(uint32_t)id, (uint32_t)(id >> 32), (uint32_t)step, (uint32_t)(step >> 32)}};
}

/* In (0, 1), in steps of 2^-32. */
static inline ekl_draw ekl_random_uniform(ekl_random_key key) {
    const philox4x32_ctr_t bits = philox4x32(ekl_philox_counter(key), ekl_philox_key(key));
    ekl_draw draw;
    for (int i = 0; i < 4; i++)
        draw.at[i] = (bits.v[i] + 0.5) * 0x1p-32;
    return draw;
}

/* Of zero mean and unit variance, by Box and Muller's transform. None exceeds 6.8. */
static inline ekl_draw ekl_random_normal(ekl_random_key key) {
    ekl_draw draw = ekl_random_uniform(key);
    for (int i = 0; i < 4; i += 2) {
        const double radius = sqrt(-2 * log(draw.at[i])), angle = 2 * EKL_PI * draw.at[i + 1];
        draw.at[i] = radius * cos(angle);
        draw.at[i + 1] = radius * sin(angle);
    }
    return draw;
}

#endif
