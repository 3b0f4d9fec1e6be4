/* The points at which a wall of any shape holds the fluid. Each is a small bead on the true
 * surface, about a cell from the next, so together they carry a sheet of force that is a little
 * blurred. */
#ifndef EKL_GGEM_MARKERS_H
#define EKL_GGEM_MARKERS_H

#include "ggem/form.h"

#include <stdint.h>

typedef struct {
    ekl_vec3 position, normal;
    double area; /* that it stands for */
    int64_t id;  /* of no bead, and the same however the box is split */
} ekl_marker;

/* Smaller markers would leave holes in a wall, and larger ones blur it more. */
static inline double ekl_marker_radius(ekl_kernel kernel) {
    return kernel == EKL_KERNEL_SOFT ? 0.7 : 0.9;
}

/* Between two markers in unbounded fluid. */
static inline ekl_radial ekl_marker_mobility(ekl_kernel kernel, double distance) {
    const double radius = ekl_marker_radius(kernel);
    return kernel == EKL_KERNEL_SOFT ? ekl_soft_flow(ekl_soft_xi(radius), distance)
                                     : ekl_rpy(radius, radius, distance);
}

/* What a marker's own force adds to its velocity, along the wall and across it. */
typedef struct {
    double along, across;
} ekl_compliance;

/* A sharp sheet drags the fluid along faster than a blurred one, by its stress times the integral
 * of (1 - f^2) / (2 pi k^2) over all k. Adding that puts the plane of no slip on the surface.
 * Across the sheet there is no such term; the little given there keeps the markers' mobility
 * definite, since a uniform pressure on a closed wall moves nothing. */
static inline ekl_compliance ekl_compliance_of(ekl_kernel kernel, const ekl_marker *marker) {
    const double radius = ekl_marker_radius(kernel), area = fmax(marker->area, 0.01);
    const double blur = kernel == EKL_KERNEL_SOFT ? 3 * radius / (4 * EKL_PI) : radius / 3;
    return (ekl_compliance){blur / area, 5e-4 / area};
}

static inline ekl_vec3 ekl_comply(ekl_compliance compliance, ekl_vec3 normal, ekl_vec3 force) {
    return ekl_radial_apply((ekl_radial){compliance.along, compliance.across - compliance.along},
                            normal, force);
}

#endif
