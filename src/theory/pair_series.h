/* The resistance of two rigid spheres as power series in x = (a1 + a2) / r, by twin multipole
 * expansions: Jeffrey and Onishi, J. Fluid Mech. 139, 261 (1984).
 *
 * Each sphere has its own frame, with z towards the other one and a common y, so that both obey the
 * same equations. A sphere moves along z, or along x while it spins about y. */
#ifndef EKL_THEORY_PAIR_SERIES_H
#define EKL_THEORY_PAIR_SERIES_H

#include "core/status.h"

typedef enum {
    EKL_PAIR_ALONG,  /* force from speed along z */
    EKL_PAIR_ACROSS, /* force from speed along x */
    EKL_PAIR_TWIST,  /* torque / a from speed along x */
    EKL_PAIR_SPIN,   /* torque / a from a times angular velocity */
    EKL_PAIR_COUPLINGS
} ekl_pair_coupling;

/* The coefficients of one power of x, for the load on each sphere, over 6 pi eta (a1 + a2). Even
 * powers answer the sphere's own motion and odd ones the other's; for the twist it is reversed. */
typedef struct {
    double on[2][EKL_PAIR_COUPLINGS];
} ekl_pair_term;

/* `shares` are the radii over their sum. Fills terms[0] to terms[order]. */
ekl_status ekl_pair_series(const double shares[2], int order, ekl_pair_term *terms);

#endif
