/* The ions' transport between walls of any shape, by the link fluxes and the elliptic solver.
 *
 * The ions feel the potential of all charges on the lattice. The beads feel only that of the ions
 * and the walls there, since the geometry gives their own more exactly. The fluid feels the ions'
 * friction, which is zero in equilibrium. */
#include "coupling/beads/ggem.h"

#include "coupling/charges.h"
#include "coupling/ions.h"
#include "coupling/potential.h"
#include "coupling/shore.h"
#include "ggem/cell_charges.h"
#include "grid/blocks.h"
#include "model/species.h"

#include <string.h>

static const char WHAT[] = "the ions of ggem";
static const double TOLERANCE = 1e-8; /* of a potential that is found by iteration */
static const double MOST_LOST = 0.9;  /* of a cell's content, in a step */

typedef struct {
    bool is_built;
    uint64_t structure; /* the lattice's revision for which it is */

    ekl_cell_charges charges;
    double *bead_density; /* as a source of Poisson's equation */
    double *of_beads;     /* potentials, in kT / e */
    double *of_others;    /* that of the ions and the walls, with all halos */

    double *own_flow[3], *whole_flow[3]; /* m/s */
    ekl_complex *spectra[3];             /* of their own, on the mesh */
    ekl_vec3 *no_forces, *drifts;        /* for each bead and ghost */
} link_ions;

static link_ions *state_of(const ekl_simulation *sim) {
    return ekl_ggem_of(sim)->ions.state;
}

static double each_array(void *context, ekl_visitor *visit) {
    const link_ions *state = context;
    double sum = visit(state->charges.totals) + visit(state->charges.slopes) +
                 visit(state->bead_density) + visit(state->of_beads) + visit(state->of_others) +
                 visit(state->no_forces) + visit(state->drifts);
    EKL_EACH_AXIS (c)
        sum += visit(state->own_flow[c]) + visit(state->whole_flow[c]) + visit(state->spectra[c]);
    return sum + visit(context);
}

static void blend_fields(const ekl_grid *grid, double *sum, double kept, double factor,
                         const double *term) {
    EKL_OMP(parallel for schedule(static) num_threads(ekl_threads_for(grid, grid->length)))
    for (int64_t i = 0; i < grid->length; i++)
        sum[i] = (kept != 0 ? kept * sum[i] : 0) + factor * term[i];
}

/* ---- Building ---- */

static ekl_status build_structure(ekl_simulation *sim, link_ions *state) {
    const int32_t *walls = sim->lattice->boundaries.wall_labels;
    double **const fields[] = {&sim->scratch, &state->bead_density, &state->of_beads,
                               &state->of_others};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, WHAT, fields[i]));
    EKL_EACH_AXIS (c) {
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, WHAT, &state->own_flow[c]));
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, WHAT, &state->whole_flow[c]));
    }
    EKL_RESERVE(sim->flow.occupant, sim->grid.length, WHAT);
    if (walls)
        memcpy(sim->flow.occupant, walls, (size_t)sim->grid.length * sizeof *walls);
    ekl_potential_reset(sim);
    EKL_TRY(ekl_shore_build(sim));
    EKL_TRY(ekl_ions_build(sim));
    ekl_ions_place(sim);
    return ekl_comm_agree(sim->grid.comm, EKL_OK);
}

static ekl_status build(ekl_simulation *sim) {
    link_ions *state = state_of(sim);
    if (!state)
        EKL_ALLOCATE(state, 1, WHAT);
    ekl_ggem_of(sim)->ions.state = state;
    const uint64_t structure = sim->lattice->revision[EKL_CHANGE_STRUCTURE];
    if (!state->is_built || state->structure != structure)
        EKL_TRY(build_structure(sim, state));
    state->is_built = true;
    state->structure = structure;
    return ekl_potential_build(sim);
}

/* ---- Potentials. Iterations start from zero, so that a restart needs no state. ---- */

static ekl_status solve_for_scratch(const ekl_simulation *sim, double *potential) {
    ekl_clear(potential);
    return ekl_elliptic_solve(sim->potential.solver, sim->scratch, TOLERANCE, potential);
}

static ekl_status find_beads_potential(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    link_ions *state = state_of(sim);
    const double unit = ekl_poisson_coupling(lattice) * ekl_charge_as_concentration(lattice, 1);
    EKL_TRY(ekl_cell_charges_spread(&state->charges, &ekl_ggem_of(sim)->beads,
                                    lattice->fluid_fraction, unit, state->bead_density));
    blend_fields(&sim->grid, sim->scratch, 0, 1, state->bead_density);
    return solve_for_scratch(sim, state->of_beads);
}

/* Leaves the amounts after a whole time step, and the friction. */
static ekl_status diffuse(ekl_simulation *sim) {
    const link_ions *state = state_of(sim);
    ekl_clear(sim->potential.values);
    EKL_TRY(ekl_potential_solve(sim));
    blend_fields(&sim->grid, state->of_others, 0, 1, sim->potential.values);
    if (ekl_ggem_of(sim)->has_coulomb) {
        blend_fields(&sim->grid, sim->potential.values, 1, 1, state->of_beads);
        ekl_potential_extend(sim);
    }
    ekl_ions_diffuse(sim);
    return EKL_OK;
}

