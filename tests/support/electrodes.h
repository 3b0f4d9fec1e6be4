/* Electrodes, reservoirs and charged plates in one dimension. A resolution is the number of cells
 * in a Debye length. */
#ifndef EKL_TESTS_ELECTRODES_H
#define EKL_TESTS_ELECTRODES_H

#include "support/channels.h"

/* Gouy and Chapman's layer. The error of the potential is the largest, over that of the wall. */
void simulate_double_layer(double potential, int resolution, double *potential_error,
                           comparison *charge);

/* The least concentration, over the bulk's, while a layer charges at the solver's own time step. */
double least_concentration(double potential, int resolution, bool has_reservoir);

/* Two blocking electrodes, eight Debye lengths apart: the slowest rate at which they charge, and
 * the amplitude and the phase lag of their charge at that angular frequency. */
comparison simulate_charging(int resolution);
void simulate_alternating_charge(int resolution, comparison *amplitude, comparison *lag);

typedef struct {
    const char *name;
    double diffusivities[3]; /* of two cations and an anion */
    double left[3], right[3];
} junction_case;

/* The voltage at which no current passes between two open reservoirs, against Henderson's. */
extern const junction_case junction_cases[2];
comparison simulate_junction(const junction_case *junction, int cells);

/* The pressure between like plates with their counter-ions, against Langmuir's. The plates are
 * faces for a relative permittivity of zero, and otherwise walls. */
comparison simulate_plate_pressure(int cells, double relative_permittivity);

#endif
