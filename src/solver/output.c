/* A solver's fields and particles as frames, alone or in a series. */
#include "solver/fields.h"

#include "io/pvd.h"
#include "io/pvti.h"
#include "io/xyz.h"
#include "model/particles.h"
#include "model/species.h"
#include "model/spring_output.h"

#include <ekl/files.h>

#include <string.h>

ekl_status ekl_solver_check_path(const ekl_solver *solver, const char *path) {
    EKL_REQUIRE(path);
    return ekl_check_same(ekl_solver_comm(solver), "the path", path, strlen(path));
}

/* ParaView picks its reader by the ending, and could not open the file under another. */
static ekl_status refuse_ending(const char *path, const char *endings) {
    return EKL_FAIL(EKL_ERROR_ARGUMENT, "the path is \"%s\"; end it in %s", path, endings);
}

/* ---- Fields ---- */

enum { WALL_MAP = EKL_FIELD_COUNT, FIRST_SPECIES };

/* An image holds the fields that the method has, the map of walls, and then the species. */
static size_t kind_of_array(const ekl_solver *solver, size_t array) {
    for (size_t field = 0; field < EKL_FIELD_COUNT && field <= array; field++)
        array += !(solver->steps->fields >> field & 1);
    return array;
}

/* The prefix keeps a species that is called "velocity" apart from the field. */
static ekl_vti_array describe_array(const void *context, size_t array) {
    const ekl_solver *solver = context;
    const ekl_simulation *sim = &solver->sim;
    array = kind_of_array(solver, array);
    if (array < WALL_MAP)
        return (ekl_vti_array){"", ekl_fields[array].name, ekl_fields[array].width, false};
    if (array == WALL_MAP)
        return (ekl_vti_array){"", "wall", 1, true};
    return (ekl_vti_array){"concentration ", sim->lattice->species[array - FIRST_SPECIES]->name, 1,
                           false};
}

static void read_array(const void *context, size_t array, int64_t cell, double *values) {
    const ekl_solver *solver = context;
    const ekl_simulation *sim = &solver->sim;
    array = kind_of_array(solver, array);
    const int32_t *labels = sim->lattice->boundaries.wall_labels;
    if (array < WALL_MAP)
        ekl_read_field(solver, (ekl_field)array, cell, values);
    else if (array == WALL_MAP)
        *values = labels ? -labels[cell] : 0;
    else
        *values = sim->lattice->species[array - FIRST_SPECIES]->concentration[cell];
}

static ekl_status take_image(ekl_solver *solver, ekl_image *image) {
    EKL_TRY(ekl_prepare_fields(solver));
    const ekl_simulation *sim = &solver->sim;
    const size_t fields = (size_t)__builtin_popcount(solver->steps->fields);
    const size_t species = sim->lattice->fluid_fraction ? sim->lattice->species_count : 0;
    *image = (ekl_image){.grid = &sim->grid,
                         .spacing = sim->lattice->spacing,
                         .time = ekl_time_of(sim),
                         .array_count = fields + 1 + species,
                         .describe = describe_array,
                         .read = read_array,
                         .context = solver};
    return EKL_OK;
}

ekl_status ekl_solver_write_vtk(ekl_solver *solver, const char *path) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_write_vtk(solver, path));
    EKL_TRY(ekl_solver_check_path(solver, path));
    if (!ekl_file_ends_in(path, ".vti") && !ekl_file_ends_in(path, ".pvti"))
        return refuse_ending(path, ".vti, or in .pvti for a piece from each rank");
    ekl_image image;
    EKL_TRY(take_image(solver, &image));
    return ekl_vtk_write(path, &image);
}

/* ---- Particles ---- */

static const ekl_xyz_column particle_columns[] = {
    {"pos", offsetof(ekl_particle, position), 3},
    {"radius", offsetof(ekl_particle, radius), 1},
    {"velocity", offsetof(ekl_particle, velocity), 3},
    {"angular_velocity", offsetof(ekl_particle, angular_velocity), 3},
    {"orientation_wxyz", offsetof(ekl_particle, orientation), 4},
    {"charge", offsetof(ekl_particle, charge), 1}};

static ekl_xyz_set set_at(const void *context, size_t index) {
    const ekl_particles *set = ((const ekl_lattice *)context)->sets[index];
    return (ekl_xyz_set){set->members, set->count, set->total};
}

static ekl_xyz_solute solute_at(const void *context, size_t index) {
    const ekl_species *species = ((const ekl_lattice *)context)->species[index];
    return (ekl_xyz_solute){species->name, ekl_species_amount(species)};
}

