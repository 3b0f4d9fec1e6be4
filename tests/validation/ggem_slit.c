/* Beads between two faces. doc/validation.md describes each case. */
#include "validation/validation.h"

#include "support/channels.h"
#include "support/slits.h"

VALIDATION(ggem_wall, "RPY beads near one wall of a wide slit, against Rotne, Prager and Blake") {
    static const double heights[] = {1, 1.5, 2, 3, 4};
    for (int spacing = 1; spacing <= 4; spacing *= 2) {
        const slit_box box = {spacing % 3, 80, 40, spacing};
        double worst[3] = {0};
        for (int i = 0; i < COUNT(heights); i++) {
            const double h = heights[i];
            const wall_mobility found = measure_wall_mobility(box, EKL_KERNEL_RPY, h);
            worst[0] = fmax(worst[0], fabs(found.parallel / mobility_near_wall(h).parallel - 1));
            worst[1] = fmax(worst[1], fabs(found.normal / mobility_near_wall(h).normal - 1));
        }
        worst[2] = wall_pair_error(box, ekl_vec(1, 1, 1.5), ekl_vec(2.5, 2.4, 2.1));
        report_at_most(worst[0], 0.01, "cells of %d a: worst parallel error", spacing);
        report_at_most(worst[1], 0.01, "cells of %d a: worst normal error", spacing);
        report_at_most(worst[2], 0.003 * spacing * spacing, "cells of %d a: a close pair", spacing);
    }
}

VALIDATION(ggem_faxen, "An RPY bead in the middle of a slit, against Faxen's series") {
    for (int width = 10; width <= 40; width *= 2)
        report_close(
            measure_wall_mobility((slit_box){2, 4 * width, width, 2}, EKL_KERNEL_RPY, width / 2.0)
                .parallel,
            mobility_in_mid_slit(width), 0.02, "x = %g", 2.0 / width);
}

VALIDATION(ggem_image, "A charge between grounded faces, against the sum over its images") {
    for (int height = 1; height <= 4; height *= 2)
        report_close(image_force_ratio((slit_box){2, 96, 16, 2}, height), 1, 0.01,
                     "force over theirs, at a height of %d a", height);
}

VALIDATION(ggem_osmosis, "Electro-osmosis in a closed slit of 64 cells") {
    for (int i = 0; i < COUNT(slit_cases); i++) {
        const slit_result found = simulate_slit_by(EKL_METHOD_GGEM, slit_cases[i], 64, i);
        const slit_result expected = slit_theory(slit_cases[i], 64);
        const char *name = slit_cases[i].name;
        report_close(1e3 * found.centre_velocity, 1e3 * expected.centre_velocity, 0.01,
                     "%s: centre velocity (mm/s)", name);
        report_close(1e3 * found.mean_velocity, 1e3 * expected.mean_velocity, 0.01,
                     "%s: mean velocity (mm/s)", name);
        report_close(1e3 * found.wall_potential, 1e3 * expected.wall_potential, 0.01,
                     "%s: wall potential (mV)", name);
    }
}

VALIDATION(ggem_boltzmann, "The time that Brownian beads spend near the walls") {
    const wall_crowding with = measure_wall_crowding(30000, 0.01, true);
    const wall_crowding without = measure_wall_crowding(8000, 0.01, false);
    report_close(with.ratio, 1, 3 * with.error, "over Boltzmann's share");
    report_at_most(1 / without.ratio, 1 / (1 + 3 * without.error),
                   "Boltzmann's over that without the drift");
}
