/* The solutes make way for bodies that have moved. */
#ifndef EKL_ELECTROKINETICS_DISPLACE_H
#define EKL_ELECTROKINETICS_DISPLACE_H

#include "electrokinetics/solutes.h"
#include "particles/body.h"

/* In the footprints, which must hold every cell that the bodies covered before. */
void ekl_update_fluid_fraction(const ekl_bodies *bodies, const int32_t *occupant,
                               const double *room, bool whole_cells, double *fraction);

/* Follows ekl_cut_cells_recover and the new mapping. Updates the fluid fraction round the bodies,
 * empties the cells that have closed and fills those that have opened, keeping every amount.
 * The concentrations' halos are left to the caller. */
void ekl_displace_solutes(const ekl_solutes *solutes, const ekl_bodies *bodies, bool have_moved,
                          const int32_t *occupant, double *scratch);

#endif
