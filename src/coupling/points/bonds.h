/* The forces of the model's springs on the points. They have ghosts of their own, so that a long
 * spring does not lengthen the list of neighbours. */
#ifndef EKL_COUPLING_POINTS_BONDS_H
#define EKL_COUPLING_POINTS_BONDS_H

#include "coupling/points/points.h"
#include "coupling/time_step.h"

/* Starts zeroed. */
typedef struct {
    ekl_ghosts ghosts;           /* its spheres follow the points, in cells */
    double range;                /* within which the partners were last found */
    uint64_t builds;             /* of the points that all this goes with */
    size_t *first_end;           /* for each point: the start of a list that runs through `links` */
    struct ekl_bond_link *links; /* for each of the model's ends */
    struct ekl_bond_key *keys;
} ekl_bonds;

/* With all ranks. Adds to the points' `force`, and to `stiffness`, in kT over a cell squared.
 * Refuses a spring that is overstretched. */
ekl_status ekl_bonds_add_forces(ekl_bonds *bonds, const ekl_points *points,
                                const ekl_simulation *sim, double *stiffness);

/* Once those are found. In kT, for each point: half of that of its springs. */
void ekl_bonds_add_energy(const ekl_bonds *bonds, const ekl_simulation *sim, double *energy);

/* With all ranks. In N/m: of the stiffest spring, as far as thermal motion stretches it. */
double ekl_top_spring_stiffness(const ekl_lattice *lattice);

/* With all ranks, for a method that has no thermal motion and does not split its steps. */
void ekl_limit_step_by_springs(ekl_step_limits *limits, const ekl_lattice *lattice);

double ekl_bonds_each_array(const ekl_bonds *bonds, ekl_visitor *visit);

#endif
