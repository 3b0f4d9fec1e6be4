/* Functions of a pair's distance, and their tables. In this folder lengths are in cells, and the
 * viscosity and the permittivity are 1. */
#ifndef EKL_GGEM_RADIAL_H
#define EKL_GGEM_RADIAL_H

#include "core/memory.h"
#include "core/vec3.h"

/* The tensor identity * I + dyad * d d, for a pair at the offset d. */
typedef struct {
    double identity, dyad;
} ekl_radial;

static inline ekl_radial ekl_radial_add(ekl_radial sum, double factor, ekl_radial term) {
    return (ekl_radial){sum.identity + factor * term.identity, sum.dyad + factor * term.dyad};
}

static inline ekl_vec3 ekl_radial_apply(ekl_radial tensor, ekl_vec3 offset, ekl_vec3 force) {
    return ekl_add(ekl_scale(tensor.identity, force),
                   ekl_scale(tensor.dyad * ekl_dot(offset, force), offset));
}

/* The flow of a point force. */
static inline ekl_radial ekl_oseen(double distance) {
    const double inverse = 1 / distance, identity = inverse * (1 / (8 * EKL_PI));
    return (ekl_radial){identity, identity * inverse * inverse};
}

/* A force that is spread isotropically: its transform at a wave number, which is negligible beyond
 * `top_wave_number`, as the force is beyond the distance `reach`. */
typedef struct {
    double (*transform)(const void *context, double wave_number);
    const void *context;
    double top_wave_number, reach;
} ekl_blob;

/* Its flow in unbounded fluid, at a distance up to its reach. */
ekl_radial ekl_blob_flow(const ekl_blob *blob, double distance);

/* A smooth, even function from zero up to `reach`. Starts zeroed; free its values. */
typedef struct {
    double reach, per_step;
    ekl_radial *values; /* from one step below zero */
} ekl_radial_table;

typedef ekl_radial ekl_radial_function(const void *context, double distance);

/* `wave_number` is the highest that matters in the function, and `accuracy` is relative. */
ekl_status ekl_radial_tabulate(ekl_radial_table *table, ekl_radial_function *function,
                               const void *context, double reach, double wave_number,
                               double accuracy);

/* By the cubic through the four nearest values. The distance is at most the table's reach. */
static inline ekl_radial ekl_radial_look_up(const ekl_radial_table *table, double distance) {
    const double place = distance * table->per_step;
    const int64_t step = (int64_t)place;
    const double t = place - (double)step, inner = t * (t - 1) * (1.0 / 6);
    const double outer = (t + 1) * (t - 2) * 0.5;
    const ekl_radial *at = table->values + step;
    ekl_radial sum = ekl_radial_add((ekl_radial){0}, (2 - t) * inner, at[0]);
    sum = ekl_radial_add(sum, (t - 1) * outer, at[1]);
    sum = ekl_radial_add(sum, -t * outer, at[2]);
    return ekl_radial_add(sum, (t + 1) * inner, at[3]);
}

#endif
