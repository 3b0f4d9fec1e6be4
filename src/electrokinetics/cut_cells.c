#include "electrokinetics/cut_cells.h"

#include "electrokinetics/advect.h"
#include "grid/halo.h"

/* The shares of a cell's fluid that the velocity takes through its downwind faces. */
static ekl_vec3 emptying(const ekl_solutes *solutes, const ekl_near_cell *cell, ekl_vec3 velocity) {
    const double *fraction = solutes->fluid_fraction + cell->index;
    const double left = ekl_uncovered(solutes->fluid_fraction, solutes->room, cell->index);
    EKL_EACH_AXIS (axis) {
        const int face = 2 * axis + (velocity.at[axis] > 0);
        const bool leads_on = fraction[ekl_grid_step(solutes->grid, ekl_c[1 + face])] > 0;
        const double open = solutes->whole_cells ? leads_on : 1 - (double)cell->face_covered[face];
        velocity.at[axis] = left > 0 ? ekl_bounded_rate(velocity.at[axis] * open / left) : 0;
    }
    return velocity;
}

/* How far the body's point in a cell moves. */
static ekl_vec3 shift_of(const ekl_solutes *solutes, const ekl_body *body,
                         const ekl_near_cell *cell) {
    return ekl_scale(solutes->span, ekl_body_velocity_at(body, cell->offset));
}

static bool is_affected(const ekl_solutes *solutes, const ekl_body *body,
                        const ekl_near_cell *cell) {
    return cell->nearest &&
           (solutes->whole_cells ? ekl_centre_is_inside(cell, body->sphere.radius + 1)
                                 : cell->covered > 0);
}

ekl_vec3 ekl_cut_cell_rate(const ekl_solutes *solutes, const ekl_body *body,
                           const ekl_near_cell *cell, ekl_vec3 velocity) {
    return is_affected(solutes, body, cell) ? emptying(solutes, cell, velocity) : velocity;
}

void ekl_cut_cells_steer(const ekl_solutes *solutes, const ekl_bodies *bodies,
                         const int32_t *occupant, ekl_vec3 frame) {
    EKL_EACH_BODY (body, bodies)
        EKL_EACH_CELL (cell, &body->footprint) {
            if (!is_affected(solutes, body, cell))
                continue;
            const ekl_vec3 velocity = occupant[cell->index]
                                          ? ekl_sub(shift_of(solutes, body, cell), frame)
                                          : ekl_flow_at(solutes, cell->index);
            const ekl_vec3 rate = emptying(solutes, cell, velocity);
            EKL_EACH_AXIS (axis)
                solutes->flow[axis][cell->index] = rate.at[axis];
        }
}

static void scatter(const ekl_grid *grid, const ekl_near_cell *cell, ekl_vec3 rate, double content,
                    double *field) {
    for (int corner = 0; corner < 8; corner++) {
        int step[3];
        const double share = ekl_downwind_share(rate, corner, step);
        const int64_t target = ekl_cell_beside(grid, cell->at, step);
        if (target >= 0)
            field[target] += share * content;
    }
}

/* Rigid motion would leave full cells full. So only the covered cells need be shifted: each sends
 * its fluid part in place of a full cell. */
static void shift_volumes(const ekl_solutes *solutes, const ekl_bodies *bodies, double *volume) {
    ekl_halo_clear(solutes->grid, volume);
    EKL_EACH_BODY (body, bodies)
        EKL_EACH_CELL (cell, &body->footprint) {
            if (!is_affected(solutes, body, cell))
                continue;
            const ekl_vec3 velocity = shift_of(solutes, body, cell);
            const double fraction = solutes->fluid_fraction[cell->index];
            const double room = ekl_room_in(solutes->room, cell->index);
            volume[cell->index] += room - fraction;
            scatter(solutes->grid, cell, velocity, -room, volume);
            if (fraction > 0)
                scatter(solutes->grid, cell, emptying(solutes, cell, velocity), fraction, volume);
        }
    ekl_halo_fold(solutes->grid, volume);
}

/* Whether a second solid is next to a cell that the body cuts. */
static bool is_pinched(const ekl_grid *grid, const int32_t *occupant, int32_t label, int64_t cell) {
    for (int q = 0; q < EKL_Q; q++) {
        const int32_t beside = occupant[cell + ekl_grid_step(grid, ekl_c[q])];
        if (beside != 0 && beside != label)
            return true;
    }
    return false;
}

/* The volume of fluid that advection has brought into a cell, or left there. */
static double advected_volume(const ekl_solutes *solutes, const ekl_near_cell *cell) {
    double volume = 0;
    for (int i = 0; i < 27; i++) {
        const int step[3] = {i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
        const int64_t source = ekl_cell_beside(solutes->grid, cell->at, step);
        double share = source < 0 ? 0 : solutes->fluid_fraction[source];
        for (int axis = 0; axis < 3 && share > 0; axis++) {
            const double rate = solutes->flow[axis][source];
            share *= step[axis] ? -step[axis] * rate : 1 - fabs(rate);
        }
        volume += share > 0 ? share : 0;
    }
    return volume;
}

/* The grid does not resolve the flow out of a closing gap, so solute would pile up in it. There the
 * volume is the one that came with the solute, and what no longer fits is unplaced. */
static void follow_pinched_cells(const ekl_solutes *solutes, const ekl_bodies *bodies,
                                 const int32_t *occupant, double *volume) {
    EKL_EACH_BODY (body, bodies) {
        const int32_t label = ekl_label_of(body);
        EKL_EACH_CELL (cell, &body->footprint)
            if (cell->covered > 0 && solutes->fluid_fraction[cell->index] > 0 &&
                is_pinched(solutes->grid, occupant, label, cell->index))
                volume[cell->index] = advected_volume(solutes, cell);
    }
}

static void recover_cell(const ekl_solutes *solutes, int64_t cell, double volume) {
    const double fraction = solutes->fluid_fraction[cell];
    const bool is_filled = fraction > 0 && volume > 0.05 * fraction;
    const double room = ekl_room_in(solutes->room, cell);
    EKL_EACH_SOLUTE (solute, solutes) {
        const double amount = solute->concentration[cell] * room;
        solute->concentration[cell] = is_filled ? amount / volume : EKL_VACANT;
        solute->unplaced += is_filled ? amount * (1 - fraction / volume) : amount;
    }
}

void ekl_cut_cells_recover(const ekl_solutes *solutes, const ekl_bodies *bodies,
                           const int32_t *occupant, bool bodies_move, double *scratch) {
    EKL_EACH_BODY (body, bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            scratch[cell->index] = solutes->fluid_fraction[cell->index];
    if (bodies_move && !solutes->whole_cells) {
        shift_volumes(solutes, bodies, scratch);
        follow_pinched_cells(solutes, bodies, occupant, scratch);
    }
    EKL_EACH_BODY (body, bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            if (cell->nearest)
                recover_cell(solutes, cell->index, scratch[cell->index]);
}
