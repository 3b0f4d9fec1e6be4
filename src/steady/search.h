/* The search for a steady state of a lattice Boltzmann fluid with resolved spheres, and solutes if
 * there are any. One iteration relaxes the flow (flow.h) and then the solutes (ions.h), and
 * Anderson's method combines it with those before. */
#ifndef EKL_STEADY_SEARCH_H
#define EKL_STEADY_SEARCH_H

#include "coupling/simulation.h"

typedef struct {
    int64_t iterations, fluid_steps;
    double residual; /* the estimated distance from the steady state, relative to its size */
} ekl_convergence;

typedef struct {
    double tolerance;
    int64_t max_iterations; /* zero: until there is no more progress */
    bool from_rest;         /* whatever the present state */

    /* The method's, for a system without transported solutes. */
    ekl_status (*find_forces)(void *context);
    /* The time step (s) to leave the state with, given the one that it came with. */
    double (*choose_time_step)(double before, void *context);
    /* Called often, with the forces in place. A failure ends the search. */
    ekl_status (*report)(double fraction, void *context);
    void *context;
} ekl_steady_request;

/* Each refuses a system that is known to have none: the first only for its frequency or frame. */
ekl_status ekl_check_steady_driving(const ekl_simulation *sim);
ekl_status ekl_check_steady_state_exists(const ekl_simulation *sim, double tolerance);

/* Follows the method's find_forces, which is due again afterwards. Whatever the outcome, the state
 * is then one that can be stepped, at the time that it had. */
ekl_status ekl_steady_search(ekl_simulation *sim, const ekl_steady_request *request,
                             ekl_convergence *convergence);

#endif
