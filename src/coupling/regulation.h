/* Charge regulation on facets and particles. */
#ifndef EKL_COUPLING_REGULATION_H
#define EKL_COUPLING_REGULATION_H

#include "coupling/simulation.h"

/* Moves one step's ions between the amounts of ekl_ions_diffuse and the model's sites. The amounts
 * must go on to become the concentrations. */
void ekl_regulation_step(const ekl_simulation *sim);

/* With all ranks: after this, ekl_skin_as_film can be asked for each regulated body. */
void ekl_regulation_survey(const ekl_simulation *sim);

#endif
