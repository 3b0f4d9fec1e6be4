/* The forces between point particles: screened Coulomb, Hamaker and Hertz (Jung et al., Soft Matter
 * 18, 2157, 2022, Eqs. 14 to 16, for unlike spheres and for walls). Lengths are in cells, and
 * energies in kT. doc/langevin.md has the formulas. */
#ifndef EKL_LANGEVIN_DLVO_H
#define EKL_LANGEVIN_DLVO_H

#include "particles/neighbours.h"

typedef struct {
    double kappa, hamaker;
    double tolerance;   /* each of the two ends where it falls below this energy */
    double contact_gap; /* at narrower gaps the attraction grows no further */
    double hertz;       /* the energy of an overlap of one cell */
    double pair_range;  /* of the attraction, over the sum of the radii */
    double wall_range;  /* of that to a wall: the gap over the radius */
    /* Sums up to this size come out the same in any order, since each term is rounded to its last
     * digit. So no result depends on threads, ranks, or when the neighbours were listed. */
    double force_bound;
} ekl_dlvo;

/* What the laws need to know of a sphere. Two repel with amplitude * amplitude' exp(-kappa gap) / r
 * up to the sum of their reaches. */
typedef struct {
    double amplitude, radius, reach;
    double unused; /* fills a vector */
} ekl_traits;

/* Sets the ranges from the Hamaker constant and the tolerance. */
void ekl_dlvo_find_ranges(ekl_dlvo *laws);

ekl_traits ekl_dlvo_traits(const ekl_dlvo *laws, double amplitude, double radius);

/* Two spheres do not interact beyond the sum of these. */
static inline double ekl_dlvo_reach(const ekl_dlvo *laws, ekl_traits sphere) {
    return fmax(sphere.reach, laws->pair_range * sphere.radius);
}

/* The force is positive if it repels. The stiffness bounds the energy's second derivative. */
typedef struct {
    double energy, force, stiffness;
} ekl_interaction;

ekl_interaction ekl_dlvo_pair(const ekl_dlvo *laws, ekl_traits a, ekl_traits b, double gap);

/* A wall repels with amplitude * `wall` * exp(-kappa gap). */
ekl_interaction ekl_dlvo_wall(const ekl_dlvo *laws, ekl_traits sphere, double wall, double gap);

/* The gap from which that is zero. */
double ekl_dlvo_wall_range(const ekl_dlvo *laws, ekl_traits sphere, double wall);

/* ---- All pairs of a list ---- */

/* A square without this many of its low bits starts a piece, so 256 pieces span a factor of two. */
enum { EKL_PIECE_BITS = 44 };

/* The force between like spheres over their distance, as cubics in its square, from where only the
 * screened repulsion acts. It is good to 1e-9 of the force at contact. Starts zeroed. */
typedef struct {
    double (*pieces)[4]; /* NULL if a table would not pay; powers of the way into the piece */
    int64_t first_piece;
    double nearest, farthest; /* squares */
} ekl_force_table;

/* For spheres that are all like this one; NULL if they are not. */
ekl_status ekl_force_table_fill(ekl_force_table *table, const ekl_dlvo *laws,
                                const ekl_traits *sphere);

typedef struct {
    const ekl_dlvo *laws;
    const ekl_neighbour_list *list;
    const ekl_traits *traits; /* for each site; or just one, if all are alike */
    bool are_alike;
    ekl_force_table table;
    double force_unit;
    /* Results, for each owned sphere. */
    double *force[3], *stiffness;
    double *energy; /* half that of each pair; if it is not NULL, it is the only result */
} ekl_pair_job;

/* For the spheres from `first`, a multiple of EKL_OVERRUN, up to `end`. Returns the deepest
 * overlap. */
typedef double ekl_pair_kernel(const ekl_pair_job *job, size_t first, size_t end);

EKL_DECLARE_KERNEL(ekl_pair_kernel, ekl_sum_pairs);

#endif