/* ---- Forces ---- */

/* Tallies the largest charge concentration and field, over the fluid. */
static void survey_charge_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_solutes *solutes = context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        if (solutes->fluid_fraction[i] > 0) {
            const ekl_vec3 field = ekl_field_in_cell(solutes->grid, solutes->potential, i);
            tally->max[0] = fmax(tally->max[0], fabs(ekl_charge_concentration(solutes, i)));
            tally->max[1] = fmax(tally->max[1], ekl_norm(field));
        }
}

static ekl_status find_own_flow(const ekl_simulation *sim) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_mesh *mesh = &ggem->mesh;
    const double unit = ekl_unit_force(sim->units) / ekl_friction_unit(sim->lattice);
    EKL_EACH_AXIS (c)
        ekl_pad_field(&sim->grid, sim->ions.solutes.flow[c], mesh->grid, mesh->fields[c]);
    EKL_TRY(ggem->walls.geometry->density_flow(sim));
    EKL_EACH_AXIS (c) {
        ekl_trim_field(mesh->grid, mesh->fields[c], &sim->grid, sim->scratch);
        blend_fields(&sim->grid, state_of(sim)->own_flow[c], 0, unit, sim->scratch);
    }
    return EKL_OK;
}

static ekl_status find_forces(ekl_simulation *sim, ekl_vec3 applied_field) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    (void)applied_field; /* the link fluxes take that of the step's start */
    EKL_TRY(ekl_comm_agree(sim->grid.comm, build(sim)));
    ggem->flow = NULL;
    if (ggem->has_coulomb)
        EKL_TRY(find_beads_potential(sim));
    EKL_TRY(diffuse(sim));
    const ekl_tally top = ekl_sweep(&sim->grid, survey_charge_row, &sim->ions.solutes);
    ggem->ions.top_charge = top.max[0] * EKL_FARADAY_CONSTANT;
    ggem->ions.top_field = top.max[1] * ekl_thermal_voltage(sim->lattice) / sim->lattice->spacing;
    return find_own_flow(sim);
}

static void add_fields_at_beads(const ekl_simulation *sim, ekl_vec3 *fields) {
    const ekl_lattice *lattice = sim->lattice;
    const double unit =
        ekl_thermal_voltage(lattice) * ekl_solvent_permittivity(lattice) * lattice->spacing;
    ekl_cell_charges_add_field(&state_of(sim)->charges, state_of(sim)->of_others, unit, fields);
}

/* ---- Fluxes ---- */

/* Each bead averages the ions' flow over the kernel that spreads its force. The periodic solver
 * does that for all but the mean. */
static ekl_status carry_beads(const ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    link_ions *state = state_of(sim);
    const ekl_mesh *mesh = &ggem->mesh;
    ekl_vec3 mean = {0};
    EKL_RESERVE(state->no_forces, ggem->beads.count, WHAT);
    EKL_RESERVE(state->drifts, ggem->beads.count, WHAT);
    EKL_EACH_AXIS (c)
        EKL_RESERVE(state->spectra[c], mesh->spectral.length, WHAT);
    EKL_AGREE(sim->grid.comm);
    EKL_EACH_AXIS (c) {
        ekl_pad_field(&sim->grid, state->own_flow[c], mesh->grid, mesh->fields[c]);
        ekl_spectral_forward(&mesh->spectral, mesh->grid, mesh->fields[c], state->spectra[c]);
        mean.at[c] = mesh->spectral.first_sheet == 0 ? state->spectra[c][0].re : 0;
    }
    mean = ekl_comm_sum_vector(sim->grid.comm, mean);
    const ekl_stokes_load load = {.forces = state->no_forces, .flow = state->spectra};
    EKL_TRY(ekl_periodic_stokes_solve(&ggem->stokes.periodic, &load, state->drifts));
    ekl_ghosts_collect(ggem->beads.ghosts, (double *)state->drifts, sizeof(ekl_vec3), 3);
    for (size_t i = 0; i < ggem->beads.owned; i++)
        ekl_accumulate(&ggem->slip[i], 1, ekl_add(mean, state->drifts[i]));
    return EKL_OK;
}

/* Tallies the top speed, and the largest sum of D z^2 c in lattice units. */
static void survey_flow_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    double *const *u = state_of(sim)->whole_flow;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        double conduction = 0;
        EKL_EACH_SOLUTE (solute, &sim->ions.solutes)
            conduction +=
                solute->diffusivity * solute->valence * solute->valence * solute->concentration[i];
        tally->max[0] = fmax(tally->max[0], ekl_norm(ekl_vec(u[0][i], u[1][i], u[2][i])));
        tally->max[1] = fmax(tally->max[1], conduction);
    }
}

