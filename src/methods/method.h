/* A method is a time step, in one file, and a row of the table in methods.c. */
#ifndef EKL_METHODS_METHOD_H
#define EKL_METHODS_METHOD_H

#include "coupling/simulation.h"

typedef struct {
    const char *name;
    /* Refuses a system that the method cannot honour. Otherwise it brings the simulation into line
     * with a change of the given kind, and of all milder ones. It may be repeated after a failure.
     */
    ekl_status (*adopt)(ekl_simulation *sim, ekl_change change);
    /* Works out the potential and the forces at the present time. It may be repeated. */
    ekl_status (*find_forces)(ekl_simulation *sim);
    /* Uses them up to make one step. */
    ekl_status (*advance)(ekl_simulation *sim);
} ekl_method_steps;

extern const ekl_method_steps ekl_link_flux, ekl_debye_huckel, ekl_poisson_boltzmann;

ekl_status ekl_method_find(ekl_method method, const ekl_method_steps **steps);

#endif
