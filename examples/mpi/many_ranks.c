/* Electrophoresis of an array of spheres on any number of ranks. Each rank places the spheres of
 * its own block, so none ever sees the whole system.
 *
 * usage: mpirun -n 4 many_ranks [--quick] */
#include <ekl/mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PITCH = 16 }; /* cells between spheres */

static const double SPACING = 2e-9, FIELD = 1e6;

/* A failure reaches every rank, so all of them can leave in order. */
static void check(ekl_status status) {
    if (status == EKL_OK)
        return;
    fprintf(stderr, "%s\n", ekl_last_error());
    MPI_Finalize();
    exit(EXIT_FAILURE);
}

/* One in the middle of every cube of PITCH cells, if that lies in this rank's block. */
static ekl_particles *add_spheres(ekl_lattice *lattice) {
    int64_t offset[3], size[3], at[3];
    check(ekl_lattice_get_block(lattice, offset, size));
    const size_t most =
        (size_t)((size[0] / PITCH + 1) * (size[1] / PITCH + 1) * (size[2] / PITCH + 1));
    double *positions = calloc(3 * most, sizeof *positions);
    size_t count = 0;
    for (at[0] = offset[0]; at[0] < offset[0] + size[0]; at[0]++)
        for (at[1] = offset[1]; at[1] < offset[1] + size[1]; at[1]++)
            for (at[2] = offset[2]; at[2] < offset[2] + size[2]; at[2]++) {
                if (at[0] % PITCH != PITCH / 2 || at[1] % PITCH != PITCH / 2 ||
                    at[2] % PITCH != PITCH / 2)
                    continue;
                for (int axis = 0; positions && axis < 3; axis++)
                    positions[3 * count + axis] = (double)at[axis] * SPACING;
                count++;
            }
    ekl_particles *spheres = NULL;
    const ekl_status status =
        ekl_particles_create_local(lattice, count, positions, 4 * SPACING, &spheres);
    free(positions);
    check(status);
    return spheres;
}

static double mean_speed(const ekl_particles *spheres) {
    size_t own, total;
    check(ekl_particles_get_local_count(spheres, &own));
    check(ekl_particles_get_count(spheres, &total));
    double *velocities = calloc(3 * own + 1, sizeof *velocities), sum = 0;
    if (!velocities || ekl_particles_get_local(spheres, EKL_PARTICLE_VELOCITY, velocities, 3 * own))
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    for (size_t i = 0; velocities && i < own; i++)
        sum += velocities[3 * i];
    free(velocities);
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return sum / (double)total;
}

int main(int argc, char **argv) {
    int provided, rank, ranks;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const int quick = argc > 1 && strcmp(argv[1], "--quick") == 0;
    const int64_t side = PITCH * (quick ? 2 : 4);

    ekl_lattice *lattice;
    ekl_solver *solver;
    check(ekl_lattice_create_mpi(MPI_COMM_WORLD, side, side, side, SPACING, &lattice));
    check(ekl_lattice_get_rank(lattice, &rank, &ranks));
    check(ekl_species_create(lattice, "K+", +1, 2e-9, 1.0, NULL));
    check(ekl_species_create(lattice, "Cl-", -1, 2e-9, 1.0, NULL));
    ekl_particles *spheres = add_spheres(lattice);
    check(ekl_particles_fill(spheres, EKL_PARTICLE_ZETA, (double[]){0.01}, 1));
    check(ekl_solver_create(lattice, EKL_METHOD_DEBYE_HUCKEL, &solver));
    check(ekl_solver_set_electric_field(solver, (double[]){FIELD, 0, 0}));

    check(ekl_solver_step(solver, quick ? 20 : 500));
    double flow[3];
    check(ekl_solver_get_mean_fluid_velocity(solver, flow));
    const double mobility = (mean_speed(spheres) - flow[0]) / FIELD;
    if (rank == 0)
        printf("On %d ranks, the mobility is %.6e m^2/(V s).\n", ranks, mobility);
    check(ekl_solver_save(solver, "spheres.ekl")); /* for any other number of ranks */

    ekl_solver_destroy(solver);
    ekl_lattice_destroy(lattice);
    MPI_Finalize();
    return EXIT_SUCCESS;
}
