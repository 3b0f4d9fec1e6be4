/* The steady response of the lattice Boltzmann fluid to a force that goes as exp(i k . x), at low
 * Reynolds number and in lattice units. It is exact for the discrete equations, at every k. */
#ifndef EKL_LB_RESPONSE_H
#define EKL_LB_RESPONSE_H

#include "grid/spectrum.h"
#include "lb/fluid.h"

/* The velocity along each axis that a unit force along it drives, times the viscosity. `magic` is
 * that of ekl_fluid_magic, and k is not zero. */
ekl_vec3 ekl_wave_mobility(double magic, ekl_vec3 wave);

/* With all ranks: gives a periodic fluid without solids the steady flow of these force fields, less
 * their mean. It has no mean velocity, and this mean density. The fields are used up, and a
 * failure changes nothing. */
ekl_status ekl_fluid_set_steady(const ekl_fluid *fluid, double *const force[3], double density);

#endif
