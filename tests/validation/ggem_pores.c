/* Beads between walls of any shape. doc/validation.md describes each case. */
#include "validation/validation.h"

#include "support/pores.h"

static void compare_series(const char *name, pore_result (*measure)(double radius, double x)) {
    static const double sizes[] = {0.05, 0.1, 0.2};
    pore_result fine = {0};
    for (int i = 0; i < COUNT(sizes); i++) {
        fine = measure(10, sizes[i]);
        report_close(fine.measured, fine.expected, 0.02, "%s, x = %g", name, sizes[i]);
    }
    const pore_result coarse = measure(5, 0.2);
    report_close(coarse.measured, coarse.expected, 0.02, "%s, x = 0.2, 5 cells", name);
    report_at_most((double)fine.iterations / coarse.iterations, 2,
                   "%s: iterations at 10 cells over those at 5", name);
}

VALIDATION(ggem_pores, "A bead's mobility in a cavity and a tube, against the series") {
    compare_series("cavity", measure_cavity);
    compare_series("tube", measure_tube);
}

static void report(const char *label, pore_result result, double tolerance) {
    report_close(result.measured, result.expected, tolerance, "%s", label);
}

VALIDATION(ggem_pore_drives, "Flows in a duct and a tube, and an image force in a cavity") {
    report("body force in a square duct (m/s)", measure_duct_flow(24), 0.01);
    report("body force in a tube (m/s)", measure_tube_flow(12), 0.01);
    report("screened electro-osmosis in a tube (m/s)", measure_tube_osmosis(12), 0.01);
    report("image force in a grounded cavity (N)", measure_cavity_image(16), 0.01);
}

VALIDATION(ggem_pore_noise, "2000 displacements of three beads that touch the faces of a box") {
    for (int kernel = 0; kernel < 2; kernel++) {
        const noise_scores scores = score_noise(cornered_beads((ekl_kernel)kernel, 1e-3), 3, 2000);
        report_at_most(scores.covariance, 4, "%s: worst entry, in standard errors",
                       kernel ? "RPY" : "soft");
    }
}