/* One over the step that empties no cell, and in which no charge overshoots as it relaxes. */
static double explicit_rate(const ekl_simulation *sim, double conduction) {
    const ekl_ggem_ions *ions = &ekl_ggem_of(sim)->ions;
    const double h = sim->lattice->spacing;
    const double drop =
        (ions->top_field + ekl_top_applied_field(sim)) * h / ekl_thermal_voltage(sim->lattice);
    const double links = fmax(sim->shore.top_openness, 6);
    double loss = 0;
    EKL_EACH_SOLUTE (solute, &sim->ions.solutes)
        loss = fmax(loss, solute->diffusivity * links * (1 + fabs(solute->valence) * drop / 2));
    return (loss / MOST_LOST + conduction * ekl_poisson_coupling(sim->lattice)) / sim->units.time +
           ions->top_speed / (MOST_LOST * h);
}

/* Walls are the only frame. */
static ekl_status find_fluxes(ekl_simulation *sim, ekl_vec3 frame) {
    ekl_ggem_ions *ions = &ekl_ggem_of(sim)->ions;
    const link_ions *state = state_of(sim);
    (void)frame;
    if (sim->lattice->set_count > 0)
        EKL_TRY(carry_beads(sim));
    EKL_TRY(ekl_ggem_flow_between_walls(sim, ekl_time_of(sim), state->whole_flow));
    EKL_EACH_AXIS (c)
        blend_fields(&sim->grid, state->whole_flow[c], 1, 1, state->own_flow[c]);
    const ekl_tally top = ekl_sweep(&sim->grid, survey_flow_row, sim);
    ions->top_speed = top.max[0];
    ions->explicit_rate = explicit_rate(sim, top.max[1]);
    return EKL_OK;
}

static void step(ekl_simulation *sim, double duration) {
    EKL_EACH_AXIS (c)
        blend_fields(&sim->grid, sim->ions.solutes.flow[c], 0, 1 / ekl_unit_velocity(sim->units),
                     state_of(sim)->whole_flow[c]);
    ekl_ions_stretch(sim, duration / sim->units.time);
    ekl_ions_advect(sim);
    ekl_ions_displace(sim);
}

/* An iteration is a run of steps in a frozen flow. They damp the short waves, and leave few enough
 * long ones for Anderson's method. */
static ekl_status advance(ekl_simulation *sim, double duration) {
    if (isfinite(duration)) {
        step(sim, duration);
        return EKL_OK;
    }
    const int64_t *shape = sim->grid.shape;
    const double longest = 1 / ekl_ggem_of(sim)->ions.rate;
    for (int64_t n = 0; n < 2 * (shape[0] + shape[1] + shape[2]); n++) {
        if (n > 0)
            EKL_TRY(diffuse(sim));
        step(sim, longest);
    }
    return EKL_OK;
}

/* ---- Results ---- */

static void output_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const link_ions *state = state_of(sim);
    const double volts = ekl_thermal_voltage(sim->lattice);
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        const ekl_vec3 field = ekl_field_in_cell(&sim->grid, state->of_others, i);
        ggem->potential_field[i] += volts * state->of_others[i];
        EKL_EACH_AXIS (c) {
            ggem->electric_field[c][i] += volts / sim->lattice->spacing * field.at[c];
            ggem->velocity_field[c][i] += state->own_flow[c][i];
        }
    }
}

static void add_to_output(const ekl_simulation *sim) {
    ekl_sweep_block(&sim->grid, output_row, sim);
}

static double ions_charge(const ekl_simulation *sim, int64_t cell) {
    return sim->lattice->fluid_fraction[cell] * ekl_charge_concentration(&sim->ions.solutes, cell);
}

/* The simulation's potential is that of the ions alone, whose energy with each other is to count
 * once. That of the walls alone is left out. */
static void energy_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    const link_ions *state = state_of(sim);
    const double coupling = ekl_poisson_coupling(sim->lattice);
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        const double ions = ions_charge(sim, i);
        const double beads = ekl_ggem_of(sim)->has_coulomb ? state->bead_density[i] / coupling : 0;
        tally->sum[0] += (ions + beads) * state->of_others[i] - ions * sim->potential.values[i] / 2;
    }
}

static ekl_status coulomb_energy(const ekl_simulation *sim, double *energy) {
    *energy = 0;
    if (!sim->potential.solver)
        return EKL_OK;
    for (int64_t i = 0; i < sim->grid.length; i++)
        sim->scratch[i] = ekl_poisson_coupling(sim->lattice) * ions_charge(sim, i);
    EKL_TRY(solve_for_scratch(sim, sim->potential.values));
    *energy = ekl_sweep(&sim->grid, energy_row, sim).sum[0] * ekl_cell_energy_unit(sim->lattice);
    return EKL_OK;
}

const ekl_ion_transport ekl_link_transport = {find_forces, add_fields_at_beads, find_fluxes,
                                              advance,     add_to_output,       coulomb_energy,
                                              each_array};
