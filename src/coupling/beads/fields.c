/* The flow and the potential at the centres of the cells: the global part, and the local one. */
#include "coupling/beads/ggem.h"

#include "ggem/near_cells.h"
#include "model/charge.h"

#include <string.h>

static ekl_status clear_fields(const ekl_grid *grid, double **fields, int count) {
    for (int i = 0; i < count; i++) {
        EKL_TRY(ekl_grid_ensure_field(grid, "the fields of ggem", &fields[i]));
        memset(fields[i], 0, (size_t)grid->length * sizeof **fields);
    }
    return EKL_OK;
}

static void transform_into(const ekl_mesh *mesh, double *const *fields, int count) {
    for (int i = 0; i < count; i++)
        ekl_spectral_backward(&mesh->spectral, mesh->grid, mesh->spectra[i], fields[i]);
}

static void scale_fields(const ekl_grid *grid, double *const *fields, int count, double factor) {
    for (int i = 0; i < count; i++)
        for (int64_t cell = 0; cell < grid->length; cell++)
            fields[i][cell] *= factor;
}

static ekl_status find_flow(ekl_ggem *ggem, const ekl_lattice *lattice) {
    EKL_TRY(ekl_periodic_stokes_flow(&ggem->stokes.periodic, ggem->forces, true));
    transform_into(&ggem->mesh, ggem->velocity_field, 3);
    ekl_add_local_flow(&ggem->stokes, ggem->forces, ggem->velocity_field);
    scale_fields(&lattice->grid, ggem->velocity_field, 3, 1 / ekl_friction_unit(lattice));
    return EKL_OK;
}

static ekl_status find_potential(ekl_ggem *ggem, const ekl_lattice *lattice) {
    const double unit = 1 / (ekl_solvent_permittivity(lattice) * lattice->spacing);
    EKL_TRY(ekl_poisson_global_potential(&ggem->poisson));
    transform_into(&ggem->mesh, &ggem->potential_field, 1);
    ekl_mesh_field_of(&ggem->mesh, ggem->mesh.spectra[0], NULL);
    transform_into(&ggem->mesh, ggem->electric_field, 3);
    ekl_add_local_potential(&ggem->poisson, ggem->potential_field, ggem->electric_field);
    scale_fields(&lattice->grid, &ggem->potential_field, 1, unit);
    scale_fields(&lattice->grid, ggem->electric_field, 3, unit / lattice->spacing);
    return EKL_OK;
}

ekl_status ekl_ggem_prepare_fields(ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    EKL_TRY(clear_fields(&sim->grid, ggem->velocity_field, 3));
    EKL_TRY(clear_fields(&sim->grid, &ggem->potential_field, 1));
    EKL_TRY(clear_fields(&sim->grid, ggem->electric_field, 3));
    if (ggem->walls.geometry)
        EKL_TRY(ekl_ggem_fields_between_walls(sim));
    if (!ggem->walls.geometry && sim->lattice->set_count > 0)
        EKL_TRY(find_flow(ggem, sim->lattice));
    if (!ggem->walls.geometry && ggem->has_coulomb)
        EKL_TRY(find_potential(ggem, sim->lattice));
    if (ggem->ions.transport)
        ggem->ions.transport->add_to_output(sim);
    return EKL_OK;
}

void ekl_ggem_read_field(const ekl_simulation *sim, ekl_field field, int64_t cell, double *values) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    if (field == EKL_FIELD_POTENTIAL || field == EKL_FIELD_CHARGE_DENSITY) {
        *values = field == EKL_FIELD_POTENTIAL ? ggem->potential_field[cell]
                                               : ekl_charge_density_in(sim->lattice, cell);
        return;
    }
    const bool is_flow = field == EKL_FIELD_VELOCITY;
    ekl_vec_to(is_flow ? ekl_imposed_flow_in(sim, cell) : ekl_driving_field(sim), values);
    EKL_EACH_AXIS (axis)
        values[axis] += (is_flow ? ggem->velocity_field : ggem->electric_field)[axis][cell];
}
