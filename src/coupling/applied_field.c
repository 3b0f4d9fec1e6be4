#include "coupling/applied_field.h"

#include "coupling/shore.h"
#include "grid/halo.h"
#include "model/facets.h"
#include "particles/nearby.h"

/* A particle conducts this little. That continues phi smoothly into it, keeps slivers of cut cells
 * well posed, and weakens its dipole by 0.15 %. */
static const double PARTICLE_CONDUCTANCE = 1e-3;

static bool is_terminal(const ekl_surface *face) {
    return face->ions == EKL_IONS_RESERVOIR && ekl_is_electrode(face);
}

static double terminal_potential(const ekl_simulation *sim, int face) {
    return ekl_surface_potential(&sim->lattice->boundaries.faces[face], ekl_time_of(sim)) /
           ekl_thermal_voltage(sim->lattice);
}

void ekl_applied_field_reset(ekl_simulation *sim) {
    ekl_elliptic_destroy(sim->layer.current.solver);
    sim->layer.current.solver = NULL;
}

ekl_status ekl_applied_field_check(const ekl_simulation *sim) {
    for (int face = 0; face < EKL_FACE_COUNT && !sim->layer.bends; face++) {
        const ekl_surface *surface = &sim->lattice->boundaries.faces[face];
        const double voltage = fabs(surface->potential.steady) + fabs(surface->potential.amplitude);
        if (is_terminal(surface) && voltage > 0)
            return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                            "a uniform applied_field cannot honour a reservoir at %g V; use the "
                            "insulating one, or give the electric_field",
                            voltage);
    }
    return EKL_OK;
}

/* A cell that walls shut in has no conductance, and is held at zero. Beyond a face that is not
 * periodic, the conductances are left at zero. */
static void map_walls_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    const ekl_grid *grid = &sim->grid;
    (void)tally;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const int64_t at[3] = {row.x, row.y, z};
        bool is_connected = false;
        EKL_EACH_AXIS (axis) {
            const bool is_last = ekl_is_at_end(grid, at, 2 * axis + 1);
            const bool is_first = ekl_is_at_end(grid, at, 2 * axis);
            const double up = is_last ? 0 : ekl_shore_aperture(sim, i, axis);
            sim->layer.current.conductance[axis][i] = up;
            is_connected |=
                up > 0 || (!is_first && ekl_shore_aperture(sim, i - grid->stride[axis], axis) > 0);
        }
        sim->layer.current.screening[i] = !is_connected;
    }
}

static void map_conductances(const ekl_simulation *sim) {
    double *const *conductance = sim->layer.current.conductance;
    ekl_sweep_block(&sim->grid, map_walls_row, sim);
    EKL_EACH_BODY (body, &sim->bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            EKL_EACH_AXIS (axis) {
                double *open = &conductance[axis][cell->index];
                if (*open > 0)
                    *open = fmax(*open - fmax(*open, 1) * cell->face_covered[2 * axis + 1],
                                 PARTICLE_CONDUCTANCE);
            }
    EKL_EACH_AXIS (axis)
        ekl_halo_exchange(&sim->grid, conductance[axis]);
}

static ekl_status build(ekl_simulation *sim) {
    ekl_current *current = &sim->layer.current;
    const char *what = "the applied field";
    EKL_TRY(ekl_grid_ensure_field(&sim->grid, what, &current->potential));
    EKL_TRY(ekl_grid_ensure_field(&sim->grid, what, &current->screening));
    ekl_elliptic_problem problem = {.screening = current->screening};
    EKL_EACH_AXIS (axis) {
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, what, &current->conductance[axis]));
        ekl_halo_reflect(&sim->grid, 2 * axis, current->conductance[axis], 0, 0);
        problem.conductance[axis] = current->conductance[axis];
    }
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        problem.held[face] = is_terminal(&sim->lattice->boundaries.faces[face]);
    map_conductances(sim);
    return ekl_elliptic_create(&sim->grid, &problem, &current->solver);
}

typedef struct {
    const ekl_simulation *sim;
    ekl_vec3 field;
} driving;

