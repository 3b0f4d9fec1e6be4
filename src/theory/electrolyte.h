/* A solvent with its ions. It never changes once made. */
#ifndef EKL_THEORY_ELECTROLYTE_H
#define EKL_THEORY_ELECTROLYTE_H

#include "core/status.h"

#include <ekl/theory.h>
#include <math.h>

typedef struct {
    double valence, diffusivity, concentration;
} ekl_electrolyte_ion;

struct ekl_electrolyte {
    double viscosity;       /* Pa s */
    double permittivity;    /* F/m */
    double thermal_voltage; /* kT/e, V */
    int count;
    ekl_electrolyte_ion ions[];
};

/* Charges that cancel to this fraction count as neutral. */
#define EKL_ELECTROLYTE_NEUTRALITY 1e-9

ekl_status ekl_theory_check_temperature(double temperature);
ekl_status ekl_theory_check_viscosity(double viscosity);
ekl_status ekl_theory_check_permittivity(double relative_permittivity);

/* Refuses an electrolyte that cannot be a bulk: a charged one, or one with no ions. */
ekl_status ekl_electrolyte_check_bulk(const ekl_electrolyte *electrolyte);

/* The sum of z^power c, in mol/m^3. */
double ekl_electrolyte_moment(const ekl_electrolyte *electrolyte, int power);

/* The largest |z| among the ions that are present; at least 1. */
double ekl_electrolyte_max_valence(const ekl_electrolyte *electrolyte);

/* The inverse Debye length, 1/m. */
double ekl_electrolyte_kappa(const ekl_electrolyte *electrolyte);

/* The surface charge (C/m^2) of a plane at this potential (V). */
double ekl_electrolyte_grahame(const ekl_electrolyte *electrolyte, double zeta);

/* Turns mol/m^3 into 1/m^2, the source term of Poisson's equation for a potential in kT/e. */
static inline double ekl_electrolyte_coupling(const ekl_electrolyte *electrolyte) {
    return EKL_FARADAY_CONSTANT / (electrolyte->permittivity * electrolyte->thermal_voltage);
}

static inline double ekl_theory_sphere_area(double radius) {
    return 4 * M_PI * radius * radius;
}

#endif
