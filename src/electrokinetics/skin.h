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

/* These work on the part of a skin that lies in this block. */

/* Of the fluid over a cap. */
double ekl_skin_volume(const ekl_solutes *solutes, const ekl_body *body, ekl_cap cap);

/* Adds `gain`, which may be negative, for each unit of that volume. */
void ekl_skin_feed(const ekl_solutes *solutes, const ekl_solute *solute, const ekl_body *body,
                   ekl_cap cap, double gain);

/* The first fills in the body's sum, and the second reads its total. `coupling` is minus the
 * Laplacian of the potential, for a unit of charge concentration. */
void ekl_skin_survey(const ekl_solutes *solutes, const ekl_solute *solute, ekl_body *body,
                     double coupling);
ekl_film ekl_skin_as_film(const ekl_solute *solute, const ekl_body *body);

/* Takes this block's share of `amount`, which may be negative, from that film, and returns it. It
 * is less where another body has just drawn on the same cells. */
double ekl_skin_take(const ekl_solutes *solutes, const ekl_solute *solute, const ekl_body *body,
                     ekl_film film, double amount);

#endif
