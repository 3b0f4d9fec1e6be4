/* Results of the standard electrokinetic model that need no lattice: closed forms, and numerical
 * solutions in one dimension. doc/theory.md has the equations and their accuracy.
 *
 * A mobility is velocity over field, in m^2/(V s), and has the sign of the particle's charge.
 * Radii and widths are in m, temperatures in K and viscosities in Pa s. An electrolyte that is not
 * neutral, or screens nothing, gives EKL_ERROR_SETUP where it stands for a bulk, and a numerical
 * solution may give EKL_ERROR_CONVERGENCE. Any function may be called from several threads at once.
 */
#ifndef EKL_THEORY_H
#define EKL_THEORY_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Closed forms that need only the solvent ---- */

/* The distance (m) at which two elementary charges interact with kT. */
EKL_API ekl_status ekl_theory_bjerrum_length(double temperature, double relative_permittivity,
                                             double *length);

/* The limit of a small zeta potential (V) and a thick double layer. */
EKL_API ekl_status ekl_theory_huckel_mobility(double zeta, double viscosity,
                                              double relative_permittivity, double *mobility);

/* The limit of a thin double layer. */
EKL_API ekl_status ekl_theory_smoluchowski_mobility(double zeta, double viscosity,
                                                    double relative_permittivity, double *mobility);

typedef enum ekl_henry_form {
    EKL_HENRY_EXACT = 0,
    EKL_HENRY_OHSHIMA = 1 /* the usual fit */
} ekl_henry_form;

/* A sphere's mobility over Hückel's at a small zeta potential: from 1 to 3/2 as `kappa_radius`,
 * the radius over the Debye length, grows from zero. */
EKL_API ekl_status ekl_theory_henry_function(ekl_henry_form form, double kappa_radius,
                                             double *factor);

/* Hückel's mobility times that function. */
EKL_API ekl_status ekl_theory_henry_mobility(ekl_henry_form form, double zeta, double kappa_radius,
                                             double viscosity, double relative_permittivity,
                                             double *mobility);

/* 6 pi eta lambda_B mobility / e, which tends to e zeta / kT in Hückel's limit. */
EKL_API ekl_status ekl_theory_reduced_mobility(double mobility, double temperature,
                                               double viscosity, double relative_permittivity,
                                               double *reduced);

/* ---- A solvent with its ions ---- */

typedef struct ekl_electrolyte ekl_electrolyte;

/* Each array has one value for each of `count` ions; diffusivities are in m^2/s, concentrations in
 * mol/m^3. The caller destroys it. */
EKL_API ekl_status ekl_electrolyte_create(double temperature, double viscosity,
                                          double relative_permittivity, const int *valences,
                                          const double *diffusivities, const double *concentrations,
                                          size_t count, ekl_electrolyte **electrolyte);

/* NULL is harmless. */
EKL_API ekl_status ekl_electrolyte_destroy(ekl_electrolyte *electrolyte);

/* The screening length 1 / kappa (m). */
EKL_API ekl_status ekl_theory_debye_length(const ekl_electrolyte *electrolyte, double *length);

/* ---- Charge and zeta potential (V) in unbounded electrolyte ---- */

/* Grahame's equation, which is exact for a plane. The surface charge is in C/m^2. */
EKL_API ekl_status ekl_theory_plane_charge(const ekl_electrolyte *electrolyte, double zeta,
                                           double *surface_charge);

/* Its inverse. */
EKL_API ekl_status ekl_theory_plane_zeta(const ekl_electrolyte *electrolyte, double surface_charge,
                                         double *zeta);

typedef enum ekl_charge_model {
    EKL_CHARGE_POISSON_BOLTZMANN = 0, /* numerical, for any electrolyte */
    EKL_CHARGE_DEBYE_HUCKEL = 1,      /* linear, for zeta well below kT/e */
    EKL_CHARGE_OHSHIMA = 2            /* for z:z salts and a radius above half a Debye length */
} ekl_charge_model;

/* The charge is the whole sphere's, in C. EKL_ERROR_UNSUPPORTED for EKL_CHARGE_OHSHIMA in any but a
 * z:z salt. */
