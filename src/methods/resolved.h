/* How every method with a lattice fluid and resolved spheres adopts a change: first its checks,
 * then its fluid and bodies. */
#ifndef EKL_METHODS_RESOLVED_H
#define EKL_METHODS_RESOLVED_H

#include "coupling/simulation.h"

ekl_status ekl_resolved_check(const ekl_simulation *sim, ekl_change change);
ekl_status ekl_resolved_build(ekl_simulation *sim, ekl_change change);

#endif
