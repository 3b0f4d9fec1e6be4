#include "coupling/beads/fluid_field.h"

#include "grid/halo.h"
#include "grid/sweep.h"

ekl_status ekl_fluid_field_clear(ekl_fluid_field *fluid, const ekl_simulation *sim) {
    for (int c = 0; c < 4; c++) {
        double **values = c < 3 ? &fluid->field[c] : &fluid->potential;
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, "the field between walls", values));
        ekl_clear(*values);
    }
    return EKL_OK;
}

typedef struct {
    const ekl_fluid_field *fluid;
    const ekl_simulation *sim;
} differences;

static void differentiate_row(const void *context, ekl_row row, ekl_tally *tally) {
    const differences *job = context;
    const ekl_grid *grid = &job->sim->grid;
    const ekl_lattice *lattice = job->sim->lattice;
    (void)tally;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++)
        EKL_EACH_AXIS (axis) {
            int64_t ends[2], links = 0;
            for (int side = 0; side < 2; side++) {
                const int64_t beside = i - ekl_inward(grid, 2 * axis + side);
                const bool is_joined =
                    !ekl_is_at_end(grid, (int64_t[]){row.x, row.y, z}, 2 * axis + side) &&
                    ekl_is_in_wall(lattice, beside) == ekl_is_in_wall(lattice, i);
                ends[side] = is_joined ? beside : i;
                links += is_joined;
            }
            const double *potential = job->fluid->potential;
            job->fluid->field[axis][i] =
                (potential[ends[0]] - potential[ends[1]]) / (links == 2 ? 2 : 1);
        }
}

void ekl_fluid_field_differentiate(const ekl_fluid_field *fluid, const ekl_simulation *sim) {
    ekl_halo_exchange(&sim->grid, fluid->potential);
    ekl_sweep_block(&sim->grid, differentiate_row, &(differences){fluid, sim});
    EKL_EACH_AXIS (axis)
        ekl_halo_exchange(&sim->grid, fluid->field[axis]);
}

static double within_block(const ekl_grid *grid, int axis, ekl_vec3 point) {
    return fmin(fmax(point.at[axis] - (double)grid->offset[axis], 0),
                nextafter((double)grid->size[axis], 0));
}

int64_t ekl_cell_at(const ekl_grid *grid, ekl_vec3 point) {
    return ekl_grid_index(grid, (int64_t)within_block(grid, 0, point),
                          (int64_t)within_block(grid, 1, point),
                          (int64_t)within_block(grid, 2, point));
}

/* Of one of the eight cells round a point; zero if that is not in the fluid. */
static double corner_weight(const ekl_simulation *sim, ekl_vec3 point, int corner, int64_t *cell) {
    const ekl_grid *grid = &sim->grid;
    double weight = 1;
    int64_t at[3];
    EKL_EACH_AXIS (axis) {
        const double place = within_block(grid, axis, point) - 0.5;
        at[axis] = (int64_t)floor(place) + (corner >> axis & 1);
        const bool is_beyond = !ekl_block_spans(grid, axis, at[axis]) &&
                               ekl_grid_ends_at(grid, 2 * axis + (at[axis] > 0));
        weight *= is_beyond ? 0 : 1 - fabs(place - (double)at[axis]);
    }
    *cell = ekl_grid_index(grid, at[0], at[1], at[2]);
    return ekl_is_in_wall(sim->lattice, *cell) ? 0 : weight;
}

static double read_cell(const ekl_fluid_field *fluid, int64_t cell, ekl_vec3 *field) {
    *field = ekl_vec(fluid->field[0][cell], fluid->field[1][cell], fluid->field[2][cell]);
    return fluid->potential[cell];
}

double ekl_fluid_field_at(const ekl_fluid_field *fluid, const ekl_simulation *sim, ekl_vec3 point,
                          ekl_vec3 *field) {
    double total = 0, potential = 0;
    ekl_vec3 sum = {0};
    for (int corner = 0; corner < 8; corner++) {
        int64_t cell;
        const double weight = corner_weight(sim, point, corner, &cell);
        if (weight > 0) {
            potential += weight * read_cell(fluid, cell, field);
            ekl_accumulate(&sum, weight, *field);
            total += weight;
        }
    }
    if (total == 0)
        return read_cell(fluid, ekl_cell_at(&sim->grid, point), field);
    *field = ekl_scale(1 / total, sum);
    return potential / total;
}
