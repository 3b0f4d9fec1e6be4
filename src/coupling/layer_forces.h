/* The forces of an equilibrium double layer. The fluid feels its charge in the applied field; the
 * layer's own field is balanced by the osmotic pressure, which the fluid's pressure leaves out.
 * They are kept from step to step, until the layer has to be solved for again. */
#ifndef EKL_COUPLING_LAYER_FORCES_H
#define EKL_COUPLING_LAYER_FORCES_H

#include "coupling/simulation.h"

/* Whether the driving has changed, or a body has moved by more than the lag. */
bool ekl_layer_is_stale(const ekl_simulation *sim);

/* From the two potentials. A particle with a zeta potential gets its charge as well. */
ekl_status ekl_layer_forces_find(ekl_simulation *sim);

/* For one step: a body also gets the force in the cells that it now holds. */
void ekl_layer_forces_apply(const ekl_simulation *sim);

/* Completes a solved layer that has been loaded without the halos of its potentials. */
void ekl_layer_resume(const ekl_simulation *sim);

#endif
