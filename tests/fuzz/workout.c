#include "fuzz/workout.h"

#include "coupling/beads/ggem.h"
#include "solver/solver.h"

#include <stdio.h>
#include <string.h>

/* A file without fields may describe a box of any size. Its mesh is then the host's to afford. */
enum { MOST_CELLS = 2048 };

static double values[3 * MOST_CELLS];

static size_t cells_of(const ekl_lattice *lattice) {
    int64_t shape[3];
    (void)ekl_lattice_get_shape(lattice, shape);
    return (size_t)(shape[0] * shape[1] * shape[2]);
}

static void read_lattice(ekl_lattice *lattice) {
    ekl_species *species;
    size_t springs;
    (void)ekl_lattice_get_net_charge(lattice, values);
    (void)ekl_lattice_get_fluid_volume(lattice, values);
    for (size_t i = 0; ekl_lattice_get_species(lattice, i, &species) == EKL_OK; i++)
        (void)ekl_species_get_amount(species, values);
    for (int surface = 0; ekl_surface_get_area(lattice, surface, values) == EKL_OK; surface++)
        (void)ekl_surface_get_charge(lattice, surface, values);
    if (ekl_lattice_get_spring_count(lattice, &springs) == EKL_OK && springs < MOST_CELLS)
        (void)ekl_lattice_get_spring_tensions(lattice, values, springs);
}

static void read_fields(ekl_solver *solver) {
    (void)ekl_solver_write_vtk(solver, "frame.vti");
    (void)ekl_solver_get_flow_rate(solver, 0, 0, values);
    (void)ekl_solver_get_current(solver, 2, 0, values);
    for (int surface = EKL_FACE_Z_LOW; surface <= EKL_FIRST_WALL + 1; surface++) {
        (void)ekl_solver_get_surface_force(solver, surface, values);
        (void)ekl_solver_get_electrode_charge(solver, surface, values);
    }
}

/* If the forces cannot be found, each further result would only try again. */
static void read_results(ekl_solver *solver, bool with_fields) {
    for (int diagnostic = 0; diagnostic <= EKL_DIAGNOSTIC_MEMORY; diagnostic++)
        (void)ekl_solver_get_diagnostic(solver, (ekl_diagnostic)diagnostic, values);
    if (ekl_solver_get_total_momentum(solver, values) != EKL_OK)
        return;
    (void)ekl_solver_get_mean_fluid_velocity(solver, values);
    (void)ekl_solver_get_potential_energy(solver, values);
    (void)ekl_solver_write_xyz(solver, "frame.xyz");
    if (with_fields)
        read_fields(solver);
}

static void ignore_warning(const char *message, void *context) {
    (void)message, (void)context;
}

/* ggem may make a step in thousands of parts, which is slow and tests no more than a few. */
static ekl_status shorten_split_step(ekl_solver *solver) {
    const double rate = ekl_ggem_of(&solver->sim)->rate, parts = rate * solver->sim.units.time;
    return parts > 4 && parts < 1e4 ? ekl_solver_set_time_step(solver, 3 / rate) : EKL_OK;
}

static ekl_status run(ekl_solver *solver) {
    ekl_lattice *lattice;
    ekl_method method;
    (void)ekl_solver_get_lattice(solver, &lattice);
    (void)ekl_solver_get_method(solver, &method);
    (void)ekl_solver_set_threads(solver, 1);
    (void)ekl_lattice_set_warning_callback(lattice, ignore_warning, NULL);
    const bool is_small = cells_of(lattice) <= MOST_CELLS;
    read_lattice(lattice);
    if (!is_small && method == EKL_METHOD_GGEM)
        return EKL_OK;
    read_results(solver, is_small);
    if (method == EKL_METHOD_GGEM)
        EKL_TRY(shorten_split_step(solver));
    return ekl_solver_step(solver, 1);
}

static bool saves_only_what_loads(ekl_solver *solver) {
    ekl_solver *loaded = NULL;
    const bool is_sound = ekl_solver_save(solver, "saved.ekl") != EKL_OK ||
                          ekl_solver_load("saved.ekl", &loaded) == EKL_OK;
    ekl_solver_destroy(loaded);
    return is_sound;
}

static bool write_trial(const forgery *file) {
    (void)remove("trial.ekl"); /* some file systems flush a file that is rewritten */
    FILE *stream = fopen("trial.ekl", "wb");
    if (!stream)
        return false;
    const size_t written = fwrite(file->bytes, 1, file->size, stream);
    return fclose(stream) == 0 && written == file->size;
}

outcome work_out(forgery *file) {
    outcome result = {0};
    ekl_solver *solver = NULL;
    sign(file);
    if (!write_trial(file))
        return (outcome){.fault = "the present folder takes no files"};
    result.loading = ekl_solver_load("trial.ekl", &solver);
    result.stepping = solver ? run(solver) : result.loading;
    if (result.stepping != EKL_OK)
        (void)snprintf(result.message, sizeof result.message, "%s", ekl_last_error());
    if (result.loading != (solver ? EKL_OK : EKL_ERROR_FORMAT))
        result.fault = "loading has failed, and not with EKL_ERROR_FORMAT";
    else if (result.stepping == EKL_ERROR_MEMORY)
        result.fault = "a step has asked for more memory than there is";
    else if (solver && !saves_only_what_loads(solver))
        result.fault = "a file was saved that does not load";
    ekl_solver_destroy(solver);
    return result;
}
