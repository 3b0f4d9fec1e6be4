/* The skin of a body: the fluid that trades solutes with its surface.
 *
 * A cell takes part by its fluid volume, so a sliver, whose links are nearly closed, changes its
 * concentration no faster than a whole cell. Its weight fades with the distance from the surface,
 * so everything varies smoothly as the body moves. */
#ifndef EKL_ELECTROKINETICS_SKIN_H
#define EKL_ELECTROKINETICS_SKIN_H

#include "electrokinetics/sites.h"
#include "electrokinetics/solutes.h"
#include "particles/body.h"

/* The part of a sphere within `half_angle` of the unit vector `axis`. */
typedef struct {
    ekl_vec3 axis;
    double half_angle;
} ekl_cap;

/* Adds exactly `amount`, which may be negative, to the skin over a cap. Returns false if there is
 * no fluid there. */
bool ekl_skin_feed(const ekl_solutes *solutes, const ekl_solute *solute, const ekl_body *body,
                   ekl_cap cap, double amount);

/* `coupling` is minus the Laplacian of the potential, for a unit of charge concentration. */
ekl_film ekl_skin_as_film(const ekl_solutes *solutes, const ekl_solute *solute,
                          const ekl_body *body, double coupling);

/* Takes `amount`, which may be negative, from that film. */
void ekl_skin_take(const ekl_solutes *solutes, const ekl_solute *solute, const ekl_body *body,
                   ekl_film film, double amount);

#endif
