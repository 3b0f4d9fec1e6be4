/* The particles as the point methods work on them: this rank's own in arrays that are sorted in
 * space, with a Verlet list that also holds the ghosts of other ranks' and periodic images.
 *
 * A method calls ekl_points_read when the host has moved the particles, ekl_points_follow when it
 * has changed `position` itself, and ekl_points_write before the host looks. The first two take all
 * ranks, and may migrate and reorder the points; `builds` then goes up. */
#ifndef EKL_COUPLING_POINTS_POINTS_H
#define EKL_COUPLING_POINTS_POINTS_H

#include "coupling/simulation.h"
#include "grid/ghosts.h"
#include "model/particles.h"

/* In cells. Two particles are neighbours within the sum of their reaches. It may depend on the
 * radius, the charge and the zeta potential. */
typedef double ekl_reach_function(const void *context, const ekl_particle *particle);

/* Starts zeroed, but for the first three members. */
typedef struct {
    ekl_reach_function *reach;
    const void *context;
    /* Lists anew at every move, so that the order of a row depends on the positions alone. */
    bool has_no_skin;

    size_t count;
    ekl_particle **particles;
    int64_t *ids; /* counting through all sets */
    /* In SI units, and not wrapped. Each runs on for EKL_OVERRUN finite values. */
    double *position[3], *velocity[3], *force[3];
    /* Site i is point i, in cells and near the box; then come ghosts, and images. Coordinates are
     * rounded so that every offset is exact, whichever image it is taken from. */
    ekl_neighbour_list list;
    uint64_t builds;

    ekl_ghosts ghosts; /* its spheres are the sites as of the last build */
    double top_reach, skin;
    int64_t moves; /* since the last build */
    struct ekl_unsorted_point *unsorted;
} ekl_points;

/* A point may be this many of the largest reach outside its block. */
#define EKL_POINT_STRAY 3

ekl_status ekl_points_read(ekl_points *points, const ekl_simulation *sim);
ekl_status ekl_points_follow(ekl_points *points, const ekl_simulation *sim);

/* The part of a reading that moves each particle of the model to its rank. */
ekl_status ekl_points_migrate(const ekl_simulation *sim);

/* For a change that has left the particles in place. */
void ekl_points_read_velocities(const ekl_points *points);

/* Gives the model the positions, velocities and forces. Points do not spin. */
void ekl_points_write(const ekl_points *points, const ekl_simulation *sim);

/* With all ranks: gives every other site the `bytes` of the point that it stands for. */
void ekl_points_share(const ekl_points *points, void *values, size_t bytes);

/* Makes room in an array with a value for each point, for vector kernels. */
ekl_status ekl_points_reserve(const ekl_points *points, double **values);

/* Runs the task on all threads, for stretches of points that start at multiples of EKL_OVERRUN.
 * Returns the largest result, which is at least zero, of this rank. */
typedef double ekl_point_task(const void *context, size_t first, size_t end);
double ekl_points_sweep(const ekl_points *points, const ekl_simulation *sim, ekl_point_task *task,
                        const void *context);

double ekl_points_each_array(const ekl_points *points, ekl_visitor *visit);

/* One point's entry of `position`, `velocity` or `force`. */
static inline ekl_vec3 ekl_point_vector(double *const components[3], size_t point) {
    return ekl_vec(components[0][point], components[1][point], components[2][point]);
}

/* In kg. */
static inline double ekl_mass_of(const ekl_lattice *lattice, const ekl_particle *particle) {
    return ekl_own_or_solvents(particle->density, lattice->solvent.density) *
           ekl_sphere_volume(particle->radius);
}

/* Less that of the solvent which it displaces. */
static inline double ekl_buoyant_mass_of(const ekl_lattice *lattice, const ekl_particle *particle) {
    return ekl_mass_of(lattice, particle) -
           lattice->solvent.density * ekl_sphere_volume(particle->radius);
}

/* In N. */
static inline ekl_vec3 ekl_weight_of(const ekl_simulation *sim, const ekl_particle *particle) {
    return ekl_scale(ekl_buoyant_mass_of(sim->lattice, particle), sim->drive.gravity);
}

/* In N: the weight and the external force. */
static inline ekl_vec3 ekl_applied_force_on(const ekl_simulation *sim,
                                            const ekl_particle *particle) {
    return ekl_add(particle->external_force, ekl_weight_of(sim, particle));
}

/* In N/m: kT over a cell squared, in which the laws give a stiffness. */
static inline double ekl_stiffness_unit(const ekl_lattice *lattice) {
    return ekl_thermal_energy(lattice) / (lattice->spacing * lattice->spacing);
}

/* Stokes's, in kg/s. */
static inline double ekl_friction_of(const ekl_lattice *lattice, const ekl_particle *particle) {
    return 6 * EKL_PI * lattice->solvent.viscosity * particle->radius;
}

/* Whether the two have the same reach, and feel the same forces from others. */
static inline bool ekl_are_alike(const ekl_particle *a, const ekl_particle *b) {
    return a->radius == b->radius &&
           (isnan(a->zeta) ? isnan(b->zeta) && a->charge == b->charge : a->zeta == b->zeta);
}

#endif
