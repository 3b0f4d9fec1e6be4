/* The physical cases of ggem between two no-slip faces. Beads have a radius of 1 nm. */
#ifndef EKL_TESTS_SLITS_H
#define EKL_TESTS_SLITS_H

#include "support/beads.h"

/* Lengths are in nm, and places are given as if the slit were across z. */
typedef struct {
    int axis;
    double side, width, spacing;
} slit_box;

test_system slit_system(slit_box box);
ekl_vec3 turned(slit_box box, ekl_vec3 vector);
void add_slit_beads(test_system *system, slit_box box, const ekl_vec3 *places, int count);

/* Times 6 pi eta a, less the net flow that the bead drives in the periodic slit. */
typedef struct {
    double parallel, normal;
} wall_mobility;

wall_mobility measure_wall_mobility(slit_box box, ekl_kernel kernel, double height);

/* Of Rotne, Prager and Blake, near one wall; and Faxen's series in the middle of a slit. */
wall_mobility mobility_near_wall(double height);
double mobility_in_mid_slit(double width);

/* The worst entry of two beads' mobility, times 6 pi eta a, against Blake's image system. */
double wall_pair_error(slit_box box, ekl_vec3 first, ekl_vec3 second);

/* The force on a charge between grounded faces, over that from its images. */
double image_force_ratio(slit_box box, double height);

/* Brownian beads between soft walls, in steps of `pace` a^2 / D: the share of the time that they
 * spend within half a radius of contact, over Boltzmann's, and the standard error of that. */
typedef struct {
    double ratio, error;
} wall_crowding;

wall_crowding measure_wall_crowding(int steps, double pace, bool has_drift);
void omit_drift(const test_system *system);

#endif
