#include "ggem/near_cells.h"

/* A cell of the whole box, or of an image of it, in the block; negative if it is not there. */
static int64_t in_block(const ekl_grid *grid, int axis, int64_t cell) {
    if (grid->periodic[axis])
        cell = (cell % grid->shape[axis] + grid->shape[axis]) % grid->shape[axis];
    cell -= grid->offset[axis];
    return cell < grid->size[axis] ? cell : -1;
}

void ekl_visit_cells(const ekl_beads *beads, size_t bead, double cutoff, ekl_cell_visitor *visit,
                     const void *context) {
    const ekl_grid *grid = beads->grid;
    const ekl_vec3 centre = ekl_sub(beads->positions[bead], ekl_vec(0.5, 0.5, 0.5));
    int64_t low[3], high[3];
    EKL_EACH_AXIS (axis) {
        low[axis] = (int64_t)ceil(centre.at[axis] - cutoff);
        high[axis] = (int64_t)floor(centre.at[axis] + cutoff);
    }
    for (int64_t x = low[0]; x <= high[0]; x++)
        for (int64_t y = low[1]; y <= high[1]; y++) {
            const int64_t i = in_block(grid, 0, x), j = in_block(grid, 1, y);
            for (int64_t z = low[2]; z <= high[2] && i >= 0 && j >= 0; z++) {
                const ekl_vec3 offset = ekl_sub(ekl_vec((double)x, (double)y, (double)z), centre);
                if (ekl_dot(offset, offset) < cutoff * cutoff && in_block(grid, 2, z) >= 0)
                    visit(context, bead, ekl_grid_index(grid, i, j, in_block(grid, 2, z)), offset);
            }
        }
}

typedef struct {
    const ekl_stokes *stokes;
    const ekl_poisson *poisson;
    const ekl_beads *charges;
    const ekl_vec3 *forces;
    double *scalar, *const *vector;
} painting;

static void add_vector(const painting *job, int64_t index, ekl_vec3 value) {
    EKL_EACH_AXIS (axis)
        job->vector[axis][index] += value.at[axis];
}

static void add_flow(const void *context, size_t bead, int64_t index, ekl_vec3 offset) {
    const painting *job = context;
    const ekl_radial local = ekl_split_local_flow(
        &job->stokes->split, ekl_stokes_blend(job->stokes, bead), ekl_norm(offset));
    add_vector(job, index, ekl_radial_apply(local, offset, job->forces[bead]));
}

void ekl_add_local_flow(const ekl_stokes *stokes, const ekl_vec3 *forces, double *const flow[3]) {
    const painting job = {.stokes = stokes, .forces = forces, .vector = flow};
    for (size_t bead = 0; bead < stokes->beads->count; bead++)
        ekl_visit_cells(stokes->beads, bead, stokes->split.tuning.cutoff, add_flow, &job);
}

static void add_potential(const void *context, size_t bead, int64_t index, ekl_vec3 offset) {
    const painting *job = context;
    const ekl_beads *beads = job->charges;
    const ekl_radial local =
        ekl_poisson_local(job->poisson, ekl_charge_xi(beads->radii[bead]), ekl_norm(offset));
    job->scalar[index] += beads->charges[bead] * local.identity;
    add_vector(job, index, ekl_scale(beads->charges[bead] * local.dyad, offset));
}

void ekl_paint_local_potential(const ekl_poisson *poisson, const ekl_beads *charges,
                               double *potential, double *const field[3]) {
    const painting job = {
        .poisson = poisson, .charges = charges, .scalar = potential, .vector = field};
    for (size_t bead = 0; bead < charges->count; bead++)
        ekl_visit_cells(charges, bead, poisson->tuning.cutoff, add_potential, &job);
}

void ekl_add_local_potential(const ekl_poisson *poisson, double *potential,
                             double *const field[3]) {
    const ekl_beads *beads = poisson->beads;
    ekl_paint_local_potential(poisson, beads, potential, field);
    const double level = ekl_poisson_level(poisson, (double)ekl_grid_cells(beads->grid));
    for (int64_t i = 0; i < beads->grid->length; i++)
        potential[i] += level;
}
