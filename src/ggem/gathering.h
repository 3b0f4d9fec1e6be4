/* Beads, or markers on walls, brought together on a periodic grid of their own, with the ghosts and
 * the neighbours that they have there. */
#ifndef EKL_GGEM_GATHERING_H
#define EKL_GGEM_GATHERING_H

#include "ggem/beads.h"
#include "ggem/tuning.h"

/* Starts zeroed, keeps its memory, and must stay where it is. */
typedef struct {
    ekl_beads beads;
    ekl_ghosts ghosts;
    ekl_neighbour_list list;
} ekl_gathering;

/* Two members are neighbours within the sum of their reaches. */
typedef struct {
    ekl_vec3 position; /* at most a cell outside this rank's block */
    double reach, radius, charge;
    int64_t id;
} ekl_member;

/* Makes room for this rank's members, each of which is then put in its place. */
ekl_status ekl_gathering_start(ekl_gathering *gathering, size_t owned);
void ekl_gathering_put(ekl_gathering *gathering, size_t place, ekl_member member);

/* The same for an owned bead, which keeps its place, on a grid that may be padded. */
void ekl_gathering_put_bead(ekl_gathering *gathering, const ekl_grid *grid, const ekl_beads *beads,
                            size_t bead, ekl_vec3 shift, double reach);

/* With all ranks: completes `beads`, for a solver with this tuning. */
ekl_status ekl_gathering_close(ekl_gathering *gathering, const ekl_grid *grid,
                               const ekl_tuning *tuning);

double ekl_gathering_each_array(const ekl_gathering *gathering, ekl_visitor *visit);

#endif
