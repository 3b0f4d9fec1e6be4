/* The few numbers of a system that set its time step and say how well it is resolved, in SI. */
#ifndef EKL_COUPLING_SCALES_H
#define EKL_COUPLING_SCALES_H

#include "coupling/simulation.h"

typedef struct {
    double slowest_diffusivity, fastest_diffusivity; /* zero without solutes */
    double top_valence;
    double screening;        /* 1 / (Debye length)^2 in the box, on average */
    double top_screening;    /* the same, or that of a reservoir if it is larger */
    double osmotic_pressure; /* likewise */
    double surface_field;    /* the strongest that a charged surface or particle makes */
    double smallest_radius, largest_radius; /* zero without particles */
} ekl_scales;

ekl_scales ekl_scales_of(const ekl_simulation *sim);

/* The strongest applied field along the three axes together, in V/m. */
double ekl_top_applied_field(const ekl_simulation *sim);

/* The largest between any two electrodes, or any two reservoirs, in V. */
double ekl_top_voltage(const ekl_lattice *lattice, bool reservoirs_only);

/* Of an alternating field or potential, in Hz. */
double ekl_top_frequency(const ekl_simulation *sim);

/* Of the fluid, the faces and the particles' surfaces, in m/s. */
double ekl_top_speed(const ekl_simulation *sim);

#endif
