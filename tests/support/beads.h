/* The physical cases of ggem in a periodic box. Arguments are in nm. */
#ifndef EKL_TESTS_BEADS_H
#define EKL_TESTS_BEADS_H

#include "support/systems.h"

/* Beads at repeatable random places, of which the first few overlap. Their radii run evenly from 1
 * to `largest`, in `kinds` values. */
typedef struct {
    int shape[3];
    double spacing;
    int count, kinds;
    double largest;
} bead_cloud;

void add_beads(test_system *system, bead_cloud cloud);
test_system bead_system(bead_cloud cloud);

/* Gives the latest set -e, +e, -e and so on. */
void alternate_charges(test_system *system);

void start_ggem(test_system *system, ekl_kernel kernel, double tolerance);

/* The whole matrix in m / (N s), which the caller frees. */
double *mobility_matrix(const test_system *system, int beads);

/* Against lattice sums, in the units of the tolerance: the worst entry of the mobility; and the
 * worst force, or the energy per bead, of alternating unit charges. */
double mobility_error(bead_cloud cloud, ekl_kernel kernel, double tolerance);
double coulomb_error(bead_cloud cloud, double tolerance);

/* Times 6 pi eta a, in a cube of 20 radii: a bead's own mobility, and its coupling to one 3 radii
 * away, along and across their line of centres. */
typedef struct {
    double own, along, across;
} pair_mobility;

pair_mobility measure_pair(ekl_kernel kernel, int cells, double tolerance);

/* Of rock salt, with this many ions along a side. */
double measure_madelung(int ions, int cells, double tolerance);

/* Over this many single steps from one configuration: the worst entry of the displacements'
 * covariance less 2 kT M dt, and their worst mean, each in its own standard errors. */
typedef struct {
    double covariance, mean;
} noise_scores;

noise_scores measure_noise(bead_cloud cloud, ekl_kernel kernel, int samples);
noise_scores score_noise(test_system system, int beads, int samples); /* and destroys it */

#endif
