#include "coupling/shore.h"

#include "electrokinetics/cut_cells.h"
#include "grid/halo.h"

/* At the step of a gently sloping wall, a link would have to be ever wider to pass what runs along
 * the wall. These bound it, for the sake of the time step: in cells, and over its cells' room. */
static const double LONGEST_REACH = 1.5, MOST_WIDENING = 3, LEAST_WIDENING = 0.1;

#define EACH_SHORE_CELL(cell, shore)                                                               \
    for (const ekl_shore_cell *cell = (shore)->cells;                                              \
         (cell) && (cell) != (shore)->cells + (shore)->count; (cell)++)

/* What a facet adds to the link through one face of its cell. */
typedef double link_term(const ekl_simulation *sim, const ekl_facet *facet, int face);

/* Gives the link up an axis from each cell of the block the terms of both its ends. */
static ekl_status sum_over_links(const ekl_simulation *sim, link_term *term, int axis,
                                 double **field) {
    const ekl_grid *grid = &sim->grid;
    EKL_RESERVE(*field, grid->length, "the links beside walls");
    ekl_clear(sim->scratch);
    EKL_EACH_FACET (facet, &sim->lattice->boundaries) {
        (*field)[facet->cell] += term(sim, facet, 2 * axis + 1);
        sim->scratch[facet->cell] += term(sim, facet, 2 * axis);
    }
    ekl_halo_exchange(grid, sim->scratch);
    EKL_EACH_INDEX (i, grid, ekl_whole_block(grid))
        (*field)[i] += sim->scratch[i + grid->stride[axis]];
    return EKL_OK;
}

static double shift_of(const ekl_simulation *sim, const ekl_facet *facet, int face) {
    (void)sim;
    return face == facet->face ? facet->depth - 0.5 : 0;
}

/* The links along one axis share the true cross-section as cells share the volume: each reaches
 * sideways to the wall. Its two ends see the same wall, unless it passes over a step. */
static double aperture_of(const ekl_simulation *sim, const ekl_facet *facet, int face) {
    const double across = fabs(facet->normal.at[facet->face / 2]);
    const double rise = ekl_dot(facet->normal, ekl_link_vector(1 + face));
    if (face / 2 == facet->face / 2 || across == 0)
        return 0;
    const int64_t corner =
        facet->cell - ekl_inward(&sim->grid, face) - ekl_inward(&sim->grid, facet->face);
    const bool is_shared = sim->flow.occupant[corner] < 0;
    if (rise == 0)
        return is_shared ? facet->fringe / 2 : facet->fringe;
    const double reach =
        is_shared ? (facet->depth - 0.5) / 2 : facet->depth - 0.5 + fmax(rise, 0) / (2 * across);
    return fmin(reach, LONGEST_REACH) * across * across / fmax(1 - rise * rise, across * across);
}

/* The tighter of a link's two cells, which is the weight that the kernels start from. */
static double least_room(const ekl_simulation *sim, int64_t cell, int axis) {
    const double *room = sim->lattice->boundaries.room;
    return fmin(room[cell], room[cell + sim->grid.stride[axis]]);
}

static bool is_closed(const ekl_simulation *sim, int64_t cell, int axis) {
    return sim->flow.occupant[cell] < 0 || sim->flow.occupant[cell + sim->grid.stride[axis]] < 0;
}

double ekl_shore_aperture(const ekl_simulation *sim, int64_t cell, int axis) {
    if (sim->flow.occupant && is_closed(sim, cell, axis))
        return 0;
    const double *widening = sim->ions.solutes.widening[axis];
    return widening ? widening[cell] * least_room(sim, cell, axis) : 1;
}

static ekl_status widen(ekl_simulation *sim, int axis) {
    const ekl_grid *grid = &sim->grid;
    EKL_TRY(sum_over_links(sim, aperture_of, axis, &sim->ions.solutes.widening[axis]));
    double *widening = sim->ions.solutes.widening[axis];
    EKL_EACH_INDEX (i, grid, ekl_whole_block(grid))
        widening[i] =
            fmin(fmax((1 + widening[i]) / least_room(sim, i, axis), LEAST_WIDENING), MOST_WIDENING);
    ekl_halo_exchange(grid, widening);
    return EKL_OK;
}

