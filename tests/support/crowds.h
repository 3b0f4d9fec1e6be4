/* Spheres close to each other and to walls. Cells are 1 nm, and lengths here are in cells. */
#ifndef EKL_TESTS_CROWDS_H
#define EKL_TESTS_CROWDS_H

#include "support/systems.h"

/* The drag over Stokes' on a sphere that approaches a solid plane, and a free surface or its own
 * mirror image: Brenner, Chem. Eng. Sci. 16, 242 (1961). The gap to the plane is in radii. */
double brenner_drag(double gap);
double mirror_drag(double gap);

/* The given face at z = 0, and a no-slip one on top. */
test_system floored_box(int side, int height, ekl_face_flow floor);

/* The measured drag over Stokes', for a sphere that is towed at the floor of a box `side` cells
 * wide and high. */
double measure_approach(ekl_face_flow floor, int side, ekl_vec3 centre, double radius);

/* The same for two that are towed at each other in a periodic cube, from centre - half and
 * centre + half. */
double measure_pair_approach(int side, ekl_vec3 centre, ekl_vec3 half, double radius);

/* Adds spheres at random places of a cubic lattice that fills a cubic box, each a little off its
 * site and up to `spread` of the radius smaller. */
void add_crowd(test_system *system, int count, double radius, double spread);

/* Of any sphere of the latest set with another, or with a face, over the smaller radius. It is
 * negative if there is none. */
double deepest_overlap(const test_system *system);

/* In N: it would pull a lone sphere at this many cells a step. */
double stokes_force(const test_system *system, double radius, double speed);

#endif