static void source_row(const void *context, ekl_row row, ekl_tally *tally) {
    const driving *job = context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        double source = 0;
        EKL_EACH_AXIS (axis) {
            const double *conductance = job->sim->layer.current.conductance[axis] + i;
            source +=
                job->field.at[axis] * (conductance[-job->sim->grid.stride[axis]] - *conductance);
        }
        job->sim->scratch[i] = source;
    }
}

/* The uniform field comes in through a reservoir, which lies half a link from the first cells. */
static void add_terminal(const driving *job, int face) {
    const ekl_simulation *sim = job->sim;
    const double pull =
        2 * terminal_potential(sim, face) - ekl_dot(ekl_link_vector(1 + face), job->field);
    EKL_EACH_INDEX (i, &sim->grid, ekl_halo_layer(&sim->grid, face))
        sim->scratch[i + ekl_inward(&sim->grid, face)] += pull;
}

/* Beyond a closed face the whole field has no normal part. */
void ekl_applied_field_extend(const ekl_simulation *sim) {
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        double *phi = sim->layer.current.potential;
        if (is_terminal(&sim->lattice->boundaries.faces[face]))
            ekl_halo_reflect(&sim->grid, face, phi, -1, 2 * terminal_potential(sim, face));
        else if (!sim->grid.periodic[face / 2])
            ekl_halo_reflect(&sim->grid, face, phi, 1,
                             ekl_dot(ekl_link_vector(1 + face), ekl_uniform_field(sim)));
    }
}

ekl_status ekl_applied_field_solve(ekl_simulation *sim) {
    ekl_current *current = &sim->layer.current;
    if (!sim->layer.bends)
        return EKL_OK;
    if (!current->solver) {
        EKL_TRY(build(sim));
    } else {
        map_conductances(sim);
        ekl_elliptic_refresh(current->solver);
    }
    const driving job = {sim, ekl_uniform_field(sim)};
    ekl_sweep_block(&sim->grid, source_row, &job);
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (is_terminal(&sim->lattice->boundaries.faces[face]) &&
            ekl_grid_ends_at(&sim->grid, face))
            add_terminal(&job, face);
    EKL_TRY(ekl_elliptic_solve(current->solver, sim->scratch, sim->layer.tolerance,
                               current->potential));
    ekl_applied_field_extend(sim);
    return EKL_OK;
}

/* The mean of the currents through a cell's two faces on each axis. Through a face of the box,
 * the potential beyond it says what passes. */
ekl_vec3 ekl_field_in_fluid(const ekl_simulation *sim, ekl_vec3 uniform, int64_t cell) {
    const double fraction = sim->lattice->fluid_fraction[cell];
    if (!sim->layer.bends)
        return ekl_scale(fraction, uniform);
    const double *phi = sim->layer.current.potential + cell;
    const bool near_wall = sim->ions.solutes.nearby[cell] & EKL_NEAR_WALL;
    ekl_vec3 field = {0};
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        const int axis = face / 2;
        const int64_t outward = -ekl_inward(&sim->grid, face);
        double open = sim->layer.current.conductance[axis][face % 2 ? cell : cell + outward];
        if (near_wall && open == 0 && ekl_cell_across(&sim->grid, cell, face) < 0)
            open = fraction;
        const double drop = face % 2 ? *phi - phi[outward] : phi[outward] - *phi;
        field.at[axis] += open * (drop + uniform.at[axis]) / 2;
    }
    return field;
}

double ekl_applied_drop(const ekl_simulation *sim, int64_t cell, int face) {
    const double uniform = ekl_dot(ekl_link_vector(1 + face), ekl_uniform_field(sim));
    if (!sim->layer.bends)
        return uniform;
    const int32_t *walls = sim->lattice->boundaries.wall_labels;
    const double *phi = sim->layer.current.potential;
    const int64_t beside = cell - ekl_inward(&sim->grid, face);
    return walls && (walls[cell] || walls[beside]) ? 0 : phi[cell] - phi[beside] + uniform;
}

ekl_vec3 ekl_applied_field_at(const ekl_simulation *sim, int64_t cell) {
    ekl_vec3 field = {0};
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        ekl_accumulate(&field, ekl_applied_drop(sim, cell, face) / 2, ekl_link_vector(1 + face));
    return field;
}
