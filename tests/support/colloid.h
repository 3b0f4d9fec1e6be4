/* Charged spheres in a periodic cube of 1:1 salt, after Kuron et al., J. Chem. Phys. 145, 214102
 * (2016). Mobilities are reduced, 6 pi eta lambda_B v / (e E), with v against the mean flow. */
#ifndef EKL_TESTS_COLLOID_H
#define EKL_TESTS_COLLOID_H

#include "support/systems.h"

typedef struct {
    int side;      /* cells of 1 nm */
    double radius; /* m */
    double charges, salt;
    double field; /* V/m, along x */
    bool fixed, whole_cells;
    ekl_vec3 shift; /* m, from the centre of the box */
    int copies;     /* n^3 spheres at random in a cube n times as long; zero is one */
} colloid;

/* The paper's Table I. */
static const colloid table_one = {
    .side = 64, .radius = 4 * NM, .charges = 30, .salt = 1, .field = 256.9e3};

/* With a solver, and with a solvent heavy enough for a time step near the ions' limit. */
test_system start_colloid(colloid spec);

/* From one in m^2/(V s). */
double reduced_mobility(double mobility);

/* In the steady state, in which a free sphere is held in place. */
double measure_mobility(colloid spec, double tolerance);

/* From the theory of one sphere in a spherical cell of the cube's volume. */
double cell_model_mobility(colloid spec);

typedef struct {
    double mobility; /* the mean */
    double ripple;   /* the largest departure of any step's speed from the mean, over the mean */
} glide;

/* Lets the ion cloud form, and then watches free spheres cross one cell. With `in_real_water` that
 * crossing has the density and the time step of Table I, and takes twenty times the steps. */
glide measure_glide(colloid spec, bool in_real_water);

typedef struct {
    double departure; /* the largest relative one of c exp(z e phi / kT) from its mean */
    double speed;     /* the fluid's largest, over the largest while the cloud formed */
} equilibrium;

/* Round a fixed sphere without a field. */
equilibrium measure_equilibrium(colloid spec);

#endif
