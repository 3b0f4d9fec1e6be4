/* The coefficients of Poisson's equation where walls or particles have a permittivity of their own,
 * or walls are electrodes. A cell in an electrode is cut off from its neighbours and held at its
 * potential by a screening of one; a cell beside an electrode is tied to it over the part of
 * the link that reaches its surface. */
#ifndef EKL_COUPLING_MEDIUM_H
#define EKL_COUPLING_MEDIUM_H

#include "coupling/simulation.h"

/* If so, the potential needs no coefficients. */
bool ekl_medium_is_uniform(const ekl_lattice *lattice);

/* Of the wall in a cell, over the solvent's: one if there is none, and zero in an electrode. */
double ekl_wall_permittivity(const ekl_lattice *lattice, int64_t cell);

/* The conductance from a cell of the block to an electrode behind one of its faces. */
double ekl_tie_to_electrode(const ekl_lattice *lattice, int64_t cell, int face);

/* Brings the conductances and the screening up to date. Returns whether they may have changed. */
bool ekl_medium_map(ekl_simulation *sim);

/* Adds to the source what the electrodes' potentials and the applied field put there. */
void ekl_medium_add_sources(const ekl_simulation *sim, double *source);

#endif
