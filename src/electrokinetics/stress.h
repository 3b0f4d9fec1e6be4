/* The force of solutes and field on a body.
 *
 * The fluid feels the solutes' friction, which vanishes in equilibrium. The whole force density,
 * rho E - kT grad n, is the divergence of the electric and the osmotic stress. Summed over a region
 * round a body, whatever of it the fluid does not feel is the body's. The charge density is taken
 * from the potential, so that it has the polarisation charge, and the force its dielectric part. */
#ifndef EKL_ELECTROKINETICS_STRESS_H
#define EKL_ELECTROKINETICS_STRESS_H

#include "electrokinetics/solutes.h"
#include "particles/body.h"

typedef struct {
    const ekl_solutes *solutes; /* with the force in `flow`, unless there are none */
    const int32_t *occupant;
    double coupling; /* minus the Laplacian of the potential, for a unit of charge concentration */
    double ambient;  /* the concentration of all solutes together, far from any surface */
} ekl_stress;

/* Sets the body's field_force, field_torque and held_friction. */
void ekl_stress_on_body(const ekl_stress *stress, ekl_body *body, int threads);

#endif
