/* What ions, bodies, charged surfaces and electrodes put into Poisson's equation. */
#ifndef EKL_COUPLING_CHARGES_H
#define EKL_COUPLING_CHARGES_H

#include "coupling/simulation.h"

/* Into the scratch field. Ions in equilibrium are left out. */
void ekl_potential_gather_sources(const ekl_simulation *sim);

/* Continues the potential beyond the faces, so that differences across them are right. */
void ekl_potential_extend(const ekl_simulation *sim);

/* The fall of psi, applied field included, from a facet to the centre of its cell, by the field at
 * the facet. It follows ekl_potential_solve and ekl_ions_diffuse, and is not for electrodes. */
double ekl_drop_from_facet(const ekl_simulation *sim, const ekl_facet *facet);

#endif
