/* The largest system that ekl takes. A call that would go beyond one of these fails at once, and so
 * does loading such a checkpoint. Memory usually runs out long before: see doc/limits.md.
 *
 * A later release may raise these values, and will not lower them. */
#ifndef EKL_LIMITS_H
#define EKL_LIMITS_H

#include <stdint.h>

/* Of one lattice, over all its ranks. More gives EKL_ERROR_ARGUMENT. */
#define EKL_MAX_SIDE 1048576                     /* 2^20 cells along an axis */
#define EKL_MAX_CELLS INT64_C(1125899906842624)  /* 2^50; one rank may have them all */
#define EKL_MAX_PARTICLES INT64_C(1099511627776) /* 2^40, in all sets together */
#define EKL_MAX_SPRINGS INT64_C(1099511627776)   /* 2^40 */
#define EKL_MAX_PARTICLE_SETS 1048576
#define EKL_MAX_WALLS 1048576
#define EKL_MAX_SPECIES 4096
#define EKL_MAX_RANKS 4194304
#define EKL_MAX_THREADS 1024 /* of a solver, on each rank */

/* In a method with resolved spheres. More gives EKL_ERROR_UNSUPPORTED. */
#define EKL_MAX_RESOLVED_PARTICLES 2000000000

/* Of one rank's share. More gives EKL_ERROR_MEMORY, and more ranks are the remedy. */
#define EKL_MAX_RANK_PARTICLES 2147483647 /* in a run, ghosts and images count too */
#define EKL_MAX_RANK_MESH 2147483647      /* values of a transform that goes over several ranks */

#endif
