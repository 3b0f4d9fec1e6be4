/* The physical cases of ggem's ions. Beads have a radius of 1 nm, and lengths are in radii. */
#ifndef EKL_TESTS_BEAD_CLOUDS_H
#define EKL_TESTS_BEAD_CLOUDS_H

#include "support/beads.h"

/* A cube of 1:1 salt. */
typedef struct {
    double side;
    int cells;
    double kappa; /* of the salt, before counter-ions are added */
} brine;

/* One bead of this many elementary charges, off the mesh's points, and ggem without noise. */
test_system bead_in(brine salt, double charges);

/* Of a weakly charged bead in a weak field, over q E / (6 pi eta a): in the steady state, or after
 * steps for this many of the cloud's relaxation times. */
double measure_bead_speed(brine salt, double relaxation_times);

/* The worst relative error of the potential against Eq. 15, over all cells from the bead's surface
 * to two Debye lengths beyond. */
double bead_potential_error(brine salt);

/* The free energy of two beads at this distance, over Eq. 17. */
double pair_energy_ratio(brine salt, double distance);

/* Adds six Brownian beads of two radii and three charges, and three species, and starts ggem in a
 * field. The box should have sides of about 10 radii. */
void start_ionic_crowd(test_system *system);

/* The largest relative change of an amount in that system. */
double amount_drift(int steps);

#endif
