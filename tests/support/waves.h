/* Transport coefficients, measured from a sine wave in a periodic box.
 *
 * The box is `wavelength` cells long on the first `axes` axes, and the wave runs along their
 * diagonal. The time step is the solver's own. */
#ifndef EKL_TESTS_WAVES_H
#define EKL_TESTS_WAVES_H

#include "support/systems.h"

/* Dynamic, from a shear wave. A lattice viscosity of zero leaves the choice to the solver. */
double measure_viscosity(int wavelength, int axes, double lattice_viscosity);

/* Of a neutral solute. */
double measure_diffusivity(int wavelength, int axes);

/* Of a wave of trace ions, over z e E D / kT. */
double measure_drift(int wavelength, int valence, ekl_flux flux);

/* From a wave of charge in 1:1 salt, which decays at the rate D (k^2 + 1 / length^2). */
double measure_debye_length(int wavelength, double salt);

/* Of 1:1 salt in water. */
double debye_length_in_water(double salt);

#endif
