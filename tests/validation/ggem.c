/* Beads in a periodic box. doc/validation.md describes each case. */
#include "validation/validation.h"

#include "support/beads.h"

static const char *const KERNELS[] = {"soft", "RPY"};

enum { BOXES = 3 };

/* The mesh sets the splitting: from a cutoff of several boxes to none at all. Each radius costs its
 * own tables and transforms, so the mobility of mixed ones takes the boxes in turns. */
static double worst_over_meshes(int kinds, int kernel, int digits) {
    static const int boxes[BOXES][3] = {{4, 4, 4}, {2, 3, 7}, {6, 5, 1}}; /* in 4 radii */
    static const int refinements[] = {1, 2, 3, 4, 7, 12};
    const double tolerance = pow(10, -digits);
    const bool takes_turns = kinds > 1 && kernel >= 0;
    double worst = 0;
    for (int box = 0; box < BOXES; box++)
        for (int i = 0; i < COUNT(refinements); i++) {
            if (takes_turns && (i + digits) % BOXES != box)
                continue;
            const int n = refinements[i], *side = boxes[box];
            const bead_cloud cloud = {
                {n * side[0], n * side[1], n * side[2]}, 4.0 / n, 8, kinds, kinds > 1 ? 1.9 : 1};
            const double error = kernel < 0 ? coulomb_error(cloud, tolerance)
                                            : mobility_error(cloud, (ekl_kernel)kernel, tolerance);
            worst = error <= worst ? worst : error;
        }
    return worst;
}

static void sweep_tolerances(int kinds) {
    for (int kernel = 0; kernel < 2; kernel++)
        for (int digits = 3; digits <= 8; digits++)
            report_at_most(worst_over_meshes(kinds, kernel, digits), pow(10, -digits),
                           "%s: worst entry at a tolerance of 1e-%d", KERNELS[kernel], digits);
}

VALIDATION(ggem_mobility, "The mobility in three boxes on six meshes, against lattice sums") {
    sweep_tolerances(1);
}

VALIDATION(ggem_mixed_radii, "The same with eight radii, from 1 to 1.9, and one box a mesh") {
    sweep_tolerances(8);
}

VALIDATION(ggem_coulomb, "The same for electrostatic forces and energies, and rock salt") {
    for (int digits = 3; digits <= 8; digits++)
        report_at_most(worst_over_meshes(8, -1, digits), pow(10, -digits),
                       "worst error at a tolerance of 1e-%d", digits);
    report_close(measure_madelung(8, 32, 1e-7), 1.747564594633, 1e-6, "Madelung constant");
}

VALIDATION(ggem_beads, "One and two beads in a cube of 20 radii") {
    const pair_mobility soft = measure_pair(EKL_KERNEL_SOFT, 32, 1e-8);
    report_close(soft.own, 1 - 2.837297 / 20, 1e-6, "soft: own mobility");
    report_close(soft.along, 0.357379, 2e-6, "soft: coupling along the line of centres");
    report_close(soft.across, 0.127679, 5e-6, "soft: coupling across it");
    report_close(measure_pair(EKL_KERNEL_RPY, 32, 1e-8).own,
                 1 - 2.837297 / 20 + 4 * EKL_PI / 3 / 8000, 1e-6, "RPY: own mobility");
}

VALIDATION(ggem_noise, "The covariance of 20 000 displacements of six beads, against 2 kT M dt") {
    for (int i = 0; i < 4; i++) {
        const bead_cloud cloud = {{8, 9, 10}, 1.5, 6, 1 + i / 2, 1.5};
        const noise_scores scores = measure_noise(cloud, (ekl_kernel)(i % 2), 20000);
        const char *sizes = i / 2 ? "two radii" : "one radius";
        report_at_most(scores.covariance, 4, "%s, %s: worst entry, in standard errors",
                       KERNELS[i % 2], sizes);
        report_at_most(scores.mean, 4, "%s, %s: worst mean, likewise", KERNELS[i % 2], sizes);
    }
}
