/* One method on one lattice: its options, driving fields, time and fluid.
 *
 * Between two runs the host may change anything in the lattice or the solver. The next call that
 * needs the system checks it again, and fails as ekl_solver_create would. */
#ifndef EKL_SOLVER_H
#define EKL_SOLVER_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum ekl_method {
    /* The first three have a lattice Boltzmann fluid and resolved spheres. */
    EKL_METHOD_LINK_FLUX = 0,         /* ions that diffuse, migrate and are carried along */
    EKL_METHOD_DEBYE_HUCKEL = 1,      /* ions in equilibrium with the bulk, to first order */
    EKL_METHOD_POISSON_BOLTZMANN = 2, /* the same, at any potential */
    EKL_METHOD_LANGEVIN = 3,          /* points with DLVO forces, friction and noise */
    EKL_METHOD_POINT_LB = 4,          /* the same forces, in a lattice Boltzmann fluid */
    EKL_METHOD_GGEM = 5               /* soft beads in Stokes flow, with spectral ions */
} ekl_method;

typedef enum ekl_flux {
    EKL_FLUX_SCHARFETTER_GUMMEL = 0, /* keeps Boltzmann equilibrium exactly; the default */
    EKL_FLUX_CENTRAL = 1             /* the arithmetic mean of Kuron et al. */
} ekl_flux;

typedef enum ekl_applied_field {
    EKL_APPLIED_FIELD_INSULATING = 0, /* bends round particles and walls; the default */
    EKL_APPLIED_FIELD_UNIFORM = 1     /* passes through them, as in Bartuschat and Ruede */
} ekl_applied_field;

typedef enum ekl_instruction_set {
    EKL_INSTRUCTIONS_BASELINE = 0,
    EKL_INSTRUCTIONS_AVX2 = 1,
    EKL_INSTRUCTIONS_AVX512 = 2
} ekl_instruction_set;

typedef enum ekl_precision { EKL_PRECISION_DOUBLE = 0, EKL_PRECISION_SINGLE = 1 } ekl_precision;

/* Each comment gives the doubles per cell and the unit. */
typedef enum ekl_field {
    EKL_FIELD_VELOCITY = 0,       /* 3, m/s; inside a particle, the particle's own */
    EKL_FIELD_PRESSURE = 1,       /* 1, Pa; without the ions' osmotic pressure; zero in solids */
    EKL_FIELD_POTENTIAL = 2,      /* 1, V; without -E.r; in equilibrium, of the layers alone */
    EKL_FIELD_CHARGE_DENSITY = 3, /* 1, C/m^3; the ions' charge over the cell's volume */
    EKL_FIELD_SOLID_FRACTION = 4, /* 1, from 0 to 1; the share of a cell closed to solutes */
    EKL_FIELD_ELECTRIC_FIELD = 5, /* 3, V/m; with the applied field */
    EKL_FIELD_FLUID_VOLUME = 6    /* 1, m^3; that a cell's concentrations fill: doc/boundaries.md */
} ekl_field;

typedef enum ekl_diagnostic {
    EKL_DIAGNOSTIC_DEBYE_LENGTH = 0,    /* m, from the mean concentrations; infinite without ions */
    EKL_DIAGNOSTIC_BJERRUM_LENGTH = 1,  /* m */
    EKL_DIAGNOSTIC_REYNOLDS_NUMBER = 2, /* top speed; largest radius, or else the shortest side */
    EKL_DIAGNOSTIC_PECLET_NUMBER = 3,   /* the same, with the slowest solute; zero without one */
    EKL_DIAGNOSTIC_SCHMIDT_NUMBER = 4,  /* of the slowest solute; zero without one */
    EKL_DIAGNOSTIC_MACH_NUMBER = 5,     /* top speed over the lattice's speed of sound */
    EKL_DIAGNOSTIC_MEMORY = 6           /* bytes in the arrays of the solver and its lattice */
} ekl_diagnostic;

typedef enum ekl_timer {
    EKL_TIMER_FLUID = 0,
    EKL_TIMER_IONS = 1,
    EKL_TIMER_POTENTIAL = 2,
    EKL_TIMER_PARTICLES = 3
} ekl_timer;

/* Called after a step, about ten times a second and at the end of a run, with the share of the run
 * that is done. It may read the solver and its lattice, but not change them. Returning non-zero
 * stops the run with EKL_CANCELLED, in a state from which it can go on.
 *
 * Under MPI it is called after the same steps on all ranks that have one, and any of them can stop
 * the run. A getter that needs all ranks is refused unless each calls it. */
typedef int (*ekl_progress_callback)(double fraction, void *context);

