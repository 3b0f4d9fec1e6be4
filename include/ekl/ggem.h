/* What the ggem method has beyond the other methods: see doc/ggem.md. On any other method these
 * give EKL_ERROR_UNSUPPORTED.
 *
 * An array over the beads holds those of every set, set after set, each in the order in which
 * ekl_particles_get gives them. */
#ifndef EKL_GGEM_H
#define EKL_GGEM_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* How a bead's force is spread over the fluid. Both give Stokes's drag, and a mobility that is
 * positive definite for any radii and overlaps. */
typedef enum ekl_kernel {
    EKL_KERNEL_SOFT = 0, /* the modified Gaussian of Hernandez-Ortiz and de Pablo; the default */
    EKL_KERNEL_RPY = 1   /* evenly over the surface: Rotne, Prager and Yamakawa */
} ekl_kernel;

/* The splitting is chosen when it is first needed. If the mesh is far too coarse for the kernel and
 * the tolerance, that call gives EKL_ERROR_SETUP, and names a mesh that would do. */
EKL_API ekl_status ekl_solver_set_kernel(ekl_solver *solver, ekl_kernel kernel);
EKL_API ekl_status ekl_solver_get_kernel(const ekl_solver *solver, ekl_kernel *kernel);

/* The error allowed in an entry of the mobility, over the largest bead's 1 / (6 pi eta a), and in
 * the electrostatic force and energy of a pair, over those at the beads' mean distance. It is 1e-4
 * by default, and from 1e-10 to 0.1. */
EKL_API ekl_status ekl_solver_set_tolerance(ekl_solver *solver, double tolerance);
EKL_API ekl_status ekl_solver_get_tolerance(const ekl_solver *solver, double *tolerance);

/* Non-zero, the default: the beads have Brownian motion. */
EKL_API ekl_status ekl_solver_set_brownian(ekl_solver *solver, int enabled);
EKL_API ekl_status ekl_solver_get_brownian(const ekl_solver *solver, int *enabled);

/* Non-zero adds to the mobility, pair by pair, what two rigid spheres have beyond the RPY kernel.
 * It is off by default. The first call that needs the mobility gives EKL_ERROR_UNSUPPORTED with the
 * soft kernel, walls, species or more than four radii, and a step does with Brownian motion. */
EKL_API ekl_status ekl_solver_set_pair_corrections(ekl_solver *solver, int enabled);
EKL_API ekl_status ekl_solver_get_pair_corrections(const ekl_solver *solver, int *enabled);

/* The parts of a flow that is imposed on a periodic box, which add up and are zero by default. In a
 * matrix, value 3 i + j belongs to the velocity along axis i as it varies along j. */
typedef enum ekl_imposed_part {
    EKL_IMPOSED_VELOCITY = 0, /* 3 values, m/s; uniform */
    /* 9 values without a trace, 1/s; times the unwrapped position from the middle of the box. A run
     * gives EKL_ERROR_UNSUPPORTED once the beads spread over half the box along such an axis j. */
    EKL_IMPOSED_GRADIENT = 1,
    EKL_IMPOSED_WAVES = 2 /* 9 values without a diagonal, m/s; times sin(2 pi x_j / L_j) */
} ekl_imposed_part;

/* EKL_ERROR_UNSUPPORTED with walls. All parts but the first give it with species or pair
 * corrections too. */
EKL_API ekl_status ekl_solver_set_imposed_flow(ekl_solver *solver, ekl_imposed_part part,
                                               const double *values, size_t length);
EKL_API ekl_status ekl_solver_get_imposed_flow(const ekl_solver *solver, ekl_imposed_part part,
                                               double *values, size_t length);

/* What the solver has chosen in order to meet the tolerance. */
typedef enum ekl_split_parameter {
    EKL_SPLIT_ALPHA = 0,  /* 1/m; the mesh carries a Gaussian exp(-alpha^2 r^2) */
    EKL_SPLIT_CUTOFF = 1, /* m; of the local part, or zero if there is none */
    EKL_SPLIT_SUPPORT = 2 /* the cells that a bead touches along an axis */
} ekl_split_parameter;

/* Of the Stokes solver. All are zero without beads. */
EKL_API ekl_status ekl_solver_get_split(ekl_solver *solver, ekl_split_parameter parameter,
                                        double *value);

/* How many iterations the last flow took to vanish on the walls. It is zero in a periodic box and
 * in a slit, which are solved directly. */
EKL_API ekl_status ekl_solver_get_wall_iterations(const ekl_solver *solver, int64_t *iterations);

/* The velocities (m/s) that these forces (N) alone would give the beads where they are now, fixed
 * ones included, against the mean flow. Both arrays have 3 values a bead, and may be the same. */
EKL_API ekl_status ekl_solver_apply_mobility(ekl_solver *solver, const double *forces,
                                             double *velocities, size_t length);

/* The mean of those velocities (m/s) if every bead has this one force (N). No rank needs an array
 * of all. EKL_ERROR_SETUP without beads. */
EKL_API ekl_status ekl_solver_get_settling_velocity(ekl_solver *solver, const double force[3],
                                                    double velocity[3]);

/* The electrostatic forces (N) on the beads, 3 values for each, with those of the ions and the
 * applied field. */
EKL_API ekl_status ekl_solver_get_electrostatic_forces(ekl_solver *solver, double *forces,
                                                       size_t length);

/* In J: that of the beads with each other and with their images, without each bead's own and
 * without the applied field. With species it is a free energy: it has the ions' Coulomb energy too,
 * less T times their entropy of mixing. EKL_ERROR_UNSUPPORTED if a debye_length is set. */
EKL_API ekl_status ekl_solver_get_electrostatic_energy(ekl_solver *solver, double *energy);

#ifdef __cplusplus
}
#endif
#endif
