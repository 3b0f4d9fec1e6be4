/* Brownian beads of 1 nm on springs and in shear, and settling hard spheres. */
#ifndef EKL_TESTS_CHAINS_H
#define EKL_TESTS_CHAINS_H

#include "support/systems.h"

/* Of dumbbells with soft beads, at the solver's own step, against Boltzmann's distribution. */
typedef struct {
    double mean_square; /* of the length, over its exact value */
    double deviation;   /* the largest, of the cumulative distribution */
} dumbbell_scores;

dumbbell_scores measure_dumbbells(ekl_method method, ekl_spring_law law, int count, int rounds);

/* The diffusivity of Gaussian chains of eight beads in ggem, over Kirkwood's estimate. */
double measure_chain_diffusivity(int count, int rounds);

/* Of free beads in simple shear, astride a face, each over Taylor's value. */
typedef struct {
    double along, cross; /* <dx dx> and <dx dy>, beyond what the flow at the start accounts for */
} dispersion;

dispersion measure_dispersion(int count, int rounds);

/* (1 - v / v0) / fraction with pair corrections, and its standard error. */
typedef struct {
    double value, error;
} hindrance;

hindrance measure_hindrance(double fraction, int configurations);

#endif