/* A solver with the fluid at rest at time zero. It carries on from the lattice's particles and
 * ions, and keeps the lattice alive. The caller destroys it. Fails with EKL_ERROR_SETUP,
 * EKL_ERROR_UNSUPPORTED or EKL_ERROR_MEMORY if the method cannot run this system. */
EKL_API ekl_status ekl_solver_create(ekl_lattice *lattice, ekl_method method, ekl_solver **solver);

/* NULL is harmless. */
EKL_API ekl_status ekl_solver_destroy(ekl_solver *solver);

/* The handle is borrowed: it is valid while the solver lives, and is not to be destroyed. */
EKL_API ekl_status ekl_solver_get_lattice(ekl_solver *solver, ekl_lattice **lattice);

/* The method that it was created with. */
EKL_API ekl_status ekl_solver_get_method(const ekl_solver *solver, ekl_method *method);

/* ---- Driving ---- */

/* A uniform, steady applied field (V/m). */
EKL_API ekl_status ekl_solver_set_electric_field(ekl_solver *solver, const double field[3]);
EKL_API ekl_status ekl_solver_get_electric_field(const ekl_solver *solver, double field[3]);

/* Adds amplitude * sin(2 pi frequency t + phase) to it (V/m, Hz, rad). */
EKL_API ekl_status ekl_solver_set_alternating_field(ekl_solver *solver, const double amplitude[3],
                                                    double frequency, double phase);
EKL_API ekl_status ekl_solver_get_alternating_field(const ekl_solver *solver, double amplitude[3],
                                                    double *frequency, double *phase);

/* A uniform force density (N/m^3) on the fluid, and not on the particles. */
EKL_API ekl_status ekl_solver_set_body_force(ekl_solver *solver, const double force[3]);
EKL_API ekl_status ekl_solver_get_body_force(const ekl_solver *solver, double force[3]);

/* ---- Options. One that the method does not have gives EKL_ERROR_UNSUPPORTED. ---- */

/* In s. Zero, the default, lets the solver choose. EKL_ERROR_UNSTABLE names the longest step that
 * would work. The getter gives the step in use. */
EKL_API ekl_status ekl_solver_set_time_step(ekl_solver *solver, double time_step);
EKL_API ekl_status ekl_solver_get_time_step(ekl_solver *solver, double *time_step);

/* Zero, the default, takes OpenMP's number; ranks on the same processors divide them, unless
 * OMP_NUM_THREADS is set. Each rank may give its own. The getter gives the number in use. */
EKL_API ekl_status ekl_solver_set_threads(ekl_solver *solver, int threads);
EKL_API ekl_status ekl_solver_get_threads(const ekl_solver *solver, int *threads);

/* The default is the widest that this processor has, and a wider one gives EKL_ERROR_UNSUPPORTED.
 * The sets differ by round-off. */
EKL_API ekl_status ekl_solver_set_instruction_set(ekl_solver *solver, ekl_instruction_set set);
EKL_API ekl_status ekl_solver_get_instruction_set(const ekl_solver *solver,
                                                  ekl_instruction_set *set);

/* How a lattice Boltzmann fluid is stored; all arithmetic is in double precision, the default.
 * Single precision halves the fluid's memory and traffic, and rounds it in every step (see
 * doc/performance.md). A change keeps the flow, and for a moment needs room for both copies, or
 * gives EKL_ERROR_MEMORY. */
EKL_API ekl_status ekl_solver_set_precision(ekl_solver *solver, ekl_precision precision);
EKL_API ekl_status ekl_solver_get_precision(const ekl_solver *solver, ekl_precision *precision);

/* Keys the random numbers of a method that draws any; link-flux draws none. */
EKL_API ekl_status ekl_solver_set_seed(ekl_solver *solver, uint64_t seed);
EKL_API ekl_status ekl_solver_get_seed(const ekl_solver *solver, uint64_t *seed);

/* link-flux. Non-zero, the default: solutes fill the true fluid part of each cell. Zero: a cell
 * is open or closed as a whole. */
EKL_API ekl_status ekl_solver_set_partial_volumes(ekl_solver *solver, int enabled);
EKL_API ekl_status ekl_solver_get_partial_volumes(const ekl_solver *solver, int *enabled);

/* link-flux. How a solute's flux along a link follows from the two cells at its ends. */
EKL_API ekl_status ekl_solver_set_flux(ekl_solver *solver, ekl_flux flux);
EKL_API ekl_status ekl_solver_get_flux(const ekl_solver *solver, ekl_flux *flux);

/* link-flux. Lets the concentrations, the potential and the particles' positions wait for several
 * steps of the fluid, and then make them up in one, which saves most of their cost. They lag by
 * less than this share, from 0 to 1, of the longest step that is accurate for them;
 * doc/performance.md has that bound. The default is zero: they move in every step. */
