/* The equilibrium double layer on a plane or a sphere, from the nonlinear Poisson-Boltzmann
 * equation. The field vanishes at the far end: a mid-plane, the edge of a cell, or the bulk. */
#ifndef EKL_THEORY_LAYER_H
#define EKL_THEORY_LAYER_H

#include "theory/electrolyte.h"

#include <stdbool.h>

/* In SI units. */
typedef struct {
    const ekl_electrolyte *electrolyte;
    double radius; /* INFINITY for a plane */
    double depth;  /* from the surface to the far end; INFINITY for unbounded electrolyte */
    ekl_surface_kind kind;
    double surface_value;
    bool closed; /* fixed amounts of ions, and zero potential at the far end; needs a charge */
    int counter_ion;
} ekl_layer_problem;

static inline ekl_layer_problem ekl_layer_on_lone_sphere(const ekl_electrolyte *electrolyte,
                                                         double radius, ekl_surface_kind kind,
                                                         double surface_value) {
    return (ekl_layer_problem){.electrolyte = electrolyte,
                               .radius = radius,
                               .depth = INFINITY,
                               .kind = kind,
                               .surface_value = surface_value};
}

typedef struct {
    double valence;
    double drag;         /* epsilon (kT/e)^2 / (eta D): convection against diffusion */
    double mean_density; /* over the fluid of a closed system; else in the reservoir */
    double density;      /* where the potential is zero */
} ekl_layer_ion;

/* Lengths are in `unit`, the shortest scale of the problem, and the potential y is in kT/e.
 * Densities are scaled so that Poisson's equation reads -laplace y = sum z density e^{-zy}. */
typedef struct {
    const ekl_layer_problem *problem;
    double unit;      /* m */
    double curvature; /* 1 / radius */
    double stretch;   /* node j lies at x = e^{j stretch} - 1 from the surface */
    int last;         /* the node at the far end */
    double *x, *y;
    double *volume; /* round each node, per area of the surface */
    int ion_count;  /* only those that are charged and present */
    ekl_layer_ion *ions;
    double background; /* the charge density where the potential is zero */
} ekl_layer_grid;

/* The errors of one grid are a series in stretch^2, so two grids remove the first term. */
typedef struct {
    ekl_layer_grid coarse, fine;
} ekl_layer_pair;

static inline double ekl_layer_extrapolate(double coarse, double fine) {
    return fine + (fine - coarse) / 3;
}

/* The pair points to the problem. Free it after a success. */
ekl_status ekl_layer_pair_solve(const ekl_layer_problem *problem, ekl_layer_pair *pair);
void ekl_layer_pair_free(ekl_layer_pair *pair);

/* In V, at a distance (m) from the surface. */
double ekl_layer_pair_potential(const ekl_layer_pair *pair, double distance);

/* In V, over the fluid. */
double ekl_layer_pair_mean_potential(const ekl_layer_pair *pair);

/* In C/m^2. */
double ekl_layer_pair_surface_charge(const ekl_layer_pair *pair);

/* For layer.c: fills `y` and the ions' `density` on a grid that is laid out. */
ekl_status ekl_layer_equilibrate(ekl_layer_grid *layer);

/* Per area of the surface. */
double ekl_layer_fluid_volume(const ekl_layer_grid *layer);

/* The sum of z density e^{-zy}. */
double ekl_layer_charge_density(const ekl_layer_grid *layer, double y);

#endif
