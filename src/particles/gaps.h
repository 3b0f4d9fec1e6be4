/* The narrow gaps between bodies, and to walls, and what acts across them that the grid cannot
 * resolve: lubrication, contact and van der Waals attraction. In lattice units. Gaps are found anew
 * in each step, and carry nothing over. */
#ifndef EKL_PARTICLES_GAPS_H
#define EKL_PARTICLES_GAPS_H

#include "particles/body.h"
#include "particles/neighbours.h"
#include "particles/wall_points.h"

typedef struct {
    double viscosity, hamaker;
    double atomic_gap; /* between surfaces in contact */
    bool lubricates;
    bool is_bounded;
    bool has_walls;    /* other than faces */
    bool holds_bodies; /* they will not move, so an overlap cannot be undone */
} ekl_gap_rules;

typedef struct {
    size_t body[2];              /* the second only if there is no surface */
    int surface;                 /* the face or wall on the far side, or -1 */
    ekl_vec3 normal;             /* from the first body to the far side */
    double arm[2];               /* from each centre to the gap */
    double skew;                 /* (a - b) / (a + b) of the radii */
    double squeeze, shear, pump; /* resistances: see pair_laws.h */
    double attraction;
    /* Contact pushes with the stiffness times what the speed of approach has over the slack. */
    double stiffness, slack;
} ekl_gap;

/* Starts zeroed. */
typedef struct {
    ekl_gap *members;
    size_t count;
    ekl_sphere *reaches;
    ekl_neighbours neighbours;
    ekl_wall_points wall_points;
} ekl_gaps;

/* How far beyond its surface a sphere of this radius has to be known, for its gaps to be found. */
double ekl_gap_margin(const ekl_gap_rules *rules, double radius);

/* With all ranks. Each gap is listed by one of them, which has both of its bodies. */
ekl_status ekl_gaps_find(const ekl_fluid *fluid, const ekl_bodies *bodies,
                         const ekl_gap_rules *rules, ekl_gaps *gaps);

#endif
