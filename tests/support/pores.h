/* The physical cases of ggem between walls of any shape. Lengths are in cells, of 1 nm. */
#ifndef EKL_TESTS_PORES_H
#define EKL_TESTS_PORES_H

#include "support/beads.h"

/* A little off the box's, so that no wall is symmetric on the grid. In m. */
ekl_vec3 pore_centre(const test_system *system);

/* The wall round each is the first. A tube runs along z. */
test_system cavity_system(double radius);
test_system tube_system(double radius, int length);

/* Gives the box a membrane across z, `thickness` thick, with a pore through its centre. Reservoirs
 * below and above hold 0 V and `voltage`. */
void add_nanopore(test_system *system, double radius, double thickness, double voltage);

typedef struct {
    double measured, expected;
    int iterations;
} pore_result;

/* Times 6 pi eta a, for an RPY bead of x pore radii in the middle. In the tube, it is less the net
 * flow that the bead drives. */
pore_result measure_cavity(double radius, double x);
pore_result measure_tube(double radius, double x);

/* In m/s, of a bead in the middle: under a body force in a square duct and in a tube; and in the
 * electro-osmotic flow of a tube whose radius is two Debye lengths. */
pore_result measure_duct_flow(int side);
pore_result measure_tube_flow(double radius);
pore_result measure_tube_osmosis(double radius);

/* In N: on a charge halfway to the wall of a grounded cavity. */
pore_result measure_cavity_image(double radius);

/* Three beads in a corner of a small closed box, all touching a face. */
test_system cornered_beads(ekl_kernel kernel, double tolerance);

#endif
