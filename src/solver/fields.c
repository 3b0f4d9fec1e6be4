#include "solver/fields.h"

#include "coupling/applied_field.h"
#include "coupling/suspension.h"
#include "coupling/velocity.h"
#include "model/charge.h"

#include <ekl/distributed.h>

static void read_velocity(const ekl_simulation *sim, int64_t cell, double *values) {
    ekl_vec_to(ekl_scale(ekl_unit_velocity(sim->units), ekl_velocity_in(sim, cell)), values);
}

static void read_pressure(const ekl_simulation *sim, int64_t cell, double *values) {
    const ekl_fluid *fluid = &sim->flow.fluid;
    *values = 0;
    if (ekl_is_fluid(fluid, cell))
        *values = sim->flow.pressure_level +
                  ekl_fluid_moments(fluid, cell).density / 3 * ekl_unit_pressure(sim->units);
}

static void read_potential(const ekl_simulation *sim, int64_t cell, double *values) {
    const double *psi = sim->potential.values;
    *values = psi ? psi[cell] * ekl_thermal_voltage(sim->lattice) : 0;
}

static void read_charge_density(const ekl_simulation *sim, int64_t cell, double *values) {
    *values = ekl_charge_density_in(sim->lattice, cell);
}

/* In cells. Beside a wall it may exceed one: see coupling/shore.h. */
static double fluid_in(const ekl_simulation *sim, int64_t cell) {
    return sim->lattice->fluid_fraction ? sim->lattice->fluid_fraction[cell] : 1;
}

static void read_solid_fraction(const ekl_simulation *sim, int64_t cell, double *values) {
    *values = fmax(1 - fluid_in(sim, cell), 0);
}

static void read_fluid_volume(const ekl_simulation *sim, int64_t cell, double *values) {
    *values = fluid_in(sim, cell) * ekl_cell_volume(sim->lattice);
}

static void read_electric_field(const ekl_simulation *sim, int64_t cell, double *values) {
    const double unit = ekl_thermal_voltage(sim->lattice) / sim->units.length;
    ekl_vec_to(sim->ions_in_equilibrium ? ekl_scale(unit, ekl_applied_field_at(sim, cell))
                                        : ekl_driving_field(sim),
               values);
    EKL_EACH_AXIS (axis) {
        double below, above;
        read_potential(sim, cell - sim->grid.stride[axis], &below);
        read_potential(sim, cell + sim->grid.stride[axis], &above);
        values[axis] += (below - above) / (2 * sim->units.length);
    }
}

const ekl_field_info ekl_fields[EKL_FIELD_COUNT] = {
    [EKL_FIELD_VELOCITY] = {"velocity", 3, read_velocity},
    [EKL_FIELD_PRESSURE] = {"pressure", 1, read_pressure},
    [EKL_FIELD_POTENTIAL] = {"potential", 1, read_potential},
    [EKL_FIELD_CHARGE_DENSITY] = {"charge_density", 1, read_charge_density},
    [EKL_FIELD_SOLID_FRACTION] = {"solid_fraction", 1, read_solid_fraction},
    [EKL_FIELD_ELECTRIC_FIELD] = {"electric_field", 3, read_electric_field},
    [EKL_FIELD_FLUID_VOLUME] = {"fluid_volume", 1, read_fluid_volume}};

ekl_status ekl_prepare_fields(ekl_solver *solver) {
    const ekl_method_steps *steps = solver->steps;
    if (!steps->fields)
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "%s has no fields; write its particles as .xyz instead", steps->name);
    EKL_TRY(ekl_solver_evaluate(solver));
    return steps->prepare_fields ? steps->prepare_fields(&solver->sim) : EKL_OK;
}

void ekl_read_field(const ekl_solver *solver, ekl_field field, int64_t cell, double *values) {
    if (solver->steps->read_field)
        solver->steps->read_field(&solver->sim, field, cell, values);
    else
        ekl_fields[field].read(&solver->sim, cell, values);
}

static ekl_status check_field(const ekl_solver *solver, ekl_extent extent, ekl_field field,
                              const double *values, size_t length) {
    EKL_REQUIRE(solver);
    EKL_REQUIRE(values);
    EKL_TRY(ekl_check_enum("ekl_field", (int)field, EKL_FIELD_COUNT));
    if (!(solver->steps->fields >> field & 1))
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED, "%s has no %s field; link-flux has them all",
                        solver->steps->name, ekl_fields[field].name);
    EKL_CHECK_SAME(solver, "the field", field);
    return ekl_check_extent(&solver->sim.grid, extent, ekl_fields[field].name, length,
                            (size_t)ekl_fields[field].width);
}

typedef struct {
    const ekl_simulation *sim;
    ekl_field field;
    ekl_extent extent;
    double *to;
    const double *from;
    const ekl_solver *solver;
} field_job;

static void read_row(const void *context, ekl_row row, ekl_tally *tally) {
    const field_job *job = context;
    const ekl_field_info *info = &ekl_fields[job->field];
    (void)tally;
    for (int64_t z = 0; z < row.count; z++)
        ekl_read_field(job->solver, job->field, row.first + z,
                       job->to + (ekl_row_start(row, job->extent) + z) * info->width);
}

