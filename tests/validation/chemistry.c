#include "support/dielectrics.h"
#include "support/reactions.h"
#include "validation/validation.h"

VALIDATION(chemistry_regulation, "A regulating plane and sphere against Poisson-Boltzmann") {
    const double constants[] = {0.03, 0.3};
    for (int i = 0; i < COUNT(constants); i++) {
        const acid sites = {5e18, constants[i]};
        for (int cells = 4; cells <= 8; cells *= 2)
            report_close(regulated_plane_ratio(sites, cells, 0), 1, 0.01,
                         "plane's charge / theory, K = %g mol/m³, λ = %d cells", constants[i],
                         cells);
        report_close(regulated_sphere_ratio(sites, 3, 4, 28), 1, 0.01,
                     "sphere's charge / theory, K = %g mol/m³, R = 4 cells", constants[i]);
    }
}

VALIDATION(chemistry_janus, "Self-electrophoresis against linear theory") {
    for (int zeta = -1; zeta <= 1; zeta += 2)
        report_close(swimming_speed((swimmer){36, 6, 1.5, zeta}), zeta, 0.1,
                     "reduced speed, κR = 1.5, R = 6 cells, eζ/kT = %+d", zeta);
    report_at_most(fabs(swimming_speed((swimmer){36, 6, 1.5, 0})), 0.1, "the same, uncharged");
}

VALIDATION(dielectric, "The field in a dielectric sphere of 10 cells, and the force on it") {
    const double ratios[] = {1.0 / 40, 1.0 / 4, 4, 40};
    for (int i = 0; i < COUNT(ratios); i++) {
        report_close(inner_field_ratio(ratios[i], 10, 64), 1, 0.03,
                     "inner field / theory, permittivity ratio %g", ratios[i]);
        report_close(dielectrophoresis_ratio(ratios[i], 10, 80), 1, 0.05,
                     "force / theory, permittivity ratio %g", ratios[i]);
    }
}
