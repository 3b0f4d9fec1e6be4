/* The vectorised loops of spreading.c, each over a range of stamps. */
#ifndef EKL_PARTICLES_SPREADING_KERNELS_H
#define EKL_PARTICLES_SPREADING_KERNELS_H

#include "particles/spreading.h"

typedef struct {
    const ekl_spreading *spreading;
    const ekl_grid *grid;
    double *const *fields;
    int components;
    int64_t low, high; /* only the block's planes from low up to, but without, high take part */
} ekl_stamping;

/* The lowest cell of a window, before wrapping. */
static inline double ekl_first_cell(double position, int width) {
    return ceil(position - 0.5 * (width + 1));
}

typedef void ekl_weigher(const ekl_spreading *spreading, const ekl_window *window,
                         const ekl_vec3 *positions, size_t begin, size_t end);
typedef void ekl_spreader(const ekl_stamping *job, const double *values, size_t begin, size_t end);
typedef void ekl_interpolator(const ekl_stamping *job, double *values, size_t begin, size_t end);

EKL_DECLARE_KERNEL(ekl_weigher, ekl_weigh_stamps);
EKL_DECLARE_KERNEL(ekl_spreader, ekl_spread_stamps);
EKL_DECLARE_KERNEL(ekl_interpolator, ekl_interpolate_stamps);

#endif
