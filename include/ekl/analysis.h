/* The structure of a suspension, and what its settling says about its particles, after Jung et al.,
 * Soft Matter 18, 2157 (2022), whose equation numbers these are. doc/analysis.md has the details.
 *
 * A "fraction" is a volume fraction phi, not a percentage. A "speed" is a settling speed over that
 * of a lone particle. Impossible values give EKL_ERROR_ARGUMENT. */
#ifndef EKL_ANALYSIS_H
#define EKL_ANALYSIS_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Structure ---- */

/* Centres and radii at one moment. It is a copy, which the caller destroys. The measures of pairs
 * and gaps give EKL_ERROR_SETUP for a single particle. */
typedef struct ekl_snapshot ekl_snapshot;

/* Of one set of the lattice or, if `particles` is NULL, of all. Under MPI each rank keeps its own
 * particles; this call and the measures are then collective, and give every rank the same result.
 */
EKL_API ekl_status ekl_snapshot_take(ekl_lattice *lattice, const ekl_particles *particles,
                                     ekl_snapshot **snapshot);

/* Of `count` spheres in the box from zero to `sides` (m), such as a frame of a stored trajectory.
 * `positions` has 3 * count values (m), which may lie outside the box along periodic axes. `radii`
 * has `count` (m), or is NULL for points. It is local to the calling process. */
EKL_API ekl_status ekl_snapshot_create(const double sides[3], const int periodic[3], size_t count,
                                       const double *positions, const double *radii,
                                       ekl_snapshot **snapshot);

/* NULL is harmless. */
EKL_API ekl_status ekl_snapshot_destroy(ekl_snapshot *snapshot);

/* g(r) of the centres, in `bins` even bins from zero to `max_distance` (m), which is at most half
 * of the box. It is 1 for spheres that are placed independently, also between faces that are not
 * periodic. A lattice with walls inside gives EKL_ERROR_UNSUPPORTED. */
EKL_API ekl_status ekl_snapshot_radial_distribution(const ekl_snapshot *snapshot,
                                                    double max_distance, double *values,
                                                    size_t bins);

/* S(k) of the centres, in `bins` even shells from zero to `max_wavenumber` (1/m). A shell averages
 * over the waves that fit the periodic axes, or over an even sample of `max_waves` of them. It gets
 * their mean wavenumber, S and their number in `waves`; an empty one gets its middle, NaN and zero.
 * Walls inside, or no periodic axis, give EKL_ERROR_UNSUPPORTED. */
EKL_API ekl_status ekl_snapshot_structure_factor(const ekl_snapshot *snapshot,
                                                 double max_wavenumber, size_t max_waves,
                                                 double *wavenumbers, double *values, size_t *waves,
                                                 size_t bins);

/* S(0) and its standard error, from a fit of S(0) + c k^2 up to `max_wavenumber` (1/m). Zero picks
 * a quarter of 2 pi over the mean spacing. Noise can take a small S(0) below zero. */
EKL_API ekl_status ekl_snapshot_structure_factor_at_zero(const ekl_snapshot *snapshot,
                                                         double max_wavenumber, double *value,
                                                         double *error);

/* Of the gap (m) from each sphere's surface to the nearest other one, which is negative if they
 * overlap: the mean and the standard deviation. */
EKL_API ekl_status ekl_snapshot_nearest_gap(const ekl_snapshot *snapshot, double *mean,
                                            double *deviation);

/* The share of the spheres whose nearest gap lies between each two of `bins` + 1 rising `edges`
 * (m). A bin includes its lower edge, and the outer edges may be infinite. */
EKL_API ekl_status ekl_snapshot_nearest_gap_histogram(const ekl_snapshot *snapshot,
                                                      const double *edges, double *shares,
                                                      size_t bins);

/* For each axis, the mean displacement (m) of the same particles between two snapshots, and its
 * mean square (m^2). Both come from arrays, or both from the same particles of one lattice. */
EKL_API ekl_status ekl_snapshot_displacement(const ekl_snapshot *earlier, const ekl_snapshot *later,
                                             double mean[3], double mean_square[3]);

/* The mean-square displacement (m^2) along each axis, over all particles and starting frames, for
 * `lag_count` lags in frames. `positions` is [frames][count][3] (m), unwrapped and evenly spaced in
 * time, and `values` is [lag_count][3]. `subtract_drift` takes out the particles' mean motion. */
