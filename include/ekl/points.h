/* Suspensions of point particles: placing them, their forces, and their equilibrium. See
 * doc/langevin.md. A method that lacks an option or a result gives EKL_ERROR_UNSUPPORTED. */
#ifndef EKL_POINTS_H
#define EKL_POINTS_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ekl_particles_create at random places, for any method. `radii` (m) has one value, or `count`.
 * Every new sphere keeps at least `gap` (m) from all others and from walls. The places depend on
 * the seed, and not on the number of threads or ranks. EKL_ERROR_SETUP if there is no room, which
 * for equal spheres is from a volume fraction of about 0.32. */
EKL_API ekl_status ekl_particles_create_random(ekl_lattice *lattice, size_t count,
                                               const double *radii, size_t length, double gap,
                                               uint64_t seed, ekl_particles **particles);

/* An acceleration (m/s^2) of each particle's mass less that of the solvent it displaces. For a
 * centrifuge give omega^2 r. Any method accepts zero. */
EKL_API ekl_status ekl_solver_set_gravity(ekl_solver *solver, const double gravity[3]);
EKL_API ekl_status ekl_solver_get_gravity(const ekl_solver *solver, double gravity[3]);

/* ---- The forces. Zero sets an option to its default, and a getter gives the value in use. ---- */

/* In m. By default that of the species' bulk concentrations. With neither, it is infinite, and
 * running charged particles gives EKL_ERROR_SETUP. */
EKL_API ekl_status ekl_solver_set_debye_length(ekl_solver *solver, double length);
EKL_API ekl_status ekl_solver_get_debye_length(ekl_solver *solver, double *length);

/* In kT, at most 1. Each force is cut off where its energy falls below this; 1e-3 by default. */
EKL_API ekl_status ekl_solver_set_energy_tolerance(ekl_solver *solver, double tolerance);
EKL_API ekl_status ekl_solver_get_energy_tolerance(ekl_solver *solver, double *tolerance);

/* In m. At narrower gaps the van der Waals attraction grows no further. By default 1 % of the
 * smallest radius, or the top of a repulsive barrier that thermal motion cannot cross. */
EKL_API ekl_status ekl_solver_set_contact_gap(ekl_solver *solver, double gap);
EKL_API ekl_status ekl_solver_get_contact_gap(ekl_solver *solver, double *gap);

/* k of Hertz's energy k * overlap^(5/2), in J/m^2.5. By default an overlap of one contact gap costs
 * kT, and bears the attraction besides. */
EKL_API ekl_status ekl_solver_set_contact_stiffness(ekl_solver *solver, double stiffness);
EKL_API ekl_status ekl_solver_get_contact_stiffness(ekl_solver *solver, double *stiffness);

/* In J, of the forces between particles and from walls. Gravity and fields are left out. */
EKL_API ekl_status ekl_solver_get_potential_energy(ekl_solver *solver, double *energy);

/* Steps until that energy has drifted less, over the last `window` steps, than it fluctuates. The
 * window is at least 100 steps, and zero gives 5000. EKL_ERROR_CONVERGENCE after `max_steps`; zero
 * allows 200 windows. */
EKL_API ekl_status ekl_solver_equilibrate(ekl_solver *solver, int64_t window, int64_t max_steps);

/* ---- point-lb: see doc/point-lb.md ---- */

typedef enum ekl_collision_rule {
    EKL_COLLISION_TRT = 0, /* two relaxation times and Guo's forcing; the default */
    EKL_COLLISION_BGK = 1  /* one, and Kupershtokh's forcing, as in Jung et al. */
} ekl_collision_rule;

/* How the fluid relaxes, and takes up the particles' forces. */
EKL_API ekl_status ekl_solver_set_collision(ekl_solver *solver, ekl_collision_rule rule);
EKL_API ekl_status ekl_solver_get_collision(const ekl_solver *solver, ekl_collision_rule *rule);

/* Non-zero: the particles stay in place, and only their velocities evolve. They are then a snapshot
 * of a Brownian suspension, and the forces between them and from walls are left out, since thermal
 * forces balance those. The default is zero. */
EKL_API ekl_status ekl_solver_set_frozen(ekl_solver *solver, int enabled);
EKL_API ekl_status ekl_solver_get_frozen(const ekl_solver *solver, int *enabled);

/* Non-zero, the default: the fluid gets, evenly, the opposite of gravity and the external forces on
 * all free particles. That is the pressure gradient of a closed cell. */
EKL_API ekl_status ekl_solver_set_backflow(ekl_solver *solver, int enabled);
EKL_API ekl_status ekl_solver_get_backflow(const ekl_solver *solver, int *enabled);

#ifdef __cplusplus
}
#endif
#endif
