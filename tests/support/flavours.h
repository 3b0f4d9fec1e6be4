/* The six methods, with ggem once for each way to screen it: the columns of doc/methods.md. */
#ifndef EKL_TESTS_FLAVOURS_H
#define EKL_TESTS_FLAVOURS_H

#include "support/systems.h"

typedef enum {
    LINK_FLUX,
    DEBYE_HUCKEL,
    POISSON_BOLTZMANN,
    LANGEVIN,
    POINT_LB,
    BARE_GGEM,
    SCREENED_GGEM,
    IONIC_GGEM,
    FLAVOURS
} flavour;

extern const char *const flavour_names[FLAVOURS];

static inline bool is_resolved(flavour f) {
    return f <= POISSON_BOLTZMANN;
}

static inline bool is_ggem(flavour f) {
    return f >= BARE_GGEM;
}

static inline bool takes_species(flavour f) {
    return f != BARE_GGEM && f != SCREENED_GGEM;
}

static inline bool moves_ions(flavour f) {
    return f == LINK_FLUX || f == IONIC_GGEM;
}

static inline ekl_method method_of(flavour f) {
    return is_ggem(f) ? EKL_METHOD_GGEM : (ekl_method)f;
}

#define FLAVOUR_TOLERANCE 1e-2
#define FLAVOUR_DEBYE_CELLS 3.0

/* start_solver, but it returns a refusal. ggem gets that tolerance and no noise, and if it is
 * screened that Debye length. */
ekl_status start_flavour(test_system *system, flavour f);

#endif
