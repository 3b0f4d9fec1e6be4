#include "coupling/planes.h"

#include "coupling/reservoirs.h"
#include "coupling/shore.h"
#include "coupling/velocity.h"
#include "electrokinetics/advect.h"
#include "electrokinetics/cut_cells.h"
#include "electrokinetics/link_simd.h"
#include "grid/halo.h"

/* The cells of the block on one side of a plane, which may be none. */
typedef struct {
    const ekl_simulation *sim;
    int axis;
    int toward; /* +1 or -1: from them to the plane */
    ekl_box cells;
} layer;

/* The face of the box that the plane lies on, unless that is periodic; or -1. */
static int face_at(const ekl_grid *grid, ekl_plane plane) {
    if (grid->periodic[plane.axis] || plane.above % grid->shape[plane.axis] != 0)
        return -1;
    return 2 * plane.axis + (plane.above > 0);
}

static layer layer_beside(const ekl_simulation *sim, ekl_plane plane, int toward) {
    const ekl_grid *grid = &sim->grid;
    const int axis = plane.axis;
    const int64_t side = grid->shape[axis];
    const int64_t level = (plane.above - (toward > 0) + side) % side - grid->offset[axis];
    if (!ekl_block_spans(grid, axis, level))
        return (layer){.sim = sim, .axis = axis, .toward = toward};
    return (layer){sim, axis, toward, ekl_inner_layer(grid, axis, level)};
}

static layer layer_inside(const ekl_simulation *sim, ekl_plane plane) {
    return layer_beside(sim, plane, plane.above > 0 ? 1 : -1);
}

/* ---- Volume and particles ---- */

static double sum_of_velocities(layer side) {
    double sum = 0;
    EKL_EACH_INDEX (i, &side.sim->grid, side.cells)
        sum += ekl_velocity_in(side.sim, i).at[side.axis];
    return sum;
}

static double volume_through(const ekl_simulation *sim, ekl_plane plane) {
    const int face = face_at(&sim->grid, plane);
    if (face < 0)
        return (sum_of_velocities(layer_beside(sim, plane, 1)) +
                sum_of_velocities(layer_beside(sim, plane, -1))) /
               2;
    const bool is_open = sim->lattice->boundaries.faces[face].flow == EKL_FLOW_OPEN;
    return is_open ? sum_of_velocities(layer_inside(sim, plane)) : 0;
}

double ekl_volume_through(const ekl_simulation *sim, ekl_plane plane) {
    return ekl_comm_sum(sim->grid.comm, volume_through(sim, plane));
}

double ekl_body_charge_through(const ekl_simulation *sim, ekl_plane plane) {
    double charge = 0;
    EKL_EACH_OWN_BODY (body, &sim->bodies) {
        const double radius = body->sphere.radius;
        double distance = body->sphere.centre.at[plane.axis] - (double)plane.above;
        if (sim->grid.periodic[plane.axis])
            distance = remainder(distance, (double)sim->grid.shape[plane.axis]);
        const double section = EKL_PI * fmax(radius * radius - distance * distance, 0);
        charge +=
            body->charge / ekl_sphere_volume(radius) * section * body->velocity.at[plane.axis];
    }
    return ekl_comm_sum(sim->grid.comm, charge);
}

/* ---- Diffusion and migration ---- */

/* Over the links of a cell that lead up an axis. Only the first lane is that cell's. */
static double link_flux(const ekl_solutes *solutes, const ekl_solute *solute, int64_t cell,
                        int axis, const int64_t step[EKL_Q]) {
    const double *psi = solutes->potential + cell, *c = solute->concentration + cell;
    ekl_simd weight[EKL_Q] = {0};
    if (solutes->face_links_only)
        ekl_face_link_weights(solutes->fluid_fraction + cell, step, weight);
    else
        ekl_link_weights(solutes->fluid_fraction + cell, step, weight);
    ekl_widen_face_links(solutes->widening, cell, step, weight);
    double flux = 0;
    EKL_EACH_LINK (q) {
        if (ekl_c[q][axis] <= 0 || weight[q][0] <= 0)
            continue;
        const double applied = ekl_dot(ekl_link_vector(q), solutes->applied_field);
        const double h = solute->valence / 2 * (psi[0] - psi[step[q]] + applied);
        const double g = solutes->central ? 1 : ekl_steep_coth(ekl_splat(h * h))[0];
        flux += weight[q][0] * ((g + h) * c[0] - (g - h) * c[step[q]]);
    }
    return solute->diffusivity * flux;
}

static double diffused_up_from(layer below, const ekl_solute *solute) {
    const ekl_grid *grid = &below.sim->grid;
    int64_t step[EKL_Q];
    for (int q = 0; q < EKL_Q; q++)
        step[q] = ekl_grid_step(grid, ekl_c[q]);
    double flux = 0;
    EKL_EACH_INDEX (i, grid, below.cells)
        flux += link_flux(&below.sim->ions.solutes, solute, i, below.axis, step);
    return flux;
}

/* A face is a reservoir, or else may have a flux of its own. */
static double entered(const ekl_simulation *sim, int face, size_t solute) {
    const ekl_surface *surface = &sim->lattice->boundaries.faces[face];
    const double diffusivity = sim->ions.solutes.members[solute].diffusivity;
    const double flux =
        ekl_surface_flux(surface, sim->ions.species[solute]) / ekl_unit_velocity(sim->units);
    double inflow = 0;
    EKL_EACH_FACET (facet, &sim->lattice->boundaries)
        if (facet->surface == face)
            inflow += surface->ions == EKL_IONS_RESERVOIR
                          ? diffusivity * ekl_reservoir_inflow(sim, facet, solute)
                          : flux * facet->area;
    return inflow;
}

