/* Sites on a surface, at equilibrium with the concentration there.
 *
 * The surface is a node without volume. A short Scharfetter-Gummel link joins it to the film of
 * fluid next to it, and what passes the link is bound. The step is implicit in both, so no amount
 * turns negative however far the sites outnumber the free ions. */
#ifndef EKL_ELECTROKINETICS_SITES_H
#define EKL_ELECTROKINETICS_SITES_H

/* Amounts and concentrations are in the units of solutes.h. */
typedef struct {
    double amount;
    double dissociation_constant;
    double bound; /* theta */
} ekl_sites;

typedef struct {
    double amount, volume;
    double conductance; /* of the link: D times its area over its length */
    double drop;        /* of z psi, from the surface to the film */
} ekl_film;

/* Theta after one step. The film can afford sites.amount times the change. */
double ekl_bound_after_step(ekl_sites sites, ekl_film film);

#endif
