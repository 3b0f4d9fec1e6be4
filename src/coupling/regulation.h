/* Charge regulation on facets and particles. */
#ifndef EKL_COUPLING_REGULATION_H
#define EKL_COUPLING_REGULATION_H

#include "coupling/simulation.h"
#include "electrokinetics/sites.h"

const ekl_solute *ekl_regulating_solute(const ekl_simulation *sim,
                                        const ekl_regulation *regulation);

/* `area` is in spacing^2. */
ekl_sites ekl_sites_of(const ekl_lattice *lattice, const ekl_regulation *regulation, double area,
                       double bound);

/* From the solute's amounts. */
ekl_film ekl_film_at_facet(const ekl_simulation *sim, const ekl_solute *solute,
                           const ekl_facet *facet);

/* Moves one step's ions between the amounts of ekl_ions_diffuse and the model's sites. The amounts
 * must go on to become the concentrations. */
void ekl_regulation_step(const ekl_simulation *sim);

/* With all ranks: after this, ekl_skin_as_film can be asked for each regulated body. */
void ekl_regulation_survey(const ekl_simulation *sim);

#endif