EKL_API ekl_status ekl_analysis_mean_square_displacement(size_t frames, size_t count,
                                                         const double *positions,
                                                         int subtract_drift, const size_t *lags,
                                                         double *values, size_t lag_count);

/* ---- The range of the repulsion ---- */

/* xi: the gap, in radii, at which two like spheres repel with `energy` times kT; zero if they never
 * do. The master curves are for 10 (Eq. 25), and 1 gives xi_0 (Eq. 22). Lengths in m, zeta in V. */
EKL_API ekl_status ekl_analysis_repulsion_range(double radius, double zeta, double debye_length,
                                                double energy, double temperature,
                                                double relative_permittivity, double *xi);

/* Its inverse: the magnitude of zeta. For xi = 0, that is an upper bound. */
EKL_API ekl_status ekl_analysis_zeta_from_range(double radius, double xi, double debye_length,
                                                double energy, double temperature,
                                                double relative_permittivity, double *zeta);

/* chi: xi over the mean gap between particles (Eqs. 23 and 26), averaged over the fractions from
 * `low` to `high`. Here and below these may be equal, and are less than pi / 6. */
EKL_API ekl_status ekl_analysis_relative_range(double xi, double low, double high, double *chi);

/* ---- Master curves: the slope K of speed = 1 - K phi, and omega of Eq. 18 ---- */

/* Eq. 19: the slope of speed = 1 - sigma phi^(1 / omega) from `low` to `high`. */
EKL_API ekl_status ekl_analysis_ordered_slope(double sigma, double omega, double low, double high,
                                              double *slope);

/* Eq. 21: for spheres that are placed at random, but keep a gap of xi radii. */
EKL_API ekl_status ekl_analysis_excluded_slope(double xi, double *slope);

/* Eq. 21 up to chi = 0.38, and Eq. 27 from there. */
EKL_API ekl_status ekl_analysis_master_slope(double chi, double low, double high, double *slope);

/* Eq. 28: from 1 in a disordered suspension to 3 in an ordered one. */
EKL_API ekl_status ekl_analysis_master_exponent(double chi, double *omega);

/* The speed at `fraction` on the curve of Eq. 18 that has the master exponent and, from `low` to
 * `high`, the master slope. */
EKL_API ekl_status ekl_analysis_master_speed(double chi, double low, double high, double fraction,
                                             double *speed);

/* ---- Fits to `count` speeds at positive fractions ----
 *
 * `errors` are the speeds' standard errors, or NULL to estimate one for all from the scatter.
 * `misfit` is the sum of squared residuals, each over its error if given, per degree of freedom; it
 * is NaN if there is none. */

/* Least squares for speed = intercept - sigma phi^(1 / omega). With omega = 1, sigma is K. Each of
 * `intercept` and `omega` is held at the given value, or fitted if that is NaN. `values` and
 * `standard_errors` get intercept, sigma and omega. Data that leave omega open give
 * EKL_ERROR_CONVERGENCE. */
EKL_API ekl_status ekl_analysis_fit_speeds(const double *fractions, const double *speeds,
                                           const double *errors, size_t count, double intercept,
                                           double omega, double values[3],
                                           double standard_errors[3], double *misfit);

/* The chi whose ekl_analysis_master_speed, over the range of the fractions, fits best. `interval`
 * spans all that fit within one standard error, widened if the misfit is above 1. The curves merge
 * in an ordered suspension, so its upper end, and chi itself, may be infinite. It leaves out the
 * error of the master curves themselves, which is usually larger: see doc/analysis.md. */
EKL_API ekl_status ekl_analysis_chi_from_speeds(const double *fractions, const double *speeds,
                                                const double *errors, size_t count, double *chi,
                                                double interval[2], double *misfit);

/* The speed of an unbounded suspension from that in a periodic cube: it adds 2.837 S(0) radius /
 * side. S(0) is 1 for a lone sphere. */
EKL_API ekl_status ekl_analysis_unbounded_speed(double speed, double radius, double side,
                                                double structure_factor_at_zero, double *unbounded);

#ifdef __cplusplus
}
#endif
#endif
