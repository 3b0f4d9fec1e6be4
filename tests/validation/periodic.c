/* The link-flux method in periodic boxes. doc/validation.md describes each case. */
#include "validation/validation.h"

#include "support/colloid.h"
#include "support/drag.h"
#include "support/precision.h"
#include "support/voyage.h"
#include "support/waves.h"

static const double STEADY = 2e-4;

VALIDATION(transport, "Viscosity, diffusivity, drift and Debye length, from sine waves") {
    report_close(measure_viscosity(64, 1, 0), WATER_VISCOSITY, 0.005, "viscosity (Pa s)");
    report_close(measure_viscosity(64, 2, 0), WATER_VISCOSITY, 0.005, "the same, diagonal");
    report_close(measure_diffusivity(64, 1), ION_DIFFUSIVITY, 0.005, "diffusivity (m²/s)");
    report_close(measure_diffusivity(64, 2), ION_DIFFUSIVITY, 0.005, "the same, diagonal");
    report_close(measure_drift(64, 2, EKL_FLUX_SCHARFETTER_GUMMEL), 1, 0.005, "drift over zeED/kT");
    report_close(measure_debye_length(64, 1), debye_length_in_water(1), 0.005, "Debye length (m)");
}

VALIDATION(drag_array, "Drag in a simple cubic array, against Zick and Homsy") {
    for (int i = 0; i < COUNT(zick_homsy); i++) {
        const double fraction = zick_homsy[i].volume_fraction;
        const int side = (int)ceil(8 / radius_for_fraction(1, fraction));
        report_close(measure_drag(side, fraction, 1, true), zick_homsy[i].drag, 0.02,
                     "K at φ = %g, R = %.2f cells", fraction, radius_for_fraction(side, fraction));
    }
}

VALIDATION(drag_viscosity, "The drag does not depend on the lattice viscosity") {
    static const double viscosities[] = {0.05, 10};
    const double reference = measure_drag(22, 0.216, 1, true);
    for (int i = 0; i < COUNT(viscosities); i++)
        report_close(measure_drag(22, 0.216, viscosities[i], true), reference, 1e-3,
                     "K at ν = %g against ν = 1", viscosities[i]);
}

VALIDATION(drag_rotation, "Torque on a spinning sphere") {
    report_close(measure_rotational_drag(64, 8, false), 1, 0.03, "torque over 8πηR³Ω, R = 8 cells");
}

VALIDATION(equilibrium, "Without a field, ions settle to Boltzmann and the fluid to rest") {
    colloid spec = table_one;
    spec.side = 32;
    const equilibrium found = measure_equilibrium(spec);
    report_at_most(found.departure, 1e-7, "departure from Boltzmann");
    report_at_most(found.speed, 1e-6, "top speed over that at the start");
}

/* Two cases compare with it. */
static glide lone_glide(void) {
    static glide known;
    if (known.mobility == 0)
        known = measure_glide(table_one, false);
    return known;
}

VALIDATION(moving, "A sphere that moves through the grid, against a fixed one") {
    colloid fixed = table_one;
    fixed.fixed = true;
    report_close(lone_glide().mobility, measure_mobility(fixed, STEADY), 0.024,
                 "mobility, moving against fixed");
    report_at_most(100 * lone_glide().ripple, 1.7, "ripple of the speed (%%)");
}

VALIDATION(ripple, "Ripple of the speed at the density and time step of Kuron et al.") {
    colloid spec = table_one;
    spec.side = 32;
    const glide found = measure_glide(spec, true);
    report_close(found.mobility, cell_model_mobility(spec), 0.05, "mobility in a 32 nm box");
    report_at_most(100 * found.ripple, 1.7, "ripple of the speed (%%)");
}

VALIDATION(suspension, "Eight spheres against one, at the same volume fraction") {
    colloid eight = table_one;
    eight.copies = 2;
    report_close(measure_glide(eight, false).mobility, lone_glide().mobility, 0.02,
                 "mobility, eight against one");
}

VALIDATION(conservation, "Amounts, momentum and uniform salt while spheres move") {
    for (int partial = 1; partial >= 0; partial--) {
        const char *scheme = partial ? "partial volumes" : "whole cells";
        const losses worst = measure_losses(32, 40, partial, EKL_FLUX_SCHARFETTER_GUMMEL);
        report_at_most(worst.amount, 1e-12, "change of an amount, %s", scheme);
        report_at_most(worst.momentum, 1e-12, "change of the momentum, %s", scheme);
        report_at_most(worst.deficit, 0, "negative concentration, %s", scheme);
    }
    static const double peclet[] = {0.05, 1, 100};
    for (int i = 0; i < COUNT(peclet); i++)
        report_at_most(100 * measure_wake(32, 4, peclet[i], true), 1,
                       "salt round a carried sphere (%%), cell Péclet number %g", peclet[i]);
}

VALIDATION(precision, "The error of a fluid in single precision") {
    for (int cells = 16; cells <= 256; cells *= 4) {
        const rounding found = poiseuille_in_floats(cells);
        report_at_most(found.error, found.bound, "Poiseuille flow, %d cells across", cells);
    }
    const rounding found = colloid_in_floats(table_one, 1000);
    report_at_most(found.error, found.bound, "the sphere of Table I, after 1000 steps");
}
