/* Tries a feature with a method, in one small box, and holds the outcome against doc/methods.md. */
#ifndef EKL_TESTS_TRIALS_H
#define EKL_TESTS_TRIALS_H

#include "support/matrix.h"

#include <setjmp.h>

enum { TRIAL_X = 10, TRIAL_Y = 6, TRIAL_Z = 8, TRIAL_CELLS = TRIAL_X * TRIAL_Y * TRIAL_Z };

#define TRIAL_SALT 10.0        /* mol/m^3, if the method takes species */
#define TRIAL_DURATION 1.2e-10 /* s; six steps */
#define TRIAL_FORCE 2e-11      /* N; it moves a sphere by about a tenth of a cell */
#define TRIAL_PERMITTIVITY (WATER_RELATIVE_PERMITTIVITY * EKL_VACUUM_PERMITTIVITY)

typedef struct {
    test_system system;
    flavour flavour;
    int on; /* one with the feature, and zero for the control */
    double radius;
    ekl_particles *pair[2];
    const char *awaited; /* words of a warning */
    bool has_warned;
    ekl_status refusal;
    jmp_buf escape;
} trial;

/* `measure` is called with the feature and without, and the difference must be one within this
 * factor. So it divides what it finds by an estimate. */
typedef struct {
    const char *name;
    double (*measure)(trial *);
    double within;
    const char *warning; /* words of the one that goes with it, if any */
    bool needs_ions;
} feature;

/* For estimates that leave out the box's images, inertia or screening; and for exact ones. */
#define ROUGHLY 5.0
#define EXACTLY 1.001

/* For a loop test: cell `number` of a table, whose rows must be just these features. */
void check_cell(matrix_table table, const feature *features, int count, int number);

/* A refusal ends the trial. */
void ask(trial *t, ekl_status status);

/* Two spheres, side by side in x. Half a box apart, they put no force on each other. */
void add_pair(trial *t, double apart, double height);
void add_distant_pair(trial *t);

/* The first gets the value, and the second its opposite. */
void oppose(trial *t, ekl_particle_property property, double value);
void charge_pair(trial *t, double charges);

/* Even if the method takes none. */
void need_salt(trial *t);

void bound_z(trial *t, ekl_face_flow flow);

/* Each of the rest starts the solver if need be. */
ekl_solver *solver_of(trial *t);
void run(trial *t);

/* A run; or, where ions would take long to get there, the steady state. */
void let_settle(trial *t);

/* The force that would move the first sphere through a fluid at rest as far as a run does. */
ekl_vec3 drift(trial *t);

/* The force on the first sphere while both are held. */
ekl_vec3 load(trial *t);

#endif
