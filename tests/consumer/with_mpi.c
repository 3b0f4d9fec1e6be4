/* A host that brings its own MPI, as C99 or as C++. */
#include <ekl/mpi.h>

#include <stdio.h>

int main(int argc, char **argv) {
    int provided, rank = 0, ranks = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    ekl_lattice *lattice = NULL;
    ekl_solver *solver = NULL;
    const int failed = ekl_lattice_create_mpi(MPI_COMM_WORLD, 8, 8, 8, 1e-9, &lattice) ||
                       ekl_lattice_get_rank(lattice, &rank, &ranks) ||
                       ekl_species_create(lattice, "K+", +1, 2e-9, 1.0, NULL) ||
                       ekl_species_create(lattice, "Cl-", -1, 2e-9, 1.0, NULL) ||
                       ekl_solver_create(lattice, EKL_METHOD_LINK_FLUX, &solver) ||
                       ekl_solver_step(solver, 2);
    if (rank == ranks - 1 || failed)
        printf("ekl %s\n", failed ? ekl_last_error() : ekl_version_string());
    ekl_solver_destroy(solver);
    ekl_lattice_destroy(lattice);
    MPI_Finalize();
    return failed;
}
