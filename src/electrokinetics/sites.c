#include "electrokinetics/sites.h"

#include "electrokinetics/solutes.h"

/* With the new values on both sides, theta - supply + release theta / (1 - theta) = 0. */
double ekl_bound_after_step(ekl_sites sites, ekl_film film) {
    if (!(sites.amount > 0 && film.volume > 0))
        return sites.bound;
    const double inward = film.conductance * ekl_bernoulli(film.drop) / film.volume;
    const double outward = film.conductance * ekl_bernoulli(-film.drop);
    const double capacity = sites.amount * (1 + inward);
    const double supply = sites.bound + inward * film.amount / capacity;
    const double release = outward * sites.dissociation_constant / capacity;
    const double root = sqrt((1 - supply) * (1 - supply) + release * (2 + 2 * supply + release));
    const double bound = fmin(2 * supply / (1 + supply + release + root), 1);
    /* A film may hold less than the round-off of the bound amount. */
    return sites.amount * (bound - sites.bound) < film.amount ? bound : sites.bound;
}
