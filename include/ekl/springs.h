/* Springs between particles, for polymers and DNA: see doc/springs.md. They are part of the system.
 * The point methods honour them, and the resolved ones give EKL_ERROR_UNSUPPORTED.
 *
 * A particle's number counts from zero through all sets, in the order in which they were added. A
 * spring joins the nearest periodic images of its two particles. */
#ifndef EKL_SPRINGS_H
#define EKL_SPRINGS_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The tension at a length r, with x = (r - rest_length) / (max_length - rest_length). Below its
 * rest length, every spring is harmonic. */
typedef enum ekl_spring_law {
    /* k (r - rest_length). The constant is k, in N/m, and max_length is infinite. */
    EKL_SPRING_HARMONIC = 0,
    /* k (r - rest_length) / (1 - x^2). The constant is k, in N/m. */
    EKL_SPRING_FENE = 1,
    /* Marko and Siggia's kT / p * (x + 1 / (4 (1 - x)^2) - 1 / 4). The constant is the persistence
     * length p, in m, and max_length is the contour length. */
    EKL_SPRING_WORM_LIKE = 2
} ekl_spring_law;

/* Adds `count` equal springs. `pairs` has two particle numbers for each, and the lengths are in m.
 * A run gives EKL_ERROR_UNSTABLE if a spring reaches its max_length, or nearly half the box. */
EKL_API ekl_status ekl_lattice_add_springs(ekl_lattice *lattice, size_t count, const int64_t *pairs,
                                           ekl_spring_law law, double constant, double rest_length,
                                           double max_length);

/* Joins a set into chains of `beads` successive particles, of which it must hold a whole number. */
EKL_API ekl_status ekl_particles_join(ekl_particles *particles, size_t beads, ekl_spring_law law,
                                      double constant, double rest_length, double max_length);

/* How many springs have been added. */
EKL_API ekl_status ekl_lattice_get_spring_count(const ekl_lattice *lattice, size_t *count);

/* Two particle numbers for each spring, in the order in which they were added. */
EKL_API ekl_status ekl_lattice_get_spring_pairs(const ekl_lattice *lattice, int64_t *pairs,
                                                size_t length);

/* In m: three values for each spring, from its first particle to its second. */
EKL_API ekl_status ekl_lattice_get_spring_vectors(const ekl_lattice *lattice, double *vectors,
                                                  size_t length);

/* In N, for each spring; negative if it is compressed, and infinite from its max_length on. */
EKL_API ekl_status ekl_lattice_get_spring_tensions(const ekl_lattice *lattice, double *tensions,
                                                   size_t length);

#ifdef __cplusplus
}
#endif
#endif
