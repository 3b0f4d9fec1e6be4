#include "ggem/form.h"

double ekl_form_factor(ekl_kernel kernel, double radius, double k) {
    const double on_fluid = ekl_fluid_form_factor(kernel, radius, k);
    return kernel == EKL_KERNEL_SOFT ? sqrt(on_fluid) : on_fluid;
}

double ekl_fluid_form_factor(ekl_kernel kernel, double radius, double k) {
    if (kernel == EKL_KERNEL_SOFT)
        return ekl_modified_gaussian(k, ekl_soft_xi(radius));
    return k > 0 ? sin(k * radius) / (k * radius) : 1;
}

ekl_radial ekl_soft_flow(double xi, double distance) {
    const double x = xi * distance, peak = xi / (4 * EKL_PI * sqrt(EKL_PI));
    if (x < 1e-3)
        return (ekl_radial){peak * (2 - 4 * x * x / 3), peak * xi * xi * 2 / 3};
    const double spread = erf(x) / (8 * EKL_PI * distance), core = peak * exp(-x * x);
    return (ekl_radial){spread + core, (spread - core) / (distance * distance)};
}
