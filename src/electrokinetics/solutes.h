/* Solutes on the grid. Lengths and times are in lattice units, and the potential in kT / e.
 *
 * A step takes concentrations to amounts by diffusion and migration (flux.h), and amounts back to
 * concentrations by advection (advect.h and cut_cells.h). */
#ifndef EKL_ELECTROKINETICS_SOLUTES_H
#define EKL_ELECTROKINETICS_SOLUTES_H

#include "grid/stencil.h"
#include "grid/sweep.h"

typedef struct {
    double valence, diffusivity;
    double *concentration; /* per volume of fluid, in any unit */
    double *amount;        /* per cell, in the same unit */
    double unplaced;       /* the amount that cut_cells.h holds in the middle of a step */
} ekl_solute;

typedef struct {
    const ekl_grid *grid;
    /* Two neighbours of opposite valence share their link coefficients, and go faster. */
    ekl_solute *members;
    size_t count;
    double *fluid_fraction;
    /* Fields, or NULL: the fraction that a cell would have without particles, and the factor on its
     * link up each axis. They differ from one only beside the true surface of a wall. */
    const double *room;
    double *widening[3];
    uint8_t *nearby; /* see nearby.h */
    double span;     /* how many steps of the fluid the one in hand lasts: see stretch.h */
    bool whole_cells;
    bool central; /* the arithmetic mean in place of the Scharfetter-Gummel flux */
    /* Diagonal links smear the force on the fluid over neighbouring layers. In the double layer of
     * a wall that is most of the error of the flow, so a box with walls does without them. */
    bool face_links_only;
    const double *potential;
    ekl_vec3 applied_field;
    double force_per_gradient; /* on a cell, from a unit gradient of concentration */
    /* Fields. They hold the solutes' force on the fluid, which then leaves its velocity there. */
    double *flow[3];
} ekl_solutes;

#define EKL_EACH_SOLUTE(solute, solutes)                                                           \
    for (ekl_solute *solute = (solutes)->members;                                                  \
         (solute) != (solutes)->members + (solutes)->count; (solute)++)

static inline double ekl_room_in(const double *room, int64_t cell) {
    return room ? room[cell] : 1;
}

/* The share of a cell's room that particles leave open. */
static inline double ekl_uncovered(const double *fraction, const double *room, int64_t cell) {
    return room ? fraction[cell] / room[cell] : fraction[cell];
}

/* Of unit charges, per volume of fluid. */
static inline double ekl_charge_concentration(const ekl_solutes *solutes, int64_t cell) {
    double charge = 0;
    EKL_EACH_SOLUTE (solute, solutes)
        charge += solute->valence * solute->concentration[cell];
    return charge;
}

/* Over a drop x in z psi, the Scharfetter-Gummel flux is B(-x) c - B(x) c'. */
static inline double ekl_bernoulli(double x) {
    return x == 0 ? 1 : x / expm1(x);
}

/* 1 / (|c| (1 + 2 sqrt 2)), with which the 18 links add up to the Laplacian. */
static inline double ekl_link_weight(int q) {
    return q < EKL_FIRST_DIAGONAL ? 0.26120387496374144 : 0.18469903125906464;
}

#endif
