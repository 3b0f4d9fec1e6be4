/* The two kernels. Beads of radii a and b have the mobility f_a(k) f_b(k) (I - k k / k^2) / k^2
 * in Fourier space, which is positive definite whatever their radii and places. The form factor f
 * is sin(ka) / ka for RPY, and the root of the paper's modified Gaussian for the soft bead. */
#ifndef EKL_GGEM_FORM_H
#define EKL_GGEM_FORM_H

#include "ggem/radial.h"

#include <ekl/ggem.h>

/* The transform of the paper's Eq. 14, which is Hasimoto's splitting function. */
static inline double ekl_modified_gaussian(double k, double alpha) {
    const double x = k * k / (4 * alpha * alpha);
    return (1 + x) * exp(-x);
}

/* The xi at which that gives Stokes's drag. */
static inline double ekl_soft_xi(double radius) {
    return sqrt(EKL_PI) / (3 * radius);
}

double ekl_form_factor(ekl_kernel kernel, double radius, double k);

/* The transform with which a bead's force enters the fluid, and the bead averages a flow. */
double ekl_fluid_form_factor(ekl_kernel kernel, double radius, double k);

/* The flow in unbounded fluid of a force that is spread as a modified Gaussian: Eq. A5. */
ekl_radial ekl_soft_flow(double xi, double distance);

/* For spheres that do not overlap. */
static inline ekl_radial ekl_rpy_apart(double a, double b, double distance) {
    const ekl_radial point = ekl_oseen(distance);
    const double size = (a * a + b * b) * (8 * EKL_PI) * point.dyad * distance;
    return (ekl_radial){point.identity * (1 + size * (1.0 / 3)), point.dyad * (1 - size)};
}

/* For spheres that overlap or hold one another too (Zuk et al., J. Fluid Mech. 741, R5, 2014). A
 * radius b of zero gives the flow round the other sphere. */
static inline ekl_radial ekl_rpy(double a, double b, double distance) {
    const double r = distance, square = r * r;
    if (r > a + b)
        return ekl_rpy_apart(a, b, r);
    if (r <= fabs(a - b) + 1e-30 * a)
        return (ekl_radial){1 / (6 * EKL_PI * fmax(a, b)), 0};
    const double gap = (a - b) * (a - b), scale = 1 / (192 * EKL_PI * a * b * square * r);
    return (ekl_radial){scale *
                            (16 * square * r * (a + b) - (gap + 3 * square) * (gap + 3 * square)),
                        scale * 3 * (gap - square) * (gap - square) / square};
}

#endif
