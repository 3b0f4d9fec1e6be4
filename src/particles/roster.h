/* Which bodies a rank has: its own, and a ghost of every other that comes near its block. Each
 * works on the cells of its own block. After a sum over all copies they all have the same values,
 * and do the same with them, so any of them can take over as the owner. */
#ifndef EKL_PARTICLES_ROSTER_H
#define EKL_PARTICLES_ROSTER_H

#include "particles/body.h"

/* Makes room for `owned` entries of bodies->roll and bodies->ghosts.spheres, to be filled in with
 * the number of each of this rank's particles, and with a sphere that holds all that it acts on. */
ekl_status ekl_roster_start(ekl_bodies *bodies, size_t owned);

/* With all ranks: brings the members into line with that. A body that was here keeps all it had.
 * With `may_have_jumped`, one whose new owner had no ghost of it is fetched from the old owner. */
ekl_status ekl_roster_update(const ekl_grid *grid, ekl_bodies *bodies, bool may_have_jumped);

/* With all ranks: sums a member, which is made of doubles, over all copies of each body. */
#define EKL_TOTAL(bodies, member)                                                                  \
    ekl_bodies_total(bodies, offsetof(ekl_body, member), sizeof((bodies)->members->member))

void ekl_bodies_total(const ekl_bodies *bodies, size_t offset, size_t bytes);

/* With all ranks: gives the ghosts their owner's state. */
void ekl_bodies_share(const ekl_bodies *bodies);

/* NULL if this rank does not have it. */
ekl_body *ekl_body_with_label(const ekl_bodies *bodies, int32_t label);

double ekl_bodies_bytes(const ekl_bodies *bodies);
void ekl_bodies_free(ekl_bodies *bodies);

#endif
