#ifndef EKL_MODEL_PARTICLES_H
#define EKL_MODEL_PARTICLES_H

#include "grid/sphere.h"
#include "model/lattice.h"

#include <ekl/particles.h>

/* One sphere, in SI units. */
typedef struct {
    ekl_vec3 position, velocity, angular_velocity;
    double orientation[4];
    ekl_vec3 force, torque, external_force, external_torque;
    ekl_vec3 push; /* point-lb's: on the fluid, in its next step */
    double radius;
    double density; /* NaN: the solvent's */
    double charge;
    double zeta; /* NaN: the charge is what was given */
    double fixed;
    double relative_permittivity; /* NaN: the solvent's */
    double bound; /* theta; with regulation, whoever changes it changes the charge too */
    size_t id;    /* its place in its set */
} ekl_particle;

struct ekl_particles {
    ekl_lattice *lattice;
    size_t count, total;   /* on this rank, and on all */
    ekl_particle *members; /* those of this rank, by rising id */
    ekl_chemistry chemistry;
};

void ekl_particles_free(ekl_particles *particles);

/* What the setters ask beyond the range of each value, for particles that came from a file. */
ekl_status ekl_particles_check(const ekl_particles *particles);

ekl_status ekl_particles_check_radius(const ekl_lattice *lattice, double radius);

/* In all sets together: on this rank, and on all. */
size_t ekl_particle_count(const ekl_lattice *lattice);
size_t ekl_particle_total(const ekl_lattice *lattice);

/* Counting through all sets, a particle's number is its id and this. */
size_t ekl_first_number_of(const ekl_lattice *lattice, size_t set);

/* The rank whose block holds its centre. */
int ekl_home_rank(const ekl_lattice *lattice, const ekl_particle *particle);

/* With all ranks: moves each particle there. A method may let
 * them stray for a while. `have_changed` may be NULL; it is set if any left or came to this rank.
 */
ekl_status ekl_particles_migrate(ekl_particles *particles, bool *have_changed);

/* With all ranks: completes a user's array, which has `width` values for every particle of the set,
 * and in which each rank has filled in those of its own. */
void ekl_particles_gather(const ekl_particles *particles, double *values, size_t width);

/* Runs the statement that follows for this rank's particles of every set. */
#define EKL_EACH_PARTICLE(particle, lattice)                                                       \
    for (size_t each_set = 0; each_set < (lattice)->set_count; each_set++)                         \
        for (ekl_particle *particle = (lattice)->sets[each_set]->members,                          \
                          *each_end = (particle) + (lattice)->sets[each_set]->count;               \
             (particle) < each_end; (particle)++)

/* In C: what the sites of a regulated particle hold. */
static inline double ekl_site_charge(const ekl_regulation *regulation,
                                     const ekl_particle *particle) {
    return 4 * EKL_PI * particle->radius * particle->radius *
           ekl_site_charge_density(regulation, particle->bound);
}

/* The body's +x axis in the box: the middle of its Janus cap. */
static inline ekl_vec3 ekl_cap_axis(const double orientation[4]) {
    const double w = orientation[0], x = orientation[1], y = orientation[2], z = orientation[3];
    return ekl_vec(1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y));
}

static inline double ekl_own_or_solvents(double own, double solvents) {
    return isnan(own) ? solvents : own;
}

#endif
