#include "model/lattice.h"

#include "core/decimal_point.h"
#include "core/limits.h"
#include "grid/blocks.h"
#include "model/particles.h"
#include "model/species.h"

static const ekl_solvent water = {.temperature = 298.15,
                                  .viscosity = 0.8937e-3,
                                  .density = 997.04,
                                  .relative_permittivity = 78.54};

static const struct {
    const char *name, *unit;
    size_t offset;
} solvent_properties[] = {
    [EKL_SOLVENT_TEMPERATURE] = {"temperature", "K", offsetof(ekl_solvent, temperature)},
    [EKL_SOLVENT_VISCOSITY] = {"viscosity", "Pa s", offsetof(ekl_solvent, viscosity)},
    [EKL_SOLVENT_DENSITY] = {"density", "kg/m^3", offsetof(ekl_solvent, density)},
    [EKL_SOLVENT_RELATIVE_PERMITTIVITY] = {"relative_permittivity", "",
                                           offsetof(ekl_solvent, relative_permittivity)}};

enum { SOLVENT_PROPERTIES = sizeof solvent_properties / sizeof *solvent_properties };

static ekl_status check_box(const int64_t shape[3], double spacing, const int blocks[3]) {
    EKL_EACH_AXIS (axis) {
        if (shape[axis] < 1 || shape[axis] > EKL_MAX_SIDE)
            return EKL_FAIL(EKL_ERROR_ARGUMENT, "the shape has %lld cells along %c; give 1 to %d",
                            (long long)shape[axis], "xyz"[axis], EKL_MAX_SIDE);
        if (blocks[axis] < 0)
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "there are %d blocks along %c; give 1 or more, or 0 for any",
                            blocks[axis], "xyz"[axis]);
    }
    EKL_TRY(ekl_check_limit("cells", (double)(shape[0] * shape[1] * shape[2]), EKL_MAX_CELLS));
    return ekl_check_value("spacing", spacing, "m", EKL_POSITIVE);
}

static ekl_status describe(ekl_comm *comm, const int blocks[3], const int64_t shape[3],
                           double spacing, ekl_lattice **created) {
    EKL_TRY(check_box(shape, spacing, blocks));
    EKL_TRY(ekl_check_limit("ranks", ekl_comm_size(comm), EKL_MAX_RANKS));
    const double given[] = {(double)shape[0], (double)shape[1], (double)shape[2], spacing,
                            blocks[0],        blocks[1],        blocks[2]};
    EKL_TRY(ekl_check_same(comm, "the shape, the spacing or the blocks", given, sizeof given));
    EKL_ALLOCATE(*created, 1, "a lattice");
    **created = (ekl_lattice){.references = 1, .spacing = spacing, .solvent = water};
    ekl_lattice_touch(*created, EKL_CHANGE_STRUCTURE);
    return ekl_grid_split(shape, comm, blocks, &(*created)->grid);
}

ekl_status ekl_lattice_create_on(ekl_comm *comm, const int blocks[3], const int64_t shape[3],
                                 double spacing, ekl_lattice **lattice) {
    ekl_lattice *created = NULL;
    const ekl_status status = ekl_comm_agree(
        comm, lattice ? describe(comm, blocks ? blocks : (int[3]){0}, shape, spacing, &created)
                      : EKL_FAIL(EKL_ERROR_ARGUMENT, "lattice is NULL; pass a valid pointer"));
    if (status == EKL_OK && lattice) {
        ekl_comm_retain(comm);
        *lattice = created;
    } else {
        ekl_free(created);
    }
    return status;
}

ekl_status ekl_lattice_create(int64_t nx, int64_t ny, int64_t nz, double spacing,
                              ekl_lattice **lattice) {
    return ekl_lattice_create_on(NULL, NULL, (int64_t[]){nx, ny, nz}, spacing, lattice);
}

