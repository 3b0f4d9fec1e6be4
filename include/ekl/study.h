/* How fast a suspension settles, over a range of volume fractions: the whole study of Jung et al.,
 * Soft Matter 18, 2157 (2022). See doc/settling.md. "Fraction" and "speed" are as in analysis.h. */
#ifndef EKL_STUDY_H
#define EKL_STUDY_H

#include "lattice.h"
#include "solver.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Options, and the results of the last run that succeeded. */
typedef struct ekl_study ekl_study;

/* With the default options. The caller destroys it. */
EKL_API ekl_status ekl_study_create(ekl_study **study);

/* NULL is harmless. */
EKL_API ekl_status ekl_study_destroy(ekl_study *study);

/* For each of `count` fractions, up to 0.3, it places spheres of this radius (m) at random in a
 * periodic cube, equilibrates them with langevin, and finds their settling speed. They have this
 * zeta potential (V) in this concentration of a 1:1 salt (mol/m^3). Without a zeta potential and a
 * Hamaker constant they are hard spheres, and stay as they were placed. It fails as the solvers do,
 * and leaves the earlier results then. */
EKL_API ekl_status ekl_study_run(ekl_study *study, double radius, double zeta, double salt,
                                 const double *fractions, size_t count);

/* ---- Options ---- */

/* What finds the speed of a configuration: EKL_METHOD_POINT_LB, the default, or EKL_METHOD_GGEM
 * with pair corrections, which is far faster and has the near field of rigid spheres. Any other
 * gives EKL_ERROR_UNSUPPORTED. */
EKL_API ekl_status ekl_study_set_method(ekl_study *study, ekl_method method);
EKL_API ekl_status ekl_study_get_method(const ekl_study *study, ekl_method *method);

/* Each fraction has this many independent configurations, of about this many particles: at least 2
 * and 500, and 6 and 10 000 by default. */
EKL_API ekl_status ekl_study_set_size(ekl_study *study, size_t particles, size_t configurations);
EKL_API ekl_status ekl_study_get_size(const ekl_study *study, size_t *particles,
                                      size_t *configurations);

/* As for a lattice; water at 25 degrees Celsius by default. */
EKL_API ekl_status ekl_study_set_solvent(ekl_study *study, ekl_solvent_property property,
                                         double value);
EKL_API ekl_status ekl_study_get_solvent(const ekl_study *study, ekl_solvent_property property,
                                         double *value);

/* In m, for any other electrolyte; the salt must then be zero. Zero, the default, removes it. */
EKL_API ekl_status ekl_study_set_debye_length(ekl_study *study, double length);
EKL_API ekl_status ekl_study_get_debye_length(const ekl_study *study, double *length);

/* In J; zero by default. */
EKL_API ekl_status ekl_study_set_hamaker(ekl_study *study, double hamaker);
EKL_API ekl_status ekl_study_get_hamaker(const ekl_study *study, double *hamaker);

/* The window of ekl_solver_equilibrate, and the energy tolerance (kT) of the forces. Zero gives the
 * default of each: 1000 steps, and 0.03. */
EKL_API ekl_status ekl_study_set_equilibration(ekl_study *study, int64_t window,
                                               double energy_tolerance);
EKL_API ekl_status ekl_study_get_equilibration(const ekl_study *study, int64_t *window,
                                               double *energy_tolerance);

/* The same seed gives the same results; zero by default. */
EKL_API ekl_status ekl_study_set_seed(ekl_study *study, uint64_t seed);
EKL_API ekl_status ekl_study_get_seed(const ekl_study *study, uint64_t *seed);

/* For its solvers, as in ekl_solver_set_threads. The getter gives what was set. */
EKL_API ekl_status ekl_study_set_threads(ekl_study *study, int threads);
EKL_API ekl_status ekl_study_get_threads(const ekl_study *study, int *threads);

/* As for a solver, with the share of the whole study. It must not use the study. */
EKL_API ekl_status ekl_study_set_progress_callback(ekl_study *study, ekl_progress_callback callback,
                                                   void *context);

/* As for a lattice. It must not use the study. */
EKL_API ekl_status ekl_study_set_warning_callback(ekl_study *study, ekl_warning_callback callback,
                                                  void *context);

/* Splits each box over the ranks of the communicator with this Fortran handle, which must stay
 * valid. All of them then run the same study, and get the same results. */
EKL_API ekl_status ekl_study_set_communicator(ekl_study *study, int64_t communicator);

/* ---- Results. EKL_ERROR_SETUP before a run has succeeded. ---- */

typedef enum ekl_study_result {
    EKL_STUDY_SPEED = 0,          /* in an unbounded suspension, against the mean flow */
    EKL_STUDY_PERIODIC_SPEED = 1, /* in the box, before the finite-size correction */
    EKL_STUDY_COMPRESSIBILITY = 2 /* S(0), which weights that correction */
} ekl_study_result;

/* For each of the `count` fractions, the mean over the configurations and its standard error. */
EKL_API ekl_status ekl_study_get(const ekl_study *study, ekl_study_result result, double *values,
                                 double *errors, size_t count);

/* ekl_analysis_fit_speeds for the speeds of all configurations, with errors from their scatter.
 * With NaN for the intercept, omega = 1 gives the paper's K and omega = 3 its sigma. */
EKL_API ekl_status ekl_study_fit(const ekl_study *study, double intercept, double omega,
                                 double values[3], double standard_errors[3], double *misfit);

/* The bins of each g(r). */
EKL_API ekl_status ekl_study_get_bin_count(const ekl_study *study, size_t *bins);

/* The mean g(r) at the fraction with this index, and the middles (m) of its bins. They reach to
 * three and a half mean spacings. */
EKL_API ekl_status ekl_study_get_radial_distribution(const ekl_study *study, size_t index,
                                                     double *distances, double *values,
                                                     size_t bins);

/* The Debye length (m), infinite without ions, and xi of ekl_analysis_repulsion_range at 10 kT. */
EKL_API ekl_status ekl_study_get_ranges(const ekl_study *study, double *debye_length, double *xi);

#ifdef __cplusplus
}
#endif
#endif
