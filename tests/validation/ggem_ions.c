/* The ion clouds of beads. doc/validation.md describes each case. */
#include "validation/validation.h"

#include "support/bead_clouds.h"

static const double KAPPAS[] = {0.25, 0.5, 1, 2};

VALIDATION(ggem_clouds, "The potential round a bead and the energy of two, against Ohshima's") {
    for (int i = 0; i < COUNT(KAPPAS); i++) {
        const double kappa = KAPPAS[i];
        const brine salt = {kappa < 2 ? 20 : 12, 64, kappa};
        report_at_most(bead_potential_error(salt), 0.02, "κa = %g: worst error of the potential",
                       kappa);
        for (int distance = 2; distance <= 4; distance += 2) {
            if (kappa == 1 && distance == 2)
                headline(HERNANDEZ_ORTIZ, "Energy of two touching beads at κa = 1, over Eq. 17");
            report_close(pair_energy_ratio(salt, distance), 1, 0.02,
                         "κa = %g: energy at %d radii over Eq. 17", kappa, distance);
        }
    }
}

VALIDATION(ggem_electrophoresis, "The speed of a weakly charged bead in a cube of 20 radii") {
    static const double speeds[] = {0.7578, 0.6087, 0.3970, 0.2008};
    for (int i = 0; i < COUNT(KAPPAS); i++)
        report_close(measure_bead_speed((brine){20, 40, KAPPAS[i]}, 0), speeds[i], 0.01,
                     "κa = %g: speed over qE/(6πηa)", KAPPAS[i]);
}

VALIDATION(ggem_amounts, "Six Brownian beads and three species in a field") {
    report_at_most(amount_drift(3000), 1e-12, "change of an amount in 3000 steps");
}
