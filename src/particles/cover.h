/* Where a body's cells meet those of another, or a wall, there are no links. The fluid between the
 * true surfaces is still there: it has the pressure round the bodies, and goes along with them.
 * Without that, the level of the pressure would press touching bodies together. */
#ifndef EKL_PARTICLES_COVER_H
#define EKL_PARTICLES_COVER_H

#include "lb/fluid.h"
#include "particles/body.h"

/* Lists the body's missing links, for which there must be room. */
void ekl_covers_find(const ekl_fluid *fluid, ekl_body *body);

/* Works out the body's cover_impulse, once every body has its ambient density. */
void ekl_covers_press(const ekl_bodies *bodies);

/* Adds the opposite of its share of that to each surface. */
void ekl_covers_press_surfaces(const ekl_fluid *fluid, const ekl_bodies *bodies,
                               ekl_vec3 *surface_forces);

/* The mass that comes to the body's links from its neighbours', as they move together. */
double ekl_covers_inflow(const ekl_bodies *bodies, const ekl_body *body);

#endif