EKL_API ekl_status ekl_theory_sphere_charge(const ekl_electrolyte *electrolyte,
                                            ekl_charge_model model, double radius, double zeta,
                                            double *charge);

/* Its inverse. */
EKL_API ekl_status ekl_theory_sphere_zeta(const ekl_electrolyte *electrolyte,
                                          ekl_charge_model model, double radius, double charge,
                                          double *zeta);

/* ---- Electrophoresis of a rigid, insulating sphere in a weak field ---- */

/* O'Brien and White's problem: one sphere in unbounded electrolyte, at any zeta potential. */
EKL_API ekl_status ekl_theory_mobility(const ekl_electrolyte *electrolyte, double radius,
                                       double zeta, double *mobility);

/* The mobility of largest magnitude for zeta potentials from zero to `zeta_limit`, which may have
 * either sign, and the zeta potential that gives it. */
EKL_API ekl_status ekl_theory_mobility_maximum(const ekl_electrolyte *electrolyte, double radius,
                                               double zeta_limit, double *mobility, double *zeta);

/* Every zeta potential of magnitude up to `max_zeta` that gives this mobility, the smallest in
 * magnitude first: usually one, or two about a maximum. `zetas` has room for `capacity` of them.
 * Where there is none, it gives EKL_ERROR_SETUP with the largest mobility in the message. */
EKL_API ekl_status ekl_theory_zeta_from_mobility(const ekl_electrolyte *electrolyte, double radius,
                                                 double mobility, double max_zeta, double *zetas,
                                                 size_t capacity, size_t *count);

/* A closed system holds the electrolyte's concentrations as means over the fluid, and one ion is
 * topped up until it is neutral, as by ekl_lattice_neutralize. `counter_ion` is that ion's index,
 * or this value if only one ion has the right sign. */
#define EKL_ONLY_COUNTER_ION (-1)

/* A sphere of this charge (C) in a closed spherical cell of this volume (m^3, with the sphere),
 * which stands for a periodic box or a sphere's share of a suspension. The mobility is against the
 * mean velocity of the fluid, and `zeta` against the potential at the edge of the cell. */
EKL_API ekl_status ekl_theory_cell_mobility(const ekl_electrolyte *electrolyte, int counter_ion,
                                            double radius, double charge, double volume,
                                            double *mobility, double *zeta);

/* ---- Electro-osmosis between two like walls, at any potential ----
 *
 * The field (V/m) is along the walls. `potentials` (V) and `velocities` (m/s) get one value for
 * each of `length` positions, from 0 to `width`; with a length of zero the three may be NULL. */

/* Each wall has this surface charge (C/m^2). The potential is zero in the mid-plane. */
EKL_API ekl_status ekl_theory_closed_slit(const ekl_electrolyte *electrolyte, int counter_ion,
                                          double width, double surface_charge, double field,
                                          const double *positions, double *potentials,
                                          double *velocities, size_t length, double *mean_velocity);

typedef enum ekl_surface_kind {
    EKL_SURFACE_CHARGE = 0, /* C/m^2 */
    EKL_SURFACE_ZETA = 1    /* V */
} ekl_surface_kind;

/* The slit is in contact with a reservoir of the electrolyte, where the potential is zero. */
EKL_API ekl_status ekl_theory_open_slit(const ekl_electrolyte *electrolyte, ekl_surface_kind kind,
                                        double width, double surface_value, double field,
                                        const double *positions, double *potentials,
                                        double *velocities, size_t length, double *mean_velocity);

/* ---- Two rigid spheres in unbounded fluid ---- */

/* The exact mobilities, as speed over force in m/(N s), of two spheres that are free to rotate, at
 * `count` distances (m) between their centres, from contact up. `along` and `across` the line of
 * centres get three values for each distance: the first sphere's response to a force on itself,
 * either's to one on the other, and the second's to one on itself. Radii that differ by more than a
 * factor of 20 give EKL_ERROR_UNSUPPORTED. Most of the cost is per call, not per distance. */
EKL_API ekl_status ekl_theory_pair_mobility(double first_radius, double second_radius,
                                            double viscosity, const double *distances, size_t count,
                                            double *along, double *across);

#ifdef __cplusplus
}
#endif
#endif
