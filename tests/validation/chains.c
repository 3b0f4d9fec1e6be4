/* Springs, shear and pair corrections. doc/validation.md describes each case. */
#include "validation/validation.h"

#include "support/chains.h"

static void report_dumbbells(ekl_method method, int count, int rounds) {
    static const char *const names[] = {"harmonic", "FENE", "worm-like"};
    for (int law = 0; law < COUNT(names); law++) {
        const dumbbell_scores scores =
            measure_dumbbells(method, (ekl_spring_law)law, count, rounds);
        report_close(scores.mean_square, 1, 0.04, "%s: mean square length", names[law]);
        report_at_most(scores.deviation, 0.03, "%s: cumulative distribution", names[law]);
    }
}

VALIDATION(langevin_dumbbells, "The lengths of 400 dumbbells, against Boltzmann") {
    report_dumbbells(EKL_METHOD_LANGEVIN, 400, 40);
}

VALIDATION(ggem_dumbbells, "The same for 100, with hydrodynamics") {
    report_dumbbells(EKL_METHOD_GGEM, 100, 40);
}

VALIDATION(ggem_kirkwood, "The diffusivity of 50 Gaussian chains of 8 beads, against Kirkwood") {
    report_close(measure_chain_diffusivity(50, 100), 1, 0.04, "over his estimate");
}

VALIDATION(ggem_shear, "The dispersion of beads at a strain of 4, against Taylor") {
    const dispersion found = measure_dispersion(400, 40);
    report_close(found.along, 1, 0.04, "⟨Δx Δx⟩ over his");
    report_close(found.cross, 1, 0.04, "⟨Δx Δy⟩ over his");
}

/* The hindrance is K less a term in the fraction, which a line through two fractions removes. */
VALIDATION(ggem_batchelor, "The slope K of hard spheres with pair corrections, against Batchelor") {
    const hindrance thin = measure_hindrance(0.01, 3000), thick = measure_hindrance(0.04, 1000);
    report_close((4 * thin.value - thick.value) / 3, 6.55, 0.2 / 6.55,
                 "K (± %.2f), from %.2f at 1 %% and %.2f at 4 %%",
                 hypot(4 * thin.error, thick.error) / 3, thin.value, thick.value);
}
