/* The handle of ekl/study.h. A study uses the library as a host would. All is in SI units. */
#ifndef EKL_STUDY_STUDY_H
#define EKL_STUDY_STUDY_H

#include "core/memory.h"

#include <ekl/ekl.h>

#include <stdbool.h>

enum {
    EKL_SOLVENT_PROPERTIES = EKL_SOLVENT_RELATIVE_PERMITTIVITY + 1,
    EKL_STUDY_RESULTS = EKL_STUDY_COMPRESSIBILITY + 1,
    EKL_STUDY_BINS = 120
};

/* One configuration: a single set of equal spheres at rest, in a periodic cube. */
typedef struct ekl_sample ekl_sample;

/* A way to a settling speed. */
typedef struct {
    ekl_method method;
    /* The radius in cells that it works best at. The cube gets exactly that, to within one particle
     * of its volume fraction. */
    double (*radius_in_cells)(double fraction);
    /* With a new solver of that method: the mean speed in the periodic box, against the mean flow
     * and over Stokes's. */
    ekl_status (*find_speed)(const ekl_sample *sample, ekl_solver *solver, double *speed);
} ekl_study_route;

struct ekl_sample {
    ekl_lattice *lattice;
    ekl_particles *spheres;
    size_t count;
    double radius, side;
};

ekl_status ekl_study_route_find(ekl_method method, const ekl_study_route **route);

typedef struct {
    double values[EKL_STUDY_BINS], reach;
} ekl_pair_histogram;

typedef struct {
    size_t count, configurations; /* of fractions, and for each */
    double debye_length, xi;
    double *fractions, *values[EKL_STUDY_RESULTS]; /* [count][configurations] */
    ekl_pair_histogram *pairs;                     /* [count] */
} ekl_findings;

void ekl_findings_free(ekl_findings *findings);

struct ekl_study {
    const ekl_study_route *route;
    size_t particles, configurations;
    double solvent[EKL_SOLVENT_PROPERTIES];
    double debye_length, hamaker, energy_tolerance;
    int64_t window;
    uint64_t seed;
    int threads;
    ekl_progress_callback progress;
    ekl_warning_callback warn;
    void *progress_context, *warn_context;
    bool is_distributed;
    int64_t communicator;

    ekl_findings findings;
};

#endif
