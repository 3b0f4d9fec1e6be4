/* A potential that is held on a sphere's true surface, by the ghost-fluid method. A link that the
 * surface cuts at a fraction d ties its outer cell to the surface with the conductance 1 / d. That
 * is of second order, keeps the equations symmetric, and varies smoothly as the sphere takes a
 * cell. */
#ifndef EKL_ELECTROSTATICS_ZETA_SURFACE_H
#define EKL_ELECTROSTATICS_ZETA_SURFACE_H

#include "particles/body.h"

/* Writes the body's part into the screening and the source of an elliptic problem in which the
 * cells that it holds, those with its label, have no conductances. */
void ekl_impose_zeta(const ekl_grid *grid, const ekl_body *body, const int32_t *occupant,
                     int32_t label, double *screening, double *source);

#endif
