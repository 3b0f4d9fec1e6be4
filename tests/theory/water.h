/* Electrolytes in water at 25 degrees C, for the tests of the theory functions. */
#ifndef EKL_TESTS_THEORY_WATER_H
#define EKL_TESTS_THEORY_WATER_H

#include "support/harness.h"

#define TEMPERATURE 298.15
#define VISCOSITY 0.8937e-3
#define RELATIVE_PERMITTIVITY 78.54
#define DIFFUSIVITY 2e-9
#define PERMITTIVITY (RELATIVE_PERMITTIVITY * EKL_VACUUM_PERMITTIVITY)
#define THERMAL_VOLTAGE (EKL_BOLTZMANN_CONSTANT * TEMPERATURE / EKL_ELEMENTARY_CHARGE)

/* Hückel's mobility at kT/e: the unit of the reduced mobility. */
#define MOBILITY_UNIT (2 * PERMITTIVITY * THERMAL_VOLTAGE / (3 * VISCOSITY))

static inline ekl_electrolyte *mixture(const int *valences, const double *diffusivities,
                                       const double *concentrations, size_t count) {
    ekl_electrolyte *electrolyte = NULL;
    OK(ekl_electrolyte_create(TEMPERATURE, VISCOSITY, RELATIVE_PERMITTIVITY, valences,
                              diffusivities, concentrations, count, &electrolyte));
    return electrolyte;
}

/* Cations of this concentration, and the anions that go with them. */
static inline ekl_electrolyte *salt(int cation, int anion, double concentration) {
    return mixture((int[]){cation, anion}, (double[]){DIFFUSIVITY, DIFFUSIVITY},
                   (double[]){concentration, -concentration * cation / anion}, 2);
}

static inline double debye_length(const ekl_electrolyte *electrolyte) {
    double length = 0;
    OK(ekl_theory_debye_length(electrolyte, &length));
    return length;
}

#endif