static ekl_status get_field(ekl_solver *solver, ekl_extent extent, ekl_field field, double *values,
                            size_t length) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), get_field(solver, extent, field, values, length));
    EKL_TRY(check_field(solver, extent, field, values, length));
    EKL_TRY(ekl_prepare_fields(solver));
    const ekl_grid *grid = &solver->sim.grid;
    ekl_sweep_block(grid, read_row,
                    &(field_job){.solver = solver, .field = field, .extent = extent, .to = values});
    ekl_grid_gather(grid, extent, values, ekl_fields[field].width);
    return EKL_OK;
}

ekl_status ekl_solver_get_field(ekl_solver *solver, ekl_field field, double *values,
                                size_t length) {
    return get_field(solver, EKL_WHOLE_BOX, field, values, length);
}

ekl_status ekl_solver_get_local_field(ekl_solver *solver, ekl_field field, double *values,
                                      size_t length) {
    return get_field(solver, EKL_OWN_BLOCK, field, values, length);
}

/* Tallies the top speed that is asked for, in m/s. */
static void speed_row(const void *context, ekl_row row, ekl_tally *tally) {
    const field_job *job = context;
    for (int64_t z = 0; z < row.count; z++)
        if (ekl_is_fluid(&job->sim->flow.fluid, row.first + z))
            tally->max[0] =
                fmax(tally->max[0],
                     ekl_norm(ekl_vec_from(job->from + 3 * (ekl_row_start(row, job->extent) + z))));
}

static void write_row(const void *context, ekl_row row, ekl_tally *tally) {
    const field_job *job = context;
    const ekl_flow *flow = &job->sim->flow;
    const ekl_units units = job->sim->units;
    (void)tally;
    for (int64_t z = 0; z < row.count; z++) {
        ekl_moments moments = ekl_fluid_moments(&flow->fluid, row.first + z);
        if (!ekl_is_fluid(&flow->fluid, row.first + z)) {
            moments = (ekl_moments){0};
        } else if (job->field == EKL_FIELD_PRESSURE) {
            moments.density =
                3 * (job->from[ekl_row_start(row, job->extent) + z] - flow->pressure_level) /
                ekl_unit_pressure(units);
        } else {
            moments.momentum = ekl_scale(-0.5, flow->body_force);
            ekl_accumulate(&moments.momentum, 1 / ekl_unit_velocity(units),
                           ekl_vec_from(job->from + 3 * (ekl_row_start(row, job->extent) + z)));
        }
        ekl_fluid_set_equilibrium(&flow->fluid, row.first + z, moments);
    }
}

/* The time step has to suit the new speed before the fluid gets it. */
static ekl_status allow_speed(ekl_solver *solver, double speed) {
    ekl_simulation *sim = &solver->sim;
    const double before = sim->flow.top_speed;
    const bool was_disturbed = sim->flow.is_disturbed;
    sim->flow.is_disturbed = true;
    sim->flow.top_speed = speed / ekl_unit_velocity(sim->units);
    ekl_solver_invalidate(solver, EKL_CHANGE_DRIVE);
    const ekl_status status = ekl_solver_update(solver);
    if (status != EKL_OK) {
        sim->flow.top_speed = before;
        sim->flow.is_disturbed = was_disturbed;
    }
    return status;
}

static ekl_status set_field(ekl_solver *solver, ekl_extent extent, ekl_field field,
                            const double *values, size_t length) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), set_field(solver, extent, field, values, length));
    EKL_TRY(check_field(solver, extent, field, values, length));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_LB_FLUID, "fluid that can be set"));
    if (field != EKL_FIELD_VELOCITY && field != EKL_FIELD_PRESSURE)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the %s follows from the system; only velocity and pressure can be set",
                        ekl_fields[field].name);
    EKL_TRY(ekl_check_values(ekl_fields[field].name, values, length, "", EKL_FINITE));
    EKL_AGREE(ekl_solver_comm(solver));
    EKL_TRY(ekl_solver_update(solver));
    ekl_simulation *sim = &solver->sim;
    const field_job job = {sim, field, extent, .from = values};
    if (field == EKL_FIELD_VELOCITY)
        EKL_TRY(allow_speed(solver, ekl_sweep(&sim->grid, speed_row, &job).max[0]));
    ekl_sweep_block(&sim->grid, write_row, &job);
    sim->flow.is_disturbed = true;
    if (ekl_solver_has(solver, EKL_HAS_BODIES)) {
        ekl_suspension_read(sim);
        ekl_fringes_follow_fluid(sim);
    }
    return EKL_OK;
}

ekl_status ekl_solver_set_field(ekl_solver *solver, ekl_field field, const double *values,
                                size_t length) {
    return set_field(solver, EKL_WHOLE_BOX, field, values, length);
}

ekl_status ekl_solver_set_local_field(ekl_solver *solver, ekl_field field, const double *values,
                                      size_t length) {
    return set_field(solver, EKL_OWN_BLOCK, field, values, length);
}