/* ---- Advection ---- */

/* A cell of a layer, as the advection will see it. */
typedef struct {
    int64_t index;
    ekl_vec3 velocity;
    uint32_t blocked; /* as in an ekl_ledge */
} donor;

static size_t cells_in(layer side) {
    size_t cells = 1;
    EKL_EACH_AXIS (axis)
        cells *= (size_t)(side.cells.high[axis] - side.cells.low[axis]);
    return cells;
}

static bool lies_in(layer side, const int32_t at[3]) {
    EKL_EACH_AXIS (axis)
        if (at[axis] < side.cells.low[axis] || at[axis] >= side.cells.high[axis])
            return false;
    return true;
}

static donor *donor_at(layer side, donor *donors, const int32_t at[3]) {
    const int outer = side.axis == 0, inner = side.axis == 2 ? 1 : 2;
    return &donors[at[outer] * side.sim->grid.size[inner] + at[inner]];
}

static void stop_at_walls(const ekl_simulation *sim, donor *cell) {
    EKL_EACH_AXIS (axis) {
        const int64_t ahead = cell->velocity.at[axis] > 0 ? 1 : -1;
        if (sim->flow.occupant &&
            sim->flow.occupant[cell->index + ahead * sim->grid.stride[axis]] < 0)
            cell->velocity.at[axis] = 0;
    }
}

static void find_donors(layer side, donor *donors) {
    const ekl_simulation *sim = side.sim;
    donor *next = donors;
    EKL_EACH_INDEX (i, &sim->grid, side.cells)
        *next++ = (donor){i, ekl_velocity_in(sim, i), 0};
    EKL_EACH_BODY (body, &sim->bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            if (lies_in(side, cell->at)) {
                ekl_vec3 *velocity = &donor_at(side, donors, cell->at)->velocity;
                *velocity = ekl_cut_cell_rate(&sim->ions.solutes, body, cell, *velocity);
            }
    for (donor *cell = donors; cell != next; cell++) {
        cell->velocity = ekl_shore_rate(sim, cell->index, cell->velocity);
        stop_at_walls(sim, cell);
    }
    for (size_t i = 0; i < sim->ions.ledges.count; i++) {
        const ekl_ledge *ledge = &sim->ions.ledges.cells[i];
        if (lies_in(side, ledge->at))
            donor_at(side, donors, ledge->at)->blocked = ledge->blocked;
    }
}

/* The share of a cell that goes one layer along an axis in `direction`, and into no wall. What
 * comes from beyond a face arrives in the layer of the cell whose velocity it has. */
static double share_crossing(const donor *cell, int axis, int direction, bool from_beyond) {
    double sum = 0;
    for (int corner = 1; corner < 8; corner++) {
        int step[3];
        const double share = ekl_downwind_share(cell->velocity, corner, step);
        if (step[axis] != direction)
            continue;
        step[axis] = from_beyond ? 0 : direction;
        sum += cell->blocked & ekl_ledge_bit(step) ? 0 : share;
    }
    return sum;
}

/* Along the axis. `outside` is the concentration beyond an open face, and zero at other planes. */
static double carried(layer side, donor *donors, const ekl_solute *solute, double outside) {
    const double *fraction = side.sim->ions.solutes.fluid_fraction;
    find_donors(side, donors);
    double out = 0;
    for (const donor *cell = donors; cell != donors + cells_in(side); cell++) {
        out += share_crossing(cell, side.axis, side.toward, false) * solute->amount[cell->index];
        if (outside > 0)
            out -= share_crossing(cell, side.axis, -side.toward, true) * outside *
                   fraction[cell->index];
    }
    return side.toward * out;
}

static double amount_through(const ekl_simulation *sim, ekl_plane plane, size_t index,
                             donor *donors) {
    const ekl_solute *solute = &sim->ions.solutes.members[index];
    const int face = face_at(&sim->grid, plane);
    if (face < 0) {
        const layer below = layer_beside(sim, plane, 1), above = layer_beside(sim, plane, -1);
        return diffused_up_from(below, solute) + carried(below, donors, solute, 0) +
               carried(above, donors, solute, 0);
    }
    const layer inside = layer_inside(sim, plane);
    const double diffused = -inside.toward * entered(sim, face, index);
    if (sim->lattice->boundaries.faces[face].flow != EKL_FLOW_OPEN)
        return diffused;
    const double outside =
        ekl_reservoir_concentration(sim->lattice, face, sim->ions.species[index]);
    return diffused + carried(inside, donors, solute, outside);
}

ekl_status ekl_amount_through(const ekl_simulation *sim, ekl_plane plane, size_t species,
                              double *amount) {
    size_t solute = 0;
    while (sim->ions.species[solute] != species)
        solute++;
    donor *donors;
    EKL_ALLOCATE(donors, ekl_block_cells(&sim->grid) / (size_t)sim->grid.size[plane.axis],
                 "the cells beside a plane");
    *amount = ekl_comm_sum(sim->grid.comm, amount_through(sim, plane, solute, donors));
    ekl_free(donors);
    return EKL_OK;
}
