/* The steady state of ggem's ions round beads that are held in place. */
#ifndef EKL_STEADY_BEADS_H
#define EKL_STEADY_BEADS_H

#include "steady/search.h"

/* As ekl_steady_search, of whose request it uses the tolerance, the iterations and `report`. */
ekl_status ekl_steady_beads(ekl_simulation *sim, const ekl_steady_request *request,
                            ekl_convergence *convergence);

#endif
