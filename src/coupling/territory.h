/* Which surface each cell is nearest to, counted in steps through the fluid. */
#ifndef EKL_COUPLING_TERRITORY_H
#define EKL_COUPLING_TERRITORY_H

#include "coupling/simulation.h"

/* With all ranks: makes a field of ekl_surface_occupant, with its halos, which the caller frees. A
 * wall has its own cells too. Open faces have none, and the cells round a body are zero: their
 * force is the body's. */
ekl_status ekl_territories_map(const ekl_simulation *sim, int32_t **owners);

#endif
