/* The forces on point particles from each other, from springs and from walls, for any method.
 *
 * After ekl_point_forces_adopt, a method calls ekl_point_forces_catch_up. From then on it moves the
 * points, calls ekl_points_follow, and then ekl_point_forces_find. All take all ranks. */
#ifndef EKL_COUPLING_POINTS_FORCES_H
#define EKL_COUPLING_POINTS_FORCES_H

#include "coupling/points/bonds.h"
#include "coupling/points/laws.h"
#include "coupling/points/obstacles.h"
#include "io/archive.h"

/* Starts zeroed. */
typedef struct {
    ekl_points points;
    ekl_point_laws laws;
    double least_reach; /* in cells; for a method that has further uses for the list */
    /* Found with the forces. */
    double *stiffness; /* for each point, in kT over a cell squared */
    double overlap;    /* the deepest on this rank, in cells */

    const ekl_lattice *lattice;
    ekl_change change;  /* the worst that the points have yet to catch up with */
    ekl_traits *traits; /* for each site, or one for all */
    uint64_t builds;    /* of the list that the traits go with */
    ekl_force_table table;
    ekl_obstacles obstacles;
    double obstacle_range;
    ekl_bonds bonds;
    double *energy;
} ekl_point_forces;

/* Checks the system and derives the laws. It lists no neighbours, since options may follow. */
ekl_status ekl_point_forces_adopt(ekl_point_forces *forces, ekl_simulation *sim, ekl_change change,
                                  const char *method);

/* Reads what the host has changed. */
ekl_status ekl_point_forces_catch_up(ekl_point_forces *forces, const ekl_simulation *sim);

/* Replaces the points' `force`. */
ekl_status ekl_point_forces_find(ekl_point_forces *forces, const ekl_simulation *sim);

/* Of all ranks, in J, once the forces have been found. */
ekl_status ekl_point_forces_energy(ekl_point_forces *forces, const ekl_simulation *sim,
                                   double *energy);

/* The options of the laws, and gravity, as records of a checkpoint. */
ekl_status ekl_point_forces_archive(ekl_archive *archive, ekl_simulation *sim);

double ekl_point_forces_each_array(const ekl_point_forces *forces, ekl_visitor *visit);

#endif
