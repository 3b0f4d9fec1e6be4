/* Anderson's acceleration of any fixed-point iteration x -> g(x) (J. ACM 12, 547, 1965).
 *
 * Of the last few iterations it takes the combination whose changes g - x cancel best. It never
 * sees x itself, only changes and corrections, so single precision is enough for its history. The
 * weights add up to one: whatever sum the iteration conserves stays conserved. */
#ifndef EKL_STEADY_ANDERSON_H
#define EKL_STEADY_ANDERSON_H

#include "grid/grid.h"

enum { EKL_ANDERSON_MOST_DEPTH = 31 };

/* The unknowns of one kind. */
typedef struct {
    double *values;
    double scale; /* the 2-norm over all ranks that counts as one; it may change at any time */

    bool is_field;
    size_t count;    /* that this rank owns */
    float *history;  /* for each slot, a change and the correction that went before it */
    double *overlap; /* of the changes in any two slots */
} ekl_unknowns;

typedef struct {
    const ekl_grid *grid;
    int depth; /* how many earlier iterations it remembers; each takes 8 bytes an unknown */
    int filled, newest;
} ekl_anderson;

/* Each fills a zeroed ekl_unknowns, which is to be freed even after a failure. */
ekl_status ekl_unknowns_of_field(const ekl_anderson *mixer, ekl_unknowns *unknowns);
ekl_status ekl_unknowns_of_list(const ekl_anderson *mixer, size_t count, ekl_unknowns *unknowns);
void ekl_unknowns_free(ekl_unknowns *unknowns);

/* Sizes, in the scales of the unknowns. */
typedef struct {
    double change;   /* g - x */
    double step;     /* from x to the corrected g */
    double distance; /* the larger: an estimate of how far x was from the fixed point */
} ekl_mixing;

/* With all ranks. The values come in as the change g - x, and go out as the correction that is to
 * be added to g; halos are left alone. */
ekl_mixing ekl_anderson_mix(ekl_anderson *mixer, const ekl_unknowns *kinds, size_t kind_count);

/* For when the iteration has changed, or a correction was not applied. */
static inline void ekl_anderson_forget(ekl_anderson *mixer) {
    mixer->filled = 0;
}

#endif
