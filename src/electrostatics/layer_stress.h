/* The force on a body from an equilibrium double layer psi and an applied potential phi.
 *
 * It is the stress on a region round the body, less the force that the fluid in it gets. The stress
 * is written as a sum over cells, whose terms cancel inside the region whatever the two potentials
 * are in the body. It has the layers' own part, electric and osmotic, by which they repel, and the
 * part that is linear in the applied field. In a uniform field that is the field times the charge
 * of Gauss's law, which cancels the discrete cloud exactly. */
#ifndef EKL_ELECTROSTATICS_LAYER_STRESS_H
#define EKL_ELECTROSTATICS_LAYER_STRESS_H

#include "electrostatics/cloud.h"
#include "particles/body.h"

typedef struct {
    const ekl_grid *grid;
    const ekl_cloud *cloud;
    const double *psi, *fluid_fraction;
    const double *phi; /* what bends the applied field; NULL if nothing does */
    ekl_vec3 applied_field;
    const double *fluid_force[3];
    const double *room; /* the fluid fraction without particles; NULL if it is one */
    const int32_t *occupant;
    const uint8_t *nearby;
    /* Psi's field from a cell towards the wall or the face of the box on one of its sides. */
    double (*drop_to_wall)(const void *context, int64_t cell, int face);
    const void *context;
    double coupling;           /* minus the Laplacian of psi, for a unit of charge concentration */
    double force_per_gradient; /* as in electrokinetics/solutes.h */
} ekl_layer_stress;

/* Leaves in the body's sum this block's part of its force, its torque and, by Gauss's law, its
 * charge. */
void ekl_layer_stress_on_body(const ekl_layer_stress *stress, ekl_body *body);

#endif
