/* The ions' transport in a periodic box: ties ggem/spectral_ions.h to the model and the beads. */
#include "coupling/beads/ggem.h"

#include "ggem/bead_charges.h"
#include "ggem/spectral_ions.h"
#include "model/species.h"

typedef struct {
    ekl_spectral_ions ions;
    ekl_bead_charges charges;
} periodic_ions;

static periodic_ions *state_of(const ekl_simulation *sim) {
    return ekl_ggem_of(sim)->ions.state;
}

static double each_array(void *context, ekl_visitor *visit) {
    const periodic_ions *state = context;
    const double sum = ekl_spectral_ions_each_array(&state->ions, visit) +
                       ekl_bead_charges_each_array(&state->charges, visit);
    return sum + visit(context);
}

static ekl_status allocate(const ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    if (!ggem->ions.state) {
        periodic_ions *state;
        EKL_ALLOCATE(state, 1, "the ions of ggem");
        ggem->ions.state = state;
    }
    return ekl_spectral_ions_prepare(&state_of(sim)->ions, &ggem->mesh,
                                     sim->lattice->species_count);
}

static void read_model(ekl_spectral_ions *ions, const ekl_lattice *lattice, ekl_vec3 field) {
    const double area = lattice->spacing * lattice->spacing, volts = ekl_thermal_voltage(lattice);
    const double volume = (double)ekl_grid_cells(&lattice->grid) * ekl_cell_volume(lattice);
    ions->coupling = EKL_FARADAY_CONSTANT * area / (ekl_solvent_permittivity(lattice) * volts);
    ions->force = EKL_FARADAY_CONSTANT * volts * area;
    ions->fluidity = 1 / (lattice->solvent.viscosity * area);
    ions->applied_field = ekl_scale(lattice->spacing / volts, field);
    for (size_t j = 0; j < ions->count; j++) {
        const ekl_species *species = lattice->species[j];
        ions->species[j] = (ekl_spectral_species){
            species->concentration, species->valence, species->diffusivity / area,
            ekl_species_amount(species) / volume, ions->species[j].spectrum};
    }
}

static ekl_status spread_beads(const ekl_simulation *sim, ekl_complex *spectrum) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    if (!ggem->has_coulomb) {
        ekl_clear(spectrum);
        return EKL_OK;
    }
    return ekl_bead_charges_spread(&state_of(sim)->charges, &ggem->mesh, &ggem->stokes,
                                   ekl_charge_as_concentration(sim->lattice, 1), spectrum);
}

static ekl_status find_forces(ekl_simulation *sim, ekl_vec3 applied_field) {
    EKL_TRY(ekl_comm_agree(sim->grid.comm, allocate(sim)));
    ekl_ggem *ggem = ekl_ggem_of(sim);
    ekl_spectral_ions *ions = &state_of(sim)->ions;
    read_model(ions, sim->lattice, applied_field);
    EKL_TRY(spread_beads(sim, ions->beads));
    ekl_spectral_ions_find_forces(ions);
    ggem->flow = ions->flow;
    ggem->ions.top_charge = ions->top_charge * EKL_FARADAY_CONSTANT;
    ggem->ions.top_field =
        ions->top_field * ekl_thermal_voltage(sim->lattice) / sim->lattice->spacing;
    return EKL_OK;
}

static void add_fields_at_beads(const ekl_simulation *sim, ekl_vec3 *fields) {
    const ekl_lattice *lattice = sim->lattice;
    const double unit =
        ekl_thermal_voltage(lattice) * ekl_solvent_permittivity(lattice) * lattice->spacing;
    ekl_bead_charges_add_field(&state_of(sim)->charges, state_of(sim)->ions.potential, unit,
                               fields);
}

static ekl_status find_fluxes(ekl_simulation *sim, ekl_vec3 frame) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    ekl_spectral_ions *ions = &state_of(sim)->ions;
    const bool has_beads = sim->lattice->set_count > 0;
    if (has_beads)
        EKL_TRY(ekl_periodic_stokes_flow(&ggem->stokes.periodic, ggem->forces, false));
    ions->stream = ekl_scale(-1 / sim->lattice->spacing, frame);
    ekl_spectral_ions_find_rates(ions, has_beads);
    ggem->ions.top_speed = ions->top_speed * sim->lattice->spacing;
    return EKL_OK;
}

static ekl_status advance(ekl_simulation *sim, double duration) {
    const ekl_spectral_ions *ions = &state_of(sim)->ions;
    EKL_TRY(spread_beads(sim, ions->moved_beads));
    ekl_spectral_ions_advance(ions, duration);
    return EKL_OK;
}

static void add_transform(const ekl_mesh *mesh, const ekl_complex *spectrum, double unit,
                          double *field) {
    ekl_spectral_backward(&mesh->spectral, mesh->grid, spectrum, mesh->fields[0]);
    for (int64_t cell = 0; cell < mesh->grid->length; cell++)
        field[cell] += unit * mesh->fields[0][cell];
}

static void add_to_output(const ekl_simulation *sim) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_spectral_ions *ions = &state_of(sim)->ions;
    const ekl_mesh *mesh = &ggem->mesh;
    const double h = sim->lattice->spacing, volts = ekl_thermal_voltage(sim->lattice);
    add_transform(mesh, ions->potential, volts, ggem->potential_field);
    ekl_mesh_field_of(mesh, ions->potential, NULL);
    EKL_EACH_AXIS (axis) {
        add_transform(mesh, mesh->spectra[axis], volts / h, ggem->electric_field[axis]);
        add_transform(mesh, ions->flow[axis], ions->fluidity * h, ggem->velocity_field[axis]);
    }
}

static ekl_status coulomb_energy(const ekl_simulation *sim, double *energy) {
    *energy = ekl_spectral_ions_energy(&state_of(sim)->ions) * ekl_cell_energy_unit(sim->lattice);
    return EKL_OK;
}

const ekl_ion_transport ekl_spectral_transport = {find_forces, add_fields_at_beads, find_fluxes,
                                                  advance,     add_to_output,       coulomb_energy,
                                                  each_array};
