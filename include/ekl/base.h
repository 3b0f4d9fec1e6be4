/* What every part of ekl shares: handles, status codes, constants and the version.
 *
 * All quantities are in SI units. Every function that returns ekl_status gives
 * EKL_ERROR_ARGUMENT for a NULL handle or pointer, and for a number that is not finite or out of
 * range, and EKL_ERROR_MEMORY if it needs memory and gets none. Its comment names any other error.
 * One comment serves a setter and its getter.
 *
 * The caller owns every array, and the library keeps no pointer to it. A `length` counts the values
 * of the array before it, and a wrong one is refused. A `count` counts items, such as spheres. */
#ifndef EKL_BASE_H
#define EKL_BASE_H

#include <stddef.h>
#include <stdint.h>

#define EKL_VERSION_MAJOR 0
#define EKL_VERSION_MINOR 1
#define EKL_VERSION_PATCH 0

#if defined(__GNUC__)
#define EKL_API __attribute__((visibility("default")))
#else
#define EKL_API
#endif

#define EKL_ELEMENTARY_CHARGE 1.602176634e-19                                /* C */
#define EKL_BOLTZMANN_CONSTANT 1.380649e-23                                  /* J/K */
#define EKL_AVOGADRO_CONSTANT 6.02214076e23                                  /* 1/mol */
#define EKL_VACUUM_PERMITTIVITY 8.8541878128e-12                             /* F/m */
#define EKL_FARADAY_CONSTANT (EKL_ELEMENTARY_CHARGE * EKL_AVOGADRO_CONSTANT) /* C/mol */

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ekl_lattice ekl_lattice;
typedef struct ekl_species ekl_species;
typedef struct ekl_particles ekl_particles;
typedef struct ekl_solver ekl_solver;

/* A call that fails changes nothing, except that a run keeps the steps it has made. */
typedef enum ekl_status {
    EKL_OK = 0,
    EKL_ERROR_ARGUMENT = 1,    /* one value is wrong */
    EKL_ERROR_SETUP = 2,       /* the values contradict each other, as in a charged box */
    EKL_ERROR_UNSUPPORTED = 3, /* the method or this build cannot do what was asked */
    EKL_ERROR_MEMORY = 4,
    EKL_ERROR_UNSTABLE = 5,    /* the time step is too long, or the run blew up */
    EKL_ERROR_CONVERGENCE = 6, /* an iteration did not reach its tolerance */
    EKL_ERROR_IO = 7,          /* the operating system refused to read or write */
    EKL_ERROR_FORMAT = 8,      /* a file is damaged, foreign or from a newer release */
    EKL_CANCELLED = 9          /* the progress callback stopped the run */
} ekl_status;

/* The message of this thread's latest failure, valid until its next one. Never NULL. */
EKL_API const char *ekl_last_error(void);

/* The version of the library that is running, which may be newer than these headers. */
EKL_API ekl_status ekl_version(int *major, int *minor, int *patch);

/* The same as static text, "major.minor.patch". */
EKL_API const char *ekl_version_string(void);

typedef void (*ekl_lock_callback)(void *context);

/* FFTW has one planner for the whole process. A host that plans its own transforms in other
 * threads passes its lock here, before it makes a solver. Two NULLs restore ekl's own lock. The
 * context must stay valid until then. */
EKL_API ekl_status ekl_set_fftw_lock(ekl_lock_callback lock, ekl_lock_callback unlock,
                                     void *context);

#ifdef __cplusplus
}
#endif
#endif
