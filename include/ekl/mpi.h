/* ekl.h, and the functions that take an MPI_Comm. They are compiled into the host, so the library
 * has the same binary interface with and without MPI. */
#ifndef EKL_MPI_H
#define EKL_MPI_H

#include "ekl.h"

#include <mpi.h>

/* ekl_lattice_create_distributed, with blocks of the library's choice. */
static inline ekl_status ekl_lattice_create_mpi(MPI_Comm comm, int64_t nx, int64_t ny, int64_t nz,
                                                double spacing, ekl_lattice **lattice) {
    return ekl_lattice_create_distributed(MPI_Comm_c2f(comm), NULL, nx, ny, nz, spacing, lattice);
}

/* ekl_solver_load_distributed, likewise. */
static inline ekl_status ekl_solver_load_mpi(MPI_Comm comm, const char *path, ekl_solver **solver) {
    return ekl_solver_load_distributed(MPI_Comm_c2f(comm), NULL, path, solver);
}

/* ekl_study_set_communicator. */
static inline ekl_status ekl_study_set_mpi(ekl_study *study, MPI_Comm comm) {
    return ekl_study_set_communicator(study, MPI_Comm_c2f(comm));
}

#endif