static ekl_status take_snapshot(ekl_solver *solver, ekl_snapshot *snapshot) {
    EKL_TRY(ekl_solver_evaluate(solver)); /* which gives a zeta potential its charge */
    const ekl_lattice *lattice = solver->sim.lattice;
    *snapshot = (ekl_snapshot){.grid = &lattice->grid,
                               .time = ekl_time_of(&solver->sim),
                               .step = solver->sim.clock.step,
                               .columns = particle_columns,
                               .column_count = sizeof particle_columns / sizeof *particle_columns,
                               .particle_size = sizeof(ekl_particle),
                               .set_count = lattice->set_count,
                               .solute_count = lattice->species_count,
                               .id_offset = offsetof(ekl_particle, id),
                               .set = set_at,
                               .solute = solute_at,
                               .context = lattice};
    EKL_EACH_AXIS (axis)
        snapshot->sides[axis] = (double)lattice->grid.shape[axis] * lattice->spacing;
    return EKL_OK;
}

ekl_status ekl_solver_write_xyz(ekl_solver *solver, const char *path) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_write_xyz(solver, path));
    EKL_TRY(ekl_solver_check_path(solver, path));
    ekl_snapshot snapshot;
    EKL_TRY(take_snapshot(solver, &snapshot));
    return ekl_xyz_write(path, &snapshot);
}

ekl_status ekl_solver_write_springs(ekl_solver *solver, const char *path) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_solver_write_springs(solver, path));
    EKL_TRY(ekl_solver_check_path(solver, path));
    if (!ekl_file_ends_in(path, ".vtp"))
        return refuse_ending(path, ".vtp");
    return ekl_springs_write(solver->sim.lattice, ekl_time_of(&solver->sim), path);
}

/* ---- Series ---- */

struct ekl_series {
    const ekl_timeline_format *format;
    bool is_first;         /* of the ranks, which looks after the files */
    ekl_timeline timeline; /* the others know only its count */
};

static ekl_status find_format(const char *path, const ekl_timeline_format **format) {
    if (ekl_file_ends_in(path, ".pvd"))
        *format = &ekl_pvd_format;
    else if (ekl_file_ends_in(path, ".xyz") || ekl_file_ends_in(path, ".extxyz"))
        *format = &ekl_xyz_format;
    else
        return refuse_ending(path, ".pvd for a series of fields, or in .xyz for one of particles");
    return EKL_OK;
}

/* A frame of the present time may be this run's own, unless the run is only starting. */
static double first_stale_time(const ekl_solver *solver) {
    const bool is_new = solver->sim.clock.step == 0 && !solver->was_loaded;
    return is_new ? -INFINITY : nextafter(ekl_time_of(&solver->sim), INFINITY);
}

static ekl_status share_count(ekl_series *series, ekl_comm *comm) {
    ekl_comm_broadcast(comm, 0, &series->timeline.count, sizeof series->timeline.count);
    return ekl_comm_failure(comm);
}

static ekl_status open_series(ekl_series *series, const ekl_solver *solver, const char *path) {
    ekl_comm *comm = ekl_solver_comm(solver);
    EKL_AGREE(comm);
    series->is_first = ekl_comm_rank(comm) == 0;
    if (series->is_first)
        EKL_TRY(
            ekl_timeline_open(&series->timeline, series->format, path, first_stale_time(solver)));
    return share_count(series, comm);
}

ekl_status ekl_series_create(const ekl_solver *solver, const char *path, ekl_series **series) {
    EKL_REQUIRE(solver);
    EKL_COLLECTIVE(ekl_solver_comm(solver), ekl_series_create(solver, path, series));
    EKL_TRY(ekl_solver_check_path(solver, path));
    EKL_REQUIRE(series);
    const ekl_timeline_format *format;
    EKL_TRY(find_format(path, &format));
    ekl_series *created;
    EKL_ALLOCATE(created, 1, "a series");
    created->format = format;
    const ekl_status status = open_series(created, solver, path);
    if (status == EKL_OK)
        *series = created;
    else
        ekl_series_destroy(created);
    return status;
}

ekl_status ekl_series_destroy(ekl_series *series) {
    if (series)
        ekl_free(series->timeline.frames);
    ekl_free(series);
    return EKL_OK;
}

static ekl_status append_frame(ekl_series *series, ekl_solver *solver) {
    if (series->format == &ekl_pvd_format) {
        ekl_image image;
        EKL_TRY(take_image(solver, &image));
        return ekl_pvd_append(&series->timeline, &image);
    }
    ekl_snapshot snapshot;
    EKL_TRY(take_snapshot(solver, &snapshot));
    return ekl_xyz_append(&series->timeline, &snapshot);
}

ekl_status ekl_series_write(ekl_series *series, ekl_solver *solver) {
    ekl_comm *comm = ekl_solver_comm(solver);
    EKL_COLLECTIVE(comm, ekl_series_write(series, solver));
    EKL_REQUIRE(series);
    EKL_REQUIRE(solver);
    if (series->is_first != (ekl_comm_rank(comm) == 0))
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the series was opened on other ranks than this solver's; open it again");
    const bool has_fields = series->format == &ekl_pvd_format;
    EKL_CHECK_SAME(solver, "the series", has_fields);
    EKL_TRY(append_frame(series, solver));
    return share_count(series, comm);
}

ekl_status ekl_series_get_frame_count(const ekl_series *series, size_t *count) {
    EKL_GIVE(series, count, series->timeline.count);
}