/* The aperture of one face of a cell, over its room. An open face of the box takes all of it. */
static float outlet(const ekl_simulation *sim, int64_t cell, int face) {
    const int axis = face / 2;
    int64_t at[3];
    ekl_grid_coordinates(&sim->grid, cell, at);
    if (ekl_is_at_end(&sim->grid, at, face))
        return 1;
    return (float)(ekl_shore_aperture(sim, face % 2 ? cell : cell - sim->grid.stride[axis], axis) /
                   sim->lattice->boundaries.room[cell]);
}

/* Links that are closed make no difference: nothing is carried into a wall in any case. */
static ekl_status list_if_uneven(ekl_simulation *sim, int64_t index) {
    ekl_shore *shore = &sim->shore;
    ekl_shore_cell cell = {.index = index, .room = sim->lattice->boundaries.room[index]};
    bool is_uneven = cell.room != 1;
    double openness = 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        openness += cell.outlets[face] = outlet(sim, index, face);
        is_uneven |= cell.outlets[face] != 0 && cell.outlets[face] != 1;
    }
    if (!is_uneven)
        return EKL_OK;
    shore->top_openness = fmax(shore->top_openness, openness);
    EKL_RESERVE(shore->cells, shore->count + 1, "the cells beside walls");
    shore->cells[shore->count++] = cell;
    return EKL_OK;
}

static ekl_status list_cells(ekl_simulation *sim) {
    EKL_EACH_INDEX (i, &sim->grid, ekl_whole_block(&sim->grid))
        if (sim->flow.occupant[i] >= 0)
            EKL_TRY(list_if_uneven(sim, i));
    sim->shore.top_openness = ekl_comm_max(sim->grid.comm, sim->shore.top_openness);
    return EKL_OK;
}

static bool any_dielectric_wall(const ekl_lattice *lattice) {
    for (int i = 0; i < lattice->boundaries.wall_count; i++)
        if (ekl_permittivity_ratio(lattice, lattice->boundaries.walls[i].relative_permittivity) !=
            1)
            return true;
    return false;
}

ekl_status ekl_shore_build(ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    ekl_solutes *solutes = &sim->ions.solutes;
    EKL_EACH_AXIS (axis) {
        ekl_free(solutes->widening[axis]);
        ekl_free(sim->shore.shift[axis]);
        solutes->widening[axis] = NULL;
    }
    sim->shore = (ekl_shore){.cells = sim->shore.cells};
    solutes->room = lattice->boundaries.room;
    if (!solutes->room)
        return EKL_OK;
    for (int axis = 0; axis < 3 && any_dielectric_wall(lattice); axis++)
        EKL_TRY(sum_over_links(sim, shift_of, axis, &sim->shore.shift[axis]));
    if (lattice->species_count == 0 && !sim->ions_in_equilibrium)
        return EKL_OK;
    EKL_EACH_AXIS (axis)
        EKL_TRY(widen(sim, axis));
    return sim->ions_in_equilibrium ? EKL_OK : list_cells(sim);
}

ekl_vec3 ekl_shore_rate(const ekl_simulation *sim, int64_t cell, ekl_vec3 velocity) {
    for (int axis = 0; axis < 3 && sim->shore.count; axis++)
        velocity.at[axis] = ekl_bounded_rate(velocity.at[axis] *
                                             outlet(sim, cell, 2 * axis + (velocity.at[axis] > 0)));
    return velocity;
}

void ekl_shore_steer(const ekl_simulation *sim) {
    double *const *flow = sim->ions.solutes.flow;
    EACH_SHORE_CELL(cell, &sim->shore)
    EKL_EACH_AXIS (axis) {
        double *speed = &flow[axis][cell->index];
        *speed = ekl_bounded_rate(*speed * cell->outlets[2 * axis + (*speed > 0)]);
    }
}

void ekl_shore_dilute(const ekl_simulation *sim) {
    EKL_EACH_SOLUTE (solute, &sim->ions.solutes)
        EACH_SHORE_CELL(cell, &sim->shore)
    solute->concentration[cell->index] /= cell->room;
}
