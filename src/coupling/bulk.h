/* The model's side of ions in equilibrium: what it must offer as a bulk, and what it gets back. */
#ifndef EKL_COUPLING_BULK_H
#define EKL_COUPLING_BULK_H

#include "coupling/simulation.h"

/* Refuses what ions in equilibrium cannot honour. `method` names who refuses. */
ekl_status ekl_bulk_check(const ekl_lattice *lattice, const char *method);

/* Writes the cloud into the species' concentrations. */
void ekl_bulk_publish_cloud(const ekl_simulation *sim);

#endif
