/* The steady flow round point particles that are held in place: see coupling/points/immersion.h. */
#ifndef EKL_STEADY_POINTS_H
#define EKL_STEADY_POINTS_H

#include "steady/search.h"

/* As ekl_steady_search. An iteration is one step of the fluid. */
ekl_status ekl_steady_points_search(ekl_simulation *sim, const ekl_steady_request *request,
                                    ekl_convergence *convergence);

#endif
