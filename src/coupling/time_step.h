/* How long a time step may be, in s. */
#ifndef EKL_COUPLING_TIME_STEP_H
#define EKL_COUPLING_TIME_STEP_H

#include "coupling/scales.h"

/* In cells a step. */
#define EKL_ACCURATE_SPEED 0.02

typedef struct {
    double longest;     /* beyond this the run cannot work */
    const char *reason; /* what sets it */
    double safe;        /* beyond this it may not, by an estimate of the double layers */
    double accurate;    /* the solver's own choice */
    /* 1/s: one over the step that would be accurate for the solutes, were the fluid on its own. */
    double transport_rate;
} ekl_step_limits;

/* An infinite step sets no limit. */
void ekl_limit_step(ekl_step_limits *limits, const char *reason, double longest, double safe,
                    double accurate);

/* Of an alternating field or potential, if there is one. */
void ekl_limit_step_by_frequency(ekl_step_limits *limits, const ekl_simulation *sim);

/* The lattice viscosity that makes transients most accurate. */
#define EKL_PLAIN_VISCOSITY (1.0 / 6)

/* The step at which it is one. */
double ekl_viscous_time(const ekl_lattice *lattice);

/* Of a lattice Boltzmann fluid with this top speed (m/s), and this lattice viscosity at best. */
ekl_step_limits ekl_fluid_step_limits(const ekl_lattice *lattice, double viscosity, double speed);

ekl_step_limits ekl_step_limits_of(const ekl_simulation *sim, const ekl_scales *scales);

#endif