ekl_status ekl_lattice_destroy(ekl_lattice *lattice) {
    if (!lattice || --lattice->references > 0)
        return EKL_OK;
    for (size_t i = 0; i < lattice->species_count; i++)
        ekl_species_free(lattice->species[i]);
    for (size_t i = 0; i < lattice->set_count; i++)
        ekl_particles_free(lattice->sets[i]);
    ekl_boundaries_free(&lattice->boundaries);
    ekl_free(lattice->species);
    ekl_free(lattice->sets);
    ekl_free(lattice->springs.ends);
    ekl_free(lattice->fluid_fraction);
    ekl_comm_close(lattice->grid.comm);
    ekl_free(lattice);
    return EKL_OK;
}

void ekl_lattice_touch(ekl_lattice *lattice, ekl_change change) {
    for (int kind = change; kind < EKL_CHANGE_KINDS; kind++)
        lattice->revision[kind]++;
}

ekl_status ekl_lattice_get_shape(const ekl_lattice *lattice, int64_t shape[3]) {
    EKL_REQUIRE(lattice);
    EKL_REQUIRE(shape);
    EKL_EACH_AXIS (axis)
        shape[axis] = lattice->grid.shape[axis];
    return EKL_OK;
}

ekl_status ekl_lattice_get_spacing(const ekl_lattice *lattice, double *spacing) {
    EKL_GIVE(lattice, spacing, lattice->spacing);
}

ekl_status ekl_lattice_set_solvent(ekl_lattice *lattice, ekl_solvent_property property,
                                   double value) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_lattice_set_solvent(lattice, property, value));
    EKL_TRY(ekl_check_enum("ekl_solvent_property", (int)property, SOLVENT_PROPERTIES));
    const char *name = solvent_properties[property].name;
    EKL_TRY(ekl_check_value(name, value, solvent_properties[property].unit, EKL_POSITIVE));
    EKL_TRY(ekl_check_same(lattice->grid.comm, name, &value, sizeof value));
    *(double *)((char *)&lattice->solvent + solvent_properties[property].offset) = value;
    ekl_lattice_touch(lattice, EKL_CHANGE_STRUCTURE);
    return EKL_OK;
}

ekl_status ekl_lattice_get_solvent(const ekl_lattice *lattice, ekl_solvent_property property,
                                   double *value) {
    EKL_TRY(ekl_check_enum("ekl_solvent_property", (int)property, SOLVENT_PROPERTIES));
    const size_t offset = solvent_properties[property].offset;
    EKL_GIVE(lattice, value, *(const double *)((const char *)&lattice->solvent + offset));
}

static ekl_status check_index(size_t index, size_t count, const char *items) {
    if (index < count)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT, "index is %zu, and the lattice has %zu %s; count from zero",
                    index, count, items);
}

ekl_status ekl_lattice_get_species_count(const ekl_lattice *lattice, size_t *count) {
    EKL_GIVE(lattice, count, lattice->species_count);
}

ekl_status ekl_lattice_get_species(ekl_lattice *lattice, size_t index, ekl_species **species) {
    EKL_REQUIRE(lattice);
    EKL_TRY(check_index(index, lattice->species_count, "species"));
    EKL_GIVE(lattice, species, lattice->species[index]);
}

ekl_status ekl_lattice_get_particle_set_count(const ekl_lattice *lattice, size_t *count) {
    EKL_GIVE(lattice, count, lattice->set_count);
}

ekl_status ekl_lattice_get_particle_set(ekl_lattice *lattice, size_t index,
                                        ekl_particles **particles) {
    EKL_REQUIRE(lattice);
    EKL_TRY(check_index(index, lattice->set_count, "particle sets"));
    EKL_GIVE(lattice, particles, lattice->sets[index]);
}

ekl_status ekl_lattice_set_warning_callback(ekl_lattice *lattice, ekl_warning_callback callback,
                                            void *context) {
    EKL_REQUIRE(lattice);
    lattice->warn = callback;
    lattice->warn_context = context;
    return EKL_OK;
}

bool ekl_warn(const ekl_lattice *lattice, const char *format, ...) {
    if (!lattice->warn)
        return false;
    char message[EKL_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    ekl_format_message(message, sizeof message, format, arguments);
    va_end(arguments);
    lattice->warn(message, lattice->warn_context);
    return true;
}
