/* How close thermal motion brings spheres to each other and to walls, and how stiff the forces are
 * there. The default contact and the time step follow from that. In the units of dlvo.h. */
#ifndef EKL_LANGEVIN_COLLISIONS_H
#define EKL_LANGEVIN_COLLISIONS_H

#include "langevin/dlvo.h"

enum { EKL_CAST_SPHERES = 6, EKL_CAST_WALLS = 3 };

/* A few extreme spheres and walls that stand for all. The first sphere is a smallest one. */
typedef struct {
    ekl_traits spheres[EKL_CAST_SPHERES];
    double walls[EKL_CAST_WALLS];
    int sphere_count, wall_count;
    bool has_pairs;
} ekl_cast;

/* `least`, unless every collision ends at a barrier that thermal motion cannot cross. Then it is
 * the top of the barriers, so that no well behind them traps a sphere that starts there. */
double ekl_choose_contact_gap(ekl_dlvo laws, const ekl_cast *cast, double least);

/* Sets the force bound. Unless there is a Hertz constant, sets one with which an overlap of one
 * contact gap costs kT, and bears the strongest attraction besides. */
void ekl_choose_contact(ekl_dlvo *laws, const ekl_cast *cast);

typedef struct {
    double stiffness; /* weighted so that a step which relaxes it by one is accurate */
    double clearance; /* half the least distance of two centres, or the least to a wall */
} ekl_collisions;

/* `density` is the number of spheres in a cell. */
ekl_collisions ekl_collisions_of(const ekl_dlvo *laws, const ekl_cast *cast, double density);

#endif