EKL_API ekl_status ekl_solver_set_transport_lag(ekl_solver *solver, double lag);
EKL_API ekl_status ekl_solver_get_transport_lag(const ekl_solver *solver, double *lag);

/* The time (s) that they have reached. Without a lag it is that of ekl_solver_get_time. */
EKL_API ekl_status ekl_solver_get_transport_time(const ekl_solver *solver, double *time);

/* The three methods with resolved particles. Non-zero: the potential is found by multigrid even
 * where transforms would serve. The two agree to round-off. Multigrid takes more work, but each
 * rank's messages do not grow with the number of ranks as those of transforms do. The default is
 * zero. */
EKL_API ekl_status ekl_solver_set_force_multigrid(ekl_solver *solver, int enabled);
EKL_API ekl_status ekl_solver_get_force_multigrid(const ekl_solver *solver, int *enabled);

/* debye-huckel and poisson-boltzmann. */
EKL_API ekl_status ekl_solver_set_applied_field(ekl_solver *solver, ekl_applied_field kind);
EKL_API ekl_status ekl_solver_get_applied_field(const ekl_solver *solver, ekl_applied_field *kind);

/* The same two. The double layers and their forces are kept until a particle has moved by this
 * share of a cell: 0.02 by default, and at most 0.1. Zero solves for them in every step. */
EKL_API ekl_status ekl_solver_set_layer_lag(ekl_solver *solver, double lag);
EKL_API ekl_status ekl_solver_get_layer_lag(const ekl_solver *solver, double *lag);

/* Non-zero, the default: adds the resistance of the gaps that are too narrow for the grid, between
 * particles and to walls. Contact keeps them apart either way. */
EKL_API ekl_status ekl_solver_set_lubrication(ekl_solver *solver, int enabled);
EKL_API ekl_status ekl_solver_get_lubrication(const ekl_solver *solver, int *enabled);

/* The Hamaker constant (J) of the van der Waals attraction between particles, and to walls. The
 * default is zero. */
EKL_API ekl_status ekl_solver_set_hamaker(ekl_solver *solver, double hamaker);
EKL_API ekl_status ekl_solver_get_hamaker(const ekl_solver *solver, double *hamaker);

/* NULL removes it. */
EKL_API ekl_status ekl_solver_set_progress_callback(ekl_solver *solver,
                                                    ekl_progress_callback callback, void *context);

/* ---- Running. A run that blows up stops with EKL_ERROR_UNSTABLE. ---- */

/* Makes this many time steps. One call for n steps equals n calls for one. If a run fails or is
 * cancelled, it keeps the steps that it has made. */
EKL_API ekl_status ekl_solver_step(ekl_solver *solver, int64_t steps);

/* Makes the whole number of steps that comes nearest to `duration` (s), and at least one if the
 * duration is positive. */
EKL_API ekl_status ekl_solver_run(ekl_solver *solver, double duration);

/* ---- Results ---- */

/* The simulated time (s). */
EKL_API ekl_status ekl_solver_get_time(const ekl_solver *solver, double *time);

/* The steps made since time zero. */
EKL_API ekl_status ekl_solver_get_step_count(const ekl_solver *solver, int64_t *steps);

/* For each cell of the box, in the unit that ekl_field gives. EKL_ERROR_UNSUPPORTED if the method
 * does not have this field. */
EKL_API ekl_status ekl_solver_get_field(ekl_solver *solver, ekl_field field, double *values,
                                        size_t length);

/* Only EKL_FIELD_VELOCITY and EKL_FIELD_PRESSURE can be set. Values in solid cells are not used. */
EKL_API ekl_status ekl_solver_set_field(ekl_solver *solver, ekl_field field, const double *values,
                                        size_t length);

/* The average over the fluid alone (m/s). */
EKL_API ekl_status ekl_solver_get_mean_fluid_velocity(ekl_solver *solver, double velocity[3]);

/* Of the fluid and all particles (kg m/s). */
EKL_API ekl_status ekl_solver_get_total_momentum(ekl_solver *solver, double momentum[3]);

/* Of the present state, in the unit that ekl_diagnostic gives. */
EKL_API ekl_status ekl_solver_get_diagnostic(ekl_solver *solver, ekl_diagnostic diagnostic,
                                             double *value);

/* Wall-clock seconds that this solver has spent on one part of its steps. */
EKL_API ekl_status ekl_solver_get_timing(const ekl_solver *solver, ekl_timer timer,
                                         double *seconds);

#ifdef __cplusplus
}
#endif
#endif
