#include "electrokinetics/displace.h"

#include "electrokinetics/cut_cells.h"
#include "grid/halo.h"

/* The band round the bodies, each cell once. */
#define EACH_BAND_CELL(cell, bodies)                                                               \
    EKL_EACH_BODY (body, bodies)                                                                   \
        EKL_EACH_CELL (cell, &body->footprint)                                                     \
            if ((cell)->nearest)

static double band_amount(const ekl_solutes *solutes, const ekl_bodies *bodies, const double *c) {
    double amount = 0;
    EACH_BAND_CELL (cell, bodies)
        amount += c[cell->index] > 0 ? c[cell->index] * solutes->fluid_fraction[cell->index] : 0;
    return amount;
}

void ekl_update_fluid_fraction(const ekl_bodies *bodies, const int32_t *occupant,
                               const double *room, bool whole_cells, double *fraction) {
    EACH_BAND_CELL (cell, bodies)
        fraction[cell->index] = occupant[cell->index] < 0 ? 0 : 1;
    EKL_EACH_BODY (body, bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            fraction[cell->index] = ekl_fraction_left(
                fraction[cell->index], ekl_excluded(cell, body->sphere.radius, whole_cells));
    if (room)
        EACH_BAND_CELL (cell, bodies)
            fraction[cell->index] *= room[cell->index];
}

/* The neighbours that are open and have a concentration. Returns how many. */
static int filled_neighbours(const ekl_solutes *solutes, const ekl_near_cell *cell, const double *c,
                             int64_t neighbours[EKL_Q]) {
    int count = 0;
    EKL_EACH_LINK (q) {
        const int64_t beside = ekl_cell_beside(solutes->grid, cell->at, ekl_c[q]);
        if (beside >= 0 && solutes->fluid_fraction[beside] > 0 && c[beside] != EKL_VACANT)
            neighbours[count++] = beside;
    }
    return count;
}

/* With partial volumes an opening cell is a sliver, and takes its neighbours' concentration. A
 * whole cell takes an equal share of what they hold (Kuron et al., Eqs. 21 and 22). */
static void fill(const ekl_solutes *solutes, const ekl_near_cell *cell, const double *c,
                 double *gain) {
    int64_t neighbours[EKL_Q];
    const int count = filled_neighbours(solutes, cell, c, neighbours);
    for (int i = 0; i < count; i++) {
        const double share = c[neighbours[i]] / (count + solutes->whole_cells);
        gain[cell->index] += share;
        if (solutes->whole_cells)
            gain[neighbours[i]] -= share;
    }
}

static void expel(const ekl_solutes *solutes, const ekl_near_cell *cell, const double *c,
                  double *gain) {
    int64_t neighbours[EKL_Q];
    const int count = filled_neighbours(solutes, cell, c, neighbours);
    for (int i = 0; i < count; i++)
        gain[neighbours[i]] += c[cell->index] / count;
}

/* All from the old concentrations, so that the order of the cells does not matter. */
static void find_gains(const ekl_solutes *solutes, const ekl_bodies *bodies, double *c,
                       double *gain) {
    const double *fraction = solutes->fluid_fraction;
    ekl_halo_exchange_with_others(solutes->grid, c);
    if (solutes->whole_cells)
        ekl_halo_clear(solutes->grid, gain);
    EACH_BAND_CELL (cell, bodies) {
        if (fraction[cell->index] > 0 && c[cell->index] == EKL_VACANT)
            fill(solutes, cell, c, gain);
        else if (solutes->whole_cells && fraction[cell->index] == 0 && c[cell->index] > 0)
            expel(solutes, cell, c, gain);
    }
    if (solutes->whole_cells)
        ekl_halo_fold(solutes->grid, gain);
}

static void open_and_close(const ekl_solutes *solutes, const ekl_bodies *bodies, bool have_moved,
                           double *c, double *gain) {
    EACH_BAND_CELL (cell, bodies)
        gain[cell->index] = 0;
    if (have_moved)
        find_gains(solutes, bodies, c, gain);
    EACH_BAND_CELL (cell, bodies) {
        const int64_t i = cell->index;
        const double filled = (c[i] == EKL_VACANT ? 0 : c[i]) + gain[i];
        c[i] = solutes->fluid_fraction[i] == 0 || filled < 0 ? 0 : filled;
    }
}

/* Scales the band to hold `unplaced`. */
static void settle(const ekl_solutes *solutes, const ekl_bodies *bodies, ekl_solute *solute) {
    double amounts[] = {band_amount(solutes, bodies, solute->concentration), solute->unplaced};
    ekl_comm_reduce(solutes->grid->comm, amounts, 2, NULL, 0);
    const double factor = amounts[0] > 0 ? fmax(amounts[1], 0) / amounts[0] : 1;
    EACH_BAND_CELL (cell, bodies)
        solute->concentration[cell->index] *= factor;
    solute->unplaced = 0;
}

/* Whether any footprint has a cell in the block's outermost layers. */
static bool reaches_an_edge(const ekl_grid *grid, const ekl_bodies *bodies) {
    EKL_EACH_BODY (body, bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            EKL_EACH_AXIS (axis)
                if (cell->at[axis] == 0 || cell->at[axis] == grid->size[axis] - 1)
                    return true;
    return false;
}

void ekl_displace_solutes(const ekl_solutes *solutes, const ekl_bodies *bodies, bool have_moved,
                          const int32_t *occupant, double *scratch) {
    EKL_EACH_SOLUTE (solute, solutes)
        solute->unplaced += band_amount(solutes, bodies, solute->concentration);
    ekl_update_fluid_fraction(bodies, occupant, solutes->room, solutes->whole_cells,
                              solutes->fluid_fraction);
    if (have_moved && reaches_an_edge(solutes->grid, bodies))
        ekl_halo_exchange(solutes->grid, solutes->fluid_fraction);
    else if (have_moved)
        ekl_halo_exchange_with_others(solutes->grid, solutes->fluid_fraction);
    EKL_EACH_SOLUTE (solute, solutes) {
        open_and_close(solutes, bodies, have_moved, solute->concentration, scratch);
        settle(solutes, bodies, solute);
    }
}
