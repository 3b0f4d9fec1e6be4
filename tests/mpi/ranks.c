#include "mpi/ranks.h"

#include <stdlib.h>

int world_rank(void) {
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

int world_size(void) {
    int size;
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    return size;
}

const int *blocks_of(cut how) {
    static int blocks[CUTS][3] = {[CUT_ACROSS_Z] = {1}};
    blocks[CUT_ACROSS_Y][1] = world_size();
    blocks[CUT_ACROSS_Z][2] = world_size() == 8 ? 4 : world_size();
    return blocks[how];
}

ekl_lattice *new_cut_lattice(cut how, int64_t nx, int64_t ny, int64_t nz, double spacing) {
    ekl_lattice *lattice;
    if (how == NOT_CUT)
        OK(ekl_lattice_create(nx, ny, nz, spacing, &lattice));
    else if (how == CUT_FREELY)
        OK(ekl_lattice_create_mpi(MPI_COMM_WORLD, nx, ny, nz, spacing, &lattice));
    else
        OK(ekl_lattice_create_distributed(MPI_Comm_c2f(MPI_COMM_WORLD), blocks_of(how), nx, ny, nz,
                                          spacing, &lattice));
    return lattice;
}

int64_t serial_index(const ekl_grid *block, const ekl_grid *serial, int64_t index) {
    int64_t at[3];
    ekl_grid_coordinates(block, index, at);
    return ekl_grid_index(serial, block->offset[0] + at[0], block->offset[1] + at[1],
                          block->offset[2] + at[2]);
}

void assert_arrays_agree(const char *name, const double *values, const double *expected,
                         size_t length, double tolerance) {
    if (!values || !expected)
        abort();
    double largest = 0;
    size_t worst = 0;
    for (size_t i = 0; i < length; i++) {
        largest = fmax(largest, fabs(expected[i]));
        if (isnan(values[i]) ||
            fabs(values[i] - expected[i]) > fabs(values[worst] - expected[worst]))
            worst = i;
    }
    ck_assert_msg(fabs(values[worst] - expected[worst]) <= tolerance * largest,
                  "%s[%zu] is %.15g, not %.15g; the largest is %g", name, worst, values[worst],
                  expected[worst], largest);
}

typedef struct {
    ekl_solver *solver;
    ekl_lattice *lattice;
    double *values;
} run;

static void compare(const char *name, const run runs[2], size_t length, double tolerance) {
    if (runs[1].solver)
        assert_arrays_agree(name, runs[0].values, runs[1].values, length, tolerance);
}

static void compare_fields(const run runs[2], size_t cells, double tolerance) {
    static const struct {
        const char *name;
        ekl_field field;
        size_t width;
    } fields[] = {{"solid_fraction", EKL_FIELD_SOLID_FRACTION, 1},
                  {"potential", EKL_FIELD_POTENTIAL, 1},
                  {"velocity", EKL_FIELD_VELOCITY, 3},
                  {"pressure", EKL_FIELD_PRESSURE, 1},
                  {"electric_field", EKL_FIELD_ELECTRIC_FIELD, 3}};
    for (int f = 0; f < COUNT(fields); f++) {
        const size_t length = cells * fields[f].width;
        const ekl_status status =
            ekl_solver_get_field(runs[0].solver, fields[f].field, runs[0].values, length);
        if (status == EKL_ERROR_UNSUPPORTED) /* the method has no such field */
            continue;
        OK(status);
        if (runs[1].solver)
            OK(ekl_solver_get_field(runs[1].solver, fields[f].field, runs[1].values, length));
        compare(fields[f].name, runs, length, tolerance);
    }
}

static void compare_species(const run runs[2], size_t index, size_t cells, double tolerance) {
    for (int i = 0; i < 2 && runs[i].solver; i++) {
        ekl_species *species;
        OK(ekl_lattice_get_species(runs[i].lattice, index, &species));
        OK(ekl_species_get_concentration(species, runs[i].values, cells));
    }
    compare("concentration", runs, cells, tolerance);
}

static void compare_particles(const run runs[2], size_t index, double tolerance) {
    static const char *const names[] = {[EKL_PARTICLE_POSITION] = "position",
                                        [EKL_PARTICLE_VELOCITY] = "particle velocity",
                                        [EKL_PARTICLE_ANGULAR_VELOCITY] = "angular_velocity"};
    for (int property = 0; property < COUNT(names); property++) {
        size_t count = 0;
        for (int i = 0; i < 2 && runs[i].solver; i++) {
            ekl_particles *set;
            OK(ekl_lattice_get_particle_set(runs[i].lattice, index, &set));
            OK(ekl_particles_get_count(set, &count));
            OK(ekl_particles_get(set, (ekl_particle_property)property, runs[i].values, 3 * count));
        }
        compare(names[property], runs, 3 * count, tolerance);
    }
}

void assert_runs_agree(ekl_solver *solver, ekl_solver *expected, double tolerance) {
    run runs[2] = {{.solver = solver}, {.solver = expected}};
    int64_t n[3] = {0};
    size_t species, sets;
    for (int i = 0; i < 2 && runs[i].solver; i++) {
        OK(ekl_solver_get_lattice(runs[i].solver, &runs[i].lattice));
        OK(ekl_lattice_get_shape(runs[i].lattice, n));
        runs[i].values = calloc((size_t)(3 * n[0] * n[1] * n[2]), sizeof(double));
    }
    const size_t cells = (size_t)(n[0] * n[1] * n[2]);
    OK(ekl_lattice_get_species_count(runs[0].lattice, &species));
    OK(ekl_lattice_get_particle_set_count(runs[0].lattice, &sets));
    compare_fields(runs, cells, tolerance);
    for (size_t i = 0; i < species; i++)
        compare_species(runs, i, cells, tolerance);
    for (size_t i = 0; i < sets; i++)
        compare_particles(runs, i, tolerance);
    free(runs[0].values);
    free(runs[1].values);
}
