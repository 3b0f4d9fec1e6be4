/* The flow that a point with Peskin's window finds at its own place, when it pushes on an unbounded
 * lattice Boltzmann fluid. Friction has to make up the rest of Stokes's mobility (Eq. 11 of
 * Jung et al.). All is in lattice units. */
#ifndef EKL_PARTICLES_SELF_MOBILITY_H
#define EKL_PARTICLES_SELF_MOBILITY_H

#include "core/vec3.h"

/* The mobility is diagonal, and linear in the product of the two outer weights of each axis. */
typedef struct {
    double magic;
    double terms[2][2][2]; /* for the powers of that product along the force, and across it */
} ekl_self_mobility;

/* Takes a few milliseconds. `magic` is that of ekl_fluid_magic. */
ekl_self_mobility ekl_self_mobility_of(double magic);

/* Along each axis, times the viscosity. `weights` are the window's, [axis][4]. */
static inline ekl_vec3 ekl_self_mobility_at(const ekl_self_mobility *table, const double *weights) {
    const double outer[] = {weights[0] * weights[3], weights[4] * weights[7],
                            weights[8] * weights[11]};
    ekl_vec3 mobility;
    EKL_EACH_AXIS (axis) {
        const double a = outer[(axis + 1) % 3], b = outer[(axis + 2) % 3];
        double across[2];
        for (int i = 0; i < 2; i++)
            across[i] = table->terms[i][0][0] + b * table->terms[i][0][1] +
                        a * (table->terms[i][1][0] + b * table->terms[i][1][1]);
        mobility.at[axis] = across[0] + outer[axis] * across[1];
    }
    return mobility;
}

#endif
