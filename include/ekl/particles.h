/* A set of spheres, read and written as whole arrays in the order they were added. */
#ifndef EKL_PARTICLES_H
#define EKL_PARTICLES_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Each comment gives the doubles per particle and the unit. Defaults are zero unless stated. */
typedef enum ekl_particle_property {
    EKL_PARTICLE_POSITION = 0,         /* 3, m; never wrapped into a periodic box */
    EKL_PARTICLE_VELOCITY = 1,         /* 3, m/s */
    EKL_PARTICLE_ANGULAR_VELOCITY = 2, /* 3, rad/s */
    EKL_PARTICLE_ORIENTATION = 3,      /* 4, unit quaternion (w, x, y, z), body to box; (1,0,0,0) */
    EKL_PARTICLE_FORCE = 4,  /* 3, N; all but the external force, in the last step; read-only */
    EKL_PARTICLE_TORQUE = 5, /* 3, N m; likewise */
    EKL_PARTICLE_EXTERNAL_FORCE = 6,  /* 3, N */
    EKL_PARTICLE_EXTERNAL_TORQUE = 7, /* 3, N m */
    EKL_PARTICLE_RADIUS = 8,          /* 1, m */
    EKL_PARTICLE_DENSITY = 9,         /* 1, kg/m^3; the solvent's until set */
    EKL_PARTICLE_CHARGE = 10,         /* 1, C; setting it drops the zeta potential */
    /* 1, V; NaN until set. Setting it drops the charge, which then follows from it: see
     * doc/equilibrium.md. */
    EKL_PARTICLE_ZETA = 11,
    /* 1, 0 or 1. Forces do not move a fixed particle. Fixing it stops it; a velocity or an angular
     * velocity that is set afterwards is kept up, which tows or spins it. */
    EKL_PARTICLE_FIXED = 12,
    EKL_PARTICLE_RELATIVE_PERMITTIVITY = 13 /* 1; the solvent's until set */
} ekl_particle_property;

/* Adds `count` free, neutral spheres of one radius (m) at `positions` (3 * count values, m). The
 * lattice owns the handle, and `particles` may be NULL if it is not wanted. */
EKL_API ekl_status ekl_particles_create(ekl_lattice *lattice, size_t count, const double *positions,
                                        double radius, ekl_particles **particles);

/* The spheres of the whole set, on all ranks. */
EKL_API ekl_status ekl_particles_get_count(const ekl_particles *particles, size_t *count);

/* `length` is the number of particles times the doubles that each has of this property.
 * EKL_ERROR_SETUP for the charge or the zeta potential of a set with charge regulation. */
EKL_API ekl_status ekl_particles_set(ekl_particles *particles, ekl_particle_property property,
                                     const double *values, size_t length);
EKL_API ekl_status ekl_particles_get(const ekl_particles *particles, ekl_particle_property property,
                                     double *values, size_t length);

/* ekl_particles_set with the same value for every particle, which has `length` doubles. */
EKL_API ekl_status ekl_particles_fill(ekl_particles *particles, ekl_particle_property property,
                                      const double *value, size_t length);

#ifdef __cplusplus
}
#endif
#endif
