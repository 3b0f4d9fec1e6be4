/* The applied field of the equilibrium methods. It is either uniform, or that of a steady current
 * which cannot enter particles, walls or closed faces: E - grad phi, where phi solves Laplace's
 * equation with the open share of each cell face as its conductance, and has a reservoir's
 * potential on that face. */
#ifndef EKL_COUPLING_APPLIED_FIELD_H
#define EKL_COUPLING_APPLIED_FIELD_H

#include "coupling/simulation.h"

/* Drops the solver, which was built for another structure. */
void ekl_applied_field_reset(ekl_simulation *sim);

/* Refuses a uniform field between reservoirs that drive a current. */
ekl_status ekl_applied_field_check(const ekl_simulation *sim);

/* For the bodies where they are, and the present driving. It allocates what is missing. */
ekl_status ekl_applied_field_solve(ekl_simulation *sim);

/* Continues phi beyond the faces, as solving does. */
void ekl_applied_field_extend(const ekl_simulation *sim);

/* The field out through one face of a cell, and that at its centre, in kT / e a cell. A field that
 * bends is not known in walls, and is zero. */
double ekl_applied_drop(const ekl_simulation *sim, int64_t cell, int face);
ekl_vec3 ekl_applied_field_at(const ekl_simulation *sim, int64_t cell);

/* The field in a cell times its fluid fraction, given that uniform field. */
ekl_vec3 ekl_field_in_fluid(const ekl_simulation *sim, ekl_vec3 uniform, int64_t cell);

#endif
